//! The JIT: decides what to compile, runs it, and learns from the ways in which it leaves.
//!
//! ```text
//! IR + profile ─ build ─▶ graph ─ opt ─▶ graph ─ codegen ─▶ native code ─ exit ─▶ interpreter
//! ```
//!
//! The interpreter pauses at each function entry and loop header. Once one is hot, it gets a
//! [version](versions) for the types at hand. A failed guess hands back to the interpreter, which
//! widens the profile as it runs the instruction; after enough of those the version is compiled
//! again. A guess that fails although the profile has not changed is not made again.

mod build;
mod cache;
mod cause;
mod codegen;
mod graph;
mod knowledge;
mod log;
mod native;
mod opt;
mod report;
mod versions;

use build::Refusal;
use cache::Cache;
use cause::Cause;
use dvr_runtime::{Result, Value};
use graph::Motion;
use knowledge::Knowledge;
pub use log::Log;
use native::{Outcome, Taken};
use versions::{Signature, VersionId};

use crate::interp::{Interpreter, Site};

/// The wrong guesses after which a version is first compiled again. An exit costs about a
/// thousandth of a compile, and waiting lets the profile catch up with several guesses at once.
const PATIENCE: usize = 16;
/// The compiles of one version after which its patience doubles each time.
const PROMPT_COMPILES: u32 = 3;
/// The exits to call an interpreted function after which a version is given up.
const MAX_INTERPRETED_CALLS: u32 = 10_000;
/// The most checks that pass between two forced failures.
const LONGEST_FUSE: i64 = 64;

/// How the JIT decides what to compile.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The calls of a function, or passes of a loop, before it is compiled.
    pub threshold: u32,
    /// For tests: makes guards fail that would have held.
    pub fail_guards: bool,
    /// The form in which the log keeps all compiled code, if any.
    pub listing: Option<Listing>,
    /// The most address space that the JIT may reserve, whether or not it uses it.
    pub address_space: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { threshold: 200, fail_guards: false, listing: None, address_space: 1 << 20 }
    }
}

/// A form of compiled code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Clif,
    Asm,
}

pub struct Jit {
    pub log: Log,
    options: Options,
    knowledge: Knowledge,
    /// Made at the first compile, so that a short program pays nothing.
    cache: Option<Cache>,
    fuse_lengths: fastrand::Rng,
}

impl Jit {
    pub fn new(options: Options) -> Jit {
        let (log, knowledge) = (Log::new(options.threshold), Knowledge::default());
        Jit { log, options, knowledge, cache: None, fuse_lengths: fastrand::Rng::with_seed(0) }
    }

    /// Goes on from an entry point. Gives the result if that ended the outermost call.
    pub fn enter(&mut self, interpreter: &mut Interpreter) -> Result<Option<Value>> {
        let site = interpreter.site();
        let outcome = self.ready_version(interpreter, site).zip(self.cache.as_mut()).and_then(
            |(id, cache)| {
                if self.options.fail_guards {
                    cache.boundary.context().set_fuse(self.fuse_lengths.i64(1..=LONGEST_FUSE));
                }
                // SAFETY: `ready_version` has checked the cache, matched the frame, and compiled all.
                unsafe { cache.run(id, interpreter) }
            },
        );
        match outcome {
            None => interpreter.step(),
            Some(Outcome::Returned(value)) => Ok(interpreter.leave_call(value)),
            Some(Outcome::Left(taken)) => self.resume(interpreter, taken),
        }
    }

    /// The version to run at an entry point, if that is hot. It and its callees are compiled.
    fn ready_version(&mut self, interpreter: &mut Interpreter, site: Site) -> Option<VersionId> {
        if self.knowledge.refused.contains(&site) {
            interpreter.stop_pausing_at(site);
            return None;
        }
        if self.cache.as_ref().is_some_and(|it| {
            !it.is_valid(&interpreter.program, &mut self.knowledge, &mut self.log)
        }) {
            self.drop_code(interpreter);
        }
        if self.options.listing.is_some()
            && self.options.threshold > 0
            && !self.log.visits.contains_key(&site)
        {
            self.preview(interpreter, site);
        }
        let matching =
            self.cache.as_ref().and_then(|cache| cache.versions.matching(interpreter, site));
        if matching.is_none() && !self.count_visit(interpreter, site) {
            return None;
        }
        self.compile(interpreter, site, matching)
            .map_err(|(refused, reason)| self.refuse(interpreter, refused, reason))
            .ok()
    }

    /// Counts a visit for which there is no code, and says whether there have been enough.
    fn count_visit(&mut self, interpreter: &mut Interpreter, site: Site) -> bool {
        let visits = self.log.visits.entry(site).or_default();
        if *visits == 0 {
            interpreter.observe(site.function);
        }
        let is_hot = *visits >= self.options.threshold;
        *visits = if is_hot { 0 } else { *visits + 1 };
        is_hot
    }

    fn compile(
        &mut self,
        interpreter: &mut Interpreter,
        site: Site,
        matching: Option<VersionId>,
    ) -> Result<VersionId, (Site, Refusal)> {
        let refused = |reason| (site, reason);
        let cache = match &mut self.cache {
            Some(cache) => cache,
            none => none.insert(Cache::new(self.options, &interpreter.program).map_err(refused)?),
        };
        let id = match matching {
            Some(id) => id,
            None => {
                let wanted = build::wanted_signature(interpreter, &mut self.knowledge, site)
                    .map_err(refused)?;
                cache.versions.require(cache.versions.choose(wanted))
            }
        };
        cache.compile_waiting(interpreter, &mut self.knowledge, &mut self.log)?;
        Ok(id)
    }

    /// Compiles code at its first use for the listing alone, so that a short run has some to show.
    fn preview(&mut self, interpreter: &mut Interpreter, site: Site) {
        let mut eager = Jit::new(Options { threshold: 0, ..self.options });
        if self.log.compiles.is_empty() && eager.compile(interpreter, site, None).is_ok() {
            let own = eager.log.compiles.into_iter().filter(|it| it.signature.site == site);
            self.log.previews.extend(own);
        }
    }

    /// Gives up on code that keeps leaving to call a function with none, which is slower than
    /// staying in the interpreter. Any loop inside it is still compiled by itself.
    fn count_interpreted_call(&mut self, interpreter: &mut Interpreter, exit: usize) {
        let cache = self.cache.as_mut().expect("code has just run");
        let version = &mut cache.versions[cache.boundary.context().exits[exit].version];
        version.interpreted_calls += 1;
        if version.interpreted_calls == MAX_INTERPRETED_CALLS {
            let site = version.signature.site;
            self.refuse(
                interpreter,
                site,
                "it keeps calling a function that is interpreted".to_owned(),
            );
        }
    }

    fn refuse(&mut self, interpreter: &mut Interpreter, site: Site, reason: Refusal) {
        self.knowledge.refused.insert(site);
        self.log.note_refusal(site, reason);
        self.drop_code(interpreter);
    }

    fn drop_code(&mut self, interpreter: &mut Interpreter) {
        self.cache = None;
        interpreter.pinned.clear();
    }

    /// Goes on in the interpreter from where native code left.
    fn resume(&mut self, interpreter: &mut Interpreter, taken: Taken) -> Result<Option<Value>> {
        let cause = self.learn(interpreter, &taken);
        if cause == Cause::InterpretedCallee {
            self.count_interpreted_call(interpreter, taken.exit);
        }
        if let Some(fault) = taken.fault {
            return Err(fault);
        }
        match taken.result {
            Some(result) => interpreter.complete(result),
            None if cause == Cause::LoopEnd => {}
            // One step is progress, even if native code would leave here again at once.
            None => return interpreter.step(),
        }
        Ok(None)
    }

    /// Notes an exit, and has what it shows to be wrong compiled again in time.
    fn learn(&mut self, interpreter: &mut Interpreter, taken: &Taken) -> Cause {
        let cache = self.cache.as_mut().expect("code has just run");
        let context = cache.boundary.context();
        if let Some(callee) = context.missing_callee.take() {
            let entry = Site { function: callee, pc: 0 };
            if interpreter.feedback(entry).has_run && !self.knowledge.refused.contains(&entry) {
                cache.versions.require(Signature::generic(
                    callee,
                    interpreter.program[callee].parameter_count,
                ));
            }
        }
        let exit = &context.exits[taken.exit];
        let is_wrong_guess = match exit.cause {
            Cause::Result => taken.result.is_some(),
            cause => cause.is_wrong_guess() || exit.motion != Motion::None,
        };
        if (is_wrong_guess && exit.motion != Motion::Bounded) || exit.cause == Cause::Forced {
            self.log.note_failure(exit);
        }
        if !is_wrong_guess {
            return exit.cause;
        }
        interpreter.observe(exit.site.function);
        let version = &mut cache.versions[exit.version];
        let doublings = version.compiles.saturating_sub(PROMPT_COMPILES).min(u32::BITS);
        if version.wrong_guesses.len() == PATIENCE << doublings {
            for failed in version.wrong_guesses.iter().map(|&index| &context.exits[index]) {
                let is_unexplained =
                    interpreter.feedback(failed.site).guides_like(&failed.feedback);
                if is_unexplained && failed.cause != Cause::Unreached {
                    self.knowledge.blame(failed.site, failed.motion);
                }
            }
            cache.versions.waiting.push(exit.version);
        }
        // Counted last, since the profile has yet to see what this one ran into.
        cache.versions[exit.version].wrong_guesses.push(taken.exit);
        exit.cause
    }
}
