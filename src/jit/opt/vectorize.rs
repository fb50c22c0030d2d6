//! Runs an element-wise loop over floats several passes at a time, two to an instruction.
//!
//! The loop must have lost all its guards to the earlier passes. A vector loop is put before it, and
//! it does the last few passes itself. Each element gets the same operations as before, so no result
//! changes. Two lists are one or do not overlap, so comparing their addresses settles aliasing.

use cranelift::prelude::IntCC;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::counter::Counter;
use crate::jit::graph::{
    Access, BlockId, Cfg, End, FloatOp, Graph, IntOp, NaturalLoop, NodeId, Op, Regions, Rep, Width,
};
use crate::jit::knowledge::Knowledge;

const LANES: i64 = 2;
/// The copies of the body in one pass of the vector loop.
const UNROLLING: i64 = 4;
/// The passes that are left to the loop itself: one to end, and one before it that sets the counter.
const LEFT_OVER: i64 = 2;
const MAX_NODES: usize = 64;

pub fn run(graph: &mut Graph, _: &Knowledge) {
    let cfg = Cfg::of(graph);
    for it in &cfg.loops {
        let varying = it.definitions(graph);
        let counter = Counter::of(graph, &cfg, it, &varying).filter(|it| it.is_unit && it.rises());
        if let Some(body) = counter.and_then(|counter| Body::of(graph, it, &varying, counter)) {
            body.add_vector_loop(graph, it);
        }
    }
}

/// What a node of the loop is to the vector loop.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The counter, give or take something that does not change.
    Index,
    /// It works on one float of each pass.
    Lanes,
    /// A store to a global, which only the last pass needs to make.
    LastOnly,
    /// The loop's own passes see to it.
    Skipped,
}

struct Body {
    counter: Counter,
    roles: FxHashMap<NodeId, Role>,
    nodes: Vec<NodeId>,
    /// The pairs of lists that must be different ones.
    distinct: Vec<[NodeId; 2]>,
}

impl Body {
    fn of(
        graph: &Graph,
        it: &NaturalLoop,
        varying: &FixedBitSet,
        counter: Counter,
    ) -> Option<Body> {
        let branches =
            it.blocks.iter().filter(|&&block| !matches!(graph[block].end, End::Jump(..))).count();
        let params = it.blocks.iter().map(|&block| graph[block].params.len()).sum::<usize>();
        let nodes: Vec<NodeId> = it.nodes(graph).collect();
        if branches != 1 || params != 1 || nodes.len() > MAX_NODES {
            return None;
        }
        let mut roles = FxHashMap::from_iter([(counter.param, Role::Index)]);
        for &id in &nodes {
            let role = role_of(graph, id, |arg| roles.get(&arg).copied(), varying)?;
            roles.insert(id, role);
        }
        let is_access = |&id: &NodeId| {
            roles[&id] == Role::Lanes && matches!(graph[id].op, Op::Load(_) | Op::Store(_))
        };
        let accesses: Vec<_> =
            nodes.iter().copied().filter(is_access).map(|id| &graph[id]).collect();
        let stores = accesses.iter().filter(|access| matches!(access.op, Op::Store(_)));
        let pairs =
            stores.clone().flat_map(|store| accesses.iter().map(move |other| (store, other)));
        let shifted = pairs.filter(|(store, other)| store.args[1] != other.args[1]);
        let mut distinct: Vec<_> =
            shifted.map(|(store, other)| [store.args[0], other.args[0]]).collect();
        distinct.sort_unstable();
        distinct.dedup();
        let is_possible = stores.count() > 0 && distinct.iter().all(|[a, b]| a != b);
        is_possible.then_some(Body { counter, roles, nodes, distinct })
    }

    fn add_vector_loop(&self, graph: &mut Graph, it: &NaturalLoop) {
        let [skip, enter, header, again, done, joint] = std::array::from_fn(|_| graph.add_block());
        let Counter { start, limit, .. } = self.counter;
        let mut is_fit = graph.append(
            it.preheader,
            Op::CompareInts(IntCC::SignedLessThan),
            &[start, limit],
            None,
        );
        let has_room = self.has_room(graph, it.preheader, start);
        let apart = self
            .distinct
            .iter()
            .map(|pair| graph.append(it.preheader, Op::CompareInts(IntCC::NotEqual), pair, None));
        for condition in apart.collect::<Vec<_>>().into_iter().chain([has_room]) {
            is_fit = graph.append(it.preheader, Op::Int(IntOp::And), &[is_fit, condition], None);
        }
        graph[it.preheader].end = End::Branch(is_fit, [enter, skip]);
        graph[skip].end = End::Jump(joint, vec![start]);
        graph[enter].end = End::Jump(header, vec![start]);

        let first = graph.add_param(header, Rep::Word);
        let mut splats = FxHashMap::default();
        for round in 0..UNROLLING {
            let counter = plus(graph, header, first, round * LANES);
            self.copy(graph, [enter, header], counter, Role::Lanes, &mut splats);
        }
        let next = plus(graph, header, first, UNROLLING * LANES);
        graph[header].end = End::Branch(self.has_room(graph, header, next), [again, done]);
        graph[again].end = End::Jump(header, vec![next]);
        let last = plus(graph, done, next, -1);
        self.copy(graph, [enter, done], last, Role::LastOnly, &mut splats);
        graph[done].end = End::Jump(joint, vec![next]);
        graph[joint].end = End::Jump(it.header, vec![graph.add_param(joint, Rep::Word)]);
    }

    /// Whether the vector loop can make a pass from a counter.
    fn has_room(&self, graph: &mut Graph, block: BlockId, counter: NodeId) -> NodeId {
        let distance =
            graph.append(block, Op::Int(IntOp::Sub), &[self.counter.limit, counter], None);
        let needed = graph.word(UNROLLING * LANES + LEFT_OVER);
        graph.append(
            block,
            Op::CompareInts(IntCC::SignedGreaterThanOrEqual),
            &[distance, needed],
            None,
        )
    }

    /// Copies the indexes, and the nodes with a role, for a counter. Splats go before the loop.
    fn copy(
        &self,
        graph: &mut Graph,
        [before, block]: [BlockId; 2],
        counter: NodeId,
        wanted: Role,
        splats: &mut FxHashMap<NodeId, NodeId>,
    ) {
        let mut copies = FxHashMap::from_iter([(self.counter.param, counter)]);
        for &id in self.nodes.iter().filter(|id| [Role::Index, wanted].contains(&self.roles[id])) {
            let (node, is_vector) = (graph[id].clone(), self.roles[&id] == Role::Lanes);
            let widen =
                |access| if is_vector { Access { width: Width::Pair, ..access } } else { access };
            let (op, operands) = match node.op {
                Op::Load(access) => (Op::Load(widen(access)), &node.args[..2]),
                Op::Store(access) => (Op::Store(widen(access)), &node.args[..]),
                op => (op, &node.args[..]),
            };
            let args: Vec<NodeId> = (operands.iter())
                .map(|&arg| match copies.get(&arg) {
                    Some(&copied) => copied,
                    None if is_vector && graph[arg].rep == Rep::Float => *splats
                        .entry(arg)
                        .or_insert_with(|| graph.append(before, Op::Splat, &[arg], None)),
                    None => arg,
                })
                .collect();
            copies.insert(id, graph.append(block, op, &args, None));
        }
    }
}

/// A node's role, given those of the nodes before it; `None` if it keeps the loop as it is.
fn role_of(
    graph: &Graph,
    id: NodeId,
    earlier: impl Fn(NodeId) -> Option<Role>,
    varying: &FixedBitSet,
) -> Option<Role> {
    let node = &graph[id];
    let is_fixed = |position: usize| !varying.contains(node.args[position].index());
    let is = |position: usize, role| earlier(node.args[position]) == Some(role);
    let is_float = |position| is_fixed(position) || is(position, Role::Lanes);
    let is_element = |access: Access| {
        access == Access::item(access.regions, Width::Float) && is_fixed(0) && is(1, Role::Index)
    };
    let is_global =
        |access: Access| access.regions.overlaps(Regions::PRIVATE | Regions::SHARED_GLOBALS);
    match node.op {
        // The passes are as few as a list's elements, so they end soon enough.
        Op::Poll if node.args.len() == 1 => Some(Role::Skipped),
        _ if node.check.is_some() => None,
        Op::CompareInts(_) => Some(Role::Skipped),
        Op::Int(IntOp::Add | IntOp::Sub) if is(0, Role::Index) && is_fixed(1) => Some(Role::Index),
        Op::Int(IntOp::Add) if is_fixed(0) && is(1, Role::Index) => Some(Role::Index),
        Op::Load(access) if is_element(access) => Some(Role::Lanes),
        Op::Store(access) if is_element(access) && is_float(2) => Some(Role::Lanes),
        Op::Store(access) if is_global(access) && (is_fixed(2) || is(2, Role::Index)) => {
            Some(Role::LastOnly)
        }
        // No pass reads what an earlier one stored here, or that would be a parameter of the loop.
        Op::Store(access) if is_global(access) && is(2, Role::Lanes) => Some(Role::Skipped),
        Op::Real(
            FloatOp::Add
            | FloatOp::Sub
            | FloatOp::Mul
            | FloatOp::Div
            | FloatOp::Negate
            | FloatOp::Abs,
        ) if (0..node.args.len()).all(is_float) => Some(Role::Lanes),
        _ => None,
    }
}

fn plus(graph: &mut Graph, block: BlockId, number: NodeId, constant: i64) -> NodeId {
    let constant = graph.word(constant);
    graph.append(block, Op::Int(IntOp::Add), &[number, constant], None)
}
