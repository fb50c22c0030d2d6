//! What has been measured of a loop that could be shared out, and so whether it should be.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{Duration, Instant};

use super::plan::Plan;
use super::run::{End, Summary, Summoning};
use super::{WORTH_COMPILING, WORTH_SHARING};
use crate::jit::obstacle::Obstacle;

/// What an instruction is taken to cost, and an iteration with a loop or a call, until measured.
const INSTRUCTION_TIME: f64 = 0.3e-9;
const NESTED_TIME: f64 = 4e-6;
/// What it takes to leave native code for a loop, and to get back after it.
const EXIT_TIME: f64 = 3e-6;
/// A loop that has lost time by being shared out rests for so many times as long.
const REST_FACTOR: f64 = 40.0;
/// The seconds that a loop may lose before its first rest, and the most that it can save up.
const FIRST_CREDIT: f64 = 0.5e-3;
const MAX_CREDIT: f64 = 10e-3;
/// After so many exits in a row that came this soon after the last, the exits cost too much.
const MAX_HASTY_EXITS: u32 = 8;
const HASTY: Duration = Duration::from_micros(30);

/// One in so many runs of a brief loop has no helpers. Threads slow each other down, so the time of
/// their chunks does not tell what one would have taken.
const RUNS_PER_SOLO: u64 = 64;
const BRIEF: f64 = 1e-3;

pub struct Candidate {
    pub plan: Arc<Plan>,
    /// Native code leaves the loop to the interpreter if its counter has at least so far to go.
    gate: Box<AtomicI64>,
    /// The seconds that an iteration takes, and how many the loop had when that was found.
    pace: (f64, f64),
    step: f64,
    /// The gate stays at this or above.
    least_distance: i64,
    /// Whether it, or code inside it, has been compiled. Before that it has no profile to speak of.
    pub is_hot: bool,
    /// Whether a compile for it is under way, or has failed for good.
    pub is_waiting: bool,
    pub is_hopeless: bool,
    /// How many visits in a row have found a reduction of the wrong type.
    pub unready_visits: u32,
    credit: f64,
    rests_until: Option<Instant>,
    last_exit: Option<Instant>,
    hasty_exits: u32,
    /// Why it was last not shared out, and how often it has been.
    pub obstacle: Obstacle,
    pub shared_runs: u64,
    runs: u64,
    /// The pace of the last run that had no helpers, and its iterations.
    pace_alone: Option<(f64, u64)>,
}

impl Candidate {
    pub fn new(plan: Plan) -> Candidate {
        let pace =
            if plan.is_nested { NESTED_TIME } else { INSTRUCTION_TIME * plan.pcs.len() as f64 };
        Candidate {
            plan: Arc::new(plan),
            gate: Box::default(),
            pace: (pace, f64::INFINITY),
            step: 1.0,
            least_distance: 1,
            is_hot: false,
            is_waiting: false,
            is_hopeless: false,
            unready_visits: 0,
            credit: FIRST_CREDIT,
            rests_until: None,
            last_exit: None,
            hasty_exits: 0,
            obstacle: Obstacle::Short,
            shared_runs: 0,
            runs: 0,
            pace_alone: None,
        }
    }

    pub fn gate(&self) -> &AtomicI64 {
        &self.gate
    }

    /// The fewest iterations that are worth it. A nested loop that has grown is taken to have grown
    /// inside too.
    pub fn least_trips(&self) -> f64 {
        let time = if self.has_kernel() { WORTH_SHARING } else { WORTH_COMPILING };
        let ((pace, measured_trips), time) = (self.pace, time.as_secs_f64());
        let trips = time / pace;
        let grows = self.plan.is_nested && trips > measured_trips;
        if grows { (trips * measured_trips).sqrt() } else { trips }.max(2.0)
    }

    /// Sets the gate by all that is known. With `is_always_open`, any two iterations pass it.
    pub fn set_gate(&self, is_always_open: bool) {
        let distance = match is_always_open {
            _ if self.is_waiting || self.is_hopeless => i64::MAX,
            true => 1,
            false => ((self.least_trips() * self.step) as i64).max(self.least_distance),
        };
        self.gate.store(distance, Ordering::Relaxed);
    }

    pub fn summoning(&self, trips: u64) -> Summoning {
        match self.runs {
            0 => Summoning::OnTrial,
            runs if runs % RUNS_PER_SOLO == 3 && self.time_for(trips) < BRIEF => Summoning::Never,
            _ => Summoning::AtOnce,
        }
    }

    /// Notes that one iteration has taken at least so long.
    pub fn note_long_iteration(&mut self, time: Duration) {
        self.pace.0 = self.pace.0.max(time.as_secs_f64());
        self.is_hot = true;
    }

    /// Notes that native code has left by the gate, with so far to go by steps of this size.
    pub fn note_exit(&mut self, distance: i64, step: i64) {
        let now = Instant::now();
        let is_hasty = self.last_exit.replace(now).is_some_and(|last| now - last < HASTY);
        self.hasty_exits = if is_hasty { self.hasty_exits + 1 } else { 0 };
        if self.hasty_exits >= MAX_HASTY_EXITS {
            self.least_distance = distance.saturating_mul(2);
        }
        (self.is_hot, self.step) = (true, step.unsigned_abs() as f64);
    }

    /// Books what a run of a loop with so many iterations has measured, and has gained or lost.
    pub fn book(&mut self, summary: &Summary, trips: u64, taken: Duration) {
        (self.runs, self.unready_visits) = (self.runs + 1, 0);
        let (work_time, mut alone) =
            (summary.work_time.as_secs_f64(), summary.alone().as_secs_f64());
        if summary.done > 0 {
            self.pace = (work_time / summary.done as f64, trips as f64);
        }
        match self.pace_alone {
            _ if !summary.has_summoned => {
                self.pace_alone = (summary.done == trips).then_some((self.pace.0, trips))
            }
            Some((pace, like)) if like.abs_diff(trips) <= trips / 8 => {
                alone = alone.min(pace * summary.done as f64)
            }
            _ => {}
        }
        let has_helped = summary.has_summoned && summary.done > 0;
        self.shared_runs += u64::from(has_helped && summary.end != End::Declined(Obstacle::NoGain));
        self.credit = (self.credit + alone - taken.as_secs_f64() - EXIT_TIME).min(MAX_CREDIT);
        // A rest would leave all that is left of this run to one thread.
        let stake = match summary.end {
            End::Declined(obstacle) => {
                self.obstacle = obstacle;
                0.0
            }
            _ => self.time_for(trips - summary.done).min(work_time * 1e3),
        };
        let rest = -self.credit * REST_FACTOR;
        if rest > stake {
            self.rests_until = Instant::now().checked_add(Duration::from_secs_f64(rest));
            self.credit = 0.0;
        }
    }

    /// Whether its kernel has run.
    pub fn has_kernel(&self) -> bool {
        self.runs > 0
    }

    pub fn is_resting(&self) -> bool {
        self.rests_until.is_some_and(|until| Instant::now() < until)
    }

    /// The seconds that so many iterations should take.
    fn time_for(&self, trips: u64) -> f64 {
        self.pace.0 * trips as f64
    }
}
