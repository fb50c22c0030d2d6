//! The record of what the JIT has done, from which the report and the listings are made.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::compiler::Compiled;
use super::graph::{Cause, Widening};
use super::native::Reason;
use super::obstacle::Obstacle;
use super::signature::Signature;
use super::specialize::Refusal;
use crate::interp::profile::Feedback;
use crate::ir::{FunctionId, Program, Site, Static};

#[derive(Default)]
pub struct Log {
    /// All the time spent on compiling, and whether another thread spent it.
    pub compile_time: Duration,
    pub is_in_background: bool,
    /// Why nothing more can be compiled, if that is so.
    pub(super) unavailable: Option<String>,
    has_told_unavailable: bool,
    pub(super) compiles: Vec<Compile>,
    /// Code that was compiled only to be listed.
    pub(super) previews: Vec<Compile>,
    /// The instructions that have been in native code.
    pub(super) covered: FxHashSet<Site>,
    /// Those that have been in a chunk, the headers of its own loop aside.
    pub(super) is_in_chunk: FxHashSet<Site>,
    /// For each loop's header: the best that has become of any copy, or else why none is widened.
    pub(super) vectorising: BTreeMap<Site, Result<Widening, Obstacle>>,
    pub(super) failures: BTreeMap<(Site, Cause), Failure>,
    pub(super) refusals: BTreeMap<Site, Refusal>,
    pub(super) changed_globals: BTreeSet<Static>,
}

pub(super) struct Compile {
    pub signature: Signature,
    pub time: Duration,
    /// The other functions that are inlined in it.
    pub inlined: BTreeSet<FunctionId>,
    pub listing: String,
}

impl Compile {
    fn new(
        program: &Program,
        signature: &Signature,
        compiled: &Compiled,
        time: Duration,
    ) -> Compile {
        let functions = compiled.covered.iter().map(|site| site.function);
        let inlined = functions.filter(|&function| function != signature.site.function).collect();
        let (mut listing, mut before) = (compiled.listing.clone(), String::new());
        let callees: Vec<_> = compiled.callees.iter().map(|callee| callee.site.function).collect();
        for (step, graph) in &compiled.stages {
            let text = graph.listing(program, &callees);
            if text != before {
                listing += &format!("; after {step}\n{text}");
                before = text;
            }
        }
        Compile { signature: signature.clone(), time, inlined, listing }
    }
}

pub(super) struct Failure {
    pub count: u64,
    /// The instruction's profile when the code that failed first was compiled.
    pub expected: Feedback,
}

impl Log {
    /// Why nothing can be compiled, once only.
    pub fn take_unavailable(&mut self) -> Option<String> {
        self.unavailable
            .clone()
            .filter(|_| !std::mem::replace(&mut self.has_told_unavailable, true))
    }

    /// Whether nothing has been compiled.
    pub(super) fn is_empty(&self) -> bool {
        self.compiles.is_empty()
    }

    /// Whether an instruction has been in native code.
    pub(super) fn covers(&self, site: Site) -> bool {
        self.covered.contains(&site)
    }

    pub(super) fn note_time(&mut self, time: Duration, is_in_background: bool) {
        self.compile_time += time;
        self.is_in_background = is_in_background;
    }

    pub(super) fn note_compile(
        &mut self,
        program: &Program,
        signature: &Signature,
        compiled: &Compiled,
        time: Duration,
    ) {
        self.compiles.push(Compile::new(program, signature, compiled, time));
        self.covered.extend(&compiled.covered);
        for &(header, outcome) in &compiled.widenings {
            let best = self.vectorising.entry(header).or_insert(outcome);
            *best = best.ok().max(outcome.ok()).map_or(outcome, Ok);
        }
        if signature.is_isolated() {
            let is_inner = |site: &&Site| **site != signature.site;
            self.is_in_chunk.extend(compiled.covered.iter().filter(is_inner));
        }
    }

    pub(super) fn note_preview(
        &mut self,
        program: &Program,
        signature: &Signature,
        compiled: &Compiled,
    ) {
        self.previews.push(Compile::new(program, signature, compiled, Duration::ZERO));
    }

    pub(super) fn note_failure(&mut self, reason: &Reason) {
        let first = Failure { count: 0, expected: reason.feedback };
        self.failures.entry((reason.site, reason.cause)).or_insert(first).count += 1;
    }

    pub(super) fn note_refusal(&mut self, site: Site, reason: Refusal) {
        self.refusals.insert(site, reason);
    }

    pub(super) fn note_changed_global(&mut self, global: Static) {
        self.changed_globals.insert(global);
    }

    pub(super) fn note_unavailable(&mut self, reason: String) {
        self.unavailable = Some(reason);
    }
}
