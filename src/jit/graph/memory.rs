//! Which loads a store or a call can change.

use std::ops::BitOr;

use dvr_runtime::heap::List;
use dvr_runtime::{Tag, TagSet};

use super::{Graph, Node, NodeId, Op};

/// A set of kinds of memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Regions(u64);

impl Regions {
    /// What never changes: a string, or a closure.
    pub const NONE: Regions = Regions(0);
    /// A list's length, its capacity, where its payloads are, and whether they are packed.
    pub const EXTENT: Regions = Regions(1 << 32);
    /// The tags of a list's elements, and its count of strays.
    pub const EACH_TAG: Regions = Regions(1 << 33);
    /// Where those tags are, and the list's goal. Only mixing and unmixing change these.
    pub const TAG_LAYOUT: Regions = Regions(1 << 38);
    pub const TAGS: Regions = Regions(Regions::EACH_TAG.0 | Regions::TAG_LAYOUT.0);
    pub const CELLS: Regions = Regions(1 << 34);
    /// The globals that some function writes.
    pub const SHARED_GLOBALS: Regions = Regions(1 << 35);
    /// The other globals.
    pub const PRIVATE: Regions = Regions(1 << 36);
    pub const GLOBALS: Regions = Regions(Regions::SHARED_GLOBALS.0 | Regions::PRIVATE.0);
    /// The slots in which a chunk leaves its variables.
    pub const OUTPUTS: Regions = Regions(1 << 39);
    pub const VARIABLES: Regions = Regions::GLOBALS.with(Regions::OUTPUTS);
    /// The terms of float sums that a chunk lists.
    pub const TERMS: Regions = Regions(1 << 40);
    /// The loop's values that a chunk lists.
    pub const RESULTS: Regions = Regions(1 << 43);
    /// What others may change at any time: the gates of loops, and the interrupt word.
    pub const SIGNALS: Regions = Regions(1 << 41);
    pub const SCRATCH: Regions = Regions(1 << 42);
    /// Where the next new object goes.
    pub const FREE_RUN: Regions = Regions(1 << 37);
    /// The elements of packed lists.
    pub const PACKED: Regions = Regions(1 << Tag::Packed as u8);
    /// All that there is to a list.
    pub const LISTS: Regions = Regions(u32::MAX as u64 | Regions::EXTENT.0 | Regions::TAGS.0);
    /// All that a function of the program can change.
    pub const ANY_CALLEE: Regions =
        Regions(Regions::LISTS.0 | Regions::CELLS.0 | Regions::SHARED_GLOBALS.0);

    /// The payloads of the elements with these tags.
    pub fn elements(tags: impl Into<TagSet>) -> Regions {
        Regions(tags.into().mask().into())
    }

    /// The fact that a list's kind is one of these. Storing a float cannot change it for a list of
    /// floats, nor for a list of lists if the element was a number: that keeps such guards hoisted.
    pub fn kinds(tags: impl Into<TagSet>) -> Regions {
        Regions(u64::from(tags.into().mask()) << 16)
    }

    /// Whether this is the payloads of the elements with one tag, which is an object's.
    fn is_of_objects(self) -> bool {
        Tag::ALL.iter().any(|&tag| tag.is_object() && self == Regions::elements(tag))
    }

    pub const fn with(self, other: Regions) -> Regions {
        Regions(self.0 | other.0)
    }

    pub fn overlaps(self, other: Regions) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Regions {
    type Output = Regions;

    fn bitor(self, other: Regions) -> Regions {
        self.with(other)
    }
}

/// What a load or a store moves. A narrow one is a word that is not negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    Byte,
    Half,
    Word,
    Float,
    Pair,
}

impl Width {
    /// The width of the payload of a value with these tags.
    pub fn of_payload(tags: TagSet) -> Width {
        if tags == Tag::Float.into() { Width::Float } else { Width::Word }
    }
}

/// The memory at `base + (index << shift) + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub regions: Regions,
    pub width: Width,
    pub shift: u8,
    pub offset: i32,
}

impl Access {
    pub const LIST_LENGTH: Access = Access::field(Regions::EXTENT, Width::Half, List::LEN_OFFSET);

    /// A field of an object.
    pub const fn field(regions: Regions, width: Width, offset: i32) -> Access {
        Access { regions, width, shift: 0, offset }
    }

    /// Whether what this finds at an address is also what `other` would, for as long as it is kept.
    ///
    /// A pointer is never taken from a payload of any type: what follows it would no longer depend
    /// on the guard of its tag, and could be moved above that.
    pub fn covers(self, other: Access) -> bool {
        let is_wider = self == Access { regions: self.regions | other.regions, ..other };
        self == other || (is_wider && !other.regions.is_of_objects())
    }

    /// An item of a row of words.
    pub fn item(regions: Regions, width: Width) -> Access {
        Access { regions, width, shift: 3, offset: 0 }
    }
}

impl Graph {
    /// The list whose field or element a node loads or stores, if that can be told.
    pub fn list_of(&self, node: &Node) -> Option<NodeId> {
        let access = node.op.access().filter(|access| access.regions.overlaps(Regions::LISTS))?;
        let base = &self[node.args[0]];
        let is_row = |field: Access| {
            field.regions.overlaps(Regions::EXTENT | Regions::TAG_LAYOUT)
                && [List::PAYLOADS_OFFSET, List::TAGS_OFFSET].contains(&field.offset)
        };
        match base.op {
            // No field of a list that code looks at is its first.
            _ if access.offset != 0 => Some(node.args[0]),
            Op::Load(field) if is_row(field) => Some(base.args[0]),
            _ => None,
        }
    }

    /// Whether a node may change what a load, or an earlier store, finds in memory.
    pub fn may_change(&self, writer: &Node, reader: &Node) -> bool {
        let Some(read) = reader.op.access() else {
            return false;
        };
        if !writer.op.writes().overlaps(read.regions) {
            return false;
        }
        let Op::Store(written) = writer.op else {
            return true;
        };
        // Every base is the start of an object or a row, and those never overlap in part.
        let position = |node: &Node, access: Access| {
            let index = self.constant(node.args[1])?;
            Some((index << access.shift).wrapping_add(access.offset.into()))
        };
        position(writer, written).zip(position(reader, read)).is_none_or(|(a, b)| a == b)
    }
}
