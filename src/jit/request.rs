//! All that the compiler is told about the running program.
//!
//! A request owns its contents, and holds objects only as addresses that it never follows. So the
//! program can run on, and collect, while another thread compiles. Whatever may change meanwhile
//! comes back as an [`Assumption`], which is checked when the code is installed.

use std::ops::Index;
use std::sync::Arc;
use std::time::Duration;

use dvr_runtime::arith::fixed_point;
use dvr_runtime::{Operation, Tag, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Listing;
use super::graph::Addresses;
use super::lessons::Lessons;
use super::obstacle::Obstacle;
use super::parallel::{Gate, Plan};
use super::signature::{Signature, VersionId};
use crate::interp::profile::Feedback;
use crate::ir::{Body, Facts, FunctionId, Pc, Program, Static};

pub struct Request {
    pub version: VersionId,
    pub signature: Signature,
    /// For a chunk.
    pub plan: Option<Result<Arc<Plan>, Obstacle>>,
    /// Of the loops that could be shared out.
    pub gates: Vec<Gate>,
    /// Every function that the code could call or make a closure of, and its own.
    pub units: FxHashMap<FunctionId, Unit>,
    /// Every global and constant that the profiled instructions name.
    pub statics: FxHashMap<Static, Content>,
    /// The globals among those that have a value by now.
    pub set_globals: FxHashSet<Static>,
    pub facts: Facts,
    /// The constants that the compiler may look into, by their addresses.
    pub objects: FxHashMap<u64, Object>,
    pub lessons: Arc<Lessons>,
    pub addresses: Addresses,
    /// Whether code that has not run is compiled too.
    pub is_eager: bool,
    /// The compiler gives up early if it expects to take longer.
    pub time_limit: Duration,
    pub fails_guards: bool,
    pub listing: Option<Listing>,
    pub sampling: Option<Sampling>,
}

/// What code needs to know under the profiler.
#[derive(Clone, Copy)]
pub struct Sampling {
    /// See [`Board::caller_address`](crate::sampling::Board::caller_address).
    pub caller: usize,
    /// An address in the stack of the program's thread.
    pub stack: usize,
}

/// A function, and the profile of as much of it as could be compiled.
pub struct Unit {
    pub body: Arc<Body>,
    /// The address of its name. A script has none.
    pub name: Option<u64>,
    /// The signatures of its versions so far.
    pub versions: Vec<Signature>,
    /// The instruction that `profile` starts at.
    pub first_pc: Pc,
    pub profile: Vec<Feedback>,
}

impl Unit {
    pub fn feedback(&self, pc: Pc) -> Feedback {
        self.profile.get(pc.wrapping_sub(self.first_pc)).copied().unwrap_or_default()
    }

    /// Whether all of it came with the request, so that it can be inlined.
    pub fn is_whole(&self) -> bool {
        self.profile.len() == self.body.insts.len()
    }
}

/// What is known about a global or a constant.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Constant {
        tag: Tag,
        bits: u64,
    },
    /// Some function writes it, so any call may.
    Shared,
    /// Only top-level code writes it.
    Private,
    /// No function even reads it.
    Unshared,
}

/// The parts of an object that never change.
pub enum Object {
    Closure { function: FunctionId, cells: Vec<u64> },
    Builtin(Option<&'static Operation>),
    Plain(Known),
}

/// The content of a constant string or boxed number.
#[derive(Clone, Copy, Default)]
pub enum Known {
    #[default]
    Nothing,
    /// With the bytes in each character, and its [head](dvr_runtime::heap::Text::head).
    Text {
        len: usize,
        width: u8,
        head: u64,
    },
    WideInteger(i128),
    /// A count of units, and their scale.
    Decimal(i64, u8),
}

impl Known {
    pub fn of(value: Value) -> Known {
        let decimal = || {
            fixed_point::scale_of(value)
                .and_then(|scale| Some(Known::Decimal(fixed_point::units(value, scale)?, scale)))
        };
        match value.as_text() {
            Some(text) => Known::Text {
                len: text.len(),
                width: if text.is_wide() { 4 } else { 1 },
                head: text.head(),
            },
            None => {
                value.as_wide_integer().map(Known::WideInteger).or_else(decimal).unwrap_or_default()
            }
        }
    }

    pub fn wide_integer(self) -> Option<i128> {
        if let Known::WideInteger(number) = self { Some(number) } else { None }
    }

    pub fn decimal(self) -> Option<(i64, u8)> {
        if let Known::Decimal(units, scale) = self { Some((units, scale)) } else { None }
    }

    /// Whether it is this short ASCII string.
    pub fn is_text(self, word: &str) -> bool {
        let mut bytes = [0; size_of::<u64>()];
        bytes[..word.len()].copy_from_slice(word.as_bytes());
        matches!(self, Known::Text { len, width: 1, head } if len == word.len() && head == u64::from_ne_bytes(bytes))
    }
}

/// Something that native code relies on without a guard. When it fails, that code is discarded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Assumption {
    /// The global keeps its value.
    Constant(Static),
    /// The globals stay at this address.
    StaticsAt(usize),
    /// No call changes the global.
    NoFunctionWrites(Static),
    /// No call reads it either.
    NoFunctionReads(Static),
}

impl Assumption {
    /// `lessons` must know of every pinned global that has changed.
    pub fn holds(self, program: &Program, lessons: &Lessons) -> bool {
        match self {
            Assumption::Constant(global) => !lessons.may_change(program, global),
            Assumption::StaticsAt(address) => program.statics.as_ptr().addr() == address,
            Assumption::NoFunctionReads(global) => !program.usage(global).is_read_by_function,
            Assumption::NoFunctionWrites(global) => !program.usage(global).is_written_by_function,
        }
    }
}

impl Request {
    /// The tag that a global has now and will always have, if inference has proved one.
    pub fn proven_tag(&self, global: Static) -> Option<Tag> {
        self.facts.global(global).filter(|_| self.set_globals.contains(&global))
    }

    pub fn plan(&self) -> Option<&Arc<Plan>> {
        self.plan.as_ref()?.as_ref().ok()
    }
}

impl Index<FunctionId> for Request {
    type Output = Unit;

    fn index(&self, id: FunctionId) -> &Unit {
        &self.units[&id]
    }
}

impl Index<Static> for Request {
    type Output = Content;

    fn index(&self, place: Static) -> &Content {
        &self.statics[&place]
    }
}
