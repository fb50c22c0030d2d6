//! The JIT's own form of a function or a loop: an SSA graph of operations and guards.
//!
//! Tags and payloads are separate words here, so a value of known type is its payload alone. What
//! makes this more than Cranelift's IR is the [`Check`]: an operation that may deoptimise, with the
//! [`Snapshot`] from which the interpreter then goes on. Our passes can merge, move and remove
//! checks; Cranelift would see only branches.
//!
//! The graph has two levels. Lists, closures and cells start out as whole [`ObjectOp`]s, and
//! lowering turns those into loads and stores.

mod cause;
mod cfg;
mod credits;
mod edit;
mod fold;
mod interval;
mod memory;
mod object;
mod op;
mod print;
mod verify;

use std::ops::{Index, IndexMut};
use std::sync::Arc;

pub use cause::Cause;
pub use cfg::{Cfg, NaturalLoop};
pub use credits::Credits;
use dvr_runtime::{Tag, TagSet};
pub use interval::Interval;
pub use memory::{Access, Regions, Width};
pub use object::{Appending, Layouts, ObjectOp, Reading, Removing, Writing};
pub use op::{Division, FloatOp, Helper, IntOp, Op, PairOp, Rep, Routine, Target};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::obstacle::Obstacle;
use crate::ir::{FunctionId, Pc, Place, Site, index_type};

index_type! {
    /// A node, and the value that it gives.
    NodeId, "v"
}
index_type! {
    /// A block of a [`Graph`].
    BlockId, "block"
}
index_type! {
    /// A snapshot of a [`Graph`].
    SnapshotId, "snapshot"
}

pub type Args = SmallVec<[NodeId; 4]>;

#[derive(Clone, Debug)]
pub struct Node {
    pub op: Op,
    /// Its operands, and then any guards that make it safe, which it must not be moved above.
    pub args: Args,
    pub rep: Rep,
    pub check: Option<Check>,
}

/// A side exit: where, and why, native code deoptimises.
#[derive(Clone, Copy, Debug)]
pub struct Check {
    /// Where the interpreter goes on.
    pub snapshot: SnapshotId,
    /// The instruction that the check was made for.
    pub site: Site,
    pub cause: Cause,
    pub motion: Motion,
}

/// How a check came to run earlier than its instruction, where it may fail needlessly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    None,
    /// It was moved out of this many loops.
    Hoisted(u8),
    /// It stands before a loop, for all of its iterations.
    Predicated,
    /// It bounds a loop's trip count, in place of a poll in each iteration.
    Bounded,
    /// It shows, before a loop, that no store of the loop changes what a load finds.
    Disambiguated,
    /// It stands in the place of an earlier one, which it implies.
    Merged,
    /// It runs whichever way a branch goes.
    Flattened,
}

/// A program's value in the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Val {
    /// The tags that it can have.
    pub tags: TagSet,
    /// A constant, if it can have only one.
    pub tag: NodeId,
    /// A float if it can only be one, and else a word.
    pub bits: NodeId,
}

impl Val {
    pub fn is(&self, tag: Tag) -> bool {
        self.tags == tag.into()
    }
}

/// An interpreter's frame, as it would be at some point.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// The frame of the caller, if this function is inlined.
    pub caller: Option<SnapshotId>,
    pub site: Site,
    /// Its live registers, and the globals that native code has yet to store.
    pub places: Vec<(Place, Val)>,
    pub tail_calls: Option<TailCalls<NodeId>>,
}

/// Self tail calls that became a loop. A trace still shows a frame for each, so deoptimisation
/// rebuilds `room_at_entry - room_now` of them.
#[derive(Clone, Copy, Debug)]
pub struct TailCalls<Word> {
    /// The call at which each of those frames waits.
    pub call: Pc,
    pub room_at_entry: Word,
    pub room_now: Word,
}

impl Snapshot {
    /// The nodes that it saves, its caller's aside.
    pub fn values(&self) -> impl Iterator<Item = NodeId> {
        let registers = self.places.iter().flat_map(|(_, val)| [val.tag, val.bits]);
        registers
            .chain(self.tail_calls.iter().flat_map(|calls| [calls.room_at_entry, calls.room_now]))
    }

    fn values_mut(&mut self) -> impl Iterator<Item = &mut NodeId> {
        let registers = self.places.iter_mut().flat_map(|(_, val)| [&mut val.tag, &mut val.bits]);
        let tail_calls = self.tail_calls.iter_mut();
        registers
            .chain(tail_calls.flat_map(|calls| [&mut calls.room_at_entry, &mut calls.room_now]))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub params: Vec<NodeId>,
    pub nodes: Vec<NodeId>,
    pub end: End,
    /// Whether it runs so seldom that it belongs out of the way, and is not worth optimising.
    pub is_cold: bool,
    /// Whether the branch to it more often goes the other way.
    pub is_unlikely: bool,
    /// Whether it is better jumped to, however likely it is.
    pub is_aside: bool,
    /// Whether the branch to it nearly always goes the other way. What is hoisted from there would only take
    /// up registers.
    pub is_rare: bool,
    /// The state at the block's end, if checks may be moved there: before a loop's header, or at a
    /// branch that is hard to predict.
    pub state_at_end: Option<SnapshotId>,
    /// The header in the IR of the loop that it is the header of.
    pub loop_site: Option<Site>,
    /// Before the copy of a loop for floats: the flag that chooses it, and where the other starts.
    pub fallback: Option<(NodeId, BlockId)>,
}

/// How a block ends. The targets of a branch have no other predecessor and no parameters.
#[derive(Clone, Debug, Default)]
pub enum End {
    /// Not yet.
    #[default]
    Open,
    Jump(BlockId, Vec<NodeId>),
    /// To the first if the word is not 0, else to the second.
    Branch(NodeId, [BlockId; 2]),
    /// With a tag and a payload.
    Return([NodeId; 2]),
    Exit(Check),
}

impl End {
    pub fn successors(&self) -> &[BlockId] {
        match self {
            End::Jump(target, _) => std::slice::from_ref(target),
            End::Branch(_, targets) => targets,
            _ => &[],
        }
    }

    pub fn operands(&self) -> &[NodeId] {
        match self {
            End::Jump(_, args) => args,
            End::Branch(condition, _) => std::slice::from_ref(condition),
            End::Return(parts) => parts,
            _ => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [NodeId] {
        match self {
            End::Jump(_, args) => args,
            End::Branch(condition, _) => std::slice::from_mut(condition),
            End::Return(parts) => parts,
            _ => &mut [],
        }
    }
}

/// How a loop has been made to work on several iterations at a time. The later, the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Widening {
    Unrolled,
    /// It runs for several iterations of the loop around it.
    Jammed,
    Vectorised,
}

/// Where the running program keeps what native code reaches directly.
#[derive(Clone, Copy, Debug, Default)]
pub struct Addresses {
    /// What native code shares with the helpers.
    pub context: usize,
    /// Where a helper that takes any number of operands finds them.
    pub operands: usize,
    /// The globals.
    pub statics: usize,
    /// The word that asks the program to stop.
    pub interrupt: usize,
    /// The slots that new objects go to, for each size class.
    pub free_runs: [usize; 3],
    /// The strings of one Latin-1 character.
    pub characters: usize,
}

#[derive(Clone, Default)]
pub struct Graph {
    pub addresses: Addresses,
    pub nodes: Vec<Node>,
    pub blocks: Vec<Block>,
    pub snapshots: Vec<Snapshot>,
    /// The names of the other addresses in it, for its listing.
    pub labels: Vec<(usize, &'static str)>,
    /// The lists of constants that it loads from.
    pub tables: Vec<Arc<[u64]>>,
    /// For each parameter that is the payload of a value of several types, the one with its tag.
    pub tag_params: FxHashMap<NodeId, NodeId>,
    /// For each floated number, the most bits that it has if it is an integer.
    pub integer_bits: FxHashMap<NodeId, u32>,
    /// The rooms for calls that are counted down from another. They are cheaper to make than to keep.
    pub rooms: FxHashSet<NodeId>,
    /// The variable that each parameter of a loop holds.
    pub variables: FxHashMap<NodeId, (FunctionId, Place)>,
    /// What range analysis has found of the first two operands of a node, where it runs.
    pub operand_ranges: FxHashMap<NodeId, [Interval; 2]>,
    /// What has become of each loop that could have been vectorised.
    pub widenings: Vec<(Site, Result<Widening, Obstacle>)>,
    /// Whether it runs on other threads than the program's. Its exits then save nothing.
    pub is_isolated: bool,
    /// In a chunk: the counter at the start of each copy of the loop's body.
    pub chunk_counters: Vec<NodeId>,
    /// Only under the profiler.
    pub credits: Option<Credits>,
    saved_registers: usize,
    /// Constant words, which belong to no block.
    words: FxHashMap<i64, NodeId>,
    /// What replaces each node that a pass has replaced.
    replacements: FxHashMap<NodeId, NodeId>,
}

impl Graph {
    pub const ENTRY: BlockId = BlockId(0);

    /// A graph with an empty entry block.
    pub fn new(addresses: Addresses) -> Graph {
        Graph { addresses, blocks: vec![Block::default()], ..Graph::default() }
    }

    /// Its nodes and the registers in its snapshots, with which the time to compile it grows.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.saved_registers
    }

    pub fn add_block(&mut self) -> BlockId {
        self.blocks.push(Block::default());
        BlockId::new(self.blocks.len() - 1)
    }

    pub fn add_param(&mut self, block: BlockId, rep: Rep) -> NodeId {
        let param = self.add_node(Node { op: Op::Param, args: Args::new(), rep, check: None });
        self[block].params.push(param);
        param
    }

    pub fn add_snapshot(&mut self, snapshot: Snapshot) -> SnapshotId {
        self.saved_registers += snapshot.places.len();
        self.snapshots.push(snapshot);
        SnapshotId::new(self.snapshots.len() - 1)
    }

    /// Appends an operation to a block, unless it folds to a value that exists.
    pub fn append(
        &mut self,
        block: BlockId,
        op: Op,
        args: &[NodeId],
        check: Option<Check>,
    ) -> NodeId {
        let rep = op.rep(|position| self[args[position]].rep);
        let node = Node { op, args: args.into(), rep, check };
        self.fold(&node).unwrap_or_else(|| {
            let id = self.add_node(node);
            self[block].nodes.push(id);
            self.credit_new(id);
            id
        })
    }

    pub fn word(&mut self, number: i64) -> NodeId {
        self.words.get(&number).copied().unwrap_or_else(|| {
            let node =
                Node { op: Op::Word(number), args: Args::new(), rep: Rep::Word, check: None };
            let id = self.add_node(node);
            self.words.insert(number, id);
            id
        })
    }

    /// The number, if the node is a constant word.
    pub fn constant(&self, node: NodeId) -> Option<i64> {
        match self[node].op {
            Op::Word(number) => Some(number),
            _ => None,
        }
    }

    /// The number, if the node is a constant float.
    pub fn float_constant(&self, node: NodeId) -> Option<f64> {
        match self[node].op {
            Op::Float(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// The arguments that a block's jump passes.
    pub fn jump_args(&self, block: BlockId) -> &[NodeId] {
        match &self[block].end {
            End::Jump(_, args) => args,
            _ => &[],
        }
    }

    /// The argument that a block's jump passes to a parameter.
    pub fn argument(&self, from: BlockId, param: NodeId) -> NodeId {
        let End::Jump(target, args) = &self[from].end else {
            unreachable!("only a jump passes arguments")
        };
        let position = self[*target].params.iter().position(|&each| each == param);
        args[position.expect("it is a parameter of the target")]
    }

    /// The snapshots that a block's checks and its end have.
    pub fn snapshots_in(&self, id: BlockId) -> impl Iterator<Item = SnapshotId> {
        let block = &self[id];
        let exit = if let End::Exit(check) = block.end { Some(check) } else { None };
        let checks = block.nodes.iter().filter_map(|&node| self[node].check).chain(exit);
        checks.map(|check| check.snapshot).chain(block.state_at_end)
    }

    /// The values that a snapshot saves, with those of its callers.
    pub fn saved_by(&self, innermost: SnapshotId) -> impl Iterator<Item = NodeId> {
        let frames = std::iter::successors(Some(innermost), |&frame| self[frame].caller);
        frames.flat_map(|frame| self[frame].values())
    }

    pub fn operand_range(&self, node: NodeId, position: usize) -> Interval {
        match self.constant(self[node].args[position]) {
            Some(number) => Interval::only(number),
            None => {
                self.operand_ranges.get(&node).map_or(Interval::FULL, |ranges| ranges[position])
            }
        }
    }

    /// Appends an operation on a word and a constant, which wraps.
    pub fn append_with(
        &mut self,
        block: BlockId,
        op: IntOp,
        word: NodeId,
        constant: i64,
    ) -> NodeId {
        let constant = self.word(constant);
        self.append(block, Op::Int(op), &[word, constant], None)
    }

    pub fn is_int_tag(&self, node: NodeId) -> bool {
        self.constant(node) == Some(Tag::Int as i64)
    }

    fn add_node(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId::new(self.nodes.len() - 1)
    }
}

macro_rules! tables {
    ($($id:ty => $field:ident: $item:ty),*) => {$(
        impl Index<$id> for Graph {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }

        impl IndexMut<$id> for Graph {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.index()]
            }
        }
    )*};
}

tables!(NodeId => nodes: Node, BlockId => blocks: Block, SnapshotId => snapshots: Snapshot);
