//! Making a list longer.

use std::mem::MaybeUninit;
use std::ptr;

use super::{List, PAYLOAD_SIZE, as_byte};
use crate::bulk;
use crate::heap::{Gc, Heap, free_outside};
use crate::{Fault, Result, Tag, Value};

/// The least capacity at which a list is packed. A shorter one fits in the cache as it is.
const PACKED_FROM: usize = 1 << 17;

impl Gc<List> {
    /// Appends a value.
    #[inline]
    pub fn push(self, heap: &mut Heap, value: Value) -> Result<()> {
        if self.len() == self.capacity() {
            self.reserve(heap, 1)?;
        }
        if self.kind() != value.tag() {
            return self.push_unlike(heap, value);
        }
        self.append_payload(value.bits());
        Ok(())
    }

    /// Appends a value whose tag is not the list's kind. The list has room for it.
    fn push_unlike(self, heap: &mut Heap, value: Value) -> Result<()> {
        if let Some(byte) = as_byte(value).filter(|_| self.is_packed()) {
            // SAFETY: the length is below the capacity.
            unsafe { self.bytes().add(self.len()).write(byte) };
            self.len.set(self.len.get() + 1);
            return Ok(());
        }
        self.unpack();
        if self.is_empty() {
            // A mixed list has strays, so an empty one is never mixed.
            self.kind.set(value.tag());
        } else if self.kind() != value.tag() {
            let (tag, bits) = self.admit(heap, value)?;
            // SAFETY: the list is mixed, and its length is below its capacity.
            unsafe { *self.tag_at(self.len()) = tag };
            self.count_strays(None, Some(tag));
            self.append_payload(bits);
            return Ok(());
        }
        self.append_payload(value.bits());
        Ok(())
    }

    /// Appends a payload whose tag has been seen to. The list has room for it, and is not packed.
    #[inline]
    fn append_payload(self, bits: u64) {
        debug_assert!(self.len() < self.capacity() && !self.is_packed());
        // SAFETY: the length is below the capacity.
        unsafe { self.payloads.get().add(self.len()).write(bits) };
        self.len.set(self.len.get() + 1);
    }

    /// Appends the elements of a list, which may be this one, `times` times over.
    pub fn extend(self, heap: &mut Heap, other: Gc<List>, times: usize) -> Result<()> {
        let (start, count) = (self.len(), other.len());
        let added = count.saturating_mul(times);
        if added == 0 {
            return Ok(());
        }
        let are_bytes = || other.iter().all(|element| as_byte(element).is_some());
        self.reserve_as_it_is(heap, added)?;
        if start == 0 && added >= PACKED_FROM && self.skipped() == 0 && are_bytes() {
            let source: Vec<u8> = other.iter().filter_map(as_byte).collect();
            // SAFETY: there is room for `added` elements.
            unsafe { repeat(&source, self.bytes(), times) };
            self.kind.set(Tag::Packed);
            self.len.set(added as u32);
            return Ok(());
        }
        let is_raw = !other.is_mixed() && !other.is_packed() && !self.is_packed();
        if !is_raw || (start > 0 && self.kind() != other.kind()) {
            if let Some(only) = other.get(0).filter(|_| count == 1) {
                return self.push_copies(heap, only, times);
            }
            let mut elements = (0..times).flat_map(|_| other.iter().take(count));
            // Only mixing can fail, which leaves a list of one kind, with no strays to count again.
            let pushed = elements.try_for_each(|element| self.push(heap, element));
            return pushed.inspect_err(|_| self.len.set(start as u32));
        }
        // SAFETY: there is room for `added` more payloads, which overlap none that are read.
        unsafe {
            let source = std::slice::from_raw_parts(other.payloads.get(), count);
            repeat(source, self.payloads.get().add(start), times);
        }
        self.kind.set(other.kind());
        self.len.set((start + added) as u32);
        Ok(())
    }

    /// Appends a value one or more times, for which the list has room.
    fn push_copies(self, heap: &mut Heap, value: Value, times: usize) -> Result<()> {
        // The first gives the list a layout that suits them all.
        self.push(heap, value)?;
        let (first, more) = (self.len() - 1, times - 1);
        // SAFETY: the list has an element at `first`, and room for `more` after it. If it is mixed,
        // it has as many places for tags.
        unsafe {
            if self.is_packed() {
                repeat(&[*self.bytes().add(first)], self.bytes().add(first + 1), more);
            } else {
                let payloads = self.payloads.get();
                repeat(&[*payloads.add(first)], payloads.add(first + 1), more);
            }
            if self.is_mixed() {
                let tag = *self.tag_at(first);
                repeat(&[tag], self.tag_at(first + 1), more);
                self.strays
                    .set(self.strays.get() + more as u32 * u32::from(tag != self.goal.get()));
            }
        }
        self.len.set((first + times) as u32);
        Ok(())
    }

    /// Makes room for `added` more elements. A list of bytes that grows long is packed.
    pub fn reserve(self, heap: &mut Heap, added: usize) -> Result<()> {
        let was_short = self.capacity() < PACKED_FROM;
        self.reserve_as_it_is(heap, added)?;
        let has_grown_long = was_short && self.capacity() >= PACKED_FROM && added < self.len();
        if has_grown_long
            && self.kind() == Tag::Int
            && self.iter().all(|element| as_byte(element).is_some())
        {
            self.pack();
        }
        Ok(())
    }

    fn reserve_as_it_is(self, heap: &mut Heap, added: usize) -> Result<()> {
        let needed = self.len().saturating_add(added);
        if needed <= self.capacity() {
            return Ok(());
        }
        let skipped = self.skipped();
        if skipped > 0 {
            self.take_back_skipped();
            // A small gap would soon have to be taken back again.
            if needed <= self.capacity() && skipped > self.len() / 4 {
                return Ok(());
            }
        }
        let (old_capacity, needed) = (self.capacity(), needed.max(self.capacity() + 1));
        let element_size = PAYLOAD_SIZE + usize::from(self.is_mixed());
        heap.check_room((needed - old_capacity).saturating_mul(element_size))?;
        if needed > List::MAX_LEN {
            return Err(Fault::limit(format!("a list holds at most {} elements", List::MAX_LEN)));
        }
        let doubled = (old_capacity * 2 + 2).clamp(needed, List::MAX_LEN);
        self.move_to_capacity(heap, doubled)
            .or_else(|_| self.move_to_capacity(heap, (needed + needed / 16).min(doubled)))
    }

    pub(super) fn move_to_capacity(self, heap: &mut Heap, capacity: usize) -> Result<()> {
        debug_assert!(capacity > self.capacity() && self.skipped() == 0);
        let (payloads, old_tags) = (self.bytes(), self.tags.get().cast::<u8>());
        let old = (!self.is_inline()).then_some((payloads, self.capacity() * PAYLOAD_SIZE));
        // SAFETY: memory outside the slot came from `grow_outside` with the sizes given here, and
        // each copy goes to new memory of a greater capacity.
        unsafe {
            let tags =
                if self.is_mixed() { Some(heap.grow_outside(None, capacity)?) } else { None };
            let moved = heap.grow_outside(old, capacity * PAYLOAD_SIZE).inspect_err(|_| {
                tags.into_iter().for_each(|tags| free_outside(tags, capacity));
            })?;
            if let Some(tags) = tags {
                ptr::copy_nonoverlapping(old_tags, tags, self.len());
                if !self.is_inline() {
                    free_outside(old_tags, self.capacity());
                }
                self.tags.set(tags.cast());
            }
            if self.is_inline() {
                ptr::copy_nonoverlapping(payloads, moved, self.len() * PAYLOAD_SIZE);
                heap.add_owner(self.slot());
            }
            self.payloads.set(moved.cast());
            self.inline_payloads.set([moved.addr() as u64, 0, 0]);
        }
        self.capacity.set(capacity as u32);
        Ok(())
    }
}

/// # Safety
/// The target must have room for `times` copies of the source, and must not overlap it.
unsafe fn repeat<T: Copy>(source: &[T], target: *mut T, times: usize) {
    // SAFETY: the caller vouches for the target.
    unsafe {
        match *source {
            [only] => bulk::fill(
                std::slice::from_raw_parts_mut(target.cast(), times),
                MaybeUninit::new(only),
            ),
            _ => (0..times).for_each(|round| {
                target
                    .add(round * source.len())
                    .copy_from_nonoverlapping(source.as_ptr(), source.len());
            }),
        }
    }
}
