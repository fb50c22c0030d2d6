//! The IR: what every front end produces, and all that the interpreter and the JIT know.
//!
//! A [`Function`] is a control-flow graph of three-address instructions over numbered registers.
//! Its blocks lie in source order and fall through to the next, so that a position in it is one
//! number, a [`Pc`], which the interpreter, the profile and the exits of native code all share.
//! Operations are named by meaning; no language is. Types come from [`infer`].

mod facts;
mod function;
pub mod infer;
mod inst;
pub mod liveness;
mod print;
mod program;
mod verify;

pub use facts::{Fact, Facts};
pub use function::{Body, Function, Loop};
pub use inst::{Condition, Count, Inst, Operand, Place, Test};
pub use print::snake_case;
pub use program::Program;

/// Defines a typed index, which prints with a prefix.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident, $prefix:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn new(index: usize) -> $name {
                $name(index as u32)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                write!(f, "{}{}", $prefix, self.0)
            }
        }
    };
}
pub(crate) use index_type;

index_type! {
    /// A function of a [`Program`].
    FunctionId, "f"
}
index_type! {
    /// A block of a [`Function`].
    Block, "b"
}
index_type! {
    /// A register of a call. Register 0 holds the closure, and the parameters follow it.
    Reg, "r"
}
index_type! {
    /// A global or a constant: a place in [`Program::statics`].
    Static, "s"
}

/// The position of an instruction in its function.
pub type Pc = usize;

/// An instruction of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub function: FunctionId,
    pub pc: Pc,
}

impl Site {
    /// The first instruction of a function.
    pub fn start_of(function: FunctionId) -> Site {
        Site { function, pc: 0 }
    }
}

impl Reg {
    /// The register that holds the running closure.
    pub const CLOSURE: Reg = Reg(0);
}
