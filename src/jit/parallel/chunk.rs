//! Runs some iterations of a loop in such a way that they can be undone.

use std::ops::Range;
use std::time::{Duration, Instant};

use dvr_runtime::Value;

use super::claims::Territory;
use super::plan::Plan;
use super::reductions::Reduction;
use crate::jit::native::{ChunkCode, Stop};

/// All that a thread needs to run any chunk of one loop.
pub struct Work {
    code: ChunkCode,
    pub territory: Territory,
    /// What the slots hold when a chunk starts.
    slots: Vec<Value>,
    /// For each variable whose terms are listed: the slot of the list's address, and of its length.
    term_slots: Vec<[usize; 2]>,
    /// The same for the loop's values.
    result_slots: Option<[usize; 2]>,
}

// SAFETY: the slots hold only integers. The code and the territory point at memory that the thread
// of the program keeps alive and leaves alone while a chunk runs, as `Chunk::run` requires.
unsafe impl Send for Work {}
// SAFETY: as above, and nothing in it changes.
unsafe impl Sync for Work {}

impl Work {
    pub fn new(code: ChunkCode, plan: &Plan, territory: Territory) -> Work {
        let mut slots = vec![Value::UNSET; plan.window_slots(territory.windows.len())[0]];
        for (index, window) in territory.windows.iter().enumerate() {
            let parts = [window.slope, window.base, window.width];
            plan.window_slots(index)
                .into_iter()
                .zip(parts)
                .for_each(|(slot, part)| slots[slot] = Value::int(part));
        }
        let listed = plan.reductions().filter(|(_, it)| matches!(it, Reduction::Floats { .. }));
        let slots_of = |output| [plan.terms_slot(output), plan.output_slot(output)];
        let term_slots = listed.map(|(output, _)| slots_of(output)).collect();
        Work { code, territory, slots, term_slots, result_slots: plan.results().map(slots_of) }
    }
}

/// How a chunk has ended.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Ending {
    Finished,
    /// It has not run, for lack of memory.
    #[default]
    Unstarted,
    Stopped(Stop),
}

/// One run of iterations, and what it has left. Its buffers serve one chunk after another.
#[derive(Default)]
pub struct Chunk {
    pub part: Range<u64>,
    pub ending: Ending,
    pub slots: Vec<Value>,
    /// How long its code ran, and that with the copying before it.
    pub code_time: Duration,
    pub whole_time: Duration,
    /// The bits of floats.
    terms: Vec<Vec<u64>>,
    pub results: Vec<Value>,
    /// What its iterations' memory held before it ran.
    backup: Vec<u8>,
}

// SAFETY: the slots and the results may point at objects, but only the program's thread follows those pointers.
unsafe impl Send for Chunk {}

impl Chunk {
    /// # Safety
    /// The work's code and lists must be alive, and its claims must hold. Meanwhile no other chunk
    /// may have any of these iterations, and nothing but chunks may change a variable or a list.
    pub unsafe fn run(&mut self, work: &Work, part: Range<u64>) {
        let (started, iterations) = (Instant::now(), work.territory.iterations);
        (self.part, self.ending) = (part.clone(), Ending::Unstarted);
        if self.reserve(work).is_none() {
            return;
        }
        for stretch in work.territory.owned_by(part.clone()) {
            // SAFETY: these iterations own the memory, so no other thread writes it.
            self.backup.extend_from_slice(unsafe { &*stretch });
        }
        self.slots.clone_from(&work.slots);
        self.slots[Plan::FIRST] = Value::int(iterations.counter(part.start));
        self.slots[Plan::LAST] = Value::int(iterations.counter(part.end - 1));
        for (terms, &slots) in self.terms.iter_mut().zip(&work.term_slots) {
            lend(terms, slots, &mut self.slots);
        }
        work.result_slots.into_iter().for_each(|it| lend(&mut self.results, it, &mut self.slots));
        let code_started = Instant::now();
        // SAFETY: the caller vouches for the code, and the slots are laid out by its plan.
        let result = unsafe { work.code.run(self.slots.as_mut_ptr()) };
        let now = Instant::now();
        (self.code_time, self.whole_time) = (now - code_started, now - started);
        self.ending = result.map_or_else(Ending::Stopped, |()| Ending::Finished);
        // SAFETY: each list was lent to the code by these slots, with room for the most terms.
        unsafe {
            for (terms, &slots) in self.terms.iter_mut().zip(&work.term_slots) {
                take_back(terms, slots, &self.slots);
            }
            work.result_slots
                .into_iter()
                .for_each(|it| take_back(&mut self.results, it, &self.slots));
        }
    }

    fn reserve(&mut self, work: &Work) -> Option<()> {
        self.backup.clear();
        self.results.clear();
        self.results.try_reserve_exact(work.result_slots.map_or(0, |_| Plan::MAX_TERMS)).ok()?;
        self.terms.resize_with(work.term_slots.len(), Vec::new);
        for terms in &mut self.terms {
            terms.clear();
            terms.try_reserve_exact(Plan::MAX_TERMS).ok()?;
        }
        let bytes = work.territory.owned_by(self.part.clone()).map(|stretch| stretch.len()).sum();
        self.backup.try_reserve(bytes).ok()
    }

    /// The terms of each variable that has them listed, in the order of the outputs.
    pub fn terms(&self) -> impl Iterator<Item = &[u64]> {
        self.terms.iter().map(Vec::as_slice)
    }

    /// Takes back all that it has stored.
    ///
    /// # Safety
    /// It must have last run on this work, whose lists must still be alive and laid out as then.
    pub unsafe fn undo(&self, work: &Work) {
        if self.ending == Ending::Unstarted {
            return;
        }
        let mut rest = &self.backup[..];
        for stretch in work.territory.owned_by(self.part.clone()) {
            let old = rest.split_off(..stretch.len()).expect("the backup is of these stretches");
            // SAFETY: the caller vouches for the memory, which these iterations own.
            unsafe { (*stretch).copy_from_slice(old) };
        }
    }
}

/// Tells a chunk's code where to list its terms.
fn lend<T>(list: &mut Vec<T>, [address, _]: [usize; 2], slots: &mut [Value]) {
    slots[address] = Value::int(list.as_mut_ptr().expose_provenance() as i64);
}

/// # Safety
/// The slot of the length must be unset, or have the number of terms that the code has written.
unsafe fn take_back<T>(list: &mut Vec<T>, [_, len]: [usize; 2], slots: &[Value]) {
    // SAFETY: the caller vouches for so many terms.
    unsafe { list.set_len(slots[len].as_int().unwrap_or(0) as usize) };
}
