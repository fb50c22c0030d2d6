//! All that the compiler is told about the running program.
//!
//! A request owns its contents, and holds objects only as addresses that it never follows. So the
//! program can run on, and collect, while another thread compiles. Whatever may change meanwhile
//! comes back as an [`Assumption`], which is checked when the code is installed.

use std::ops::Index;
use std::sync::Arc;
use std::time::Duration;

use dvr_runtime::{Operation, Tag, TagSet};
use rustc_hash::FxHashMap;

use super::Listing;
use super::graph::Addresses;
use super::lessons::Lessons;
use super::signature::{Signature, VersionId};
use crate::interp::profile::Feedback;
use crate::ir::{Body, FunctionId, Pc, Program, Static};

pub struct Request {
    pub version: VersionId,
    pub signature: Signature,
    /// Every function that the code could call or make a closure of, and its own.
    pub units: FxHashMap<FunctionId, Unit>,
    /// Every global and constant that the profiled instructions name.
    pub statics: FxHashMap<Static, Content>,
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
    /// The tags that inference expects of each instruction, if some that has not run is compiled.
    pub forecast: Option<Arc<[TagSet]>>,
}

impl Unit {
    pub fn feedback(&self, pc: Pc) -> Feedback {
        self.profile.get(pc.wrapping_sub(self.first_pc)).copied().unwrap_or_default()
    }

    pub fn forecast(&self, pc: Pc) -> TagSet {
        self.forecast.as_ref().map_or(TagSet::ANY, |forecast| forecast[pc])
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
}

/// The parts of an object that never change.
pub enum Object {
    Text { len: usize },
    Closure { function: FunctionId, cells: Vec<u64> },
    Builtin(Option<&'static Operation>),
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
}

impl Assumption {
    /// `lessons` must know of every pinned global that has changed.
    pub fn holds(self, program: &Program, lessons: &Lessons) -> bool {
        match self {
            Assumption::Constant(global) => !lessons.may_change(program, global),
            Assumption::StaticsAt(address) => program.statics.as_ptr().addr() == address,
            Assumption::NoFunctionWrites(global) => !program.usage(global).is_written_by_function,
        }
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
