//! The slots that objects live in, and the pointer to an object.

use std::cell::{Cell, UnsafeCell};
use std::mem::MaybeUninit;
use std::ops::Deref;
use std::ptr::NonNull;
use std::rc::Rc;

use crate::Tag;

/// The size of most objects, less what they own outside their slots.
pub const SLOT_SIZE: usize = 64;
const SLOTS_PER_CHUNK: usize = 512;

/// How many slots in a row an object takes. Only a list takes more than one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum SizeClass {
    /// One.
    Single,
    /// Two.
    Double,
    /// Four.
    Quadruple,
}

impl SizeClass {
    /// From the smallest.
    pub const ALL: [SizeClass; 3] = [SizeClass::Single, SizeClass::Double, SizeClass::Quadruple];

    /// The number of slots.
    #[inline]
    pub const fn slots(self) -> usize {
        1 << self as u8
    }
}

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

    #[inline]
    fn has_mark(&self, epoch: u8) -> bool {
        // SAFETY: the slot outlives this look at its header.
        unsafe { Header::of(NonNull::from(self)) }.mark.get() == epoch
    }
}

/// A row of free slots, which objects are taken from the front of. Native code takes them too.
#[repr(C)]
pub struct FreeRun {
    next: Cell<*const Slot>,
    end: Cell<*const Slot>,
}

impl FreeRun {
    /// Where native code finds the address of the first slot.
    pub const NEXT_OFFSET: i32 = std::mem::offset_of!(FreeRun, next) as i32;
    /// Where native code finds the address after the last slot.
    pub const END_OFFSET: i32 = std::mem::offset_of!(FreeRun, end) as i32;
}

/// The slots of one size class, and how far allocation has walked through them.
pub(super) struct Slots {
    class: SizeClass,
    chunks: Vec<Vec<Slot>>,
    /// The chunk, and the slot in it, from which to look for the next run.
    position: (usize, usize),
    /// It has an address of its own, which stays the same when the heap moves.
    pub run: Rc<FreeRun>,
    /// The mark of the last collection: slots past the position with any other are free.
    epoch: u8,
    /// How many chunks were left when empty ones were last released.
    kept_chunks: usize,
}

impl Slots {
    pub fn new(class: SizeClass) -> Slots {
        let run = Rc::new(FreeRun { next: Cell::default(), end: Cell::default() });
        Slots { class, chunks: Vec::new(), position: (0, 0), run, epoch: 1, kept_chunks: 0 }
    }

    /// Goes back to the first slot, and gives the mark for a new collection.
    pub fn start_epoch(&mut self) -> u8 {
        self.position = (0, 0);
        self.run.next.set(self.run.end.get());
        self.epoch = self.epoch.checked_add(1).unwrap_or(1);
        self.epoch
    }

    /// The size of all slots, free or not.
    pub fn bytes(&self) -> usize {
        self.chunks.len() * SLOTS_PER_CHUNK * SLOT_SIZE
    }

    /// Frees the chunks that hold no marked object. Call it straight after marking.
    ///
    /// It looks at every slot, so it does nothing until there are more chunks than it last kept.
    pub fn release_empty_chunks(&mut self) {
        if self.chunks.len() > self.kept_chunks {
            self.chunks.retain(|chunk| {
                chunk.iter().step_by(self.class.slots()).any(|slot| slot.has_mark(self.epoch))
            });
            self.kept_chunks = self.chunks.len();
        }
    }

    /// The next place of the current run. The caller names the class, which it often knows.
    #[inline(always)]
    pub fn take(&mut self, class: SizeClass) -> Option<NonNull<Slot>> {
        let slot = self.run.next.get();
        if slot == self.run.end.get() {
            return None;
        }
        self.run.next.set(slot.wrapping_add(class.slots()));
        NonNull::new(slot.cast_mut())
    }

    /// Finds the next run, in a new chunk if need be, and gives its size in bytes.
    pub fn start_run(&mut self) -> usize {
        let (epoch, step) = (self.epoch, self.class.slots());
        let is_live = |slot: &&Slot| slot.has_mark(epoch);
        loop {
            let (chunk, from) = self.position;
            if chunk == self.chunks.len() {
                self.chunks.push((0..SLOTS_PER_CHUNK).map(|_| Slot::EMPTY).collect());
            }
            let slots = &self.chunks[chunk];
            let start =
                from + step * slots[from..].iter().step_by(step).take_while(is_live).count();
            let end = start
                + step
                    * slots[start..].iter().step_by(step).take_while(|slot| !is_live(slot)).count();
            self.position = if end == slots.len() { (chunk + 1, 0) } else { (chunk, end) };
            if start < end {
                let run = slots[start..end].as_ptr_range();
                self.run.next.set(run.start);
                self.run.end.set(run.end);
                return (end - start) * SLOT_SIZE;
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
