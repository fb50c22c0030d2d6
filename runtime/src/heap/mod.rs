//! Values, the heap that they point into, and its mark-and-sweep collector.
//!
//! These are one module because each is defined by the others: a list holds values, a value may be
//! a built-in function, and that is an [`Operation`] on the heap.
//!
//! An object fills one 64-byte slot, or a list up to four, and short lists and strings fit whole.
//! Slots are never swept: a mark is the number of the collection that made it, and allocation walks
//! the slots and takes the runs whose marks are old. Only the objects that own memory outside their
//! slot are listed, so that it can be freed as soon as they die.
//!
//! Allocating never collects. It makes a collection *due*, and the interpreter runs that between
//! two instructions, when every live value is in its registers. So no operation has to protect
//! its temporaries, and native code needs no stack maps: it leaves when a collection is due.

mod big;
mod dict;
mod huge_pages;
mod list;
mod objects;
mod operation;
mod outside;
mod slot;
mod spare;
mod text;
mod value;

use std::ptr::NonNull;

pub use big::Big;
pub use dict::Dict;
pub use list::{List, Storage};
pub use objects::{Boxed, Builtin, Closure, HostFunction, Implementation, SharedCell};
pub use operation::{Bitwise, Effect, Intrinsic, Operation, Rounding, Runtime};
pub use slot::{FreeRun, Gc, Object, SLOT_SIZE, SizeClass};
pub(crate) use spare::LARGE_BLOCK;
pub use text::Text;
pub use value::{Value, View};

use crate::{FaultKind, Result, Tag};
use outside::free_outside;
use slot::{Header, Slot, Slots};

/// Between two collections the heap grows by at least this much, which stays in the CPU's cache.
const LEAST_GROWTH: usize = 1 << 20;

/// A small heap may grow fourfold, since memory is cheap there and marking is not.
const MOST_EXTRA_GROWTH: usize = 16 << 20;

/// Owns every object of one engine.
pub struct Heap {
    /// The objects that have something to free when they die.
    owners: Vec<NonNull<Slot>>,
    /// For each size class.
    slots: [Slots; 3],
    /// The strings of one Latin-1 character, which exist once and for ever.
    characters: Box<[Slot]>,
    /// The bytes that survived the last collection, and those allocated since.
    bytes: usize,
    due_at: usize,
    /// Whether a collection has been made due by [`Heap::await_allocation`].
    awaits_allocation: bool,
    limit: usize,
    /// What the allocator must have left, or 0 if it is not expected to fail.
    spare: usize,
    collect_always: bool,
    /// Decides the padding of the next large block.
    spread: u32,
}

impl Heap {
    /// A heap that may grow to `limit` bytes.
    ///
    /// With `collect_always`, each allocation makes a collection due, and each object comes from
    /// the allocator and goes back to it, where a memory checker can watch.
    pub fn new(limit: usize, collect_always: bool) -> Heap {
        let mut heap = Heap {
            owners: Vec::new(),
            slots: SizeClass::ALL.map(Slots::new),
            characters: text::character_table(),
            bytes: 0,
            due_at: 0,
            awaits_allocation: false,
            limit,
            spare: 0,
            collect_always,
            spread: 0,
        };
        heap.due_at = heap.wanted_growth(0);
        heap
    }

    /// The most bytes that the heap may hold.
    pub fn limit(&self) -> usize {
        self.limit
    }

    /// The bytes that the heap holds, garbage included. Slots count a whole run at a time.
    pub fn size(&self) -> usize {
        self.bytes
    }

    /// Whether each allocation makes a collection due.
    pub fn collects_always(&self) -> bool {
        self.collect_always
    }

    /// The address of a size class's [`FreeRun`], for as long as the heap lives.
    pub fn free_run(&self, class: SizeClass) -> usize {
        std::rc::Rc::as_ptr(&self.slots[class as usize].run).expose_provenance()
    }

    /// Whether the interpreter should collect before it allocates again.
    #[inline]
    pub fn collection_is_due(&self) -> bool {
        self.bytes > self.due_at
    }

    /// After a collection that has failed: keeps one due until the next.
    ///
    /// Neither tier's fast path allocates then, and a collection leaves no free run, so the very
    /// next allocation changes [`Heap::size`] where the interpreter can see it.
    pub fn await_allocation(&mut self) {
        (self.due_at, self.awaits_allocation) = (0, true);
    }

    /// Whether [`Heap::await_allocation`] has been called since the last collection.
    pub fn awaits_allocation(&self) -> bool {
        self.awaits_allocation
    }

    /// Fails unless `bytes` more would fit. For work that takes memory outside the heap.
    #[inline]
    pub fn check_room(&self, bytes: usize) -> Result<()> {
        if bytes > self.limit.saturating_sub(self.bytes) {
            return Err(FaultKind::OutOfMemory.into());
        }
        Ok(())
    }

    /// Makes a value of input, which cannot be read again after a collection.
    ///
    /// Garbage must not get it refused, so it need only fit the limit by itself. The next
    /// collection finds out whether it fits beside the rest.
    pub fn receive<T>(&mut self, make: impl FnOnce(&mut Heap) -> Result<T>) -> Result<T> {
        let limit = self.limit;
        self.limit = limit.saturating_add(self.bytes);
        let made = make(self);
        self.limit = limit;
        made
    }

    /// Frees every object that `roots` do not reach. Fails if the rest is past the limit, or if
    /// the system has no room for more.
    ///
    /// # Safety
    /// No value or [`Gc`] that `roots` do not reach may be used afterwards.
    pub unsafe fn collect(&mut self, roots: impl IntoIterator<Item = Value>) -> Result<()> {
        let [epoch, ..] = self.slots.each_mut().map(Slots::start_epoch);
        let mut marker = Marker { epoch, pending: Vec::new(), bytes: 0 };
        let mut root_bytes = 0;
        for root in roots {
            marker.mark(root);
            root_bytes += size_of::<Value>();
        }
        while let Some(object) = marker.pending.pop() {
            // SAFETY: the object was reached from a root, so it is live.
            marker.bytes += SLOT_SIZE + unsafe { objects::trace(object, &mut marker) };
        }
        self.owners.retain(|&object| {
            // SAFETY: a listed object has not been released, and the caller vouches that one
            // without a mark is out of use.
            unsafe {
                let is_live = Header::of(object).mark.get() == marker.epoch;
                if !is_live {
                    release(object, self.collect_always);
                }
                is_live
            }
        });
        self.bytes = marker.bytes;
        self.awaits_allocation = false;
        let growth = self.affordable_growth(self.wanted_growth(root_bytes));
        self.due_at = self.bytes + growth.as_ref().unwrap_or(&0);
        // Free slots do not count against the limit, so a heap that has shrunk must not keep many.
        if self.slot_bytes() > (self.limit / 8).max(4 * self.due_at) {
            self.slots.iter_mut().for_each(Slots::release_empty_chunks);
        }
        if self.bytes > self.limit {
            return Err(FaultKind::OutOfMemory.into());
        }
        growth.map(drop)
    }

    /// The growth until the next collection: at least as much as the last one had to walk.
    fn wanted_growth(&self, root_bytes: usize) -> usize {
        // Near the limit the heap may pass it a little, or it would do nothing but collect.
        let room = self.limit.saturating_sub(self.bytes).max(self.limit / 16);
        let walked = self.bytes + root_bytes;
        let growth = (walked + (2 * walked).min(MOST_EXTRA_GROWTH)).max(LEAST_GROWTH).min(room);
        if self.collect_always { 0 } else { growth }
    }

    /// The size of all slots, free or not.
    fn slot_bytes(&self) -> usize {
        self.slots.iter().map(Slots::bytes).sum()
    }

    /// Moves an object into a free slot.
    #[inline(always)]
    fn allocate<T: Object>(&mut self, object: T) -> Gc<T> {
        self.allocate_in(SizeClass::Single, object)
    }

    #[inline(always)]
    fn allocate_in<T: Object>(&mut self, class: SizeClass, object: T) -> Gc<T> {
        const { assert!(size_of::<T>() <= SLOT_SIZE && align_of::<T>() <= align_of::<Slot>()) };
        let slot =
            self.slots[class as usize].take(class).unwrap_or_else(|| self.take_new_slot(class));
        // SAFETY: the slot is free, and is large and aligned enough, as asserted above.
        unsafe {
            slot.cast::<T>().write(object);
            Gc::from_slot(slot)
        }
    }

    #[cold]
    fn take_new_slot(&mut self, class: SizeClass) -> NonNull<Slot> {
        if !self.collect_always {
            self.bytes += self.slots[class as usize].start_run();
            return self.slots[class as usize].take(class).expect("a run is never empty");
        }
        self.bytes += class.slots() * SLOT_SIZE;
        let slots: Box<[Slot]> = (0..class.slots()).map(|_| Slot::EMPTY).collect();
        let slot = NonNull::from(Box::leak(slots)).cast();
        self.owners.push(slot);
        slot
    }

    /// Notes that an object has begun to own memory outside its slot. Call it once at most.
    #[inline]
    fn add_owner(&mut self, object: NonNull<Slot>) {
        if !self.collect_always {
            self.owners.push(object);
        }
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for &object in &self.owners {
            // SAFETY: a listed object has not been released, and no value outlives its heap.
            unsafe { release(object, self.collect_always) };
        }
    }
}

/// Frees what a dead object owns, and its slot too if that is an allocation of its own.
///
/// # Safety
/// The object must not be used or released again.
unsafe fn release(object: NonNull<Slot>, has_own_slot: bool) {
    // SAFETY: the caller gives the object up, and such a slot came from `Box::leak`.
    unsafe {
        let is_list = Header::of(object).tag == Tag::List;
        let count = if is_list { Gc::<List>::from_slot(object).size_class().slots() } else { 1 };
        objects::finalize(object);
        if has_own_slot {
            drop(Box::from_raw(std::ptr::slice_from_raw_parts_mut(object.as_ptr(), count)));
        }
    }
}

/// The state of marking. Its work list keeps a list nested a million deep off the native stack.
struct Marker {
    epoch: u8,
    pending: Vec<NonNull<Slot>>,
    bytes: usize,
}

impl Marker {
    #[inline]
    fn mark(&mut self, value: Value) {
        if value.tag().is_object() {
            // SAFETY: a value with an object's tag points at a live object.
            unsafe { self.mark_object(Slot::at(value.bits())) }
        }
    }

    /// # Safety
    /// The object must be live.
    #[inline]
    unsafe fn mark_object(&mut self, object: NonNull<Slot>) {
        // SAFETY: the caller vouches for the object.
        let header = unsafe { Header::of(object) };
        if header.mark.replace(self.epoch) == self.epoch {
            return;
        }
        // A short string holds nothing, and would have left the cache by its turn.
        // SAFETY: the header's tag says which type the slot holds.
        if header.tag == Tag::Text && unsafe { Gc::<Text>::from_slot(object) }.buffer().is_none() {
            self.bytes += SLOT_SIZE;
        } else {
            self.pending.push(object);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_freed_and_a_root_is_kept() {
        for collect_always in [false, true] {
            let mut heap = Heap::new(1 << 20, collect_always);
            let kept = heap.list(&[Value::int(7)]).unwrap();
            let cycle = heap.list(&[Value::NONE; 100]).unwrap();
            cycle.push(&mut heap, cycle.into()).unwrap();
            // SAFETY: only `kept` is used afterwards.
            unsafe { heap.collect([kept.into()]) }.unwrap();
            assert_eq!(heap.bytes, SLOT_SIZE);
            assert_eq!(heap.owners.len(), usize::from(collect_always));
            heap.list(&[Value::int(8)]).unwrap();
            assert_eq!(kept.get(0), Some(Value::int(7)));
        }
    }

    #[test]
    fn a_heap_that_shrinks_gives_its_slots_back() {
        let mut heap = Heap::new(16 << 20, false);
        let lists: Vec<_> = (0..200_000).map(|n| heap.list(&[Value::int(n)]).unwrap()).collect();
        // SAFETY: only this list is used afterwards.
        unsafe { heap.collect([lists[150_000].into()]) }.unwrap();
        assert!(heap.slot_bytes() < 1 << 20);
        (0..2000).for_each(|_| _ = heap.empty_list());
        assert_eq!(lists[150_000].get(0), Some(Value::int(150_000)));
    }

    #[test]
    fn a_root_survives_the_wrapping_of_the_epoch() {
        let mut heap = Heap::new(1 << 20, false);
        let kept = heap.text("kept").unwrap();
        for _ in 0..600 {
            // SAFETY: only `kept` is used afterwards.
            unsafe { heap.collect([kept.into()]) }.unwrap();
            heap.text("lost").unwrap();
        }
        assert_eq!(kept.to_string(), "kept");
    }
}
