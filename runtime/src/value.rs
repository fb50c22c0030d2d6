//! The tagged value: a tag and a whole 64-bit payload.
//!
//! A value is `Copy` and holds no count of references, so moving one costs two stores and native
//! code can keep the payload alone in a register once it knows the tag.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign};

use dashu_int::IBig;

use crate::arith::Decimal;
use crate::heap::{Boxed, Builtin, Closure, Gc, List, Object, SharedCell, Text};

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
    /// No value's tag: the kind of a list whose elements disagree.
    Mixed,
    /// No value's tag: the kind of a list of integers that take one byte each.
    Packed,
}

impl Tag {
    /// Every tag that a value can have.
    pub const ALL: [Tag; 12] = {
        use Tag::*;
        [Unset, None, Bool, Int, Float, Big, Decimal, Text, List, Closure, Builtin, Cell]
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
            Tag::Mixed => "mixed",
            Tag::Packed => "packed",
        }
    }

    /// How a message names a value with this tag, as in "cannot add *a list*".
    pub const fn noun(self) -> &'static str {
        match self {
            Tag::Unset | Tag::None => "no value",
            Tag::Bool => "a truth value",
            Tag::Int | Tag::Packed => "an integer",
            Tag::Float => "a float",
            Tag::Big => "a big integer",
            Tag::Decimal => "a decimal fraction",
            Tag::Text => "a string",
            Tag::List => "a list",
            Tag::Closure | Tag::Builtin => "a function",
            Tag::Cell => "a shared variable",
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
        Tag::ALL.into_iter().chain([Tag::Mixed, Tag::Packed]).filter(move |&tag| self.contains(tag))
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

/// Any value of any of the languages. `==` compares identity; see [`crate::compare`] for content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Value {
    tag: Tag,
    bits: u64,
}

/// A value taken apart for matching. Each variant is the [`Tag`] of the same name.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "`Tag` describes each variant")]
pub enum View {
    Unset,
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Big(Gc<Boxed<IBig>>),
    Decimal(Gc<Boxed<Decimal>>),
    Text(Gc<Text>),
    List(Gc<List>),
    Closure(Gc<Boxed<Closure>>),
    Builtin(Gc<Boxed<Builtin>>),
    Cell(Gc<Boxed<SharedCell>>),
}

impl Value {
    /// The content of a variable that has not been assigned.
    pub const UNSET: Value = Value { tag: Tag::Unset, bits: 0 };
    /// "No value".
    pub const NONE: Value = Value { tag: Tag::None, bits: 0 };
    /// Where native code finds the tag.
    pub const TAG_OFFSET: i32 = std::mem::offset_of!(Value, tag) as i32;
    /// Where native code finds the payload.
    pub const BITS_OFFSET: i32 = std::mem::offset_of!(Value, bits) as i32;

    /// An integer.
    #[inline]
    pub const fn int(number: i64) -> Value {
        Value { tag: Tag::Int, bits: number as u64 }
    }

    /// A float.
    #[inline]
    pub const fn float(number: f64) -> Value {
        Value { tag: Tag::Float, bits: number.to_bits() }
    }

    /// A truth value.
    #[inline]
    pub const fn bool(truth: bool) -> Value {
        Value { tag: Tag::Bool, bits: truth as u64 }
    }

    /// Puts a value together again.
    ///
    /// # Safety
    /// If the tag is that of an object, `bits` must be the address of a live object of that type.
    #[inline]
    pub const unsafe fn from_parts(tag: Tag, bits: u64) -> Value {
        Value { tag, bits }
    }

    /// The tag.
    #[inline]
    pub const fn tag(self) -> Tag {
        self.tag
    }

    /// How a message names it, where any kind of number would be as wrong. Under
    /// [`Model::Double`](crate::Model::Double) a number's tag depends on the tier that made it.
    pub fn noun(self) -> &'static str {
        if TagSet::NUMBER.contains(self.tag) { "a number" } else { self.tag.noun() }
    }

    /// The payload.
    #[inline]
    pub const fn bits(self) -> u64 {
        self.bits
    }

    /// The integer, if this is one that fits in 64 bits.
    #[inline]
    pub fn as_int(self) -> Option<i64> {
        (self.tag == Tag::Int).then_some(self.bits as i64)
    }

    /// The float, if this is one.
    #[inline]
    pub fn as_float(self) -> Option<f64> {
        (self.tag == Tag::Float).then_some(f64::from_bits(self.bits))
    }

    /// A float, or a 64-bit integer rounded to the nearest float.
    #[inline]
    pub fn as_machine_number(self) -> Option<f64> {
        self.as_float().or_else(|| self.as_int().map(|number| number as f64))
    }

    /// The object, if this is one of type `T`.
    #[inline]
    pub fn as_object<T: Object>(self) -> Option<Gc<T>> {
        // SAFETY: a value with an object's tag points at a live object of that type.
        (self.tag == T::TAG).then(|| unsafe { Gc::from_address(self.bits) })
    }

    /// The list, if this is one.
    #[inline]
    pub fn as_list(self) -> Option<Gc<List>> {
        self.as_object()
    }

    /// The string, if this is one.
    #[inline]
    pub fn as_text(self) -> Option<Gc<Text>> {
        self.as_object()
    }

    /// The closure, if this is one.
    #[inline]
    pub fn as_closure(self) -> Option<Gc<Boxed<Closure>>> {
        self.as_object()
    }

    /// The built-in function, if this is one.
    #[inline]
    pub fn as_builtin(self) -> Option<Gc<Boxed<Builtin>>> {
        self.as_object()
    }

    /// The shared variable, if this is one.
    #[inline]
    pub fn as_cell(self) -> Option<Gc<Boxed<SharedCell>>> {
        self.as_object()
    }

    /// Takes the value apart for matching.
    #[inline]
    pub fn view(self) -> View {
        // SAFETY: a value with an object's tag points at a live object of that type.
        unsafe {
            match self.tag {
                Tag::Unset | Tag::Mixed | Tag::Packed => View::Unset,
                Tag::None => View::None,
                Tag::Bool => View::Bool(self.bits != 0),
                Tag::Int => View::Int(self.bits as i64),
                Tag::Float => View::Float(f64::from_bits(self.bits)),
                Tag::Big => View::Big(Gc::from_address(self.bits)),
                Tag::Decimal => View::Decimal(Gc::from_address(self.bits)),
                Tag::Text => View::Text(Gc::from_address(self.bits)),
                Tag::List => View::List(Gc::from_address(self.bits)),
                Tag::Closure => View::Closure(Gc::from_address(self.bits)),
                Tag::Builtin => View::Builtin(Gc::from_address(self.bits)),
                Tag::Cell => View::Cell(Gc::from_address(self.bits)),
            }
        }
    }
}

impl<T: Object> From<Gc<T>> for Value {
    #[inline]
    fn from(object: Gc<T>) -> Value {
        Value { tag: T::TAG, bits: object.address() }
    }
}
