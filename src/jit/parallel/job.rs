//! Deals a loop's iterations out to threads, a chunk at a time, and hands the chunks back in order.
//!
//! A chunk's size follows how long the last one took, and shrinks towards the end so that the threads
//! finish together. Once a chunk has failed no more are dealt, and when all before it have ended, the
//! later ones are cancelled: they may be in an iteration that the program never reaches, and that
//! never ends.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use super::chunk::{Chunk, Ending, Work};
use super::plan::Plan;
use crate::world::Interrupt;

/// How long a chunk should take, and the least that is worth the dealing.
const CHUNK_TIME: Duration = Duration::from_micros(100);
const LEAST_CHUNK_TIME: Duration = Duration::from_micros(4);
/// A chunk has at most so many times the iterations of the one that it is sized by.
const MAX_GROWTH: u64 = 8;
/// The most chunks that have been dealt and not committed. A thread that the system has set aside
/// holds the others up only after these.
const MAX_UNCOMMITTED: usize = 64;
/// How long a thread spins before it sleeps. Waking it takes about as long.
const SPIN_TIME: Duration = Duration::from_micros(150);

pub struct Job {
    pub work: Work,
    threads: u64,
    /// For tests: chunks have one to three iterations, and some wait for the next to overtake them.
    is_jumbled: bool,
    pub interrupt: Interrupt,
    table: Mutex<Table>,
    has_changed: Condvar,
}

#[derive(Default)]
struct Table {
    /// The iterations that have been dealt.
    dealt: u64,
    /// The most iterations in the next chunk, and the fewest.
    size: u64,
    least_size: u64,
    /// The chunks in order, from the first that has not been taken back. `None` while one runs.
    chunks: VecDeque<Option<Chunk>>,
    taken_back: usize,
    is_closed: bool,
    spare: Vec<Chunk>,
    sleepers: usize,
}

impl Table {
    fn can_deal(&self, count: u64) -> bool {
        !self.is_closed && self.dealt < count && self.chunks.len() < MAX_UNCOMMITTED
    }

    fn size_by(&mut self, chunk: &Chunk) {
        let done = chunk.part.end - chunk.part.start;
        let fitting =
            |time: Duration| (done as f64 * time.div_duration_f64(chunk.whole_time)) as u64;
        let terms = chunk.terms().map(<[u64]>::len).fold(chunk.results.len(), usize::max) as u64;
        let by_terms = done * (Plan::MAX_TERMS as u64 / 4) / terms.max(1);
        self.size = fitting(CHUNK_TIME).min(by_terms).clamp(1, done.max(self.size) * MAX_GROWTH);
        self.least_size = fitting(LEAST_CHUNK_TIME).clamp(1, self.size);
    }
}

impl Job {
    /// `spare` are chunks whose buffers it can use.
    pub fn new(
        work: Work,
        threads: usize,
        is_jumbled: bool,
        interrupt: Interrupt,
        spare: Vec<Chunk>,
    ) -> Job {
        let table = Mutex::new(Table { size: 1, least_size: 1, spare, ..Table::default() });
        Job {
            work,
            threads: threads as u64,
            is_jumbled,
            interrupt,
            table,
            has_changed: Condvar::new(),
        }
    }

    fn count(&self) -> u64 {
        self.work.territory.iterations.count
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().expect("nothing panics at the table")
    }

    /// Runs chunks until there are no more to be had.
    ///
    /// # Safety
    /// As for [`Job::run_chunk`].
    pub unsafe fn help(&self) {
        let is_over = |table: &Table| table.is_closed || table.dealt == self.count();
        while !is_over(&self.wait_until(|table| is_over(table) || table.can_deal(self.count()))) {
            // SAFETY: the caller vouches for the work.
            unsafe { self.run_chunk() };
        }
    }

    /// Runs the next chunk, and says whether there was one.
    ///
    /// # Safety
    /// The work must be fit to [run](Chunk::run) until [`Job::close`] has returned.
    pub unsafe fn run_chunk(&self) -> bool {
        let mut table = self.table();
        if !table.can_deal(self.count()) {
            return false;
        }
        let (number, start) = (table.taken_back + table.chunks.len(), table.dealt);
        let left = self.count() - start;
        let size = match self.is_jumbled {
            true => 1 + number as u64 % 3 + start / 64,
            false => (left / (2 * self.threads)).clamp(table.least_size, table.size),
        };
        table.dealt += size.min(left);
        table.chunks.push_back(None);
        let (mut chunk, part) = (table.spare.pop().unwrap_or_default(), start..table.dealt);
        drop(table);
        if self.is_jumbled && number.is_multiple_of(2) && part.end < self.count() {
            self.let_overtake(number);
        }
        // SAFETY: the job was open, and `close` waits for this chunk. No other has its iterations.
        unsafe { chunk.run(&self.work, part) };
        self.hand_in(number, chunk);
        true
    }

    fn let_overtake(&self, number: usize) {
        let has_ended = |table: &Table| {
            matches!(table.chunks.get(number + 1 - table.taken_back), Some(Some(_)))
        };
        (0..16).take_while(|_| !has_ended(&self.table())).for_each(|_| std::thread::yield_now());
    }

    fn hand_in(&self, number: usize, chunk: Chunk) {
        let mut table = self.table();
        match chunk.ending {
            Ending::Finished => table.size_by(&chunk),
            _ => table.is_closed = true,
        }
        let position = number - table.taken_back;
        table.chunks[position] = Some(chunk);
        let mut ended = table.chunks.iter().map_while(Option::as_ref);
        if table.is_closed && ended.any(|chunk| chunk.ending != Ending::Finished) {
            self.interrupt.request_safepoint();
        }
        self.announce(table);
    }

    /// The next chunk in order, if it has ended.
    pub fn take_back(&self) -> Option<Chunk> {
        let mut table = self.table();
        let chunk = table.chunks.pop_front_if(|chunk| chunk.is_some())??;
        table.taken_back += 1;
        self.announce(table);
        Some(chunk)
    }

    pub fn recycle(&self, chunk: Chunk) {
        self.table().spare.push(chunk);
    }

    /// Waits until the next chunk in order has ended.
    pub fn await_next(&self) {
        drop(self.wait_until(|table| matches!(table.chunks.front(), Some(Some(_)))));
    }

    /// Cancels and undoes the chunks that have not been taken back. Gives all the buffers.
    pub fn close(&self) -> Vec<Chunk> {
        let mut table = self.table();
        table.is_closed = true;
        if table.chunks.iter().any(Option::is_none) {
            self.interrupt.request_safepoint();
        }
        self.announce(table);
        let mut table = self.wait_until(|table| table.chunks.iter().all(Option::is_some));
        self.interrupt.reach_safepoint();
        let mut chunks: Vec<Chunk> = table.chunks.drain(..).flatten().collect();
        // SAFETY: each has run on this work, which is fit until this returns.
        chunks.iter().for_each(|chunk| unsafe { chunk.undo(&self.work) });
        chunks.append(&mut table.spare);
        chunks
    }

    fn announce(&self, table: MutexGuard<Table>) {
        if table.sleepers > 0 {
            self.has_changed.notify_all();
        }
    }

    fn wait_until(&self, holds: impl Fn(&Table) -> bool) -> MutexGuard<'_, Table> {
        let (mut table, mut started) = (self.table(), None);
        while !holds(&table) {
            if self.is_jumbled || started.get_or_insert_with(Instant::now).elapsed() > SPIN_TIME {
                table.sleepers += 1;
                table = self.has_changed.wait(table).expect("nothing panics at the table");
                table.sleepers -= 1;
            } else {
                drop(table);
                (0..16).for_each(|_| std::hint::spin_loop());
                table = self.table();
            }
        }
        table
    }
}
