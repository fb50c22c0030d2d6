//! The slots that objects live in, and the pointer to an object.

use std::cell::{Cell, UnsafeCell};
use std::mem::MaybeUninit;
use std::ops::Deref;
use std::ptr::NonNull;

use crate::Tag;

/// The size of every object, less what it owns outside its slot.
pub const SLOT_SIZE: usize = 64;
const SLOTS_PER_CHUNK: usize = 512;

/// The first two bytes of every object.
#[repr(C)]
pub(super) struct Header {
    pub tag: Tag,
    /// The last collection that found the object live; 0 for none.
    pub mark: Cell<u8>,
}

impl Header {
    pub const fn new(tag: Tag) -> Header {
        Header { tag, mark: Cell::new(0) }
    }

    /// # Safety
    /// The slot must outlive the reference, and no new object may move in meanwhile.
    pub unsafe fn of<'a>(slot: NonNull<Slot>) -> &'a Header {
        // SAFETY: every slot starts with a header, free or not.
        unsafe { slot.cast().as_ref() }
    }
}

/// Room for one object, in one line of the cache.
#[repr(C, align(64))]
pub(super) struct Slot(UnsafeCell<Header>, UnsafeCell<MaybeUninit<[u8; SLOT_SIZE - 2]>>);

impl Slot {
    #[expect(clippy::declare_interior_mutable_const, reason = "each use is meant to be a new slot")]
    pub const EMPTY: Slot =
        Slot(UnsafeCell::new(Header::new(Tag::None)), UnsafeCell::new(MaybeUninit::uninit()));

    /// # Safety
    /// The address must be that of a slot.
    #[inline]
    pub unsafe fn at(address: u64) -> NonNull<Slot> {
        // SAFETY: a slot's address is not 0.
        unsafe { NonNull::new_unchecked(std::ptr::with_exposed_provenance_mut(address as usize)) }
    }
}

/// Every slot of a heap, and how far allocation has walked through them.
pub(super) struct Slots {
    chunks: Vec<Vec<Slot>>,
    next_chunk: usize,
    cursor: *const Slot,
    end: *const Slot,
    /// The mark of the last collection: slots ahead of the cursor with any other are free.
    epoch: u8,
}

impl Slots {
    pub fn new() -> Slots {
        let nowhere = std::ptr::null();
        Slots { chunks: Vec::new(), next_chunk: 0, cursor: nowhere, end: nowhere, epoch: 1 }
    }

    /// Goes back to the first slot, and gives the mark for a new collection.
    pub fn start_epoch(&mut self) -> u8 {
        self.next_chunk = 0;
        self.cursor = self.end;
        self.epoch = self.epoch.checked_add(1).unwrap_or(1);
        self.epoch
    }

    /// The next free slot of the current chunk.
    #[inline(always)]
    pub fn take(&mut self) -> Option<NonNull<Slot>> {
        while self.cursor != self.end {
            // SAFETY: the cursor is inside a chunk, and stops at its end.
            unsafe {
                let slot = NonNull::new_unchecked(self.cursor.cast_mut());
                self.cursor = self.cursor.add(1);
                if Header::of(slot).mark.get() != self.epoch {
                    return Some(slot);
                }
            }
        }
        None
    }

    /// A free slot of a later chunk, which is a new one if need be.
    pub fn take_from_next_chunk(&mut self) -> NonNull<Slot> {
        loop {
            if self.next_chunk == self.chunks.len() {
                self.chunks.push((0..SLOTS_PER_CHUNK).map(|_| Slot::EMPTY).collect());
            }
            let chunk = self.chunks[self.next_chunk].as_ptr_range();
            (self.cursor, self.end) = (chunk.start, chunk.end);
            self.next_chunk += 1;
            if let Some(slot) = self.take() {
                return slot;
            }
        }
    }
}

/// A type that lives in the heap.
///
/// # Safety
/// It must be `repr(C)` and start with a header that holds `TAG`, which no other type has.
pub unsafe trait Object {
    /// The tag of values that point at one.
    const TAG: Tag;
}

/// A pointer to an object. It is valid until a collection that does not reach the object, or the
/// end of its heap: see [`super::Heap::collect`]. Objects never move. `==` compares identity.
#[repr(transparent)]
pub struct Gc<T>(NonNull<T>);

impl<T> Gc<T> {
    /// # Safety
    /// The slot must hold a live `T`.
    #[inline]
    pub(super) unsafe fn from_slot(slot: NonNull<Slot>) -> Gc<T> {
        Gc(slot.cast())
    }

    /// # Safety
    /// The address must be that of a live `T`.
    #[inline]
    pub(crate) unsafe fn from_address(address: u64) -> Gc<T> {
        // SAFETY: the caller vouches for the address.
        unsafe { Gc::from_slot(Slot::at(address)) }
    }

    #[inline]
    pub(super) fn slot(self) -> NonNull<Slot> {
        self.0.cast()
    }

    /// The object's address, which is its identity.
    #[inline]
    pub fn address(self) -> u64 {
        self.0.as_ptr().expose_provenance() as u64
    }
}

impl<T> Deref for Gc<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: whoever collects vouches that no pointer to a dead object is used, and objects
        // change only through cells.
        unsafe { self.0.as_ref() }
    }
}

impl<T> Clone for Gc<T> {
    fn clone(&self) -> Gc<T> {
        *self
    }
}

impl<T> Copy for Gc<T> {}

impl<T> PartialEq for Gc<T> {
    fn eq(&self, other: &Gc<T>) -> bool {
        self.0 == other.0
    }
}
