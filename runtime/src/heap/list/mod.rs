//! Lists: raw payloads in a row, with tags beside them only while the elements disagree.
//!
//! A list whose elements share a tag keeps that tag once, as its *kind*. Storing another tag makes
//! the kind [`Tag::Mixed`] and adds a byte of tag for each element; the payloads stay where they
//! are. A mixed list counts its *strays*, the elements that lack the tag whose arrival mixed it,
//! and has one kind again when none is left. That is what makes `[0] * n`, filled with floats, a
//! row of raw floats.
//!
//! Element `i` has the tag `tags[i & tag_mask]` either way, since a list of one kind points `tags`
//! at that kind and masks every index to 0. Two tags are no value's, and say that the
//! payload is not as usual: see [`packing`] and [`floating`].

mod floating;
mod growth;
mod literal;
mod packing;
mod removal;
mod reordering;
mod sharing;

use std::cell::Cell;
use std::mem::offset_of;
use std::ptr;

use floating::as_floated;
use packing::as_byte;
pub use sharing::Storage;

use super::slot::{Header, SLOT_SIZE, SizeClass};
use super::{Heap, Marker, Object, free_outside};
use crate::{Result, Tag, Value};

/// The elements that fit in one slot.
const INLINE_CAPACITY: usize = 3;
const PAYLOAD_SIZE: usize = size_of::<u64>();

/// A list of values, which can grow and shrink.
#[repr(C)]
pub struct List {
    header: Header,
    kind: Cell<Tag>,
    /// The tag that the elements of a mixed list are expected to converge on.
    goal: Cell<Tag>,
    inline_tags: Cell<[Tag; INLINE_CAPACITY]>,
    class: SizeClass,
    len: Cell<u32>,
    capacity: Cell<u32>,
    payloads: Cell<*mut u64>,
    tags: Cell<*mut Tag>,
    tag_mask: Cell<u32>,
    strays: Cell<u32>,
    /// These go on into any further slots. See [`removal`] for a list that has outgrown them.
    inline_payloads: Cell<[u64; INLINE_CAPACITY]>,
}

// SAFETY: `List` is `repr(C)`, and `Heap::empty_list_in` gives its header this tag.
unsafe impl Object for List {
    const TAG: Tag = Tag::List;
}

impl List {
    /// The most elements that a list can hold.
    pub const MAX_LEN: usize = u32::MAX as usize;
    /// Where native code finds the room for elements in the list's own slots.
    pub const INLINE_PAYLOADS_OFFSET: i32 = offset_of!(List, inline_payloads) as i32;
    /// Where native code finds the kind, a byte.
    pub const KIND_OFFSET: i32 = offset_of!(List, kind) as i32;
    /// Where native code finds the tag that strays lack, a byte.
    pub const GOAL_OFFSET: i32 = offset_of!(List, goal) as i32;
    /// Where native code finds the length, a `u32`.
    pub const LEN_OFFSET: i32 = offset_of!(List, len) as i32;
    /// Where native code finds the capacity, a `u32`.
    pub const CAPACITY_OFFSET: i32 = offset_of!(List, capacity) as i32;
    /// Where native code finds the pointer to the payloads.
    pub const PAYLOADS_OFFSET: i32 = offset_of!(List, payloads) as i32;
    /// Where native code finds the pointer to the tags.
    pub const TAGS_OFFSET: i32 = offset_of!(List, tags) as i32;
    /// Where native code finds the mask for an index into the tags, a `u32`.
    pub const TAG_MASK_OFFSET: i32 = offset_of!(List, tag_mask) as i32;
    /// Where native code finds the count of strays, a `u32`.
    pub const STRAYS_OFFSET: i32 = offset_of!(List, strays) as i32;

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.len.get() as usize
    }

    /// Whether there are no elements.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The tag of every element, or [`Tag::Mixed`], [`Tag::Packed`] or [`Tag::Floated`].
    #[inline]
    pub fn kind(&self) -> Tag {
        self.kind.get()
    }

    /// The element at an index.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Value> {
        // SAFETY: the first `len` tags and payloads belong together, and the list keeps the
        // objects among them alive.
        (index < self.len()).then(|| unsafe {
            match *self.tag_at(index) {
                Tag::Packed => Value::int(self.bytes().add(index).read().into()),
                Tag::Floated => Value::int(f64::from_bits(*self.payloads.get().add(index)) as i64),
                tag => Value::from_parts(tag, *self.payloads.get().add(index)),
            }
        })
    }

    /// As [`List::get`], without a look at the tags.
    ///
    /// # Safety
    /// Every element must have this tag, and it must not be [`Tag::Int`].
    #[inline]
    pub unsafe fn get_uniform(&self, index: usize, tag: Tag) -> Option<Value> {
        // SAFETY: the index is below the length, and only integers have unusual payloads.
        (index < self.len())
            .then(|| unsafe { Value::from_parts(tag, *self.payloads.get().add(index)) })
    }

    /// As [`List::set_alike`], without a look at the tags.
    ///
    /// # Safety
    /// Every element must have the value's tag, and it must not be [`Tag::Int`].
    #[inline]
    pub unsafe fn set_uniform(&self, index: usize, value: Value) -> bool {
        let is_inside = index < self.len();
        if is_inside {
            // SAFETY: the index is below the length, and the element keeps its tag.
            unsafe { self.payloads.get().add(index).write(value.bits()) };
        }
        is_inside
    }

    /// The elements, in order.
    pub fn iter(&self) -> impl Iterator<Item = Value> {
        (0..).map_while(|index| self.get(index))
    }

    /// Replaces an element, if there is one and the list can stay as it is. Says whether it did.
    #[inline]
    pub fn set_alike(&self, index: usize, value: Value) -> bool {
        if index >= self.len() {
            return false;
        }
        // SAFETY: the index is below the length.
        unsafe {
            match *self.tag_at(index) {
                tag if tag == value.tag() => self.payloads.get().add(index).write(value.bits()),
                Tag::Packed if let Some(byte) = as_byte(value) => {
                    self.bytes().add(index).write(byte)
                }
                Tag::Floated if let Some(bits) = as_floated(value) => {
                    self.payloads.get().add(index).write(bits)
                }
                _ => return false,
            }
        }
        true
    }

    /// Replaces an element.
    ///
    /// # Panics
    /// If the index is not below the length.
    pub fn set(&self, heap: &mut Heap, index: usize, value: Value) -> Result<()> {
        let old = self.get(index).expect("the index was checked").tag();
        if self.set_alike(index, value) {
            return Ok(());
        }
        self.unpack();
        if self.set_alike(index, value) {
            return Ok(());
        }
        let (tag, bits) = self.admit(heap, value)?;
        // SAFETY: the list is mixed, and the index is below its length.
        unsafe { (*self.tag_at(index), *self.payloads.get().add(index)) = (tag, bits) };
        self.count_strays(Some(old), Some(tag));
        Ok(())
    }

    /// Whether two lists of one kind have the same payloads. `None` if that does not tell whether
    /// their elements are equal.
    #[inline]
    pub fn has_same_payloads(&self, other: &List) -> Option<bool> {
        // SAFETY: a list that is not packed has a payload for each element.
        let payloads =
            |list: &List| unsafe { std::slice::from_raw_parts(list.payloads.get(), list.len()) };
        (self.kind() == Tag::Int && other.kind() == Tag::Int)
            .then(|| payloads(self) == payloads(other))
    }

    pub(super) fn size_class(&self) -> SizeClass {
        self.class
    }

    /// The address of a byte of its slots, which may lie past this struct.
    #[inline]
    fn within<T>(&self, offset: usize) -> *mut T {
        ptr::with_exposed_provenance_mut(ptr::from_ref(self).addr() + offset)
    }

    #[inline]
    fn tag_at(&self, index: usize) -> *mut Tag {
        self.tags.get().wrapping_add(index & self.tag_mask.get() as usize)
    }

    #[inline]
    fn is_mixed(&self) -> bool {
        self.tag_mask.get() != 0
    }

    #[inline]
    fn is_packed(&self) -> bool {
        self.kind() == Tag::Packed
    }

    #[inline]
    fn bytes(&self) -> *mut u8 {
        self.payloads.get().cast()
    }

    #[inline]
    fn payload_size(&self) -> usize {
        if self.is_packed() { 1 } else { PAYLOAD_SIZE }
    }

    #[inline]
    fn capacity(&self) -> usize {
        self.capacity.get() as usize
    }

    #[inline]
    fn is_inline(&self) -> bool {
        self.payloads.get() == self.within(offset_of!(List, inline_payloads))
    }

    /// Gives each element a tag of its own, unless it has one, because `arrival` is to be stored.
    fn mix(&self, heap: &mut Heap, arrival: Tag) -> Result<()> {
        if self.is_mixed() {
            return Ok(());
        }
        let tags = if self.is_inline() {
            self.within(self.class.list_tags_offset())
        } else {
            // SAFETY: there is no old memory.
            let memory = unsafe { heap.grow_outside(None, self.skipped() + self.capacity()) }?;
            memory.wrapping_add(self.skipped()).cast::<Tag>()
        };
        // SAFETY: there is room for `capacity` tags.
        unsafe { tags.write_bytes(self.kind() as u8, self.len()) };
        self.tags.set(tags);
        self.tag_mask.set(u32::MAX);
        self.kind.set(Tag::Mixed);
        self.goal.set(arrival);
        self.strays.set(self.len.get());
        Ok(())
    }

    /// Notes that a mixed list lost and gained an element, and unmixes it after the last stray.
    #[inline]
    fn count_strays(&self, lost: Option<Tag>, gained: Option<Tag>) {
        let strays = |tag: Option<Tag>| u32::from(tag.is_some_and(|tag| tag != self.goal.get()));
        self.strays.set(self.strays.get() - strays(lost) + strays(gained));
        if self.strays.get() == 0 {
            self.unmix();
        }
    }

    #[cold]
    fn unmix(&self) {
        if !self.is_inline() {
            // SAFETY: the tags came from `grow_outside`, and are replaced below.
            unsafe { self.free_tags() };
        }
        self.kind.set(self.goal.get());
        self.tags.set(self.kind.as_ptr());
        self.tag_mask.set(0);
    }

    fn outside_bytes(&self) -> usize {
        let element_size = PAYLOAD_SIZE + usize::from(self.is_mixed());
        if self.is_inline() { 0 } else { (self.skipped() + self.capacity()) * element_size }
    }

    #[inline]
    pub(super) fn trace(&self, marker: &mut Marker) -> usize {
        if self.kind().is_object() && !matches!(self.kind(), Tag::Packed | Tag::Floated) {
            self.iter().for_each(|element| marker.mark(element));
        }
        self.outside_bytes() + (self.class.slots() - 1) * SLOT_SIZE
    }

    /// # Safety
    /// The list must not be used again.
    pub(super) unsafe fn free(&self) {
        if self.is_inline() {
            return;
        }
        // SAFETY: both came from `grow_outside` with these sizes.
        unsafe {
            let places = self.skipped() + self.capacity();
            free_outside(self.payloads.get().sub(self.skipped()).cast(), places * PAYLOAD_SIZE);
            if self.is_mixed() {
                self.free_tags();
            }
        }
    }

    /// # Safety
    /// The list must be mixed and have outgrown its slots, and its tags must not be used again.
    unsafe fn free_tags(&self) {
        // SAFETY: they came from `grow_outside`, with as many places as the payloads.
        unsafe {
            free_outside(
                self.tags.get().sub(self.skipped()).cast(),
                self.skipped() + self.capacity(),
            )
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeros_filled_with_floats_become_raw_floats() {
        let mut heap = Heap::new(1 << 20, false);
        let (zero, list) = (heap.list(&[Value::int(0)]).unwrap(), heap.empty_list());
        list.extend(&mut heap, zero, 10).unwrap();
        for index in 0..10 {
            assert_eq!(list.kind(), if index == 0 { Tag::Int } else { Tag::Mixed });
            list.set(&mut heap, index, Value::float(index as f64)).unwrap();
        }
        assert_eq!(list.kind(), Tag::Float);
        assert_eq!(list.get(9), Some(Value::float(9.0)));
    }

    #[test]
    fn a_mixed_list_keeps_its_tags_as_it_grows_and_shrinks() {
        let mut heap = Heap::new(1 << 20, false);
        let mut expected = vec![Value::int(1), Value::float(2.0), Value::NONE];
        let list = heap.list(&expected).unwrap();
        list.extend(&mut heap, list, 2).unwrap();
        expected = expected.repeat(3);
        while !expected.is_empty() {
            assert_eq!(list.iter().collect::<Vec<_>>(), expected);
            let index = expected.len() / 2;
            assert_eq!(list.remove(index), Some(expected.remove(index)));
        }
        assert_ne!(list.kind(), Tag::Mixed);
    }
}
