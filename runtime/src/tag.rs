//! The types of values, and sets of them, which inference and the JIT reason with.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign};

/// What a value's payload means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Tag {
    /// A variable that holds nothing yet. Programs never see it as a value.
    Unset,
    /// "No value", which is also what fills the holes of a sparse list.
    None,
    /// A truth value, 0 or 1.
    Bool,
    /// An integer that fits in 64 bits.
    Int,
    /// A 64-bit float.
    Float,
    /// An integer that does not fit in 64 bits.
    Big,
    /// A decimal number with a fraction.
    Decimal,
    /// A string.
    Text,
    /// A list.
    List,
    /// A function of the program, with the variables that it captured.
    Closure,
    /// A function of the runtime or the host.
    Builtin,
    /// A variable that closures share. Programs never see it as a value.
    Cell,
    /// A dictionary.
    Dict,
    /// No value's tag: the kind of a list whose elements disagree.
    Mixed,
    /// No value's tag: the kind of a list of integers that take one byte each.
    Packed,
    /// No value's tag: an integer that a list keeps as a float, and the kind of such a list.
    Floated,
}

impl Tag {
    /// Every tag that a value can have.
    pub const ALL: [Tag; 13] = {
        use Tag::*;
        [Unset, None, Bool, Int, Float, Big, Decimal, Text, List, Closure, Builtin, Cell, Dict]
    };

    /// Whether the payload points into the heap.
    #[inline]
    pub const fn is_object(self) -> bool {
        self as u8 >= Tag::Big as u8
    }

    /// The short name that IR listings and reports use.
    pub const fn name(self) -> &'static str {
        match self {
            Tag::Unset => "unset",
            Tag::None => "none",
            Tag::Bool => "bool",
            Tag::Int => "int",
            Tag::Float => "float",
            Tag::Big => "bigint",
            Tag::Decimal => "decimal",
            Tag::Text => "string",
            Tag::List => "list",
            Tag::Closure => "function",
            Tag::Builtin => "builtin",
            Tag::Cell => "cell",
            Tag::Dict => "dict",
            Tag::Mixed => "mixed",
            Tag::Packed => "packed",
            Tag::Floated => "floated",
        }
    }

    /// How a message names a value with this tag, as in "cannot add *a list*".
    pub const fn noun(self) -> &'static str {
        match self {
            Tag::Unset | Tag::None => "no value",
            Tag::Bool => "a truth value",
            Tag::Int | Tag::Packed | Tag::Floated => "an integer",
            Tag::Float => "a float",
            Tag::Big => "a big integer",
            Tag::Decimal => "a decimal fraction",
            Tag::Text => "a string",
            Tag::List => "a list",
            Tag::Closure | Tag::Builtin => "a function",
            Tag::Cell => "a shared variable",
            Tag::Dict => "a dictionary",
            Tag::Mixed => "a mix of types",
        }
    }
}

/// A set of tags.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct TagSet(u16);

impl TagSet {
    /// No tag.
    pub const EMPTY: TagSet = TagSet(0);
    /// Every tag.
    pub const ANY: TagSet = TagSet::of(&Tag::ALL);
    /// Every tag that a program can see.
    pub const VALUE: TagSet = TagSet::ANY.without(TagSet::of(&[Tag::Unset, Tag::Cell]));
    /// The numbers that fit in a register.
    pub const MACHINE_NUMBER: TagSet = TagSet::of(&[Tag::Int, Tag::Float]);
    /// Integers of any size.
    pub const INTEGER: TagSet = TagSet::of(&[Tag::Int, Tag::Big]);
    /// Every number.
    pub const NUMBER: TagSet = TagSet::of(&[Tag::Int, Tag::Float, Tag::Big, Tag::Decimal]);

    /// The set that holds just these tags.
    pub const fn of(tags: &[Tag]) -> TagSet {
        match tags {
            [] => TagSet::EMPTY,
            [first, rest @ ..] => TagSet(1 << *first as u8 | TagSet::of(rest).0),
        }
    }

    /// This set less the tags of another.
    pub const fn without(self, other: TagSet) -> TagSet {
        TagSet(self.0 & !other.0)
    }

    /// The set as a mask, in which bit `n` stands for the tag numbered `n`.
    pub const fn mask(self) -> u16 {
        self.0
    }

    /// Whether the tag is in the set.
    pub const fn contains(self, tag: Tag) -> bool {
        self.0 & 1 << tag as u8 != 0
    }

    /// Whether the set has no tag.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether every tag of this set is in the other.
    pub const fn is_within(self, other: TagSet) -> bool {
        self.without(other).is_empty()
    }

    /// The tag of a set that has exactly one.
    pub fn single(self) -> Option<Tag> {
        self.iter().next().filter(|_| self.0.is_power_of_two())
    }

    /// The tags in the set, in order.
    pub fn iter(self) -> impl Iterator<Item = Tag> {
        Tag::ALL
            .into_iter()
            .chain([Tag::Mixed, Tag::Packed, Tag::Floated])
            .filter(move |&tag| self.contains(tag))
    }
}

impl From<Tag> for TagSet {
    fn from(tag: Tag) -> TagSet {
        TagSet(1 << tag as u8)
    }
}

impl<T: Into<TagSet>> BitOr<T> for TagSet {
    type Output = TagSet;
    fn bitor(self, other: T) -> TagSet {
        TagSet(self.0 | other.into().0)
    }
}

impl<T: Into<TagSet>> BitOrAssign<T> for TagSet {
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

impl BitAnd for TagSet {
    type Output = TagSet;
    fn bitand(self, other: TagSet) -> TagSet {
        TagSet(self.0 & other.0)
    }
}

impl fmt::Display for TagSet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if TagSet::VALUE.is_within(*self) {
            return f.write_str("any");
        }
        if self.is_empty() {
            return f.write_str("never");
        }
        f.write_str(&self.iter().map(Tag::name).collect::<Vec<_>>().join("|"))
    }
}

impl fmt::Debug for TagSet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
