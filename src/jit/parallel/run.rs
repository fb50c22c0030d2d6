//! The part that the program's own thread takes in a loop that is shared out: it runs chunks like
//! the helpers, commits all of them, and gives up if that turns out to be no faster.

use std::sync::Arc;
use std::time::{Duration, Instant};

use dvr_runtime::{Heap, Value};

use super::chunk::{Chunk, Ending, Work};
use super::claims::Claims;
use super::helpers::Helpers;
use super::induction::Iterations;
use super::job::Job;
use super::ledger::Ledger;
use super::{Kernel, WORTH_SHARING};
use crate::interp::Interpreter;
use crate::ir::Place;
use crate::jit::native::{ChunkCode, Stop};
use crate::jit::obstacle::Obstacle;

/// The work that it takes to judge the pace of a loop.
const TRIAL: Duration = Duration::from_micros(10);
/// A loop goes on in chunks until it has lost this much, and a share of what is left.
const PATIENCE: Duration = Duration::from_millis(2);
const PATIENCE_SHARE: f64 = 0.02;
/// About what an addition of floats takes, if it waits for the one before.
const TERM_TIME: Duration = Duration::from_nanos(1);
/// Threads that share a core's units, or the way to memory, each run slower than one alone would.
const CROWDING: f64 = 0.9;

/// The threads and the buffers that serve one loop after another.
pub struct Crew {
    /// With the program's own.
    pub threads: usize,
    /// For tests: every loop is shared out, in tiny chunks.
    pub is_jumbled: bool,
    /// For tests: some chunks that have finished are undone.
    pub fuse: Option<fastrand::Rng>,
    pub helpers: Option<Helpers>,
    pub buffers: Vec<Chunk>,
}

/// When the helpers are called.
#[derive(Clone, Copy, PartialEq)]
pub enum Summoning {
    AtOnce,
    /// After the first chunks have shown the loop to be long.
    OnTrial,
    /// This run is to show how fast one thread is.
    Never,
}

/// Why a run ended.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    /// All the iterations that it had taken on are done.
    Done,
    /// The next iteration is one for the interpreter.
    Stuck(Option<Stop>),
    Declined(Obstacle),
}

pub struct Summary {
    pub end: End,
    /// The iterations that have been committed.
    pub done: u64,
    /// About how long one thread would have taken for those.
    pub work_time: Duration,
    pub has_summoned: bool,
}

impl Crew {
    /// Runs iterations from the header at which the interpreter stands, and leaves it after the last
    /// that was committed. It fails with a reduction's variable that lacks the type for that.
    ///
    /// # Safety
    /// The code must be the kernel's, be ready, and match the frame; and all that it assumes must hold.
    pub unsafe fn run(
        &mut self,
        interpreter: &mut Interpreter,
        (kernel, code): (&Kernel, ChunkCode),
        iterations: Iterations,
        summoning: Summoning,
    ) -> Result<Summary, Place> {
        let (ledger, mut claims) = (Ledger::open(&kernel.plan, interpreter)?, Claims::default());
        let summary =
            Summary { end: End::Done, done: 0, work_time: Duration::ZERO, has_summoned: false };
        let territory = match claims.stake(&kernel.footprint, interpreter, iterations) {
            Ok(territory) => territory,
            Err(obstacle) => return Ok(Summary { end: End::Declined(obstacle), ..summary }),
        };
        let (work, buffers) =
            (Work::new(code, &kernel.plan, territory), std::mem::take(&mut self.buffers));
        let job =
            Job::new(work, self.threads, self.is_jumbled, interpreter.interrupt.clone(), buffers);
        let (job, heap) = (Arc::new(job), &mut interpreter.runtime.heap);
        let mut run = Run { crew: self, job, ledger, heap, summary, started: Instant::now() };
        // SAFETY: the caller vouches for the code, and the claims hold. This thread does nothing
        // else to the program until the job is closed.
        let failed = unsafe { run.lead(summoning) };
        run.crew.buffers = run.job.close();
        if let Some(chunk) = failed {
            // SAFETY: as above, and no other thread is at work.
            run.summary.end = unsafe { run.close_in_on(chunk) };
        }
        let Run { ledger, summary, .. } = run;
        ledger.close(interpreter);
        let (plan, next) = (&kernel.plan, Value::int(iterations.counter(summary.done)));
        interpreter.write(plan.induction.counter, next);
        if summary.done == iterations.count {
            interpreter.go_to(plan.pcs.end);
            interpreter.count_arrival();
        } else if let Some(count) = plan.induction.count {
            interpreter.write(count.variable, next);
        }
        Ok(summary)
    }
}

struct Run<'a, 'p> {
    crew: &'a mut Crew,
    job: Arc<Job>,
    ledger: Ledger<'p>,
    heap: &'a mut Heap,
    summary: Summary,
    started: Instant,
}

impl Run<'_, '_> {
    /// Runs and commits chunks. Gives the one that could not be committed, if it ends with that.
    unsafe fn lead(&mut self, summoning: Summoning) -> Option<Chunk> {
        let (job, mut is_long) = (Arc::clone(&self.job), summoning == Summoning::AtOnce);
        loop {
            if is_long && !self.summary.has_summoned {
                let crew = &mut *self.crew;
                crew.helpers = crew.helpers.take().or_else(|| Helpers::start(crew.threads - 1));
                let Some(helpers) = &mut crew.helpers else {
                    self.summary.end = End::Declined(Obstacle::OneThread);
                    return None;
                };
                // SAFETY: the caller vouches for the job.
                unsafe { helpers.summon(&job) };
                self.summary.has_summoned = true;
            }
            // SAFETY: as above.
            if !unsafe { job.run_chunk() } {
                job.await_next();
            }
            while let Some(chunk) = job.take_back() {
                if !self.commit(&chunk) {
                    return Some(chunk);
                }
                job.recycle(chunk);
            }
            if self.summary.done == job.work.territory.iterations.count {
                return None;
            }
            // A chunk that is sure to end soon has no poll of its own.
            if job.interrupt.is_raised() || (self.ledger.appends() && self.heap.collection_is_due())
            {
                self.summary.end = End::Stuck(None);
                return None;
            }
            match self.judge(summoning) {
                Ok(is_worth_it) => is_long |= is_worth_it,
                Err(obstacle) => {
                    self.summary.end = End::Declined(obstacle);
                    return None;
                }
            }
        }
    }

    fn commit(&mut self, chunk: &Chunk) -> bool {
        if self.crew.fuse.as_mut().is_some_and(|fuse| fuse.u8(..16) == 0)
            || !self.ledger.commit(chunk, self.heap)
        {
            return false;
        }
        // One thread adds each term while it works out the next.
        let terms = chunk.terms().map(<[u64]>::len).max().unwrap_or(0);
        self.summary.work_time += chunk.code_time.max(TERM_TIME * terms as u32);
        self.summary.done = chunk.part.end;
        true
    }

    /// Whether the rest is known to be worth more threads, or else why it is not.
    fn judge(&self, summoning: Summoning) -> Result<bool, Obstacle> {
        let Summary { done, work_time, has_summoned, .. } = self.summary;
        if summoning == Summoning::Never || self.crew.is_jumbled || work_time < TRIAL {
            return Ok(false);
        }
        let left = (self.job.work.territory.iterations.count - done) as f64 / done as f64;
        let expected = work_time.as_secs_f64() * left;
        let lost = self.started.elapsed().as_secs_f64() - self.summary.alone().as_secs_f64();
        match has_summoned {
            false if expected < WORTH_SHARING.as_secs_f64() => Err(Obstacle::Short),
            true if lost > PATIENCE.as_secs_f64() + PATIENCE_SHARE * expected => {
                Err(Obstacle::NoGain)
            }
            _ => Ok(true),
        }
    }

    /// Halves a chunk that has failed until only one iteration is left, and commits those before it.
    unsafe fn close_in_on(&mut self, mut chunk: Chunk) -> End {
        let (job, end) = (Arc::clone(&self.job), chunk.part.end);
        loop {
            // SAFETY: the caller vouches for the work, on which the chunk has just run.
            unsafe { chunk.undo(&job.work) };
            let size = (chunk.part.end - chunk.part.start) / 2;
            if size == 0 || job.interrupt.is_raised() {
                return End::Stuck(if let Ending::Stopped(stop) = chunk.ending {
                    Some(stop)
                } else {
                    None
                });
            }
            // The compiler's thread may have asked for one meanwhile.
            job.interrupt.reach_safepoint();
            loop {
                let start = self.summary.done;
                if start == end {
                    return End::Done;
                }
                // SAFETY: as above.
                unsafe { chunk.run(&job.work, start..end.min(start + size)) };
                if !self.commit(&chunk) {
                    break;
                }
            }
        }
    }
}

impl Summary {
    /// How long the committed iterations would have taken if they had not been shared out.
    pub fn alone(&self) -> Duration {
        self.work_time.mul_f64(if self.has_summoned { CROWDING } else { 1.0 })
    }
}
