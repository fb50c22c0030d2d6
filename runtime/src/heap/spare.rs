//! Keeps memory spare in a process whose allocations can fail, as they do under `ulimit -v`.
//!
//! Most allocations cannot report failure: those of slots, of big integers, of the collector and of
//! the host all abort the process. So the heap stops growing while some memory is still to be had.
//! It asks the allocator for all that it may need before it next looks, and gives that back
//! untouched. The answer takes in whatever the host and other engines hold, and it is sought only
//! at a collection or for a large block, so small allocations pay nothing.

use super::{Heap, SLOT_SIZE};
use crate::Result;

/// The least block that is checked by itself. Smaller ones are covered by the last collection.
pub(crate) const LARGE_BLOCK: usize = 1 << 20;

/// What passing work must leave. An allocator may take 4 MiB for the first block of each size.
const LEAST_LEFT: usize = 16 << 20;

impl Heap {
    /// Makes the heap refuse to grow unless the allocator would have `bytes` left.
    pub fn keep_spare(&mut self, bytes: usize) {
        self.spare = bytes;
    }

    /// Whether the heap has been told that allocations can fail.
    pub fn keeps_spare(&self) -> bool {
        self.spare > 0
    }

    /// Fails unless the allocator has `bytes` for passing work, which may use most of the spare.
    #[cold]
    pub fn check_working_space(&self, bytes: usize) -> Result<()> {
        self.probe(bytes.saturating_add((self.spare / 4).max(LEAST_LEFT)))
    }

    /// For an operation that makes small objects without end, as those never fail: call this with
    /// their count after each.
    #[inline]
    pub(crate) fn check_growth(&self, count: usize) -> Result<()> {
        if !count.is_multiple_of(LARGE_BLOCK / SLOT_SIZE) {
            return Ok(());
        }
        self.check_room(LARGE_BLOCK).and_then(|()| self.check_spare(2 * LARGE_BLOCK))
    }

    /// Fails unless the heap can keep `bytes` more, and still be collected.
    #[cold]
    pub(super) fn check_spare(&self, bytes: usize) -> Result<()> {
        // Marking takes a word for each object, in a list that grows by doubling.
        let for_marking = self.slot_bytes().min(self.bytes) / 4;
        self.probe(bytes.saturating_add(self.spare + for_marking))
    }

    /// As much of the `wanted` growth as the allocator has room for. Fails if that is so little
    /// that the program would do nothing but collect.
    pub(super) fn affordable_growth(&self, wanted: usize) -> Result<usize> {
        let least = (self.bytes / 16).max(LARGE_BLOCK / 4);
        let mut growth = wanted;
        loop {
            // With the allocator's rounding and the list of owners, objects take up to twice
            // what they count for.
            match self.check_spare(growth.saturating_mul(2)) {
                Err(_) if growth > least => growth = (growth / 2).max(least),
                checked => return checked.map(|()| growth),
            }
        }
    }

    fn probe(&self, bytes: usize) -> Result<()> {
        if self.keeps_spare() {
            let mut block = Vec::<u8>::new();
            block.try_reserve_exact(bytes)?;
            // The optimiser would drop an allocation that nothing uses.
            std::hint::black_box(&mut block);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{FaultKind, Value};

    #[test]
    fn a_heap_that_cannot_keep_its_spare_refuses_to_grow() {
        let mut heap = Heap::new(usize::MAX, false);
        heap.keep_spare(usize::MAX / 4);
        let (one, list) = (heap.list(&[Value::float(0.5)]).unwrap(), heap.empty_list());
        let refusal = Err(FaultKind::MemoryRefused.into());
        assert_eq!(list.extend(&mut heap, one, LARGE_BLOCK), refusal);
        assert!(list.is_empty());
        // SAFETY: no value is used afterwards.
        assert_eq!(unsafe { heap.collect([]) }, refusal);
    }
}
