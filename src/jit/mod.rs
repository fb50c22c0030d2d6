//! The JIT: decides what to compile, has it compiled, runs it, and learns from its exits.
//!
//! ```text
//! interpreter ─ pause ─▶ hotness ─ capture ─▶ request ─▶ compiler, on the worker's thread
//!      ▲                                                    │
//!      └─ deopt ◀─ exit ─ native code ◀─ cache ◀─ install ◀─┘
//! ```
//!
//! The interpreter pauses now and then at each *entry point*: the start of a function, or a loop's
//! header. A hot one gets a [version](signature) for the types at hand, and once that has code the
//! interpreter pauses at every visit, to hand over. At a loop this is on-stack replacement.

mod budget;
mod cache;
mod capture;
mod codegen;
mod compiler;
mod deopt;
mod emit;
mod graph;
mod hotness;
mod install;
mod lessons;
mod log;
mod native;
mod obstacle;
mod opt;
mod parallel;
mod report;
mod request;
mod signature;
mod specialize;
mod worker;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::thread::available_parallelism;
use std::time::{Duration, Instant};

use budget::Budget;
use cache::Cache;
use dvr_runtime::{Result, Value};
use hotness::{Heat, Verdict};
use install::Venue;
use lessons::Lessons;
pub use log::Log;
use native::{Boundary, Outcome};
pub use parallel::HELPER_STACK_SIZE;
use parallel::{Progress, Sharing};
use rustc_hash::FxHashMap;
use signature::VersionId;
pub use worker::STACK_SIZE as COMPILER_STACK_SIZE;

use crate::interp::{Interpreter, NEVER};
use crate::ir::Site;
use crate::sampling::Activity;

/// The visits between two looks at whether a version has become ready.
const POLL_INTERVAL: u32 = 100;
/// The calls that native code may make before it next checks the room for them: those inlined in
/// the function that checked, and those inlined in its callee, each with an early return below them.
const UNCHECKED_CALLS: usize = 2 * (specialize::MAX_INLINE_DEPTH + 2);
/// The most checks that pass between two forced failures.
const LONGEST_FUSE: i64 = 64;
/// More threads would only wait for their chunks to be committed.
const MAX_THREADS: usize = 32;
/// Native code that runs so long is worth a look at the loops around it.
const LONG_RUN: Duration = Duration::from_micros(20);
/// Reading the clock costs as much as entering native code, so after a short run these go untimed.
const UNTIMED_RUNS: u8 = 31;

/// How the JIT decides what to compile, and where.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// A fixed number of calls or iterations before a compile, for which the program then waits.
    pub threshold: Option<u32>,
    /// The most threads that run the program. With more than one, another also compiles.
    pub threads: usize,
    /// Whether each takes a core of its own. Counting those reads files, so it waits for hot code.
    pub keeps_to_cores: bool,
    /// Whether the report will be read. Every visit is then counted, and the program waits for
    /// each compile, so that the report is the same on every run.
    pub is_reported: bool,
    /// The form in which the log keeps all compiled code, if any. It works as `is_reported` does.
    pub listing: Option<Listing>,
    /// For tests: makes guards fail that would have held.
    pub fail_guards: bool,
    /// For tests: another thread compiles, and its code arrives after exactly so many pauses.
    pub install_delay: Option<u32>,
    /// For tests: every hot loop that qualifies is shared out, in tiny chunks, and vectorised.
    pub share_always: bool,
}

impl Options {
    /// The arrivals after which an entry point first pauses; 0 for every visit.
    pub fn first_pause(&self) -> u32 {
        if self.is_repeatable() { 0 } else { hotness::PROFILED_VISITS }
    }

    /// How many threads may run the program.
    pub fn thread_count(&self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| available_parallelism().map_or(1, usize::from));
        let most = if self.keeps_to_cores && self.threads > 1 { *CORES } else { MAX_THREADS };
        self.threads.clamp(1, most.min(MAX_THREADS))
    }

    /// Whether the clock must have no say in what is compiled when.
    fn is_repeatable(&self) -> bool {
        self.threshold.is_some() || self.is_reported || self.listing.is_some()
    }
}

/// A form of compiled code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Graph,
    Clif,
    Asm,
}

pub struct Jit {
    pub log: Log,
    options: Options,
    heats: FxHashMap<Site, Heat>,
    /// The pauses since native code last ran.
    misses: u32,
    budget: Budget,
    /// For the versions that the budget could not yet pay for.
    expected_times: FxHashMap<VersionId, Duration>,
    /// Shared with the request that is under way, and copied if it changes meanwhile.
    lessons: Arc<Lessons>,
    venue: Venue,
    cache: Cache,
    /// The revision of the program against which the assumptions were last checked.
    revision: u64,
    /// Made at the first compile, so that a short program pays nothing.
    boundary: Option<Boundary>,
    /// The most stack that one call of any code takes.
    largest_frame: usize,
    fuse_lengths: fastrand::Rng,
    sharing: Sharing,
    /// Whether the compiler's thread is to make native code exit when it has its next answer.
    wants_waking: Arc<AtomicBool>,
}

impl Jit {
    /// How many threads have run the program.
    pub fn threads_used(&self) -> usize {
        self.sharing.threads_used()
    }

    pub fn new(options: Options) -> Jit {
        let is_delayed = options.install_delay.is_some();
        let has_thread = is_delayed || (options.threads > 1 && !options.is_repeatable());
        Jit {
            log: Log::default(),
            options,
            heats: FxHashMap::default(),
            misses: 0,
            budget: Budget::new(!is_delayed && !options.is_repeatable()),
            expected_times: FxHashMap::default(),
            lessons: Arc::new(Lessons::new(options.share_always)),
            venue: if has_thread { Venue::Unstarted } else { Venue::Foreground(Box::default()) },
            cache: Cache::default(),
            revision: 0,
            boundary: None,
            largest_frame: 1,
            fuse_lengths: fastrand::Rng::with_seed(0),
            sharing: Sharing::new(&options),
            wants_waking: Arc::default(),
        }
    }

    /// Goes on from a pause. Gives the result if that ended the outermost call.
    pub fn enter(&mut self, interpreter: &mut Interpreter) -> Result<Option<Value>> {
        let site = interpreter.site();
        self.poll_worker(interpreter);
        self.check_assumptions(interpreter);
        let (mut progress, mut version) = (self.share_out(interpreter, site), None);
        if progress == Progress::Sequential {
            let matching = self.cache.matching(interpreter, site);
            version = matching.filter(|&id| self.cache[id].is_ready);
            if version.is_none() && self.prepare(interpreter, site, matching).is_some() {
                // The loop has just become hot, and its code would not come back to ask. Some of its
                // iterations may be made meanwhile, and change the types in the frame.
                progress = self.share_out(interpreter, site);
                version = (progress == Progress::Sequential)
                    .then(|| self.cache.matching(interpreter, site))
                    .flatten()
                    .filter(|&id| self.cache[id].is_ready);
            }
        }
        match progress {
            Progress::Sequential => {}
            Progress::Made => return Ok(None),
            Progress::Interpret => {
                self.pause_after(interpreter, site, 1);
                return interpreter.step();
            }
        }
        self.misses = if version.is_some() { 0 } else { self.misses.saturating_add(1) };
        // SAFETY: the assumptions have just been checked, and the version is ready and matches.
        match version.and_then(|id| unsafe { self.run(interpreter, id) }) {
            None => interpreter.step(),
            Some(Outcome::Returned(value)) => Ok(interpreter.leave_call(value)),
            Some(Outcome::Left(taken)) => self.resume(interpreter, taken),
        }
    }

    /// Works towards code for an entry point that has none ready, and gives its version if that
    /// succeeds at once. Else it sets the next pause.
    fn prepare(
        &mut self,
        interpreter: &mut Interpreter,
        site: Site,
        matching: Option<VersionId>,
    ) -> Option<VersionId> {
        let is_hopeless = self.lessons.is_refused(site) || matches!(self.venue, Venue::Closed);
        if is_hopeless {
            interpreter.pick_typed_instructions();
        }
        if is_hopeless || !interpreter.program[site.function].is_entry_point(site.pc) {
            interpreter
                .pause_after(site, if self.cache.has_ready_version_at(site) { 0 } else { NEVER });
            return None;
        }
        let wants_preview = self.options.listing.is_some() && self.options.threshold != Some(0);
        if wants_preview && self.log.is_empty() && !self.heats.contains_key(&site) {
            self.preview(interpreter, site);
        }
        let id = match matching {
            Some(id) => id,
            None => self.version_if_hot(interpreter, site)?,
        };
        self.demand(interpreter, id);
        let is_ready = self.cache[id].is_ready;
        self.pause_after(interpreter, site, if is_ready { 0 } else { POLL_INTERVAL });
        is_ready.then_some(id)
    }

    fn version_if_hot(&mut self, interpreter: &mut Interpreter, site: Site) -> Option<VersionId> {
        if let Verdict::Wait(visits) = self.weigh(interpreter, site) {
            self.pause_after(interpreter, site, visits);
            return None;
        }
        match capture::signature_at(interpreter, &self.lessons, site) {
            Ok(exact) => Some(self.cache.version_for(exact.among(&self.cache.signatures_at(site)))),
            Err(reason) => {
                self.refuse(interpreter, site, reason);
                None
            }
        }
    }

    /// Runs a version on the innermost frame, unless calls are too deep for native code.
    ///
    /// # Safety
    /// The version must be ready and match the frame, and the assumptions of all code must hold.
    unsafe fn run(&mut self, interpreter: &mut Interpreter, id: VersionId) -> Option<Outcome> {
        let room = self.room_for_calls(interpreter, interpreter.stack_limits.native)?;
        let untimed_runs = &mut self.cache[id].untimed_runs;
        let started = (*untimed_runs == 0 && self.options.threads > 1).then(Instant::now);
        *untimed_runs = untimed_runs.checked_sub(1).unwrap_or(UNTIMED_RUNS);
        let (boundary, installed) = (self.boundary.as_mut()?, self.cache[id].installed.as_ref()?);
        if self.options.fail_guards {
            boundary.context().set_fuse(self.fuse_lengths.i64(1..=LONGEST_FUSE));
        }
        interpreter.mark(Activity::Native);
        // SAFETY: the caller vouches for the code, and so many of the largest frame fit the stack.
        let outcome = unsafe { boundary.run(interpreter, &installed.code, room) };
        interpreter.mark(Activity::Interpreter);
        if let Some(time) =
            started.map(|started| started.elapsed()).filter(|&time| time >= LONG_RUN)
            && self.options.thread_count() > 1
        {
            self.cache[id].untimed_runs = 0;
            self.note_long_run(interpreter, self.cache[id].signature.site, time);
        }
        Some(outcome)
    }

    /// How many calls native code may nest on a stack of this size, if it may run at all.
    fn room_for_calls(&self, interpreter: &Interpreter, stack_size: usize) -> Option<i64> {
        // Half of the stack is left to the runtime and the host.
        let room = interpreter.call_room().min(stack_size / 2 / self.largest_frame);
        // A full heap is blamed on the next allocation, which the interpreter must therefore see.
        let may_run = |&room: &usize| room > 0 && !interpreter.runtime.heap.awaits_allocation();
        room.checked_sub(UNCHECKED_CALLS).filter(may_run).map(|room| room as i64)
    }
}
