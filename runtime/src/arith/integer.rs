//! Reads a value as an integer of any size, for the operations on those.

use dashu_int::IBig;

use crate::heap::{Big, Boxed};
pub use crate::number::integer::{
    binary, compare_with_float, from_whole_float, parse, to_float, true_divide,
};
use crate::{Gc, Value};

/// An integer value of either size, read as an [`IBig`].
pub enum Integer {
    /// One that is not in the heap.
    Owned(IBig),
    /// One in the heap.
    Big(Gc<Boxed<Big>>),
}

impl Integer {
    /// The integer, if the value is one.
    #[inline]
    pub fn of(value: Value) -> Option<Integer> {
        let small = value.as_int().map(|number| Integer::Owned(number.into()));
        small.or_else(|| value.as_object().map(Integer::Big))
    }
}

impl std::ops::Deref for Integer {
    type Target = IBig;

    #[inline]
    fn deref(&self) -> &IBig {
        match self {
            Integer::Owned(number) => number,
            Integer::Big(number) => number,
        }
    }
}
