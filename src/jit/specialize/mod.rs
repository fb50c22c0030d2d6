//! Specialising: turns IR into a graph, for the types that it starts with and the profile of each
//! instruction.
//!
//! The [`Walker`] runs the IR abstractly. It takes the blocks in order, and steps into the calls
//! that it inlines. At a loop's header it has to guess what types the loop's end will bring; where
//! it finds that it guessed too narrowly, it notes the wider type and walks again.
//!
//! | Part | Its job |
//! |---|---|
//! | [`Walker`] | Control flow: [`entry`], [`flow`], [`loops`], [`copies`], [`unrolling`], [`tracks`], [`calls`], [`tail_calls`] |
//! | [`gates`], [`chunks`] | The way to a loop that is shared out, and its iterations |
//! | [`Variables`] | Which value each register and global holds, and so the snapshots |
//! | [`operations`] | What one operation becomes, given its profile |
//! | [`inlining`] | Which calls are inlined |
//! | [`Emitter`] | Appending nodes and guards |

mod calls;
mod chunks;
mod copies;
mod entry;
mod flow;
mod gates;
mod inlining;
mod instructions;
mod loops;
mod operations;
mod tail_calls;
mod tracks;
mod unrolling;
mod variables;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use fixedbitset::FixedBitSet;
pub use inlining::{MAX_INLINE_DEPTH, MAX_INLINED_SIZE};
use loops::{Guesses, Header};
use operations::{Assumed, Hints};
use rustc_hash::{FxHashMap, FxHashSet};
use variables::{State, Variables};

use super::compiler::Failure;
use super::emit::Emitter;
use super::graph::{BlockId, Credits, Graph, NodeId, Rep, SnapshotId, TailCalls};
use super::obstacle::Obstacle;
use super::request::{Assumption, Request};
use super::signature::Signature;
use crate::ir::liveness::Liveness;
use crate::ir::{Block, Body, FunctionId, Site};

/// The largest [`Graph::size`]. More would take long to compile.
const MAX_SIZE: usize = 150_000;
/// The most instructions in a function or a loop that is compiled.
pub const MAX_INSTRUCTIONS: usize = 6_000;
const MAX_ROUNDS: usize = 32;

/// Why code stays interpreted.
pub type Refusal = String;

pub fn too_large() -> Refusal {
    "it is too large".to_owned()
}

/// A graph, and what it depends on.
pub struct Specialized {
    pub graph: Graph,
    /// The other versions that it calls, by the index in each call.
    pub callees: Vec<Signature>,
    pub assumptions: BTreeSet<Assumption>,
    /// The instructions that it holds, those of inlined functions too.
    pub covered: FxHashSet<Site>,
}

pub fn specialize(request: &Request) -> Result<Specialized, Failure> {
    let mut guesses = Guesses::default();
    for _ in 0..MAX_ROUNDS {
        let mut walker = Walker::new(request, &mut guesses).map_err(Failure::Refused)?;
        walker.walk().map_err(Failure::Refused)?;
        if let Some(obstacle) = walker.obstacle {
            return Err(obstacle.into());
        }
        let Walker { emitter, mut variables, callees, covered, .. } = walker;
        let to_defer = std::mem::take(&mut variables.to_defer);
        let assumptions = variables.into_assumptions();
        guesses.defer(to_defer);
        if guesses.settle() {
            return Ok(Specialized { graph: emitter.graph, callees, assumptions, covered });
        }
    }
    Err(Failure::Refused("the types in its loops do not settle".to_owned()))
}

/// A block that has yet to end, and the state there.
type OpenEdge = (BlockId, State);

struct Walker<'a> {
    request: &'a Request,
    guesses: &'a mut Guesses,
    emitter: Emitter,
    variables: Variables<'a>,
    frame: Frame<'a>,
    at: Position,
    inlined_instructions: usize,
    callees: Vec<Signature>,
    covered: FxHashSet<Site>,
    /// The first reason found why isolated code cannot be that.
    obstacle: Option<Obstacle>,
}

/// The root function, or an inlined call.
struct Frame<'a> {
    id: FunctionId,
    function: &'a Body,
    liveness: &'a Liveness,
    /// The blocks to compile.
    region: Range<Block>,
    /// The calls that it is inlined at, from the outermost.
    path: Vec<Site>,
    caller: Option<SnapshotId>,
    /// How many more calls may nest inside it.
    room: NodeId,
    tail_calls: Option<TailCalls<NodeId>>,
    /// Whether a call that it is inlined at is in a loop.
    is_called_in_loop: bool,
    /// The header of the loop of which a special copy is being built, and what that is for.
    copy: Option<(Block, Assumed)>,
    /// The edges to blocks that are yet to be built.
    pending: BTreeMap<Block, Vec<OpenEdge>>,
    headers: FxHashMap<Block, Header>,
    /// The edges out of an inlined call, with the result in place of the closure.
    returns: Vec<OpenEdge>,
    /// Where only the start of a call is inlined: the blocks that go on past that.
    unfinished: Vec<BlockId>,
}

impl<'a> Frame<'a> {
    fn new(request: &'a Request, id: FunctionId, room: NodeId) -> Result<Frame<'a>, Refusal> {
        let function = &*request[id].body;
        Ok(Frame {
            id,
            function,
            liveness: function.liveness().ok_or_else(too_large)?,
            region: Block(0)..Block::new(function.block_starts.len()),
            path: Vec::new(),
            caller: None,
            room,
            tail_calls: None,
            is_called_in_loop: false,
            copy: None,
            pending: BTreeMap::new(),
            headers: FxHashMap::default(),
            returns: Vec::new(),
            unfinished: Vec::new(),
        })
    }

    fn is_in_loop(&self) -> bool {
        self.is_called_in_loop || !self.headers.is_empty()
    }
}

/// The instruction that is being built.
#[derive(Clone)]
struct Position {
    site: Site,
    hints: Hints,
    /// The registers that it, or a later one, may read.
    live: FixedBitSet,
}

impl<'a> Walker<'a> {
    fn new(request: &'a Request, guesses: &'a mut Guesses) -> Result<Walker<'a>, Refusal> {
        let (mut emitter, site) =
            (Emitter::new(Graph::new(request.addresses)), request.signature.site);
        emitter.graph.is_isolated = request.signature.is_isolated();
        emitter.graph.credits = request.sampling.map(|_| Credits::default());
        let room = emitter.graph.add_param(Graph::ENTRY, Rep::Word);
        Ok(Walker {
            request,
            variables: Variables::new(request, guesses.deferred.clone()),
            guesses,
            emitter,
            frame: Frame::new(request, site.function, room)?,
            at: Position { site, hints: Hints::default(), live: FixedBitSet::new() },
            inlined_instructions: 0,
            callees: Vec::new(),
            covered: FxHashSet::default(),
            obstacle: None,
        })
    }

    fn check_size(&self) -> Result<(), Refusal> {
        if self.emitter.graph.size() <= MAX_SIZE { Ok(()) } else { Err(too_large()) }
    }
}
