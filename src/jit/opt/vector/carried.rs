//! Sorts the values that a loop carries from one iteration to the next by how a group can have them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::jit::graph::{BlockId, Cfg, End, FloatOp, Graph, IntOp, NaturalLoop, NodeId, Op};
use crate::jit::opt::running_sum::RunningSum;

#[derive(Clone, Copy, PartialEq)]
pub enum Carried {
    /// It rises by one in each iteration.
    Counter,
    /// A sum of integers, of which each lane has its own part.
    Sum,
    /// The best so far, or what is noted beside that. It seldom changes, so a group guards that it does not.
    Record,
    /// Anything else, such as a float sum. What depends on it is made lane after lane.
    Serial,
}

#[derive(Default)]
pub struct Carries {
    /// For each of the header's parameters.
    pub kinds: Vec<Carried>,
    /// The parts of sums and the guards of their ranges, each with its sum's limit if that is checked.
    pub sums: FxHashMap<NodeId, Option<SumLimit>>,
    /// The choices between a record and something new, each with the record's parameter.
    pub records: FxHashMap<NodeId, NodeId>,
    /// What depends on a serial parameter, with one such.
    pub serial: FxHashMap<NodeId, NodeId>,
}

/// The greatest magnitude that a sum may have. No sum that the program makes can pass it while its
/// start and its two lanes each keep to their share.
#[derive(Clone, Copy)]
pub struct SumLimit(u64);

impl SumLimit {
    /// With a lower one, groups would be given up too often.
    const LEAST: u64 = 1 << 32;

    /// The least value of a lane, and the bits that hold its distance from that.
    pub fn for_lane(self) -> (i64, u32) {
        let bits = self.0.ilog2() - 2;
        (-(1 << bits), bits + 1)
    }

    pub fn for_start(self) -> i64 {
        self.0 as i64 + 2 * self.for_lane().0
    }
}

/// Where a value is chosen: by a select's condition, or at a join.
#[derive(PartialEq, Eq, Hash)]
enum Choice {
    Select(NodeId),
    Join(BlockId),
}

impl Carries {
    pub fn of(graph: &Graph, cfg: &Cfg, shape: &NaturalLoop) -> Carries {
        let (mut carries, params) = (Carries::default(), &graph[shape.header].params);
        let uses = Uses::of(graph, cfg, shape);
        let mut choices: Vec<_> =
            params.iter().map(|&param| choices(graph, &uses, shape, param)).collect();
        // No guard can keep both sides of a choice between two records, as in `second = best`.
        let mut claims = FxHashMap::<NodeId, usize>::default();
        for &node in choices.iter().flatten().flat_map(FxHashMap::keys) {
            *claims.entry(node).or_default() += 1;
        }
        for kept in &mut choices {
            kept.take_if(|kept| kept.keys().any(|node| claims[node] > 1));
        }
        let is_compared = |kept: &&FxHashMap<NodeId, Option<Choice>>| {
            let compares = |op| {
                matches!(
                    op,
                    Op::CompareInts(_)
                        | Op::CompareFloats(_)
                        | Op::Real(FloatOp::Min | FloatOp::Max)
                )
            };
            uses.0.iter().any(|(user, _, operands)| {
                compares(graph[*user].op) && operands.iter().any(|it| kept.contains_key(it))
            })
        };
        let of_records = choices.iter().flatten().filter(is_compared);
        let of_records: FxHashSet<&Choice> =
            of_records.flat_map(|kept| kept.values().flatten()).collect();
        for (&param, kept) in params.iter().zip(&choices) {
            let next = &graph[graph.argument(shape.latches[0], param)];
            let counts = next.op == Op::Int(IntOp::Add)
                && next.args[0] == param
                && graph.constant(next.args[1]) == Some(1);
            let is_only_added = |sum: &RunningSum| {
                graph.jump_args(shape.latches[0]).iter().filter(|&&next| sum.has(next)).count() == 1
                    && uses.0.iter().all(|(user, _, operands)| {
                        sum.has(*user)
                            || sum.limit_of(graph, *user) >= Some(SumLimit::LEAST)
                            || !operands.iter().any(|&it| sum.has(it))
                    })
                    && !shape.blocks.iter().any(
                        |&block| matches!(graph[block].end, End::Branch(test, _) if sum.has(test)),
                    )
            };
            let is_record = |kept: &&FxHashMap<_, Option<Choice>>| {
                kept.values().flatten().all(|it| of_records.contains(it))
            };
            carries.kinds.push(if counts {
                Carried::Counter
            } else if let Some(kept) = kept.as_ref().filter(is_record) {
                carries.records.extend(kept.keys().map(|&choice| (choice, param)));
                Carried::Record
            } else if let Some(sum) = RunningSum::of(graph, cfg, shape, param).filter(is_only_added)
            {
                let limits =
                    shape.nodes(graph).filter_map(|id| Some((id, sum.limit_of(graph, id)?)));
                let (checks, limits): (Vec<_>, Vec<_>) = limits.unzip();
                let limit = limits.into_iter().min().map(SumLimit);
                carries.sums.extend(sum.parts.into_keys().chain(checks).map(|id| (id, limit)));
                Carried::Sum
            } else {
                carries.serial.insert(param, param);
                Carried::Serial
            });
        }
        for (user, _, operands) in &uses.0 {
            let source = operands.iter().find_map(|operand| carries.serial.get(operand).copied());
            carries.serial.extend(Some(*user).zip(source));
        }
        carries
    }
}

/// Each node and each parameter of a join, in order, with its block and its operands.
struct Uses(Vec<(NodeId, BlockId, Vec<NodeId>)>);

impl Uses {
    fn of(graph: &Graph, cfg: &Cfg, shape: &NaturalLoop) -> Uses {
        let mut all = Vec::new();
        for &block in &shape.blocks {
            for &joined in graph[block].params.iter().filter(|_| block != shape.header) {
                let incoming =
                    cfg.predecessors(block).iter().map(|&from| graph.argument(from, joined));
                all.push((joined, block, incoming.collect()));
            }
            let real = graph[block]
                .nodes
                .iter()
                .filter(|&&node| !matches!(graph[node].op, Op::Virtual(_)));
            all.extend(real.map(|&node| (node, block, graph[node].args.to_vec())));
        }
        Uses(all)
    }
}

/// If an iteration either keeps a parameter or replaces it: the values that may be it still, each with
/// where it is chosen.
fn choices(
    graph: &Graph,
    uses: &Uses,
    shape: &NaturalLoop,
    param: NodeId,
) -> Option<FxHashMap<NodeId, Option<Choice>>> {
    let mut kept = FxHashMap::from_iter([(param, None)]);
    for (user, block, operands) in &uses.0 {
        let (choice, alternatives) = match graph[*user].op {
            Op::Param => (Choice::Join(*block), &operands[..]),
            Op::Select => (Choice::Select(operands[0]), &operands[1..]),
            Op::Real(FloatOp::Min | FloatOp::Max) => (Choice::Select(*user), &operands[..]),
            _ => continue,
        };
        match alternatives.iter().filter(|it| kept.contains_key(it)).count() {
            0 => {}
            count => _ = kept.insert(*user, (count < alternatives.len()).then_some(choice)),
        }
    }
    kept.contains_key(&graph.argument(shape.latches[0], param)).then_some(kept)
}
