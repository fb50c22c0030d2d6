//! The storage of a dictionary: its entries in the order of insertion, and a hash table of their
//! positions. What makes two keys equal is decided above, in [`crate::dict`].
//!
//! Removing an entry leaves a gap, so that it takes constant time. The gaps are closed once they
//! outnumber the entries.

use std::cell::{Cell, RefCell};
use std::hash::{BuildHasher, Hasher};

use allocator_api2::vec::Vec;
use foldhash::quality::{FoldHasher, RandomState};
use hashbrown::HashTable;

use super::huge_pages::HugePages;
use super::{Boxed, Gc, Heap, LARGE_BLOCK, Marker};
use crate::{FaultKind, Result, Tag, Value};

/// What one more entry takes, with its share of the hash table.
const BYTES_PER_ENTRY: usize = size_of::<Entry>() + 2 * size_of::<u32>();

/// A dictionary.
pub struct Dict {
    tables: Box<RefCell<Tables>>,
    /// Its own seed, which no program can know: so no choice of keys collides.
    seed: RandomState,
    /// The position that was last found. A test, a read and a store of one key often come in a row.
    latest: Cell<usize>,
}

struct Tables {
    entries: Vec<Entry, HugePages>,
    positions: HashTable<u32, HugePages>,
}

/// Two values with their tags side by side, which saves a quarter of the space.
#[derive(Clone, Copy)]
struct Entry {
    key: u64,
    value: u64,
    hash: u32,
    /// [`Tag::Unset`] for a gap.
    key_tag: Tag,
    value_tag: Tag,
}

impl Entry {
    #[inline]
    fn pair(&self) -> (Value, Value) {
        // SAFETY: each tag was stored with its payload, and the dictionary keeps the objects alive.
        unsafe {
            (
                Value::from_parts(self.key_tag, self.key),
                Value::from_parts(self.value_tag, self.value),
            )
        }
    }

    fn is_gap(&self) -> bool {
        self.key_tag == Tag::Unset
    }
}

/// The hash table looks at both ends of a word.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Dict {
    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.tables.borrow().positions.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The first entry at or after a position: the position after it, its key and its value.
    pub fn entry_from(&self, start: usize) -> Option<(usize, Value, Value)> {
        let entries = &self.tables.borrow().entries;
        let position = (start..entries.len()).find(|&position| !entries[position].is_gap())?;
        let (key, value) = entries[position].pair();
        Some((position + 1, key, value))
    }

    /// The keys with their values, in order. A key that is a list must not reach the program.
    pub fn iter(&self) -> impl Iterator<Item = (Value, Value)> {
        let entries = std::iter::successors(self.entry_from(0), |last| self.entry_from(last.0));
        entries.map(|(_, key, value)| (key, value))
    }

    /// The hash of what `feed` writes.
    #[inline(always)]
    pub(crate) fn hash(&self, feed: impl FnOnce(&mut FoldHasher)) -> u32 {
        let mut hasher = self.seed.build_hasher();
        feed(&mut hasher);
        hasher.finish() as u32
    }

    /// The position and the value of the entry whose key `matches`, or else the hash.
    #[inline(always)]
    pub(crate) fn locate(
        &self,
        hash: u32,
        matches: impl Fn(Value) -> bool,
    ) -> std::result::Result<(usize, Value), u32> {
        let Tables { entries, positions } = &*self.tables.borrow();
        let is_it = |entry: &Entry| entry.hash == hash && matches(entry.pair().0);
        if !entries.get(self.latest.get()).is_some_and(is_it) {
            let found = positions.find(spread(hash), |&at| is_it(&entries[at as usize]));
            self.latest.set(*found.ok_or(hash)? as usize);
        }
        Ok((self.latest.get(), entries[self.latest.get()].pair().1))
    }

    /// Replaces the value at a position that was just found.
    #[inline]
    pub(crate) fn replace(&self, position: usize, value: Value) {
        let entry = &mut self.tables.borrow_mut().entries[position];
        (entry.value_tag, entry.value) = (value.tag(), value.bits());
    }

    /// Adds an entry for a key that it lacks.
    #[inline]
    pub(crate) fn add(&self, heap: &mut Heap, hash: u32, key: Value, value: Value) -> Result<()> {
        let tables = &mut *self.tables.borrow_mut();
        if tables.entries.len() == tables.entries.capacity() {
            tables.grow(heap)?;
        }
        let (key_tag, value_tag) = (key.tag(), value.tag());
        tables.entries.push(Entry {
            key: key.bits(),
            value: value.bits(),
            hash,
            key_tag,
            value_tag,
        });
        self.latest.set(tables.entries.len() - 1);
        tables.note_position(tables.entries.len() - 1);
        Ok(())
    }

    /// Removes the entry at a position that was just found.
    pub(crate) fn remove(&self, position: usize) {
        let tables = &mut *self.tables.borrow_mut();
        let entry = &mut tables.entries[position];
        (entry.key_tag, entry.value_tag) = (Tag::Unset, Tag::Unset);
        let found = tables.positions.find_entry(spread(entry.hash), |&at| at as usize == position);
        found.expect("each entry has its position").remove();
        if tables.entries.len() > 2 * tables.positions.len() + 8 {
            tables.entries.retain(|entry| !entry.is_gap());
            tables.entries.shrink_to(4 * tables.entries.len());
            tables.positions = HashTable::with_capacity_in(tables.entries.capacity(), HugePages);
            (0..tables.entries.len()).for_each(|position| tables.note_position(position));
        }
    }

    pub(super) fn trace(&self, marker: &mut Marker) -> usize {
        let entries = &self.tables.borrow().entries;
        for (key, value) in entries.iter().map(Entry::pair) {
            marker.mark(key);
            marker.mark(value);
        }
        size_of::<Tables>() + entries.capacity() * BYTES_PER_ENTRY
    }
}

impl Tables {
    #[inline]
    fn note_position(&mut self, position: usize) {
        let hash_at = |&position: &u32| spread(self.entries[position as usize].hash);
        self.positions.insert_unique(hash_at(&(position as u32)), position as u32, hash_at);
    }

    #[cold]
    fn grow(&mut self, heap: &mut Heap) -> Result<()> {
        // Three times a power of two fills the hash table by three quarters at most.
        let added = 3 * (self.entries.len() / 3 + 1).next_power_of_two() - self.entries.len();
        let (capacity, bytes) = (self.entries.len() + added, added * BYTES_PER_ENTRY);
        heap.check_room(if capacity > u32::MAX as usize { usize::MAX } else { bytes })?;
        if bytes >= LARGE_BLOCK {
            heap.check_spare(2 * bytes)?;
        }
        // Filling a new table in the entries' order spares a miss of the cache for each.
        let mut positions = HashTable::new_in(HugePages);
        positions.try_reserve(capacity, |_| 0).map_err(|_| FaultKind::MemoryRefused)?;
        self.entries.try_reserve_exact(added).map_err(|_| FaultKind::MemoryRefused)?;
        self.positions = positions;
        for position in 0..self.entries.len() {
            if !self.entries[position].is_gap() {
                self.note_position(position);
            }
        }
        heap.bytes += bytes;
        Ok(())
    }
}

impl Heap {
    /// A new dictionary with no entries.
    pub fn dict(&mut self) -> Gc<Boxed<Dict>> {
        let tables = Tables { entries: Vec::new_in(HugePages), positions: HashTable::default() };
        let dict = Dict {
            tables: Box::new(tables.into()),
            seed: RandomState::default(),
            latest: Cell::new(0),
        };
        self.boxed(dict, Some(size_of::<Tables>()))
    }
}
