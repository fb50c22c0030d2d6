//! The tagged value: a tag and a whole 64-bit payload.
//!
//! A value is `Copy` and holds no count of references, so moving one costs two stores and native
//! code can keep the payload alone in a register once it knows the tag.

use super::{Big, Boxed, Builtin, Closure, Dict, Gc, List, Object, SharedCell, Text};
use crate::number::decimal::Decimal;
use crate::{Model, Tag, TagSet};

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
    Big(Gc<Boxed<Big>>),
    Decimal(Gc<Boxed<Decimal>>),
    Text(Gc<Text>),
    List(Gc<List>),
    Closure(Gc<Boxed<Closure>>),
    Builtin(Gc<Boxed<Builtin>>),
    Cell(Gc<Boxed<SharedCell>>),
    Dict(Gc<Boxed<Dict>>),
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

    /// A number of [`Model::Double`]: an integer if that loses nothing, else a float.
    #[inline]
    pub(crate) fn double(number: f64) -> Value {
        let whole = number as i64;
        let is_exact = (whole as f64).to_bits() == number.to_bits();
        if is_exact && whole.unsigned_abs() <= Model::DOUBLE_INT_LIMIT as u64 {
            return Value::int(whole);
        }
        Value::float(number)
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
    /// [`Model::Double`] a number's tag depends on the tier that made it.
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

    /// The dictionary, if this is one.
    #[inline]
    pub fn as_dict(self) -> Option<Gc<Boxed<Dict>>> {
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
                Tag::Unset | Tag::Mixed | Tag::Packed | Tag::Floated => View::Unset,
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
                Tag::Dict => View::Dict(Gc::from_address(self.bits)),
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
