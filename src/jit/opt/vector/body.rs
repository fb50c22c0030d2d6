//! One round of a loop's body. Both sides of a branch run, each for the lanes that take it, and a
//! join blends their values.

use cranelift::prelude::{FloatCC, IntCC};
use rustc_hash::FxHashMap;

use super::accesses::Stored;
use super::carried::Carries;
use super::lanes::{Form, Lanes};
use crate::ir::Site;
use crate::jit::graph::{
    BlockId, Cfg, End, FloatOp, Graph, IntOp, NaturalLoop, NodeId, Op, PairOp, Regions, Rep,
};
use crate::jit::obstacle::Obstacle;

/// The lanes that are on some path; `None` for all.
type Active = Option<NodeId>;

pub struct Body<'a> {
    pub cfg: &'a Cfg,
    pub shape: &'a NaturalLoop,
    /// The blocks that a group runs. It is given up if a lane would go to any other.
    pub blocks: Vec<BlockId>,
    pub carries: Carries,
}

/// What a round has left to do.
#[derive(Default)]
pub struct Round {
    pub stores: Vec<Stored>,
    /// The stores of variables, which only the last lane need make.
    pub last_stores: Vec<NodeId>,
    /// The lanes that come to each block, by the block that they come from.
    arrivals: FxHashMap<BlockId, Vec<(BlockId, Active)>>,
    serial: Vec<(NodeId, BlockId)>,
}

/// The frequent blocks of a loop, less those that only lead to others.
pub fn usual_blocks(graph: &Graph, cfg: &Cfg, shape: &NaturalLoop) -> Vec<BlockId> {
    let mut usual = vec![shape.latches[0]];
    for &block in shape.frequent_blocks(graph, cfg).iter().rev() {
        if block != usual[0] && graph[block].end.successors().iter().any(|to| usual.contains(to)) {
            usual.push(block);
        }
    }
    usual.reverse();
    usual
}

impl Body<'_> {
    pub fn round(&self, lanes: &mut Lanes) -> Result<Round, Obstacle> {
        let mut round = Round::default();
        for &block in &self.blocks {
            let arrivals = round.arrivals.get(&block).cloned().unwrap_or_default();
            if arrivals.is_empty() && block != self.shape.header {
                continue;
            }
            let is_always = self.cfg.dominates(block, self.shape.latches[0]);
            let masks = arrivals
                .iter()
                .map(|arrival| arrival.1)
                .collect::<Option<Vec<_>>>()
                .filter(|_| !is_always);
            let active = masks
                .and_then(|masks| masks.into_iter().reduce(|a, b| lanes.pair_int(IntOp::Or, a, b)));
            let joined = lanes.graph[block].params.iter().filter(|_| block != self.shape.header);
            for id in joined.chain(&lanes.graph[block].nodes).copied().collect::<Vec<_>>() {
                if self.carries.serial.contains_key(&id) {
                    round.serial.push((id, block));
                    self.check_serial(lanes, id, active)?;
                } else if lanes.graph[id].op == Op::Param {
                    self.join(lanes, id, &arrivals);
                } else {
                    let stores = matches!(lanes.graph[id].op, Op::Store(_));
                    self.node(lanes, &mut round, id, active).ok_or(if stores {
                        Obstacle::Scatters
                    } else {
                        Obstacle::NoGain
                    })?;
                }
            }
            self.leave(lanes, &mut round, block, active)?;
        }
        Ok(round)
    }

    fn node(&self, lanes: &mut Lanes, round: &mut Round, id: NodeId, active: Active) -> Option<()> {
        let node = lanes.graph[id].clone();
        match node.op {
            _ if self.carries.records.contains_key(&id) => self.keep_record(lanes, id, active),
            Op::GuardRange(..) if self.carries.sums.contains_key(&id) => {
                let nothing = lanes.graph.word(0);
                lanes.set(id, Form::Uniform(nothing));
            }
            Op::Int(op) if let Some(limit) = self.carries.sums.get(&id) => {
                let [lhs, rhs] = [0, 1].map(|position| lanes.pair(node.args[position]));
                let sums = lanes.pair_int(op, lhs, rhs);
                if let Some(limit) = limit {
                    lanes.forbid_beyond(sums, limit.for_lane(), None);
                }
                lanes.set(id, Form::pair(sums));
            }
            Op::Store(access) if access.regions.overlaps(Regions::VARIABLES) => match active {
                Some(active) => lanes.forbid(active, None),
                None => round.last_stores.push(id),
            },
            Op::Store(_) => lanes.prepare_store(id, active, &mut round.stores)?,
            _ => lanes.widen(id, active)?,
        }
        Some(())
    }

    /// Guards that a choice keeps the record.
    fn keep_record(&self, lanes: &mut Lanes, id: NodeId, active: Active) {
        let (node, record) = (lanes.graph[id].clone(), self.carries.records[&id]);
        let is_kept =
            |position: usize| self.carries.records.get(&node.args[position]) == Some(&record);
        match node.op {
            Op::Select if is_kept(1) && is_kept(2) => {}
            Op::Select => lanes.require_truth(node.args[0], is_kept(1), active),
            op => {
                let [new, old] =
                    if is_kept(0) { [1, 0] } else { [0, 1] }.map(|at| lanes.pair(node.args[at]));
                let cc = if op == Op::Real(FloatOp::Max) {
                    FloatCC::LessThan
                } else {
                    FloatCC::GreaterThan
                };
                let is_worse = lanes.on_pairs(PairOp::CompareFloats(cc), &[new, old]);
                let differs = lanes.on_pairs(PairOp::CompareInts(IntCC::NotEqual), &[new, old]);
                let may_replace = lanes.on_pairs(PairOp::AndNot, &[differs, is_worse]);
                lanes.forbid(may_replace, active);
            }
        }
        lanes.set(id, lanes.form(record));
    }

    fn join(&self, lanes: &mut Lanes, id: NodeId, arrivals: &[(BlockId, Active)]) {
        let values: Vec<_> = arrivals
            .iter()
            .map(|&(from, active)| (lanes.graph.argument(from, id), active))
            .collect();
        if let Some(&record) = self.carries.records.get(&id) {
            for &(_, active) in
                values.iter().filter(|(value, _)| self.carries.records.get(value) != Some(&record))
            {
                let active = active.unwrap_or_else(|| lanes.splat(-1));
                lanes.forbid(active, None);
            }
            return lanes.set(id, lanes.form(record));
        }
        let (&(last, _), others) = values.split_last().expect("some lanes arrive");
        if others.is_empty() {
            return lanes.set(id, lanes.form(last));
        }
        let mut blended = lanes.pair(last);
        for &(value, active) in others {
            let operands = [active.expect("other lanes arrive too"), lanes.pair(value), blended];
            blended = lanes.on_pairs(PairOp::Blend, &operands);
        }
        lanes.set(id, Form::pair(blended));
    }

    fn leave(
        &self,
        lanes: &mut Lanes,
        round: &mut Round,
        block: BlockId,
        active: Active,
    ) -> Result<(), Obstacle> {
        let mut arrive =
            |target, active| round.arrivals.entry(target).or_default().push((block, active));
        match lanes.graph[block].end {
            // The loop has room for the whole group.
            End::Branch(..) if *self.cfg.predecessors(self.shape.latches[0]) == [block] => {
                arrive(self.shape.latches[0], active)
            }
            End::Branch(test, _) if let Some(&source) = self.carries.serial.get(&test) => {
                return Err(carried(lanes.graph, source));
            }
            End::Branch(test, targets) => match targets.map(|target| self.blocks.contains(&target))
            {
                [true, true] => {
                    let (mask, all) = (lanes.mask(test), active.unwrap_or_else(|| lanes.splat(-1)));
                    arrive(
                        targets[0],
                        Some(
                            active.map_or(mask, |active| lanes.pair_int(IntOp::And, active, mask)),
                        ),
                    );
                    arrive(targets[1], Some(lanes.on_pairs(PairOp::AndNot, &[all, mask])));
                }
                [expected, _] => {
                    lanes.require_truth(test, expected, active);
                    arrive(targets[usize::from(!expected)], active);
                }
            },
            End::Jump(target, _) if target != self.shape.header => arrive(target, active),
            _ => {}
        }
        Ok(())
    }

    fn check_serial(&self, lanes: &mut Lanes, id: NodeId, active: Active) -> Result<(), Obstacle> {
        let node = &lanes.graph[id];
        let is_fit = match node.op {
            Op::Store(access) => access.regions.overlaps(Regions::VARIABLES) && active.is_none(),
            Op::Divide(_) => lanes.graph.constant(node.args[1]) > Some(0),
            Op::Param | Op::Pin => true,
            op => op.is_pure() && !op.is_call(),
        };
        let is_assumed =
            self.carries.records.contains_key(&id) || self.carries.sums.contains_key(&id);
        if is_fit && !is_assumed {
            Ok(())
        } else {
            Err(carried(lanes.graph, self.carries.serial[&id]))
        }
    }

    /// Makes the serial nodes for one lane of a round. `values` has the serial parameters' values, and
    /// gets those of the nodes.
    pub fn serial_lane(
        &self,
        lanes: &mut Lanes,
        round: &mut Round,
        lane: usize,
        values: &mut FxHashMap<NodeId, NodeId>,
    ) {
        for &(id, block) in &round.serial {
            let node = lanes.graph[id].clone();
            let value = |lanes: &mut Lanes, node| {
                values.get(&node).copied().unwrap_or_else(|| lanes.scalars(node)[lane])
            };
            let args: Vec<NodeId> = node.args.iter().map(|&arg| value(lanes, arg)).collect();
            lanes.check(&node, &args);
            let result = match node.op {
                Op::Param => {
                    let mut chosen = None;
                    for &(from, active) in round.arrivals[&block].iter().rev() {
                        let own = value(lanes, lanes.graph.argument(from, id));
                        chosen = Some(chosen.zip(active).map_or(own, |(other, active)| {
                            let is_active =
                                lanes.on_pairs(PairOp::Lane(lane as u8, Rep::Word), &[active]);
                            lanes.node(Op::Select, &[is_active, own, other])
                        }));
                    }
                    chosen.expect("some lanes arrive")
                }
                Op::Store(_) => {
                    round.last_stores.push(id);
                    continue;
                }
                Op::Pin => args[0],
                Op::Guard(_) => args[1],
                Op::GuardIndex | Op::GuardRange(..) => lanes.graph.word(0),
                op => lanes.node(op, &args),
            };
            values.insert(id, result);
        }
    }
}

/// The instruction that a node most likely belongs to. A call's check comes after it.
pub fn site_near(graph: &Graph, block: BlockId, id: NodeId) -> Option<Site> {
    let nodes = &graph[block].nodes;
    let (before, after) = nodes.split_at(nodes.iter().position(|&node| node == id)?);
    after.iter().chain(before.iter().rev()).find_map(|&node| Some(graph[node].check?.site))
}

pub fn carried(graph: &Graph, param: NodeId) -> Obstacle {
    graph
        .variables
        .get(&param)
        .map_or(Obstacle::Overlaps, |&(function, place)| Obstacle::Carried(function, place))
}
