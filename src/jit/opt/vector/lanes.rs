//! The forms that a value of a loop takes across the lanes of a group, and the ways between them.
//!
//! A value may be built in more than one form. Dead code elimination drops those that nothing uses.

use std::collections::BTreeMap;

use cranelift::prelude::IntCC;
use rustc_hash::FxHashMap;

use crate::jit::graph::{BlockId, End, Graph, IntOp, NodeId, Op, PairOp, Rep};

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// It is this in every lane.
    Uniform(NodeId),
    /// It is this in the first lane, and one more in each next.
    Linear(NodeId),
    Varying(Varying),
}

/// The two lanes of one round.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Varying {
    pub scalars: Option<[NodeId; 2]>,
    pub pair: Option<NodeId>,
    /// If it is a flag.
    pub mask: Option<NodeId>,
}

impl Form {
    pub fn scalars(scalars: [NodeId; 2]) -> Form {
        Form::Varying(Varying { scalars: Some(scalars), ..Varying::default() })
    }

    pub fn pair(pair: NodeId) -> Form {
        Form::Varying(Varying { pair: Some(pair), ..Varying::default() })
    }

    /// Whether it comes in a vector register, and whether it comes in no other.
    pub fn is_vector(self) -> bool {
        matches!(self, Form::Varying(it) if it.pair.or(it.mask).is_some())
    }

    pub fn is_only_vector(self) -> bool {
        matches!(self, Form::Varying(Varying { scalars: None, .. }))
    }
}

/// Builds the code of a group.
pub struct Lanes<'a> {
    pub graph: &'a mut Graph,
    /// Where nodes are appended.
    pub block: BlockId,
    /// Where those go that need only what was made before `first_varying`.
    setup: BlockId,
    first_varying: usize,
    /// Where a group goes that is given up, and whether any can be.
    fallback: BlockId,
    pub can_fail: bool,
    pub rounds: usize,
    pub round: usize,
    /// By node and round. The forms that all rounds share are under the first.
    forms: FxHashMap<(NodeId, usize), Form>,
    /// The pure nodes that have been made, so that each is made once.
    made: FxHashMap<(Op, Vec<NodeId>), NodeId>,
    /// For each access to bytes: the group's bytes, the even ones in one lane and the odd in the other.
    pub(super) byte_loads: FxHashMap<NodeId, NodeId>,
    /// Has a lane's highest bit set if that has failed a guard which is yet to be acted on.
    failures: Option<NodeId>,
    /// For some numbers of bits: a pair that has a higher one if a lane has left its range.
    excesses: BTreeMap<u32, NodeId>,
}

impl<'a> Lanes<'a> {
    pub fn new(
        graph: &'a mut Graph,
        [setup, block, fallback]: [BlockId; 3],
        rounds: usize,
    ) -> Lanes<'a> {
        Lanes {
            first_varying: graph.nodes.len(),
            graph,
            block,
            setup,
            fallback,
            can_fail: false,
            rounds,
            round: 0,
            forms: FxHashMap::default(),
            made: FxHashMap::default(),
            byte_loads: FxHashMap::default(),
            failures: None,
            excesses: BTreeMap::new(),
        }
    }

    pub fn count(&self) -> i64 {
        2 * self.rounds as i64
    }

    /// Goes on in the header of a loop, before which the current block will stand.
    pub fn enter_loop(&mut self, header: BlockId) {
        (self.setup, self.block, self.first_varying) = (self.block, header, self.graph.nodes.len());
    }

    pub fn form(&self, node: NodeId) -> Form {
        let shared = || self.forms.get(&(node, 0)).filter(|form| !matches!(form, Form::Varying(_)));
        self.forms.get(&(node, self.round)).or_else(shared).copied().unwrap_or(Form::Uniform(node))
    }

    pub fn set(&mut self, node: NodeId, form: Form) {
        self.forms.insert((node, self.round), form);
    }

    /// Appends a node, unless it is pure and has been made already.
    pub fn node(&mut self, op: Op, args: &[NodeId]) -> NodeId {
        if !op.is_pure() {
            return self.graph.append(self.block, op, args, None);
        }
        let is_early = |&arg: &NodeId| {
            arg.index() < self.first_varying
                || self.graph.constant(arg).is_some()
                || self.graph[self.setup].nodes.contains(&arg)
        };
        let may_trap = matches!(op, Op::Divide(_));
        let block = if args.iter().all(is_early) && !may_trap { self.setup } else { self.block };
        *self
            .made
            .entry((op, args.to_vec()))
            .or_insert_with(|| self.graph.append(block, op, args, None))
    }

    pub fn with(&mut self, op: IntOp, word: NodeId, constant: i64) -> NodeId {
        let constant = self.graph.word(constant);
        self.node(Op::Int(op), &[word, constant])
    }

    pub fn on_pairs(&mut self, op: PairOp, args: &[NodeId]) -> NodeId {
        self.node(Op::Pair(op), args)
    }

    pub fn pair_int(&mut self, op: IntOp, lhs: NodeId, rhs: NodeId) -> NodeId {
        self.on_pairs(PairOp::Int(op), &[lhs, rhs])
    }

    pub fn splat(&mut self, constant: i64) -> NodeId {
        let constant = self.graph.word(constant);
        self.on_pairs(PairOp::Splat, &[constant])
    }

    pub fn scalars(&mut self, node: NodeId) -> [NodeId; 2] {
        match self.form(node) {
            Form::Uniform(value) => [value; 2],
            Form::Linear(first) => {
                [0, 1].map(|lane| self.with(IntOp::Add, first, 2 * self.round as i64 + lane))
            }
            Form::Varying(Varying { scalars: Some(scalars), .. }) => scalars,
            Form::Varying(_) => {
                let (pair, rep) = (self.pair(node), self.graph[node].rep);
                [0, 1].map(|lane| self.on_pairs(PairOp::Lane(lane, rep), &[pair]))
            }
        }
    }

    pub fn pair(&mut self, node: NodeId) -> NodeId {
        match self.form(node) {
            Form::Uniform(value) => self.on_pairs(PairOp::Splat, &[value]),
            Form::Linear(first) => {
                let steps = [0, 1].map(|lane| self.graph.word(2 * self.round as i64 + lane));
                let (steps, first) =
                    (self.on_pairs(PairOp::Pack, &steps), self.on_pairs(PairOp::Splat, &[first]));
                self.pair_int(IntOp::Add, first, steps)
            }
            Form::Varying(Varying { pair: Some(pair), .. }) => pair,
            Form::Varying(Varying { mask: Some(mask), .. }) => {
                let shift = self.graph.word(63);
                self.on_pairs(PairOp::ShiftRightUnsigned, &[mask, shift])
            }
            Form::Varying(_) => {
                let scalars = self.scalars(node);
                self.on_pairs(PairOp::Pack, &scalars)
            }
        }
    }

    /// The lanes in which a word is not 0.
    pub fn mask(&mut self, node: NodeId) -> NodeId {
        if let Form::Varying(Varying { mask: Some(mask), .. }) = self.form(node) {
            return mask;
        }
        let (cc, [lhs, rhs]) = match (self.graph[node].op, &self.graph[node].args[..]) {
            (Op::CompareInts(cc), &[lhs, rhs]) => (cc, [lhs, rhs]),
            _ => (IntCC::NotEqual, [node, self.graph.word(0)]),
        };
        let pairs = [lhs, rhs].map(|operand| self.pair(operand));
        self.on_pairs(PairOp::CompareInts(cc), &pairs)
    }

    /// Gives the group up at once unless a word's truth is as expected.
    pub fn require(&mut self, word: NodeId, expected: bool) {
        if self.graph.constant(word).is_some_and(|truth| (truth != 0) == expected) {
            return;
        }
        let [passed, failed] = [(); 2].map(|()| self.graph.add_block());
        self.graph[self.block].end =
            End::Branch(word, if expected { [passed, failed] } else { [failed, passed] });
        (self.graph[failed].end, self.graph[failed].is_cold) =
            (End::Jump(self.fallback, Vec::new()), true);
        (self.block, self.can_fail) = (passed, true);
    }

    pub fn require_that(&mut self, cc: IntCC, lhs: NodeId, rhs: NodeId) {
        let holds = self.node(Op::CompareInts(cc), &[lhs, rhs]);
        self.require(holds, true);
    }

    /// Gives the group up, by the next [`Lanes::settle`], if an `active` lane has its highest bit set.
    pub fn forbid(&mut self, signs: NodeId, active: Option<NodeId>) {
        let signs = active.map_or(signs, |active| self.pair_int(IntOp::And, signs, active));
        self.failures =
            Some(self.failures.map_or(signs, |earlier| self.pair_int(IntOp::Or, earlier, signs)));
    }

    /// As [`Lanes::forbid`], for lanes that are below `least` or need more than so many bits from there.
    /// All such tests of one width share their last steps.
    pub fn forbid_beyond(
        &mut self,
        mut pair: NodeId,
        (least, bits): (i64, u32),
        active: Option<NodeId>,
    ) {
        if least != 0 {
            let least = self.splat(least);
            pair = self.pair_int(IntOp::Sub, pair, least);
        }
        for (op, other) in [(IntOp::And, active), (IntOp::Or, self.excesses.get(&bits).copied())] {
            pair = other.map_or(pair, |other| self.pair_int(op, pair, other));
        }
        self.excesses.insert(bits, pair);
    }

    /// Acts on all that has been forbidden so far.
    pub fn settle(&mut self) {
        for (bits, excess) in std::mem::take(&mut self.excesses) {
            let (shift, zero) = (self.graph.word(bits.into()), self.splat(0));
            let high_bits = self.on_pairs(PairOp::ShiftRightUnsigned, &[excess, shift]);
            let negated = self.pair_int(IntOp::Sub, zero, high_bits);
            self.forbid(negated, None);
        }
        if let Some(failures) = self.failures.take() {
            let any = self.on_pairs(PairOp::Signs, &[failures]);
            self.require(any, false);
        }
    }

    /// Adds a parameter to a block, as a pair if it is for a value that varies.
    pub fn add_param(&mut self, block: BlockId, like: NodeId, varies: bool) -> NodeId {
        let rep = if varies { Rep::Pair } else { self.graph[like].rep };
        self.graph.add_param(block, rep)
    }
}
