//! Specialises IR into a graph, for the types that it starts with and the profile of each
//! instruction. Calls are inlined as they are met.
//!
//! The builder runs the IR abstractly: it maps each register and global to a [`Val`], and walks the
//! blocks in order. At a loop's header it has to guess what the loop's end will bring. Where it
//! finds that it guessed too narrowly, it notes the wider type and builds the graph again.
//!
//! A global is read from its last known value, but written through to memory, so that no exit and
//! no call has to save one.

mod allocation;
mod arithmetic;
mod calls;
mod conditions;
mod counting;
mod division;
mod emit;
mod entry;
mod floats;
mod flow;
mod instructions;
mod intrinsics;
mod lists;
mod loops;
mod tail_calls;
mod tracks;
mod values;

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

pub use calls::MAX_INLINE_DEPTH;
use dvr_runtime::Value;
pub use entry::wanted_signature;
use fixedbitset::FixedBitSet;
use loops::{Guesses, Header};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{BlockId, Graph, NodeId, Rep, SnapshotId, Val};
use super::knowledge::Knowledge;
use super::native::MAX_SAVED;
use super::versions::{Signature, Versions};
use crate::interp::profile::Feedback;
use crate::interp::{Interpreter, Site};
use crate::ir::liveness::Liveness;
use crate::ir::{Block, Function, FunctionId, Pc, Place, Static};

/// The most nodes and saved registers in one graph. More would take long to compile.
const MAX_SIZE: usize = 150_000;
/// The most instructions in a function or a loop that is compiled.
pub const MAX_INSTRUCTIONS: usize = 6_000;
const MAX_ROUNDS: usize = 32;

/// Why code stays interpreted.
pub type Refusal = String;

/// What to build.
pub struct Request<'a> {
    pub interpreter: &'a Interpreter,
    pub versions: &'a Versions,
    pub signature: &'a Signature,
    /// Whether to compile code that has not run yet. Otherwise reaching it is an exit.
    pub is_eager: bool,
    /// The address of the [`Context`](super::native::Context).
    pub context: usize,
}

/// A graph, and what it depends on.
#[derive(Default)]
pub struct Built {
    pub graph: Graph,
    /// The versions that it calls, by the index in each call.
    pub callees: Vec<Signature>,
    /// The globals that it takes for constants.
    pub constants: FxHashMap<Static, Value>,
    /// The instructions that it holds, those of inlined functions too.
    pub covered: FxHashSet<Site>,
}

pub fn build(request: &Request, knowledge: &mut Knowledge) -> Result<Built, Refusal> {
    let mut guesses = Guesses::default();
    for _ in 0..MAX_ROUNDS {
        let mut builder = Builder::new(request, knowledge, &mut guesses)?;
        builder.build()?;
        let built = builder.built;
        if guesses.settle() {
            return Ok(built);
        }
    }
    Err("the types in its loops do not settle".to_owned())
}

/// What is known about each live register of the current function, and about some globals.
type State = BTreeMap<Place, Val>;

/// A block that has yet to end, and the state there.
type OpenEdge = (BlockId, State);

struct Builder<'a> {
    request: &'a Request<'a>,
    knowledge: &'a mut Knowledge,
    guesses: &'a mut Guesses,
    built: Built,
    /// Where nodes are appended.
    block: BlockId,
    state: State,
    frame: Frame,
    at: Position,
    /// Where a failed requirement goes instead of leaving: the blocks that wait for the next case.
    next_case: Option<Vec<BlockId>>,
    /// The registers that the interpreter's frame still holds, which exits need not save.
    unsaved: State,
    /// The function of each node that is known to be a closure of one.
    functions: FxHashMap<NodeId, FunctionId>,
    /// The value of each node that is a constant object.
    objects: FxHashMap<NodeId, Value>,
    inlined_instructions: usize,
    saved_registers: usize,
}

/// The root function, or an inlined call.
struct Frame {
    id: FunctionId,
    function: Rc<Function>,
    liveness: Rc<Liveness>,
    /// The blocks to compile.
    region: Range<Block>,
    /// The calls that it is inlined at, from the outermost.
    path: Vec<Site>,
    caller: Option<SnapshotId>,
    /// How many more calls may nest inside it.
    room: NodeId,
    /// The call that has become a loop, with the room before its first pass and now.
    tail_calls: Option<(Pc, [NodeId; 2])>,
    /// Whether a call that it is inlined at is in a loop.
    is_called_in_loop: bool,
    /// The edges to blocks that are yet to be built.
    pending: BTreeMap<Block, Vec<OpenEdge>>,
    headers: FxHashMap<Block, Header>,
    /// The edges out of an inlined call, with the result in place of the closure.
    returns: Vec<OpenEdge>,
}

impl Frame {
    fn new(
        interpreter: &Interpreter,
        knowledge: &mut Knowledge,
        id: FunctionId,
        room: NodeId,
    ) -> Result<Frame, Refusal> {
        let function = interpreter.program[id].clone();
        Ok(Frame {
            id,
            liveness: knowledge.liveness(&interpreter.program, id).ok_or_else(too_large)?,
            region: Block(0)..Block::new(function.block_starts.len()),
            function,
            path: Vec::new(),
            caller: None,
            room,
            tail_calls: None,
            is_called_in_loop: false,
            pending: BTreeMap::new(),
            headers: FxHashMap::default(),
            returns: Vec::new(),
        })
    }
}

/// The instruction that is being built.
#[derive(Clone)]
struct Position {
    site: Site,
    feedback: Feedback,
    /// Whether it must handle every case without leaving.
    is_generic: bool,
    live: FixedBitSet,
    /// The state before it, once a check has needed that.
    snapshot: Option<SnapshotId>,
}

fn too_large() -> Refusal {
    "it is too large".to_owned()
}

impl<'a> Builder<'a> {
    fn new(
        request: &'a Request,
        knowledge: &'a mut Knowledge,
        guesses: &'a mut Guesses,
    ) -> Result<Builder<'a>, Refusal> {
        let mut built = Built::default();
        let block = built.graph.add_block();
        let room = built.graph.add_param(block, Rep::Word);
        let frame =
            Frame::new(request.interpreter, knowledge, request.signature.site.function, room)?;
        let at = Position {
            site: request.signature.site,
            feedback: Feedback::default(),
            is_generic: false,
            live: FixedBitSet::new(),
            snapshot: None,
        };
        Ok(Builder {
            request,
            knowledge,
            guesses,
            built,
            block,
            state: State::new(),
            frame,
            at,
            next_case: None,
            unsaved: State::new(),
            functions: FxHashMap::default(),
            objects: FxHashMap::default(),
            inlined_instructions: 0,
            saved_registers: 0,
        })
    }

    fn check_size(&self) -> Result<(), Refusal> {
        let size = self.built.graph.nodes.len() + self.saved_registers;
        // A snapshot saves two words at most for each register, of this frame and its callers.
        let is_too_wide =
            2 * (MAX_INLINE_DEPTH + 1) * (self.at.live.count_ones(..) + 2) > MAX_SAVED;
        if size > MAX_SIZE || is_too_wide { Err(too_large()) } else { Ok(()) }
    }
}
