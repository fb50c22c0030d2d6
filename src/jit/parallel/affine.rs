//! Describes a word of a chunk's graph in terms of the counter, and of what the loop does not change.

use dvr_runtime::Value;
use rustc_hash::FxHashMap;

use super::formula::Formula;
use crate::ir::{Operand, Reg, Static};
use crate::jit::graph::{Cfg, Graph, IntOp, NodeId, ObjectOp, Op, Regions, Width};

/// Deeper formulas could grow exponentially.
const MAX_DEPTH: usize = 8;

/// `slope * counter + base + constant`, and perhaps a rest of which nothing is known.
#[derive(Clone, Debug)]
pub struct Affine {
    pub slope: Formula,
    pub base: Formula,
    pub constant: i64,
    pub has_rest: bool,
    /// The counter of the iteration that computes it, if it has a slope.
    pub counter: Option<NodeId>,
}

impl Affine {
    const ZERO: Affine = Affine {
        slope: Formula::Int(0),
        base: Formula::Int(0),
        constant: 0,
        has_rest: false,
        counter: None,
    };
    const UNKNOWN: Affine = Affine { has_rest: true, ..Affine::ZERO };

    pub fn offset(&self) -> Formula {
        self.base.clone().plus(Formula::Int(self.constant))
    }

    /// Its value, if that is the same in every iteration.
    pub fn fixed(&self) -> Option<Formula> {
        (self.counter.is_none() && !self.has_rest).then(|| self.offset())
    }

    fn plus(self, other: Affine) -> Option<Affine> {
        let counter = self.counter.or(other.counter);
        other.counter.is_none_or(|theirs| Some(theirs) == counter).then_some(Affine {
            slope: self.slope.plus(other.slope),
            base: self.base.plus(other.base),
            constant: self.constant.checked_add(other.constant)?,
            has_rest: self.has_rest || other.has_rest,
            counter,
        })
    }

    fn times(self, factor: Formula) -> Option<Affine> {
        let (base, constant) = match factor {
            Formula::Int(number) => (self.base.clone(), self.constant.checked_mul(number)?),
            _ => (self.offset(), 0),
        };
        Some(Affine {
            slope: self.slope.times(factor.clone()),
            base: base.times(factor),
            constant,
            ..self
        })
    }
}

pub struct Describer<'a> {
    pub graph: &'a Graph,
    /// The value with which each parameter of a loop starts.
    starts: FxHashMap<NodeId, NodeId>,
    /// The constants that are lists, by their addresses.
    lists: FxHashMap<i64, Static>,
}

impl<'a> Describer<'a> {
    pub fn new(graph: &'a Graph, cfg: &Cfg, lists: FxHashMap<i64, Static>) -> Describer<'a> {
        let starts = cfg.loops.iter().flat_map(|shape| {
            let params = graph[shape.header].params.iter().copied();
            params.zip(graph.jump_args(shape.preheader).iter().copied())
        });
        Describer { graph, starts: starts.collect(), lists }
    }

    /// The value that a guard passes on.
    pub fn unguarded(&self, node: NodeId) -> NodeId {
        match self.graph[node].op {
            Op::Guard(_) => self.unguarded(self.graph[node].args[1]),
            Op::Pin => self.unguarded(self.graph[node].args[0]),
            Op::Payload if matches!(self.graph[self.graph[node].args[0]].op, Op::Object(_)) => {
                self.graph[node].args[0]
            }
            _ => node,
        }
    }

    /// A list that is the same one in every iteration.
    pub fn fixed_list(&self, list: NodeId) -> Option<Formula> {
        self.list_within(list, MAX_DEPTH)
    }

    pub fn word(&self, node: NodeId) -> Affine {
        self.word_within(node, MAX_DEPTH)
    }

    fn list_within(&self, list: NodeId, depth: usize) -> Option<Formula> {
        match self.graph.constant(self.unguarded(list)) {
            Some(address) => Some(Formula::Operand(Operand::Const(*self.lists.get(&address)?))),
            None => self.word_within(list, depth).fixed(),
        }
    }

    fn word_within(&self, node: NodeId, depth: usize) -> Affine {
        let described =
            depth.checked_sub(1).and_then(|depth| self.describe(self.unguarded(node), depth));
        described.unwrap_or(Affine::UNKNOWN)
    }

    fn describe(&self, id: NodeId, depth: usize) -> Option<Affine> {
        let (graph, args) = (self.graph, &self.graph[id].args);
        let part = |position: usize| self.word_within(args[position], depth);
        let fixed = match graph[id].op {
            _ if graph.chunk_counters.contains(&id) => {
                return Some(Affine { slope: Formula::Int(1), counter: Some(id), ..Affine::ZERO });
            }
            Op::Word(constant) => return Some(Affine { constant, ..Affine::ZERO }),
            Op::Int(IntOp::Add) => return part(0).plus(part(1)),
            Op::Int(IntOp::Sub) => return part(0).plus(part(1).times(Formula::Int(-1))?),
            Op::Int(IntOp::Mul) => {
                let (lhs, rhs) = (part(0), part(1));
                return match rhs.fixed() {
                    Some(factor) => lhs.times(factor),
                    None => rhs.times(lhs.fixed()?),
                };
            }
            // These two are only guesses at where the word lies, which is all that a rest promises.
            Op::Select => return Some(Affine { has_rest: true, ..part(2) }),
            Op::Param => {
                return Some(Affine {
                    has_rest: true,
                    ..self.word_within(*self.starts.get(&id)?, depth)
                });
            }
            Op::Load(access) if access.width == Width::Word => {
                let index = access.offset as usize / size_of::<Value>();
                if access.regions.overlaps(Regions::GLOBALS) {
                    Formula::Operand(Operand::Global(Static::new(index)))
                } else if args[0] == graph[Graph::ENTRY].params[1] {
                    Formula::Operand(Reg::new(index).into())
                } else {
                    return None;
                }
            }
            Op::Object(ObjectOp::Length) => {
                Formula::Length(self.list_within(args[0], depth)?.into())
            }
            Op::Object(ObjectOp::LoadElement(_)) => {
                Formula::Element([self.list_within(args[0], depth)?, part(1).fixed()?].into())
            }
            _ => return None,
        };
        Some(Affine { base: fixed, ..Affine::ZERO })
    }
}
