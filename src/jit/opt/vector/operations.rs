//! The copy of one node for a round: once for all lanes, on a pair, or lane by lane.

use cranelift::prelude::IntCC;

use super::lanes::{Form, Lanes, Varying};
use crate::jit::graph::{
    Access, FloatOp, IntOp, Interval, Node, NodeId, Op, PairOp, Regions, Rep, Width,
};

/// The bits of a float in whose mantissa an integer of up to 51 bits is just added.
const INTEGER_CARRIER: i64 = 0x4338_0000_0000_0000;
const CARRIED_INTEGERS: Interval = Interval::around_zero((1 << 51) - 64);

impl Lanes<'_> {
    /// Copies a node that stores nothing, for the `active` lanes; the others compute what does no
    /// harm. `None` if it cannot be.
    pub fn widen(&mut self, id: NodeId, active: Option<NodeId>) -> Option<()> {
        let node = self.graph[id].clone();
        self.graph.credit(self.graph.site_of(id));
        let is_shared = !node.args.iter().any(|&arg| matches!(self.form(arg), Form::Varying(_)));
        let form = match node.op {
            op if op.is_call() || op.has_effect() => return None,
            Op::Payload | Op::GuardResult(_) => return None,
            Op::Virtual(_) => return Some(()),
            Op::Poll => return self.poll(&node),
            Op::Pin => self.form(node.args[0]),
            Op::Load(access) => self.load(id, access, active)?,
            Op::Guard(expected) => {
                self.require_truth(node.args[0], expected, active);
                self.form(node.args[1])
            }
            Op::GuardIndex | Op::GuardRange(..) => {
                self.guard_bounds(&node, is_shared, active);
                Form::Uniform(self.graph.word(0))
            }
            Op::Divide(_) if active.is_some() && self.graph.constant(node.args[1]) < Some(1) => {
                return None;
            }
            _ if let Some(form) = self.shared(&node) => form,
            _ => self.varying(id, &node, active),
        };
        self.set(id, form);
        Some(())
    }

    fn poll(&mut self, node: &Node) -> Option<()> {
        let &[address] = &node.args[..] else { return None };
        if self.round == 0 {
            let args = [address, self.graph.word(0)];
            let word = self.node(Op::Load(Access::field(Regions::SIGNALS, Width::Word, 0)), &args);
            // The loop as it was will exit at once, so this needs no way back from there.
            let could_fail = self.can_fail;
            self.require(word, false);
            self.can_fail = could_fail;
        }
        Some(())
    }

    /// Requires a word's truth to be as expected in each active lane.
    pub fn require_truth(&mut self, word: NodeId, expected: bool, active: Option<NodeId>) {
        match self.form(word) {
            Form::Uniform(_) if self.round > 0 && active.is_none() => {}
            Form::Uniform(value) if active.is_none() => self.require(value, expected),
            form if active.is_none() && !form.is_vector() => {
                self.scalars(word).into_iter().for_each(|lane| self.require(lane, expected));
            }
            _ => {
                let mut wrong = self.mask(word);
                if expected {
                    let all = self.splat(-1);
                    wrong = self.pair_int(IntOp::Xor, wrong, all);
                }
                self.forbid(wrong, active);
                // Range analysis may have dropped the guard of an index for the sake of this test.
                if self.graph[word]
                    .args
                    .iter()
                    .any(|&arg| matches!(self.form(arg), Form::Linear(_)))
                {
                    self.settle();
                }
            }
        }
    }

    /// The operands in those lanes that stand for all: the two ends, if nothing varies otherwise.
    fn samples(&mut self, args: &[NodeId], is_shared: bool) -> Vec<Vec<NodeId>> {
        if !is_shared {
            let lanes: Vec<_> = args.iter().map(|&arg| self.scalars(arg)).collect();
            return [0, 1].map(|lane| lanes.iter().map(|both| both[lane]).collect()).into();
        }
        let mut ends: Vec<Vec<NodeId>> = Vec::new();
        for offset in [0, self.count() - 1].into_iter().take(if self.round == 0 { 2 } else { 0 }) {
            let at_end = |&arg: &NodeId| match self.form(arg) {
                Form::Linear(first) => self.with(IntOp::Add, first, offset),
                _ => self.scalars(arg)[0],
            };
            ends.push(args.iter().map(at_end).collect());
        }
        ends.dedup();
        ends
    }

    fn guard_bounds(&mut self, node: &Node, is_shared: bool, active: Option<NodeId>) {
        if let Op::GuardRange(low, high) = node.op
            && self.form(node.args[0]).is_vector()
        {
            let pair = self.pair(node.args[0]);
            if let Some(range) = in_whole_bits(low, high) {
                return self.forbid_beyond(pair, range, active);
            }
            for (cc, bound) in [(IntCC::SignedLessThan, low), (IntCC::SignedGreaterThan, high)] {
                let splat = self.splat(bound);
                match bound {
                    i64::MIN | i64::MAX => {}
                    0 if cc == IntCC::SignedLessThan => self.forbid(pair, active),
                    _ => {
                        let is_beyond = self.on_pairs(PairOp::CompareInts(cc), &[pair, splat]);
                        self.forbid(is_beyond, active);
                    }
                }
            }
            return;
        }
        // A length that moves with the index is not settled by the two ends.
        let is_shared = is_shared
            && !node.args[1..].iter().any(|&len| matches!(self.form(len), Form::Linear(_)));
        self.samples(&node.args, is_shared).into_iter().for_each(|args| self.check(node, &args));
    }

    /// Makes a node's check for one lane, whose operands these are.
    pub fn check(&mut self, node: &Node, args: &[NodeId]) {
        match node.op {
            Op::Guard(expected) => self.require(args[0], expected),
            Op::GuardIndex => self.require_that(IntCC::UnsignedLessThan, args[0], args[1]),
            Op::GuardRange(low, high) => {
                let (cc, number, bound) = match (low, high) {
                    (i64::MIN, _) => (IntCC::SignedLessThanOrEqual, args[0], high),
                    (_, i64::MAX) => (IntCC::SignedGreaterThanOrEqual, args[0], low),
                    _ => (
                        IntCC::UnsignedLessThanOrEqual,
                        self.with(IntOp::Sub, args[0], low),
                        high.wrapping_sub(low),
                    ),
                };
                let bound = self.graph.word(bound);
                self.require_that(cc, number, bound);
            }
            Op::Int(op) if node.check.is_some() => {
                let overflows = self.node(Op::Overflows(op), args);
                self.require(overflows, false);
            }
            _ => {}
        }
    }

    /// A node's form if it is uniform or linear.
    fn shared(&mut self, node: &Node) -> Option<Form> {
        let forms: Vec<Form> = node.args.iter().map(|&arg| self.form(arg)).collect();
        let form: fn(NodeId) -> Form = match (node.op, &forms[..]) {
            _ if forms.iter().all(|form| matches!(form, Form::Uniform(_))) => Form::Uniform,
            (Op::Int(IntOp::Add | IntOp::Sub), [Form::Linear(_), Form::Uniform(_)])
            | (Op::Int(IntOp::Add), [Form::Uniform(_), Form::Linear(_)]) => Form::Linear,
            _ => return None,
        };
        if node.check.is_some() {
            self.samples(&node.args, true).into_iter().for_each(|args| self.check(node, &args));
        }
        let first = |form: &Form| match *form {
            Form::Uniform(value) | Form::Linear(value) => value,
            Form::Varying(_) => unreachable!("no operand varies"),
        };
        if matches!(node.op, Op::Divide(_)) {
            self.settle();
        }
        Some(form(self.node(node.op, &forms.iter().map(first).collect::<Vec<_>>())))
    }

    fn varying(&mut self, id: NodeId, node: &Node, active: Option<NodeId>) -> Form {
        let forms = || node.args.iter().map(|&arg| self.form(arg));
        let is_on_floats = node.rep == Rep::Float || matches!(node.op, Op::CompareFloats(_));
        let (prefers_pairs, has_scalars) =
            (is_on_floats || forms().any(Form::is_vector), !forms().any(Form::is_only_vector));
        let vector = if prefers_pairs { self.on_vectors(id, node, active) } else { None };
        let mut varying = vector.unwrap_or_default();
        if vector.is_none() || (has_scalars && !is_on_floats) {
            if matches!(node.op, Op::Divide(_)) && self.graph.constant(node.args[1]) < Some(1) {
                self.settle();
            }
            let lanes = self.samples(&node.args, false);
            varying.scalars = Some([0, 1].map(|lane| {
                if vector.is_none() {
                    self.check(node, &lanes[lane]);
                }
                self.node(node.op, &lanes[lane])
            }));
        }
        Form::Varying(varying)
    }

    /// The node in a vector register, if the processor has an instruction or two for it.
    fn on_vectors(&mut self, id: NodeId, node: &Node, active: Option<NodeId>) -> Option<Varying> {
        let args = &node.args[..];
        let pairs = |this: &mut Self, args: &[NodeId]| {
            args.iter().map(|&arg| this.pair(arg)).collect::<Vec<_>>()
        };
        let (op, operands) = match node.op {
            Op::Real(FloatOp::MulAdd) => return None,
            Op::Real(_) => (node.op, pairs(self, args)),
            Op::CompareFloats(cc) => (Op::Pair(PairOp::CompareFloats(cc)), pairs(self, args)),
            Op::CompareInts(cc) => (Op::Pair(PairOp::CompareInts(cc)), pairs(self, args)),
            Op::Select => (
                Op::Pair(PairOp::Blend),
                [vec![self.mask(args[0])], pairs(self, &args[1..])].concat(),
            ),
            Op::BitsToFloat | Op::FloatToBits => {
                return Some(Varying { pair: Some(self.pair(args[0])), ..Varying::default() });
            }
            Op::IntToFloat => {
                return Some(Varying { pair: Some(self.floats_of(id)?), ..Varying::default() });
            }
            Op::Int(op) => return self.on_words(id, op, active),
            _ => return None,
        };
        let result = Some(self.node(op, &operands));
        let is_flag = matches!(node.op, Op::CompareFloats(_) | Op::CompareInts(_));
        Some(Varying {
            scalars: None,
            pair: result.filter(|_| !is_flag),
            mask: result.filter(|_| is_flag),
        })
    }

    fn floats_of(&mut self, id: NodeId) -> Option<NodeId> {
        let word = self.graph[id].args[0];
        self.graph.operand_range(id, 0).is_within(CARRIED_INTEGERS).then_some(())?;
        if let Form::Linear(first) = self.form(word) {
            let steps = [0, 1]
                .map(|lane| self.node(Op::Float(((2 * self.round + lane) as f64).to_bits()), &[]));
            let (steps, first) =
                (self.on_pairs(PairOp::Pack, &steps), self.node(Op::IntToFloat, &[first]));
            let first = self.on_pairs(PairOp::Splat, &[first]);
            return Some(self.node(Op::Real(FloatOp::Add), &[first, steps]));
        }
        let (words, carrier) = (self.pair(word), self.splat(INTEGER_CARRIER));
        let carried = self.pair_int(IntOp::Add, words, carrier);
        Some(self.node(Op::Real(FloatOp::Sub), &[carried, carrier]))
    }

    fn on_words(&mut self, id: NodeId, op: IntOp, active: Option<NodeId>) -> Option<Varying> {
        let (&[lhs, rhs], is_checked) = (&self.graph[id].args[..], self.graph[id].check.is_some())
        else {
            return None;
        };
        let is_flag = |word: NodeId| {
            matches!(self.form(word), Form::Varying(Varying { mask: Some(_), .. }))
                || matches!(
                    self.graph[word].op,
                    Op::CompareInts(_) | Op::CompareFloats(_) | Op::Word(0 | 1)
                )
        };
        let result = match op {
            IntOp::And | IntOp::Or | IntOp::Xor if is_flag(lhs) && is_flag(rhs) => {
                let [lhs, rhs] = [lhs, rhs].map(|flag| self.mask(flag));
                return Some(Varying {
                    mask: Some(self.pair_int(op, lhs, rhs)),
                    ..Varying::default()
                });
            }
            IntOp::Mul if is_checked => return None,
            IntOp::Mul => {
                let (word, factor) =
                    if self.graph.constant(lhs).is_some() { (rhs, lhs) } else { (lhs, rhs) };
                let factor =
                    self.graph.constant(factor).filter(|it| matches!(it.count_ones(), 1 | 2))?;
                self.multiply(word, factor)
            }
            IntOp::ShiftLeft | IntOp::ShiftRight => {
                let Form::Uniform(count) = self.form(rhs) else { return None };
                let is_natural =
                    op == IntOp::ShiftRight && self.graph.operand_range(id, 0).low >= 0;
                let pair = self.pair(lhs);
                self.on_pairs(
                    if is_natural { PairOp::ShiftRightUnsigned } else { PairOp::Int(op) },
                    &[pair, count],
                )
            }
            _ => {
                let [a, b] = [lhs, rhs].map(|operand| self.pair(operand));
                let result = self.pair_int(op, a, b);
                if is_checked {
                    // A sum has wrapped if its sign is that of neither term.
                    let [sum, first, second] =
                        if op == IntOp::Add { [result, a, b] } else { [a, result, b] };
                    let [first, second] =
                        [first, second].map(|term| self.pair_int(IntOp::Xor, sum, term));
                    let has_wrapped = self.pair_int(IntOp::And, first, second);
                    self.forbid(has_wrapped, active);
                }
                result
            }
        };
        Some(Varying { pair: Some(result), ..Varying::default() })
    }

    /// By one or two shifts, since there is no product of pairs of words.
    fn multiply(&mut self, word: NodeId, factor: i64) -> NodeId {
        let pair = self.pair(word);
        let [low, high] = [factor.trailing_zeros(), 63 - factor.leading_zeros()].map(|bit| {
            let count = self.graph.word(bit.into());
            if bit == 0 { pair } else { self.pair_int(IntOp::ShiftLeft, pair, count) }
        });
        if low == high { low } else { self.pair_int(IntOp::Add, low, high) }
    }
}

/// A range as its least word and a number of bits, if it is that or is so wide that a part will do.
/// There is at least one bit, so that what is shifted out leaves a word that is not negative.
fn in_whole_bits(low: i64, high: i64) -> Option<(i64, u32)> {
    const WIDE: i64 = 1 << 50;
    let count = high.checked_sub(low).and_then(|span| span.checked_add(1));
    match count.filter(|&count| count > 1 && count.count_ones() == 1) {
        Some(count) => Some((low, count.trailing_zeros())),
        None => (low <= -WIDE && high >= WIDE).then_some((-WIDE, WIDE.trailing_zeros() + 1)),
    }
}
