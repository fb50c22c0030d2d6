//! Decides when a function or a loop is worth compiling.
//!
//! An entry point counts its *visits*: the calls or iterations that the interpreter has made. When
//! it is warm its function is profiled for a while, and when it is hot it gets a version. How many
//! visits that takes depends on what a compile would gain; see [`Jit::threshold`].
//!
//! With a fixed threshold there is no such weighing, and profiling starts at the first visit.

use std::time::Duration;

use super::Jit;
use crate::interp::profile::Callee;
use crate::interp::{Interpreter, NEVER};
use crate::ir::{Function, Inst, Site};

/// The visits for which code is profiled before it is hot.
pub const PROFILED_VISITS: u32 = 100;
/// The fewest visits that make code hot.
const THRESHOLD: u32 = 2 * PROFILED_VISITS;
/// The instructions that the interpreter runs in the time of a small compile.
const COMPILE_COST: u32 = 100_000;
/// Entering native code and leaving it again costs about as much as this many instructions.
const CROSSING_COST: u32 = 50;
/// A function of so few instructions, with no loop and no call, runs faster in the interpreter
/// than the way into native code does.
const MAX_TINY_SIZE: usize = 16;
/// The most instructions in a loop or a function that is compiled in place of a hot loop inside it.
const MAX_ENCLOSING_SIZE: usize = 150;

/// After so many pauses in a row without native code, even an entry point that has code for other
/// types pauses only once in so many visits.
const MAX_MISSES: u32 = 32;

/// The most instructions that are profiled at a time, and the same with a fixed threshold.
const WINDOW: usize = 3_000;
const FIXED_WINDOW: usize = 50_000;
/// The same after an exit that has been taken before, which has little more to show.
const SHORT_WINDOW: usize = 200;
/// About what profiling adds to an instruction.
const PROFILING_TIME: Duration = Duration::from_nanos(30);

#[derive(Clone, Copy, Default)]
pub struct Heat {
    /// Since it last got a version.
    pub visits: u32,
    /// The visits that its next pause stands for, if that is not its first.
    stride: Option<u32>,
    /// The visits before which it is surely not warm.
    warm_at: u32,
    /// The visits at which it is hot, once it is being profiled.
    hot_at: Option<u32>,
    /// Whether it has once left the compile to the code around it.
    has_deferred: bool,
}

/// What to do at an entry point that has no version for the types at hand.
pub enum Verdict {
    Compile,
    /// Interpret it for so many visits.
    Wait(u32),
}

impl Jit {
    /// Counts the visits that a pause stands for.
    pub(super) fn weigh(&mut self, interpreter: &mut Interpreter, site: Site) -> Verdict {
        let mut heat = self.heats.get(&site).copied().unwrap_or_default();
        let stride = heat.stride.unwrap_or(self.options.first_pause().max(1));
        heat.visits = heat.visits.saturating_add(stride);
        let verdict = match self.options.threshold {
            Some(threshold) => {
                if heat.visits == 1 {
                    interpreter.observe(site.function, FIXED_WINDOW);
                }
                if heat.visits > threshold { Verdict::Compile } else { Verdict::Wait(1) }
            }
            None => self.weigh_against_cost(interpreter, site, &mut heat),
        };
        if matches!(verdict, Verdict::Compile) {
            heat = Heat { has_deferred: heat.has_deferred, ..Heat::default() };
        }
        self.heats.insert(site, heat);
        verdict
    }

    fn weigh_against_cost(
        &mut self,
        interpreter: &mut Interpreter,
        site: Site,
        heat: &mut Heat,
    ) -> Verdict {
        let Some(hot_at) = heat.hot_at else {
            if heat.visits >= heat.warm_at.max(PROFILED_VISITS) {
                heat.warm_at = self.threshold(interpreter, site) - PROFILED_VISITS;
            }
            let warm_at = heat.warm_at.max(PROFILED_VISITS);
            if heat.visits < warm_at {
                return Verdict::Wait(warm_at - heat.visits);
            }
            if !self.can_afford_profiling() {
                return Verdict::Wait(PROFILED_VISITS);
            }
            self.profile(interpreter, site, PROFILED_VISITS);
            heat.hot_at = Some(heat.visits.saturating_add(PROFILED_VISITS));
            return Verdict::Wait(PROFILED_VISITS);
        };
        if heat.visits < hot_at {
            return Verdict::Wait(hot_at - heat.visits);
        }
        if !heat.has_deferred
            && let Some(outer) = self.enclosing(interpreter, site)
        {
            // One compile then serves the whole nest. If that is long in coming, this gets its own.
            self.profile(interpreter, outer, PROFILED_VISITS);
            self.heats.entry(outer).or_default().hot_at = Some(0);
            self.pause_after(interpreter, outer, 1);
        } else if !(heat.has_deferred && self.is_compiling()) {
            return Verdict::Compile;
        }
        let patience = rent(size(&interpreter.program[site.function], site));
        (heat.hot_at, heat.has_deferred) = (Some(heat.visits.saturating_add(patience)), true);
        Verdict::Wait(patience)
    }

    /// The visits after which an entry point is hot.
    pub(super) fn threshold(&self, interpreter: &Interpreter, site: Site) -> u32 {
        if let Some(threshold) = self.options.threshold {
            return threshold;
        }
        let function = &interpreter.program[site.function];
        let (pcs, size) = (function.pcs_from(site.pc), size(function, site));
        let first_inner =
            function.loops.partition_point(|each| function.start_of(each.header) <= site.pc);
        let headers =
            function.loops[first_inner..].iter().map(|each| function.start_of(each.header));
        let mut inner = headers.take_while(|pc| pcs.contains(pc)).map(|pc| Site { pc, ..site });
        let is_recursive = || {
            interpreter
                .profile(site.function)
                .iter()
                .any(|seen| seen.callee == Callee::Function(site.function))
        };
        if self.is_tiny(interpreter, site) {
            NEVER
        } else if inner.any(|inner| self.cache.has_version_at(inner)) {
            // The hard work is native already, and this would compile it again.
            THRESHOLD.max(6 * COMPILE_COST / (size + CROSSING_COST))
        } else if self.log.covers(site)
            || (site.pc == 0 && function.loops.is_empty() && !is_recursive())
        {
            // Its caller, or the loop around it, has it or soon will.
            rent(size)
        } else {
            THRESHOLD
        }
    }

    /// Whether an entry point is a function that the interpreter had better run itself.
    pub(super) fn is_tiny(&self, interpreter: &Interpreter, site: Site) -> bool {
        let function = &interpreter.program[site.function];
        self.options.threshold.is_none()
            && function.insts.len() <= MAX_TINY_SIZE
            && function.loops.is_empty()
            && !function.insts.iter().any(|inst| matches!(inst, Inst::Call { .. }))
    }

    /// The outermost loop or function around a loop that is small, and has started more than once.
    fn enclosing(&self, interpreter: &Interpreter, site: Site) -> Option<Site> {
        let function = &interpreter.program[site.function];
        let headers = function.loops.iter().map(|each| function.start_of(each.header));
        let starts = (!function.is_script()).then_some(0).into_iter().chain(headers);
        starts.take_while(|&pc| pc < site.pc).map(|pc| Site { pc, ..site }).find(|&outer| {
            let pcs = function.pcs_from(outer.pc);
            pcs.contains(&site.pc)
                && pcs.len() <= MAX_ENCLOSING_SIZE
                && interpreter.feedback(outer).history.runs() > 1
                && !self.lessons.is_refused(outer)
        })
    }

    /// Profiles the function of an entry point, for as long as so many visits would take.
    pub(super) fn profile(&mut self, interpreter: &mut Interpreter, site: Site, visits: u32) {
        let size = size(&interpreter.program[site.function], site) as usize;
        let window = (size * visits as usize).min(WINDOW);
        self.budget.spend(PROFILING_TIME * window as u32);
        interpreter.observe(site.function, window);
    }

    /// Profiles what the interpreter runs of a function after a wrong guess.
    pub(super) fn profile_after_exit(
        &self,
        interpreter: &mut Interpreter,
        site: Site,
        is_familiar: bool,
    ) {
        let window = match self.options.threshold {
            Some(_) => FIXED_WINDOW,
            None if is_familiar => SHORT_WINDOW,
            None => WINDOW,
        };
        interpreter.observe(site.function, window);
    }

    /// Has the interpreter pause at an entry point again after so many visits.
    pub(super) fn pause_after(&mut self, interpreter: &mut Interpreter, site: Site, visits: u32) {
        let arrivals = match self.cache.has_ready_version_at(site) {
            _ if self.options.first_pause() == 0 => 0,
            true if self.misses < MAX_MISSES => 0,
            true => visits.min(MAX_MISSES),
            false => visits,
        };
        self.heats.entry(site).or_default().stride = Some(arrivals.max(1));
        interpreter.pause_after(site, arrivals);
    }
}

fn size(function: &Function, entry_point: Site) -> u32 {
    function.pcs_from(entry_point.pc).len() as u32
}

/// The visits in which interpreting code of a size costs as much as compiling it.
fn rent(size: u32) -> u32 {
    THRESHOLD.max(COMPILE_COST / size)
}
