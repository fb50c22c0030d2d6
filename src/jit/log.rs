//! The record of what the JIT has done, from which the report and the listings are made.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::Refusal;
use super::cause::Cause;
use super::native::Exit;
use super::versions::Signature;
use crate::interp::Site;
use crate::interp::profile::Feedback;
use crate::ir::Static;

pub struct Log {
    pub(super) threshold: u32,
    /// How often each entry point has been reached with no code for it, since it last got some.
    pub(super) visits: FxHashMap<Site, u32>,
    pub(super) compiles: Vec<Compile>,
    /// Code that was compiled only to be listed.
    pub(super) previews: Vec<Compile>,
    /// The instructions that have been in native code.
    pub(super) covered: FxHashSet<Site>,
    pub(super) failures: BTreeMap<(Site, Cause), Failure>,
    pub(super) refusals: BTreeMap<Site, Refusal>,
    pub(super) changed_globals: BTreeSet<Static>,
}

pub(super) struct Compile {
    pub signature: Signature,
    pub time: Duration,
    /// The other functions that are inlined in it.
    pub inlined: BTreeSet<crate::ir::FunctionId>,
    pub listing: String,
}

pub(super) struct Failure {
    pub count: u64,
    /// The instruction's profile when the code that failed first was compiled.
    pub expected: Feedback,
}

impl Log {
    pub(super) fn new(threshold: u32) -> Log {
        Log {
            threshold,
            visits: FxHashMap::default(),
            compiles: Vec::new(),
            previews: Vec::new(),
            covered: FxHashSet::default(),
            failures: BTreeMap::new(),
            refusals: BTreeMap::new(),
            changed_globals: BTreeSet::new(),
        }
    }

    /// All the time spent on compiling.
    pub fn compile_time(&self) -> Duration {
        self.compiles.iter().map(|compile| compile.time).sum()
    }

    pub(super) fn note_compile(
        &mut self,
        signature: Signature,
        covered: FxHashSet<Site>,
        time: Duration,
        listing: String,
    ) {
        let functions = covered.iter().map(|site| site.function);
        let inlined = functions.filter(|&function| function != signature.site.function).collect();
        self.compiles.push(Compile { signature, time, inlined, listing });
        self.covered.extend(covered);
    }

    pub(super) fn note_failure(&mut self, exit: &Exit) {
        let first = Failure { count: 0, expected: exit.feedback };
        self.failures.entry((exit.site, exit.cause)).or_insert(first).count += 1;
    }

    pub(super) fn note_refusal(&mut self, site: Site, reason: Refusal) {
        self.refusals.insert(site, reason);
    }

    pub(super) fn note_changed_global(&mut self, global: Static) {
        self.changed_globals.insert(global);
    }
}
