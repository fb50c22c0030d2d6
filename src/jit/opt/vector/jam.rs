//! Unroll and jam: runs an inner loop for several iterations of the loop around it, side by side. A
//! float sum cannot be reordered, and each of its terms waits for the one before; but the sums of a
//! matrix product do not wait for each other.
//!
//! ```text
//! loop j:                                loop j:
//!     t = 0.0                                if there is no sum for j in the scratch space:
//!     loop k:                   ──▶              loop k: t[0..8] += a[k] * b[k][j..j + 8]
//!         t += a[k] * b[k][j]                t = the sum for j
//!     c[j] = t                               c[j] = t
//! ```
//!
//! The rest of each iteration stays as it is. It runs after the later lanes have made their loads, so
//! these guard that their lists are not one that it stores into. A sum that is kept in `c[j]` itself
//! is stored once, when it is fetched.

use cranelift::prelude::IntCC;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::accesses::{element_size, for_round};
use super::body::usual_blocks;
use super::cost;
use super::lanes::{Form, Lanes};
use super::vectorize::branch;
use crate::jit::graph::{
    Access, BlockId, Cfg, End, FloatOp, Graph, IntOp, NaturalLoop, Node, NodeId, Op, Regions, Rep,
    Widening, Width,
};
use crate::jit::lessons::Lessons;
use crate::jit::native::helpers;
use crate::jit::opt::counter::Counter;
use crate::jit::opt::loops::Loop;

const ROUNDS: usize = 4;
const LANES: i64 = 2 * ROUNDS as i64;
const MAX_NODES: usize = 40;
const MAX_LOOPS: usize = 8;
/// The words of the scratch space: the counter of the first lane, and the last counter from which a
/// group may start. The lanes of each result follow.
const FIRST: Access = Access::field(Regions::SCRATCH, Width::Word, 0);
const LAST_START: Access = Access::field(Regions::SCRATCH, Width::Word, 8);

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    let is_sum = |op| matches!(op, Op::Real(FloatOp::Add | FloatOp::Sub));
    if !graph.nodes.iter().any(|node| is_sum(node.op)) {
        return;
    }
    for _ in 0..MAX_LOOPS {
        let cfg = Cfg::of(graph);
        let has_jammed = cfg.loops.iter().filter(|inner| cfg.is_innermost(inner)).any(|inner| {
            let adds = graph.jump_args(inner.latches[0]).iter().any(|&next| is_sum(graph[next].op));
            let outer = cfg.loops.iter().find(|outer| outer.contains(inner.preheader));
            let nest = outer.filter(|_| adds).and_then(|outer| Nest::of(graph, &cfg, outer, inner));
            nest.and_then(|nest| nest.jam(graph, lessons, &cfg)).is_some()
        });
        if !has_jammed {
            return;
        }
    }
}

struct Nest<'a> {
    outer: Loop<'a>,
    counter: Counter,
    inner: &'a NaturalLoop,
    /// The blocks from the outer header to the inner loop, and the inner loop's own, each in a row.
    before: Vec<BlockId>,
    within: Vec<BlockId>,
    /// The inner loop's last test, and the block after it.
    test: BlockId,
    exit: BlockId,
    /// The inner loop's stores to the outer iteration's own element. Only the last of each counts.
    kept_stores: Vec<NodeId>,
    /// What depends on the outer counter.
    varies: FixedBitSet,
}

impl<'a> Nest<'a> {
    fn of(
        graph: &Graph,
        cfg: &Cfg,
        outer: &'a NaturalLoop,
        inner: &'a NaturalLoop,
    ) -> Option<Nest<'a>> {
        graph[inner.header].loop_site?;
        let outer = Loop::analyze(graph, cfg, outer);
        let counter = outer.counter.filter(|counter| counter.is_unit && counter.rises())?;
        let inner_counter = Counter::of(graph, cfg, inner, &inner.definitions(graph))?;
        let mut before = vec![inner.preheader];
        while before[0] != outer.shape.header {
            let [from] = *cfg.predecessors(before[0]) else { return None };
            before.insert(0, from);
        }
        let (within, test) =
            (usual_blocks(graph, cfg, inner), cfg.predecessors(inner.latches[0])[0]);
        let successors = |block: &BlockId| graph[*block].end.successors().iter().copied();
        let [exit] = inner
            .blocks
            .iter()
            .flat_map(successors)
            .filter(|&to| !inner.contains(to))
            .collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let is_straight = within == inner.blocks
            && within
                .iter()
                .all(|&block| block == test || graph[block].end.successors().len() == 1);
        let is_small = inner.nodes(graph).count() <= MAX_NODES
            && before.iter().map(|&it| graph[it].nodes.len()).sum::<usize>() <= 2 * MAX_NODES;
        let (kept_stores, varies) = (Vec::new(), FixedBitSet::new());
        let mut nest =
            Nest { outer, counter, inner, before, within, test, exit, kept_stores, varies };
        let is_kept = |&id: &NodeId| {
            matches!(graph[id].op, Op::Store(_)) && nest.is_own_element(graph, &graph[id])
        };
        nest.kept_stores = inner.nodes(graph).filter(is_kept).collect();
        nest.find_varying(graph);
        let counts_alike = ![inner_counter.param, inner_counter.limit]
            .iter()
            .any(|it| nest.varies.contains(it.index()));
        let has_one_latch =
            graph[inner.latches[0]].nodes.iter().all(|&id| !graph[id].op.has_effect());
        (is_straight && is_small && counts_alike && has_one_latch).then_some(nest)
    }

    /// Whether an access is to a float that no other iteration of the outer loop reaches by it.
    fn is_own_element(&self, graph: &Graph, node: &Node) -> bool {
        node.op.access().is_some_and(|it| it.width == Width::Float && element_size(it).is_some())
            && graph.list_of(node).is_some()
            && self.outer.is_invariant(node.args[0])
            && node.args[1] == self.counter.param
    }

    fn find_varying(&mut self, graph: &Graph) {
        let mut varies = FixedBitSet::with_capacity(graph.nodes.len());
        varies.insert(self.counter.param.index());
        let mut count = 0;
        while std::mem::replace(&mut count, varies.count_ones(..)) != count {
            for &block in self.before.iter().chain(&self.within) {
                for &id in &graph[block].nodes {
                    varies.set(id.index(), graph[id].args.iter().any(|arg| varies[arg.index()]));
                }
                let End::Jump(target, args) = &graph[block].end else { continue };
                for (param, arg) in graph[*target].params.iter().zip(args) {
                    varies.set(param.index(), varies[param.index()] || varies[arg.index()]);
                }
            }
        }
        self.varies = varies;
    }

    fn jam(&self, graph: &mut Graph, lessons: &Lessons, cfg: &Cfg) -> Option<()> {
        let results = self.results(graph, cfg)?;
        let [setup, start, failed, header] = [(); 4].map(|()| graph.add_block());
        let scratch = graph.append(setup, Op::Scratch(16 + 64 * results.len() as u32), &[], None);
        let mut lanes = Lanes::new(graph, [setup, start, failed], ROUNDS);
        lanes.set(self.counter.param, Form::Linear(self.counter.param));
        let targets = self.before[1..].iter().copied().chain([self.inner.header]);
        for (&block, next) in self.before.iter().zip(targets) {
            self.copy(&mut lanes, block, Some(next))?;
        }
        self.within.iter().try_for_each(|&block| self.keep_apart(&mut lanes, block, true))?;
        lanes.settle();
        let first_values = self.pass(&mut lanes, self.inner.preheader)?;
        lanes.graph[lanes.block].end = End::Jump(header, first_values);
        lanes.enter_loop(header);
        for param in lanes.graph[self.inner.header].params.clone() {
            let varies = self.varies[param.index()];
            for round in 0..if varies { ROUNDS } else { 1 } {
                let own = lanes.add_param(header, param, varies);
                lanes.round = round;
                lanes.set(param, if varies { Form::pair(own) } else { Form::Uniform(own) });
            }
        }
        self.within.iter().try_for_each(|&block| self.copy(&mut lanes, block, None))?;
        lanes.settle();
        let End::Branch(test, [if_true, _]) = lanes.graph[self.test].end else { return None };
        let Form::Uniform(test) = lanes.form(test) else { return None };
        let (next_values, last) = (self.pass(&mut lanes, self.inner.latches[0])?, lanes.block);
        let [again, done] = [(); 2].map(|()| lanes.graph.add_block());
        lanes.graph[last].end = End::Jump(header, next_values);
        let new_cost =
            cost::of_blocks(lanes.graph, &cost::path(lanes.graph, header, last)) / LANES as f64;
        if !lessons.ignores_costs
            && new_cost
                > cost::WORTHWHILE * cost::of_blocks(lanes.graph, &self.within).max(cost::FLOAT_SUM)
        {
            return None;
        }
        let targets = if if_true == self.exit { [done, again] } else { [again, done] };
        lanes.graph[again].end =
            std::mem::replace(&mut lanes.graph[last].end, End::Branch(test, targets));
        lanes.block = done;
        let zero = lanes.graph.word(0);
        for (index, &result) in results.iter().enumerate() {
            for round in 0..ROUNDS {
                lanes.round = round;
                let access = for_round(result_access(index, Width::Word), round);
                let pair = lanes.pair(result);
                lanes.node(Op::Store(access), &[scratch, zero, pair]);
            }
        }
        graph[setup].end = End::Jump(start, Vec::new());
        self.link(graph, cfg, &results, scratch, [setup, done, failed]);
        let site = graph[self.inner.header].loop_site.take()?;
        graph.widenings.push((site, Ok(Widening::Jammed)));
        Some(())
    }

    /// The inner loop's values that are used after it.
    fn results(&self, graph: &Graph, cfg: &Cfg) -> Option<Vec<NodeId>> {
        let (is_own, mut results) = (self.inner.definitions(graph), Vec::new());
        for &block in cfg.order.iter().filter(|&&block| !self.inner.contains(block)) {
            let operands = graph[block]
                .nodes
                .iter()
                .flat_map(|&id| &graph[id].args)
                .chain(graph[block].end.operands());
            let saved = graph.snapshots_in(block).flat_map(|snapshot| graph.saved_by(snapshot));
            results.extend(
                operands.copied().chain(saved).filter(|value| is_own.contains(value.index())),
            );
        }
        let stored = self.kept_stores.iter().map(|&store| graph[store].args[2]);
        results.extend(stored.filter(|value| is_own.contains(value.index())));
        results.sort_unstable();
        results.dedup();
        results.iter().all(|&result| !matches!(graph[result].op, Op::Virtual(_))).then_some(results)
    }

    /// Copies a block for each round, and guards that every lane goes on to the `next`.
    fn copy(&self, lanes: &mut Lanes, block: BlockId, next: Option<BlockId>) -> Option<()> {
        let others = lanes.graph[self.outer.shape.header].params.clone();
        let is_known = |arg: &NodeId| *arg == self.counter.param || !others.contains(arg);
        let is_plain = lanes.graph[block].params.is_empty()
            || [self.outer.shape.header, self.inner.header].contains(&block);
        for round in (0..ROUNDS).filter(|_| is_plain) {
            lanes.round = round;
            for id in lanes.graph[block].nodes.clone() {
                let node = &lanes.graph[id];
                match node.op {
                    // The iteration itself has made these, or will.
                    Op::Virtual(_) | Op::Poll | Op::Store(_) if next.is_some() => {}
                    Op::Store(_) if self.kept_stores.contains(&id) => {}
                    _ if node.args.iter().all(is_known) => lanes.widen(id, None)?,
                    _ => return None,
                }
            }
            if let (End::Branch(test, [if_true, _]), Some(next)) =
                (lanes.graph[block].end.clone(), next)
            {
                is_known(&test).then(|| lanes.require_truth(test, if_true == next, None))?;
            }
        }
        is_plain.then(|| self.keep_apart(lanes, block, false))?
    }

    /// Guards that a block's loads are from no list that the outer loop changes. Those of an inner block
    /// whose lists are found `earlier` than the inner loop are guarded apart from the others.
    fn keep_apart(&self, lanes: &mut Lanes, block: BlockId, earlier: bool) -> Option<()> {
        let graph = &*lanes.graph;
        let (is_inner, mut pairs) = (self.inner.definitions(graph), Vec::new());
        for load in graph[block]
            .nodes
            .iter()
            .map(|&id| &graph[id])
            .filter(|node| matches!(node.op, Op::Load(_)))
        {
            let is_first_read = !self.inner.contains(block) && self.is_own_element(graph, load);
            for id in self.outer.writers_of(graph, load) {
                let writer = &graph[id];
                if is_first_read
                    && writer.op.access() == load.op.access()
                    && writer.args[..2] == load.args[..2]
                    && !self.before.iter().any(|&it| graph[it].nodes.contains(&id))
                {
                    continue;
                }
                let changed = match writer.op {
                    Op::Helper(call)
                        if [&helpers::PUSH, &helpers::REPLACE_ELEMENT].contains(&call.routine) =>
                    {
                        writer.args[0]
                    }
                    _ => graph.list_of(writer)?,
                };
                let read = graph
                    .list_of(load)
                    .filter(|&read| read != changed && self.outer.is_invariant(changed))?;
                if !self.inner.contains(block) || earlier != is_inner.contains(read.index()) {
                    pairs.push([read, changed]);
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        for [read, changed] in pairs {
            let varies = self.varies.contains(read.index());
            for round in 0..if varies { ROUNDS } else { 1 } {
                lanes.round = round;
                for list in lanes.scalars(read).into_iter().take(1 + usize::from(varies)) {
                    lanes.require_that(IntCC::NotEqual, list, changed);
                }
            }
        }
        Some(())
    }

    /// What a jump to the inner header passes, for all the lanes.
    fn pass(&self, lanes: &mut Lanes, from: BlockId) -> Option<Vec<NodeId>> {
        let (params, mut values) = (lanes.graph[self.inner.header].params.clone(), Vec::new());
        for (param, arg) in params.into_iter().zip(lanes.graph.jump_args(from).to_vec()) {
            if arg != self.counter.param
                && lanes.graph[self.outer.shape.header].params.contains(&arg)
            {
                return None;
            }
            let varies = self.varies[param.index()];
            for round in 0..if varies { ROUNDS } else { 1 } {
                lanes.round = round;
                values.push(if varies { lanes.pair(arg) } else { lanes.scalars(arg)[0] });
            }
        }
        Some(values)
    }

    /// Has each iteration take its results from the scratch space, fill that first, or run the old loop.
    fn link(
        &self,
        graph: &mut Graph,
        cfg: &Cfg,
        results: &[NodeId],
        scratch: NodeId,
        [setup, done, failed]: [BlockId; 3],
    ) {
        let (before, counter, zero) = (self.outer.shape.preheader, self.counter, graph.word(0));
        let [fetch, refill, old, old_exit] = [(); 4].map(|()| graph.add_block());
        let to = |block| End::Jump(block, Vec::new());
        let store = |graph: &mut Graph, block, access, word| {
            _ = graph.append(block, Op::Store(access), &[scratch, zero, word], None)
        };
        let merged: FxHashMap<_, _> =
            results.iter().map(|&it| (it, graph.add_param(self.exit, graph[it].rep))).collect();
        let after: Vec<BlockId> =
            cfg.order.iter().copied().filter(|&block| !self.inner.contains(block)).collect();
        graph.substitute_in(&after, &merged);
        if let End::Branch(_, targets) = &mut graph[self.test].end {
            targets
                .iter_mut()
                .filter(|target| **target == self.exit)
                .for_each(|target| *target = old_exit);
        }
        graph[old_exit].end = End::Jump(self.exit, results.to_vec());

        graph[setup].nodes.retain(|&node| node != scratch);
        graph[before].nodes.push(scratch);
        let none_yet = graph.append_with(before, IntOp::Sub, counter.start, LANES);
        store(graph, before, FIRST, none_yet);
        // This wraps only for a limit that the counter is not below, which the next test sees to.
        let spare = LANES - 1 + i64::from(counter.going_on == IntCC::SignedLessThan);
        let last_start = graph.append_with(before, IntOp::Sub, counter.limit, spare);
        let least = graph.word(i64::MIN);
        let fits = graph.append(
            before,
            Op::CompareInts(IntCC::SignedLessThan),
            &[last_start, counter.limit],
            None,
        );
        let last_start = graph.append(before, Op::Select, &[fits, last_start, least], None);
        store(graph, before, LAST_START, last_start);

        let entry = self.inner.preheader;
        (graph[old].end, graph[old].state_at_end) = (graph[entry].end.clone(), None);
        let first = graph.append(entry, Op::Load(FIRST), &[scratch, zero], None);
        let operands = [
            graph.append(entry, Op::Int(IntOp::Sub), &[counter.param, first], None),
            graph.word(LANES),
        ];
        let is_there =
            graph.append(entry, Op::CompareInts(IntCC::UnsignedLessThan), &operands, None);
        let hit = branch(graph, entry, is_there, to(refill));
        graph[hit].end = End::Jump(fetch, vec![operands[0]]);
        let last_start = graph.append(refill, Op::Load(LAST_START), &[scratch, zero], None);
        let operands = [graph.append_with(refill, IntOp::Sub, counter.param, 1), last_start];
        let has_room =
            graph.append(refill, Op::CompareInts(IntCC::SignedLessThan), &operands, None);
        let roomy = branch(graph, refill, has_room, to(old));
        graph[roomy].end = to(setup);
        store(graph, done, FIRST, counter.param);
        graph[done].end = End::Jump(fetch, vec![zero]);
        store(graph, failed, LAST_START, least);
        (graph[failed].end, graph[failed].is_cold) = (to(old), true);

        let lane = graph.add_param(fetch, Rep::Word);
        let load = |(index, &result): (usize, &NodeId)| {
            let width = if graph[result].rep == Rep::Float { Width::Float } else { Width::Word };
            graph.append(fetch, Op::Load(result_access(index, width)), &[scratch, lane], None)
        };
        let fetched: Vec<NodeId> = results.iter().enumerate().map(load).collect();
        for &store in &self.kept_stores {
            let Node { op, mut args, .. } = graph[store].clone();
            args[2] = results.binary_search(&args[2]).map_or(args[2], |index| fetched[index]);
            graph.append(fetch, op, &args, None);
        }
        graph[fetch].end = End::Jump(self.exit, fetched);
    }
}

fn result_access(index: usize, width: Width) -> Access {
    Access { offset: 16 + 64 * index as i32, ..Access::item(Regions::SCRATCH, width) }
}
