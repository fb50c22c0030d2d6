//! New lists. A short one lies wholly in its slots, so making it takes no call of the allocator and
//! freeing it takes nothing at all.

use std::cell::Cell;
use std::mem::offset_of;
use std::ops::Range;
use std::ptr::null_mut;

use super::{INLINE_CAPACITY, List, PAYLOAD_SIZE};
use crate::heap::slot::{Header, SLOT_SIZE, SizeClass};
use crate::heap::{Gc, Heap};
use crate::{Result, Tag, TagSet, Value};

impl SizeClass {
    /// The smallest class in which a list of this length lies whole.
    #[inline]
    pub fn for_list(len: usize) -> Option<SizeClass> {
        SizeClass::ALL.into_iter().find(|class| len <= class.list_capacity())
    }

    /// The elements that fit, each with a payload and a tag.
    #[inline]
    pub const fn list_capacity(self) -> usize {
        match self {
            SizeClass::Single => INLINE_CAPACITY,
            _ => {
                (self.slots() * SLOT_SIZE - offset_of!(List, inline_payloads)) / (PAYLOAD_SIZE + 1)
            }
        }
    }

    /// Where a mixed list that lies in its slots has its tags.
    #[inline]
    pub const fn list_tags_offset(self) -> usize {
        match self {
            SizeClass::Single => offset_of!(List, inline_tags),
            _ => offset_of!(List, inline_payloads) + self.list_capacity() * PAYLOAD_SIZE,
        }
    }
}

impl List {
    /// The most elements that lie in a list's own slots.
    pub const MAX_INLINE_LEN: usize = SizeClass::Quadruple.list_capacity();

    /// The first eight bytes of a new list: its header with no mark, its kind, and its size class.
    pub fn first_word(kind: Tag, class: SizeClass) -> u64 {
        let mut bytes = [kind as u8; 8];
        bytes[offset_of!(List, header.tag)] = Tag::List as u8;
        bytes[offset_of!(List, header.mark)] = 0;
        bytes[offset_of!(List, class)] = class as u8;
        u64::from_ne_bytes(bytes)
    }

    /// The goal of a list that starts out mixed, with elements of these tags. Numbers may well all
    /// become floats. A record gets a goal that it never reaches, and so keeps one layout.
    #[inline]
    pub fn goal_for(tags: TagSet) -> Tag {
        if tags.is_within(TagSet::MACHINE_NUMBER) { Tag::Float } else { Tag::Unset }
    }
}

impl Heap {
    /// A new list with no elements.
    #[inline(always)]
    pub fn empty_list(&mut self) -> Gc<List> {
        self.empty_list_in(SizeClass::Single)
    }

    /// A new list with no elements, and room in its slots for as many as the class has.
    #[inline(always)]
    pub fn empty_list_in(&mut self, class: SizeClass) -> Gc<List> {
        let empty = List {
            header: Header::new(Tag::List),
            kind: Cell::new(Tag::Int),
            goal: Cell::new(Tag::Int),
            inline_tags: Cell::new([Tag::Int; INLINE_CAPACITY]),
            class,
            len: Cell::new(0),
            capacity: Cell::new(class.list_capacity() as u32),
            payloads: Cell::new(null_mut()),
            tags: Cell::new(null_mut()),
            tag_mask: Cell::new(0),
            strays: Cell::new(0),
            inline_payloads: Cell::new([0; INLINE_CAPACITY]),
        };
        let list = self.allocate_in(class, empty);
        list.slot().expose_provenance();
        list.payloads.set(list.within(offset_of!(List, inline_payloads)));
        list.tags.set(list.kind.as_ptr());
        list
    }

    /// A new list of these elements. It cannot fail for up to [`List::MAX_INLINE_LEN`].
    #[inline(always)]
    pub fn list(&mut self, elements: &[Value]) -> Result<Gc<List>> {
        let class = SizeClass::for_list(elements.len());
        let list = self.empty_list_in(class.unwrap_or(SizeClass::Single));
        if class.is_none() {
            list.move_to_capacity(self, elements.len())?;
        }
        let tags = elements.iter().fold(TagSet::EMPTY, |tags, element| tags | element.tag());
        list.kind.set(elements.first().map_or(Tag::Int, |first| first.tag()));
        if tags.mask().count_ones() > 1 {
            let goal = List::goal_for(tags);
            list.mix(self, goal)?;
            for (index, element) in elements.iter().enumerate() {
                // SAFETY: a mixed list has room for a tag for each element that it can hold.
                unsafe { list.tag_at(index).write(element.tag()) };
            }
            list.strays.set(elements.iter().filter(|element| element.tag() != goal).count() as u32);
        }
        for (index, element) in elements.iter().enumerate() {
            // SAFETY: the list has room for all the elements.
            unsafe { list.payloads.get().add(index).write(element.bits()) };
        }
        list.len.set(elements.len() as u32);
        Ok(list)
    }

    /// A new list with no elements, and room for so many.
    pub fn list_with_room(&mut self, room: usize) -> Result<Gc<List>> {
        let list = self.empty_list_in(SizeClass::for_list(room).unwrap_or(SizeClass::Single));
        list.reserve(self, room).map(|()| list)
    }

    /// A new list of so many elements.
    pub fn list_from(
        &mut self,
        len: usize,
        elements: impl Iterator<Item = Value>,
    ) -> Result<Gc<List>> {
        let list = self.list_with_room(len)?;
        elements.take(len).try_for_each(|element| list.push(self, element))?;
        Ok(list)
    }

    /// A new list with a stretch of another's elements.
    pub fn part_of_list(&mut self, whole: Gc<List>, stretch: Range<usize>) -> Result<Gc<List>> {
        let len = stretch.end.min(whole.len()).saturating_sub(stretch.start);
        if whole.is_mixed() || whole.is_packed() || len == 0 {
            return self.list_from(len, stretch.map_while(|index| whole.get(index)));
        }
        let part = self.list_with_room(len)?;
        // SAFETY: the new list has room for the payloads, which lie within the other's length.
        unsafe {
            part.payloads
                .get()
                .copy_from_nonoverlapping(whole.payloads.get().add(stretch.start), len)
        };
        part.kind.set(whole.kind());
        part.len.set(len as u32);
        Ok(part)
    }

    /// A new list with the elements of another, `times` times over.
    pub fn repeat_list(&mut self, part: Gc<List>, times: usize) -> Result<Gc<List>> {
        let class = SizeClass::for_list(part.len().saturating_mul(times));
        let list = self.empty_list_in(class.unwrap_or(SizeClass::Single));
        list.extend(self, part, times).map(|()| list)
    }
}
