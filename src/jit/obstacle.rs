//! Why a loop is not vectorised or not shared out. The report puts these into words.

use crate::ir::{FunctionId, Place, Site};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    /// Its number of iterations is not known when it starts.
    Uncounted,
    /// A variable of a function carries a value from one iteration to the next.
    Carried(FunctionId, Place),
    /// This instruction reads an element that another iteration may store.
    ReadsStored(Site),
    /// This one stores an element that may not be its iteration's alone.
    StoresAnywhere(Site),
    /// It is not known which list this one works on.
    UnknownList(Site),
    /// This one makes an object, or changes a list's length.
    Allocates(Site),
    /// This one needs the runtime.
    Runtime(Site),
    /// This one calls a function.
    Calls(Site),
    /// This one assigns a variable that is not its function's own.
    AssignsOuter(Site),
    /// Two of its lists have been the same one.
    Aliased,
    /// It has been too short to gain.
    Short,
    /// It has been tried, and was no faster; or it is expected to be none.
    NoGain,
    /// Its chunks have kept stopping at this instruction.
    Stops(Site),
    /// An iteration may load or store what a neighbouring one stores.
    Overlaps,
    /// It stores to elements that are not next to each other.
    Scatters,
    /// It has a loop inside it.
    Nested,
    /// Its counter does not rise by one.
    Step,
    Large,
    OneThread,
}
