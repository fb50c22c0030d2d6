//! How a built-in operation describes itself to the interpreter, type inference and the JIT.

use std::fmt;

use crate::random::Random;
use crate::world::World;
use crate::{Arith, Heap, Model, Result, TagSet, Value};

/// All that an operation can reach.
pub struct Runtime {
    /// Where objects live.
    pub heap: Heap,
    /// Everything outside the program.
    pub world: Box<dyn World>,
    /// The source of random numbers. Only its seed comes from the world.
    pub random: Random,
    /// What the program has named its next picture, and that picture's parts.
    pub labels: Vec<String>,
    /// Room for a short text to be put together in, kept from one operation to the next.
    pub(crate) scratch: String,
}

impl Runtime {
    /// The runtime of a program that has yet to start.
    pub fn new(heap: Heap, mut world: Box<dyn World>) -> Runtime {
        let random = Random::from_seed(world.random_seed());
        Runtime { heap, world, random, labels: Vec::new(), scratch: String::new() }
    }
}

/// An operation with no instruction of its own. Each is a `static` in [`crate::builtins`].
pub struct Operation {
    /// Its name in IR listings, by meaning.
    pub name: &'static str,
    /// The least and the most arguments. `run` is never given another number.
    pub arity: (usize, usize),
    /// Every tag that its result can have. Native code trusts this.
    pub returns: TagSet,
    /// What it does besides giving a result. Native code trusts this.
    pub effect: Effect,
    /// Its common case, where native code can do that inline.
    pub intrinsic: Option<Intrinsic>,
    /// Its meaning.
    pub run: fn(&mut Runtime, &[Value]) -> Result<Value>,
}

impl PartialEq for Operation {
    fn eq(&self, other: &Operation) -> bool {
        std::ptr::eq(self, other)
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// What an operation does besides reading its arguments and making new objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing.
    Pure,
    /// It changes a list or a dictionary that existed before.
    ChangesLists,
    /// It draws random numbers, and changes no list that existed before.
    Draws,
    /// It reaches the world, so it is never tried twice. It changes no list that existed before.
    World,
}

/// A promise that `run` gives a certain result in its common case.
///
/// "A number" below is an `Int` or a `Float`. Outside the case, which includes a call with more
/// arguments than it speaks of, native code defers to `run`.
#[derive(Clone, Copy, Debug)]
pub enum Intrinsic {
    /// For a list: its length. For a string too, if `of_text`.
    Len {
        /// Whether strings have a length.
        of_text: bool,
    },
    /// For a number that is not negative: its square root, a `Float`.
    Sqrt,
    /// For a number: its magnitude, with the same tag.
    Abs,
    /// For an `Int`: itself. For a `Float` that rounds to an `Int` of the model: that.
    ToInt(Rounding, Model),
    /// As [`Intrinsic::ToInt`], toward zero. For the string of one ASCII digit: its value.
    ParseInt,
    /// For a number: the nearest `Float`. For the string `inf` or `-inf`: that infinity.
    ToFloat,
    /// For two numbers: the second if it is less, else the first. Under [`Model::Double`] the
    /// result is NaN if either is, and -0 is less than 0.
    Min(Model),
    /// As [`Intrinsic::Min`], for the greater.
    Max(Model),
    /// For a number: this function's result as a `Float`, where that is finite.
    Math(extern "C" fn(f64) -> f64),
    /// As [`Intrinsic::Math`]. For two numbers: the quotient of its results, where all are finite.
    Log(extern "C" fn(f64) -> f64),
    /// For two numbers: this function's result as a `Float`, where that is finite.
    Math2(extern "C" fn(f64, f64) -> f64),
    /// For any value: the `Int` 1 if its tag is in the set, else 0.
    HasTag(TagSet),
    /// For a string of one character: its code point.
    Ord,
    /// For an `Int` from 0 to 255: the string of that code point.
    Chr,
    /// For a list and a value: appends the value and gives it.
    Push,
    /// For a list, and an index that counts from either end and is -1 if it is missing: removes
    /// that element and gives it.
    Pop,
    /// For two numbers: this operator's result under [`Model::Exact`].
    Operator(Arith),
    /// For two integers: this operator on the bits of their two's complements.
    Bitwise(Bitwise),
    /// For two `Int`s: this function's result as an `Int`, where that is not negative.
    IntMath(extern "C" fn(i64, i64) -> i64),
    /// For a value with one of these tags: that value.
    Identity(TagSet),
    /// For a dictionary and a key: 1 if the key has a value, else 0.
    HasKey,
    /// For a dictionary, a key and a default: the key's value if it has one, else the default.
    ValueOr,
    /// The next float of [`Random::unit`].
    Random,
}

/// An operator on bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Bitwise {
    And,
    Or,
    Xor,
}

/// A way to round a float to a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    /// Down.
    Floor,
    /// Up.
    Ceil,
    /// Toward zero.
    Truncate,
    /// To the nearest, ties to even.
    Nearest,
}

impl Rounding {
    /// Rounds a float.
    pub fn apply(self, number: f64) -> f64 {
        match self {
            Rounding::Floor => number.floor(),
            Rounding::Ceil => number.ceil(),
            Rounding::Truncate => number.trunc(),
            Rounding::Nearest => number.round_ties_even(),
        }
    }
}
