//! Decides, at a loop's header, whether to share the loop out, and gets its kernel compiled.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::candidate::Candidate;
use super::helpers::STACK_SIZE;
use super::induction::Iterations;
use super::plan::Plan;
use super::run::{Crew, End, Summoning};
use crate::interp::Interpreter;
use crate::ir::{Inst, Site};
use crate::jit::graph::Motion;
use crate::jit::native::{ChunkCode, Stop};
use crate::jit::obstacle::Obstacle;
use crate::jit::signature::{Role, VersionId};
use crate::jit::{Jit, Options, capture};
use crate::sampling::Activity;

/// The most iterations that are interpreted in the hope that a reduction gets its type.
const MAX_UNREADY_VISITS: u32 = 2;
/// How many of the innermost calls are searched for loops around native code that has run long.
const MAX_SEARCHED_CALLS: usize = 8;
/// A stop costs as much as so many frames of a sequential exit do.
const STOP_WEIGHT: usize = 100;
/// After so many compiles of a kernel, each for a wrong guess, the loop stays sequential.
const MAX_RETRIES: u32 = 8;

pub struct Sharing {
    loops: FxHashMap<Site, Result<Candidate, Obstacle>>,
    crew: Crew,
    /// When the loops around native code were last searched for.
    last_search: Option<Instant>,
}

/// What native code tests before a loop.
pub struct Gate {
    pub header: Site,
    pub plan: Arc<Plan>,
    /// Where the least distance to the limit is kept, and what it is now.
    pub address: usize,
    pub distance: i64,
}

/// How to go on from a loop's header.
#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    /// As if there were one thread.
    Sequential,
    /// The interpreter is to make an iteration, and pause again.
    Interpret,
    /// The interpreter has moved on.
    Made,
}

impl Sharing {
    pub fn new(options: &Options) -> Sharing {
        let crew = Crew {
            threads: 0,
            is_jumbled: options.share_always,
            fuse: options.fail_guards.then(|| fastrand::Rng::with_seed(0)),
            helpers: None,
            buffers: Vec::new(),
        };
        Sharing { loops: FxHashMap::default(), crew, last_search: None }
    }

    fn candidate(&mut self, interpreter: &Interpreter, header: Site) -> Option<&mut Candidate> {
        let known = self.loops.entry(header).or_insert_with(|| {
            let candidate = Candidate::new(Plan::of(interpreter, header)?);
            candidate.set_gate(self.crew.is_jumbled);
            Ok(candidate)
        });
        known.as_mut().ok().filter(|candidate| !candidate.is_hopeless)
    }

    /// Changes what is known of a loop, and its gate with that.
    fn update(&mut self, header: Site, change: impl FnOnce(&mut Candidate)) {
        if let Some(Ok(candidate)) = self.loops.get_mut(&header) {
            change(candidate);
            candidate.set_gate(self.crew.is_jumbled);
        }
    }

    fn give_up(&mut self, header: Site, obstacle: Obstacle) {
        self.update(header, |candidate| {
            (candidate.is_hopeless, candidate.obstacle) = (true, obstacle)
        });
    }

    pub fn gate(&mut self, interpreter: &Interpreter, header: Site) -> Option<Gate> {
        let candidate = self.candidate(interpreter, header)?;
        Some(Gate {
            header,
            plan: Arc::clone(&candidate.plan),
            address: candidate.gate().as_ptr().expose_provenance(),
            distance: if candidate.is_waiting {
                0
            } else {
                candidate.gate().load(Ordering::Relaxed)
            },
        })
    }

    /// Opens the gates that were shut for a compile, so that their loops ask again.
    pub fn end_waiting(&mut self) {
        for candidate in self.loops.values_mut().flatten().filter(|candidate| candidate.is_waiting)
        {
            candidate.is_waiting = false;
            candidate.set_gate(self.crew.is_jumbled);
        }
    }

    /// How often a loop has been shared out, or else why it has not been.
    pub fn verdict(&self, interpreter: &Interpreter, header: Site) -> Result<u64, Obstacle> {
        match self.loops.get(&header) {
            Some(Ok(candidate)) if candidate.shared_runs > 0 => Ok(candidate.shared_runs),
            Some(Ok(candidate)) => Err(candidate.obstacle),
            Some(&Err(obstacle)) => Err(obstacle),
            None => Plan::of(interpreter, header).and(Err(Obstacle::Short)),
        }
    }

    pub fn has_kernel(&self, header: Site) -> bool {
        self.loops.get(&header).is_some_and(|known| known.as_ref().is_ok_and(|it| it.has_kernel()))
    }

    /// The loops that have been looked at and have got as far as being measured.
    pub fn hot_loops(&self) -> impl Iterator<Item = Site> {
        self.loops
            .iter()
            .filter(|(_, known)| known.as_ref().is_ok_and(|it| it.is_hot))
            .map(|(&site, _)| site)
    }

    /// How many threads have run the program.
    pub fn threads_used(&self) -> usize {
        if self.crew.helpers.is_some() { self.crew.threads } else { 1 }
    }
}

impl Jit {
    /// Shares out the loop at whose header the interpreter has paused, if it is one to gain by that.
    #[inline]
    pub(in crate::jit) fn share_out(
        &mut self,
        interpreter: &mut Interpreter,
        header: Site,
    ) -> Progress {
        let is_always = self.options.share_always;
        let is_hot = || {
            is_always
                || self.cache.has_version_at(header)
                || self.sharing.loops.contains_key(&header)
        };
        if header.pc == 0
            || self.options.threads < 2
            || !is_hot()
            || self.options.thread_count() < 2
        {
            return Progress::Sequential;
        }
        let Some(candidate) = self.sharing.candidate(interpreter, header) else {
            return Progress::Sequential;
        };
        candidate.is_hot |= self.cache.has_version_at(header);
        let Some(iterations) = candidate.plan.induction.iterations(interpreter) else {
            candidate.obstacle = Obstacle::Uncounted;
            return Progress::Sequential;
        };
        let is_due = match is_always {
            true => candidate.is_hot && iterations.count > 1,
            false => {
                candidate.is_hot
                    && iterations.count as f64 >= candidate.least_trips()
                    && !candidate.is_resting()
            }
        };
        let plan = Arc::clone(&candidate.plan);
        match is_due.then(|| self.ready_kernel(interpreter, header, &plan)).flatten() {
            Some(version) => self.run_kernel(interpreter, version, iterations),
            None => Progress::Sequential,
        }
    }

    fn ready_kernel(
        &mut self,
        interpreter: &mut Interpreter,
        header: Site,
        plan: &Plan,
    ) -> Option<VersionId> {
        let mut signature = capture::signature_at(interpreter, &self.lessons, header).ok()?;
        signature.inputs.retain(|&(place, _)| plan.is_input(place));
        signature.role = Role::Chunk;
        let id = self.cache.version_for(signature.among(&self.cache.signatures_at(header)));
        if self.cache.missing_for(id).is_some() {
            // Sequential code gains far more over the interpreter, so it is compiled first.
            let sequential = self.cache.matching(interpreter, header);
            if sequential.is_some_and(|sequential| !self.cache[sequential].is_ready) {
                return None;
            }
            self.demand_at_any_price(interpreter, id);
        }
        let obstacle = self.cache.missing_for(id).and_then(|missing| self.cache[missing].obstacle);
        match obstacle {
            _ if self.cache[id].is_ready => return Some(id),
            Some(obstacle) => self.sharing.give_up(header, obstacle),
            None if self.ask_to_be_woken(interpreter) => {
                self.sharing.update(header, |candidate| candidate.is_waiting = true);
            }
            None if self.cache[id].is_ready => return Some(id),
            None => {}
        }
        None
    }

    fn run_kernel(
        &mut self,
        interpreter: &mut Interpreter,
        id: VersionId,
        iterations: Iterations,
    ) -> Progress {
        let (header, started) = (self.cache[id].signature.site, Instant::now());
        let stack = interpreter.stack_limits.native.min(STACK_SIZE);
        let (Some(room), Some(installed)) =
            (self.room_for_calls(interpreter, stack), &self.cache[id].installed)
        else {
            return Progress::Sequential;
        };
        let kernel = installed.kernel.as_ref().expect("a chunk's code has a kernel");
        let code = ChunkCode::new(&installed.code, room, interpreter.registers());
        let Sharing { loops, crew, .. } = &mut self.sharing;
        let Some(Ok(candidate)) = loops.get_mut(&header) else {
            unreachable!("the loop is a candidate")
        };
        crew.threads = self.options.thread_count();
        interpreter.interrupt.reach_safepoint();
        interpreter.mark(Activity::Native);
        let summoning =
            if crew.is_jumbled { Summoning::AtOnce } else { candidate.summoning(iterations.count) };
        // SAFETY: the assumptions have just been checked, and the version is ready and is for the
        // types in the frame. Every thread has stack for so many calls.
        let summary = match unsafe { crew.run(interpreter, (kernel, code), iterations, summoning) }
        {
            Ok(summary) => summary,
            Err(variable) => {
                candidate.obstacle = Obstacle::Carried(header.function, variable);
                candidate.unready_visits += 1;
                let has_hope = candidate.unready_visits <= MAX_UNREADY_VISITS;
                return if has_hope { Progress::Interpret } else { Progress::Sequential };
            }
        };
        self.sharing.update(header, |candidate| {
            candidate.book(&summary, iterations.count, started.elapsed())
        });
        match summary.end {
            End::Done => Progress::Made,
            End::Stuck(stop) => {
                stop.into_iter().for_each(|stop| self.learn_from_stop(interpreter, header, stop));
                Progress::Interpret
            }
            End::Declined(Obstacle::OneThread) => {
                self.options.threads = 1;
                Progress::Sequential
            }
            End::Declined(_) => Progress::Sequential,
        }
    }

    fn learn_from_stop(&mut self, interpreter: &mut Interpreter, header: Site, stop: Stop) {
        let version = &self.cache[stop.version()];
        let reason = stop.reason(&version.installed.as_ref().expect("it has just run").code);
        self.sharing.update(header, |candidate| candidate.obstacle = Obstacle::Stops(reason.site));
        if version.retries >= MAX_RETRIES {
            self.sharing.give_up(header, Obstacle::Stops(reason.site));
        } else if reason.cause.is_wrong_guess() || reason.motion != Motion::None {
            self.count_wrong_guess(interpreter, reason, STOP_WEIGHT);
        }
    }

    /// Goes on after native code has left by a loop's gate.
    pub(in crate::jit) fn pass_gate(&mut self, interpreter: &mut Interpreter) {
        let header = interpreter.site();
        let is_always = self.options.share_always;
        self.sharing.update(header, |candidate| {
            match candidate.plan.induction.iterations(interpreter) {
                Some(Iterations { step, count, .. }) => {
                    candidate.note_exit(step.abs() * count as i64, step)
                }
                None if is_always => {}
                None => (candidate.is_hopeless, candidate.obstacle) = (true, Obstacle::Uncounted),
            }
        });
        self.pause_after(interpreter, header, 1);
        interpreter.count_arrival();
    }

    /// Has the interpreter pause at the loops around native code that has just run for so long. They
    /// may have too few iterations ever to get hot.
    pub(in crate::jit) fn note_long_run(
        &mut self,
        interpreter: &mut Interpreter,
        entered: Site,
        time: Duration,
    ) {
        let now = Instant::now();
        if self.sharing.last_search.is_some_and(|last| now - last < Duration::from_micros(500)) {
            return;
        }
        self.sharing.last_search = Some(now);
        let calls: Vec<Site> = interpreter.sites().rev().skip(1).take(MAX_SEARCHED_CALLS).collect();
        for inner in [entered].into_iter().chain(calls) {
            let body = Arc::clone(&interpreter.program[inner.function].body);
            let around = body.loops.iter().map(|&each| body.pcs_of_loop(each));
            let is_call = inner != entered && matches!(body.insts[inner.pc], Inst::Call { .. });
            for pcs in
                around.filter(|pcs| pcs.contains(&inner.pc) && (is_call || pcs.start < inner.pc))
            {
                let header = Site { pc: pcs.start, ..inner };
                let Some(candidate) = self.sharing.candidate(interpreter, header) else { continue };
                if !candidate.has_kernel() {
                    self.sharing.update(header, |candidate| candidate.note_long_iteration(time));
                    self.pause_after(interpreter, header, 1);
                }
            }
        }
    }
}
