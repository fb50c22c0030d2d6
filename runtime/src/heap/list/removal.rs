//! Making a list shorter. Both ends take constant time, so a list can be a stack or a queue.
//!
//! A list that has outgrown its slots drops its first element by moving its start. It notes where
//! its memory really begins in the slots that it no longer needs, and takes the gap back when it
//! next has to grow.

use std::ptr;

use super::{List, PAYLOAD_SIZE};
use crate::Value;

impl List {
    /// Removes an element, and moves the later ones down.
    #[inline]
    pub fn remove(&self, index: usize) -> Option<Value> {
        let value = self.get(index)?;
        if index + 1 < self.len() {
            self.close_gap(index);
        }
        self.len.set(self.len.get() - 1);
        if self.is_mixed() {
            self.count_strays(Some(value.tag()), None);
        }
        Some(value)
    }

    fn close_gap(&self, index: usize) {
        if index == 0 && !self.is_inline() {
            // Unpacking needs all of the memory, so it cannot come later.
            self.unpack();
            self.payloads.set(self.payloads.get().wrapping_add(1));
            self.tags.set(self.tags.get().wrapping_add(usize::from(self.is_mixed())));
            return self.capacity.set(self.capacity.get() - 1);
        }
        let (later, size) = (self.len() - index - 1, self.payload_size());
        let gap = self.bytes().wrapping_add(index * size);
        // SAFETY: all the ranges lie within the length, and a mixed list has a tag for each element.
        unsafe {
            ptr::copy(gap.add(size), gap, later * size);
            if self.is_mixed() {
                ptr::copy(self.tag_at(index).add(1), self.tag_at(index), later);
            }
        }
    }

    /// How many places lie unused before the first element.
    #[inline]
    pub(super) fn skipped(&self) -> usize {
        let first_address = self.inline_payloads.get()[0] as usize;
        if self.is_inline() {
            0
        } else {
            (self.payloads.get().addr() - first_address) / PAYLOAD_SIZE
        }
    }

    /// Moves the elements back to the start of the list's memory.
    pub(super) fn take_back_skipped(&self) {
        let skipped = self.skipped();
        // SAFETY: the payloads, and the tags of a mixed list, have so many places before them.
        unsafe {
            let (payloads, tags) = (self.payloads.get(), self.tags.get());
            ptr::copy(payloads, payloads.sub(skipped), self.len());
            self.payloads.set(payloads.sub(skipped));
            if self.is_mixed() {
                ptr::copy(tags, tags.sub(skipped), self.len());
                self.tags.set(tags.sub(skipped));
            }
        }
        self.capacity.set((self.capacity() + skipped) as u32);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use crate::{Heap, Value};

    #[test]
    fn a_queue_keeps_its_order_and_its_size_as_it_mixes_and_unmixes() {
        let mut heap = Heap::new(1 << 20, false);
        let (queue, mut expected) = (heap.empty_list(), VecDeque::new());
        for step in 0..300_000 {
            let value =
                if step % 1000 < 500 { Value::int(step) } else { Value::float(step as f64) };
            queue.push(&mut heap, value).unwrap();
            expected.push_back(value);
            if expected.len() > 100 {
                assert_eq!(queue.remove(0), expected.pop_front());
            }
            if step % 10_000 == 0 {
                // SAFETY: only the queue is used afterwards.
                unsafe { heap.collect([queue.into()]) }.unwrap();
                assert!(heap.size() < 4000);
            }
        }
        assert!(queue.iter().eq(expected));
    }
}
