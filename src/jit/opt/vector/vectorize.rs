//! Vectorising: puts a loop over groups of iterations in front of an innermost loop. Where nothing
//! gains by pairs, this only unrolls.
//!
//! ```text
//! loop i:                                loop i by 8, while more than 8 are left:
//!     x = load.float [a + i * 8]             x = load.pair [a + i * 8]
//!     guard_not x < 0           ──▶          y = fsqrt x                     and three more times
//!     y = fsqrt x                            if any x < 0, go to the loop as it was
//!     store.float [b + i * 8], y             store.pair [b + i * 8], y       and three more times
//!                                        the loop as it was, for the rest
//! ```
//!
//! After a group that is given up, the old loop makes some iterations and then hands back. It makes
//! twice as many each time that no group has got through.

use cranelift::prelude::IntCC;
use rustc_hash::FxHashMap;

use super::accesses::ROUNDS_FOR_BYTES;
use super::body::{Body, carried, site_near, usual_blocks};
use super::carried::{Carried, Carries};
use super::lanes::{Form, Lanes};
use super::{cost, dependences};
use crate::ir::Site;
use crate::jit::graph::{
    BlockId, Cfg, End, FloatOp, Graph, IntOp, NaturalLoop, NodeId, Op, PairOp, Regions, Rep,
    Widening,
};
use crate::jit::lessons::Lessons;
use crate::jit::obstacle::Obstacle;
use crate::jit::opt::counter::Counter;
use crate::jit::opt::loops::Loop;

const MAX_NODES: usize = 96;
/// A body with more nodes gets two rounds in place of four.
const MAX_NODES_FOR_FOUR_ROUNDS: usize = 24;
/// The most iterations that the old loop makes before it hands back.
const MAX_PATIENCE: i64 = 1 << 12;

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    let cfg = Cfg::of(graph);
    for shape in &cfg.loops {
        let Some(site) = graph[shape.header].loop_site.take() else { continue };
        let outcome = match cfg.is_innermost(shape) {
            true => vectorize(graph, lessons, &cfg, &Loop::analyze(graph, &cfg, shape))
                .map_err(|why| plainest_obstacle(graph, &cfg, shape, site).unwrap_or(why)),
            false => Err(Obstacle::Nested),
        };
        graph.widenings.push((site, outcome));
    }
}

/// An allocation or a call, which tells a user more than whatever was met first.
fn plainest_obstacle(
    graph: &Graph,
    cfg: &Cfg,
    shape: &NaturalLoop,
    header: Site,
) -> Option<Obstacle> {
    let blocks = usual_blocks(graph, cfg, shape);
    let find = |wanted: fn(Op) -> bool| {
        blocks.iter().find_map(|&block| {
            let &id = graph[block].nodes.iter().find(|&&id| wanted(graph[id].op))?;
            Some(site_near(graph, block, id).unwrap_or(header))
        })
    };
    let allocates = |op| match op {
        Op::Store(access) => {
            access.regions.overlaps(Regions::EXTENT | Regions::FREE_RUN | Regions::RESULTS)
        }
        _ => matches!(op, Op::Init(_)),
    };
    find(allocates)
        .map(Obstacle::Allocates)
        .or_else(|| find(|op| op.is_call()).map(Obstacle::Calls))
}

fn vectorize(
    graph: &mut Graph,
    lessons: &Lessons,
    cfg: &Cfg,
    analysis: &Loop,
) -> Result<Widening, Obstacle> {
    let (shape, counter) = (analysis.shape, analysis.counter.ok_or(Obstacle::Uncounted)?);
    let blocks = usual_blocks(graph, cfg, shape);
    let nodes: Vec<NodeId> = blocks.iter().flat_map(|&block| graph[block].nodes.clone()).collect();
    let has_bytes = nodes
        .iter()
        .any(|&id| graph[id].op.access().is_some_and(|it| it.regions == Regions::PACKED));
    let rounds =
        if has_bytes || nodes.len() <= MAX_NODES_FOR_FOUR_ROUNDS { ROUNDS_FOR_BYTES } else { 2 };
    let ends = graph.constant(counter.limit).zip(graph.constant(counter.start));
    if shape.nodes(graph).count() > MAX_NODES || blocks[0] != shape.header {
        return Err(Obstacle::Large);
    } else if !counter.rises() {
        return Err(Obstacle::Step);
    } else if ends.is_some_and(|(limit, start)| limit.saturating_sub(start) < 4 * rounds as i64)
        && !lessons.ignores_costs
    {
        return Err(Obstacle::Short);
    }
    let body = Body { cfg, shape, blocks, carries: Carries::of(graph, cfg, shape) };
    let position = graph[shape.header].params.iter().position(|&param| param == counter.param);
    let position = position.filter(|&at| body.carries.kinds[at] == Carried::Counter);
    let group = Group::build(graph, &body, (counter, position.ok_or(Obstacle::Step)?), rounds)?;
    let tests = graph.add_block();
    let flags = dependences::tests(graph, analysis, &nodes, group.lanes, tests)?;
    let widening = group
        .weigh(graph, &body)
        .or_else(|why| lessons.ignores_costs.then_some(Widening::Vectorised).ok_or(why))?;
    group.link(graph, &body, tests, &flags);
    Ok(widening)
}

/// The loop over groups, before it is linked to the rest.
struct Group {
    counter: Counter,
    /// Of the counter, among the parameters.
    position: usize,
    lanes: i64,
    /// It takes the old loop's parameters, and so does `header`, with a pair for each sum.
    setup: BlockId,
    header: BlockId,
    last: BlockId,
    fallback: BlockId,
    can_fail: bool,
}

impl Group {
    fn build(
        graph: &mut Graph,
        body: &Body,
        (counter, position): (Counter, usize),
        rounds: usize,
    ) -> Result<Group, Obstacle> {
        let [setup, header, fallback] = [(); 3].map(|()| graph.add_block());
        let (params, latch) = (graph[body.shape.header].params.clone(), body.shape.latches[0]);
        let (kinds, next) = (&body.carries.kinds, graph.jump_args(latch).to_vec());
        params.iter().for_each(|&param| _ = graph.add_param(setup, graph[param].rep));
        let mut lanes = Lanes::new(graph, [setup, header, fallback], rounds);
        let mut values = Vec::new();
        for (at, (&param, &kind)) in params.iter().zip(kinds).enumerate() {
            values.push(lanes.add_param(header, param, kind == Carried::Sum));
            match kind {
                Carried::Counter => {
                    if at != position {
                        // A check of a linear value looks at its two ends, so none between may wrap.
                        let most = lanes.graph.word(i64::MAX - lanes.count());
                        lanes.require_that(IntCC::SignedLessThanOrEqual, values[at], most);
                    }
                    lanes.set(param, Form::Linear(values[at]));
                }
                Carried::Record => lanes.set(param, Form::Uniform(lanes.graph[setup].params[at])),
                Carried::Sum | Carried::Serial => {}
            }
        }
        let of_kind = |wanted| (0..params.len()).filter(move |&at| kinds[at] == wanted);
        let (mut stores, mut serial) = (Vec::new(), FxHashMap::default());
        let mut last_stores = Vec::new();
        for round in 0..rounds {
            lanes.round = round;
            of_kind(Carried::Sum).for_each(|at| lanes.set(params[at], Form::pair(values[at])));
            let mut left = body.round(&mut lanes)?;
            for lane in 0..2 {
                serial = of_kind(Carried::Serial).map(|at| (params[at], values[at])).collect();
                body.serial_lane(&mut lanes, &mut left, lane, &mut serial);
                for at in of_kind(Carried::Serial) {
                    values[at] = serial
                        .get(&next[at])
                        .copied()
                        .unwrap_or_else(|| lanes.scalars(next[at])[lane]);
                }
            }
            of_kind(Carried::Sum).for_each(|at| values[at] = lanes.pair(next[at]));
            stores.append(&mut left.stores);
            last_stores = left.last_stores;
        }
        lanes.settle();
        lanes.commit(&stores);
        let order: Vec<NodeId> =
            body.shape.nodes(lanes.graph).filter(|id| last_stores.contains(id)).collect();
        for store in order {
            let node = lanes.graph[store].clone();
            let last =
                |arg: &NodeId| serial.get(arg).copied().unwrap_or_else(|| lanes.scalars(*arg)[1]);
            let args: Vec<NodeId> = node.args.iter().map(last).collect();
            lanes.node(node.op, &args);
        }
        of_kind(Carried::Counter)
            .for_each(|at| values[at] = lanes.with(IntOp::Add, values[at], lanes.count()));
        let (last, can_fail, count) = (lanes.block, lanes.can_fail, lanes.count());
        graph[last].end = End::Jump(header, values);
        Ok(Group { counter, position, lanes: count, setup, header, last, fallback, can_fail })
    }

    fn weigh(&self, graph: &Graph, body: &Body) -> Result<Widening, Obstacle> {
        let path = cost::path(graph, self.header, self.last);
        let waits = |&(&node, _): &(&NodeId, &NodeId)| {
            matches!(graph[node].op, Op::Real(FloatOp::Add | FloatOp::Sub | FloatOp::Mul))
        };
        let chain = body.carries.serial.iter().filter(waits).map(|(_, &source)| source).min();
        let least = if chain.is_some() { cost::FLOAT_SUM } else { 0.0 };
        let new = (cost::of_blocks(graph, &path) + 2.0) / self.lanes as f64;
        if new.max(least) > cost::WORTHWHILE * cost::of_blocks(graph, &body.blocks) {
            let used = body.carries.serial.iter().filter(|(node, source)| node != source);
            let source = chain.or(used.map(|(_, &source)| source).min());
            return Err(source.map_or(Obstacle::NoGain, |source| carried(graph, source)));
        }
        let has_pairs = cost::needed(graph, &path)
            .any(|id| graph[id].rep == Rep::Pair || graph[id].op.has_effect());
        Ok(if has_pairs { Widening::Vectorised } else { Widening::Unrolled })
    }

    /// Puts the groups in front of the old loop, for when the tests' flags hold.
    fn link(&self, graph: &mut Graph, body: &Body, tests: BlockId, flags: &[NodeId]) {
        let (shape, never) = (body.shape, graph.word(i64::MAX));
        let (starts, patience) =
            (graph.jump_args(shape.preheader).to_vec(), graph.word(self.lanes));
        // These two take the old loop's parameters and the patience. The second also takes the counter
        // at which to hand back.
        let [resume, scalar] = [1, 2].map(|extra| {
            let block = graph.add_block();
            starts
                .iter()
                .chain(&[never; 2][..extra])
                .for_each(|&like| _ = graph.add_param(block, graph[like].rep));
            block
        });
        let to_the_end =
            |values: &[NodeId]| End::Jump(scalar, [values, &[patience, never]].concat());

        let mut block =
            self.require_room(graph, shape.preheader, self.counter.start, to_the_end(&starts));
        graph[block].end = End::Jump(tests, Vec::new());
        block = flags
            .iter()
            .fold(tests, |block, &flag| branch(graph, block, flag, to_the_end(&starts)));
        graph[block].end = End::Jump(resume, [&starts[..], &[patience]].concat());

        let resumed = graph[resume].params.clone();
        let (&old_patience, resumed) = resumed.split_last().expect("it takes the patience");
        block = self.require_room(graph, resume, resumed[self.position], to_the_end(resumed));
        for (&start, param) in resumed.iter().zip(graph[shape.header].params.clone()) {
            let Some(Some(limit)) = body.carries.sums.get(&param) else { continue };
            let operands = [
                graph.append_with(block, IntOp::Add, start, limit.for_start()),
                graph.word(limit.for_start().wrapping_mul(2)),
            ];
            let is_small =
                graph.append(block, Op::CompareInts(IntCC::UnsignedLessThan), &operands, None);
            block = branch(graph, block, is_small, to_the_end(resumed));
        }
        graph[block].end = End::Jump(self.setup, resumed.to_vec());
        let zero = graph.word(0);
        let zeros = graph.append(self.setup, Op::Pair(PairOp::Splat), &[zero], None);
        let first = graph[self.setup].params.iter().zip(&body.carries.kinds);
        let first = first.map(|(&value, &kind)| if kind == Carried::Sum { zeros } else { value });
        graph[self.setup].end = End::Jump(self.header, first.collect());

        let (again, next, done) =
            (graph[self.last].end.clone(), graph.jump_args(self.last).to_vec(), graph.add_block());
        let has_room = self.has_room(graph, self.last, next[self.position]);
        block = branch(graph, self.last, has_room, End::Jump(done, Vec::new()));
        graph[block].end = again;
        graph[done].end = to_the_end(&self.scalars(graph, body, done, &next));

        let kept = self.scalars(graph, body, self.fallback, &graph[self.header].params.clone());
        let hand_back =
            self.hand_back(graph, [resumed[self.position], kept[self.position]], old_patience);
        graph[self.fallback].end = End::Jump(scalar, [&kept[..], &hand_back].concat());
        self.link_old_loop(graph, body, [resume, scalar]);
    }

    fn link_old_loop(&self, graph: &mut Graph, body: &Body, [resume, scalar]: [BlockId; 2]) {
        let (latch, params) = (body.shape.latches[0], graph[scalar].params.clone());
        let [ref values @ .., patience, stop] = params[..] else {
            unreachable!("it takes those two")
        };
        graph[scalar].end = End::Jump(body.shape.header, values.to_vec());
        if self.can_fail {
            let (again, next) = (graph[latch].end.clone(), graph.jump_args(latch).to_vec());
            let stays = graph.append(
                latch,
                Op::CompareInts(IntCC::NotEqual),
                &[next[self.position], stop],
                None,
            );
            let block =
                branch(graph, latch, stays, End::Jump(resume, [&next[..], &[patience]].concat()));
            graph[block].end = again;
        }
    }

    /// The new patience, and the counter at which the old loop is to hand back.
    fn hand_back(&self, graph: &mut Graph, counters: [NodeId; 2], patience: NodeId) -> [NodeId; 2] {
        let (block, least) = (self.fallback, graph.word(self.lanes));
        let doubled = graph.append_with(block, IntOp::Mul, patience, 2);
        // At the most, this starts again from the least.
        let doubled = graph.append_with(block, IntOp::And, doubled, 2 * MAX_PATIENCE - 1);
        let doubled = graph.append(block, Op::Int(IntOp::Or), &[doubled, least], None);
        let is_stuck = graph.append(block, Op::CompareInts(IntCC::Equal), &counters, None);
        let patience = graph.append(block, Op::Select, &[is_stuck, doubled, least], None);
        [patience, graph.append(block, Op::Int(IntOp::Add), &[counters[1], patience], None)]
    }

    /// The old loop's parameters, from the groups' own.
    fn scalars(
        &self,
        graph: &mut Graph,
        body: &Body,
        block: BlockId,
        values: &[NodeId],
    ) -> Vec<NodeId> {
        let starts = graph[self.setup].params.clone();
        let scalar = |((&value, start), &kind): ((&NodeId, NodeId), &Carried)| match kind {
            Carried::Record => start,
            Carried::Sum => [0, 1].into_iter().fold(start, |sum, lane| {
                let part =
                    graph.append(block, Op::Pair(PairOp::Lane(lane, Rep::Word)), &[value], None);
                graph.append(block, Op::Int(IntOp::Add), &[sum, part], None)
            }),
            Carried::Counter | Carried::Serial => value,
        };
        values.iter().zip(starts).zip(&body.carries.kinds).map(scalar).collect()
    }

    fn require_room(
        &self,
        graph: &mut Graph,
        block: BlockId,
        counter: NodeId,
        otherwise: End,
    ) -> BlockId {
        let is_below = graph.append(
            block,
            Op::CompareInts(IntCC::SignedLessThan),
            &[counter, self.counter.limit],
            None,
        );
        let block = branch(graph, block, is_below, otherwise.clone());
        let has_room = self.has_room(graph, block, counter);
        branch(graph, block, has_room, otherwise)
    }

    /// Whether the loop goes on after a group from a counter, which is not past the limit.
    fn has_room(&self, graph: &mut Graph, block: BlockId, counter: NodeId) -> NodeId {
        let distance =
            graph.append(block, Op::Int(IntOp::Sub), &[self.counter.limit, counter], None);
        let needed =
            graph.word(self.lanes + i64::from(self.counter.going_on == IntCC::SignedLessThan));
        graph.append(
            block,
            Op::CompareInts(IntCC::SignedGreaterThanOrEqual),
            &[distance, needed],
            None,
        )
    }
}

/// Ends a block with a branch. Gives the block in which the flag holds; the other ends `otherwise`.
pub fn branch(graph: &mut Graph, block: BlockId, flag: NodeId, otherwise: End) -> BlockId {
    let [yes, no] = [(); 2].map(|()| graph.add_block());
    (graph[block].end, graph[block].state_at_end) = (End::Branch(flag, [yes, no]), None);
    (graph[no].end, graph[no].is_unlikely) = (otherwise, true);
    yes
}
