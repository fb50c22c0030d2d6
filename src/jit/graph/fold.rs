//! Operations whose result is known without running them.

use cranelift::codegen::ir::condcodes::CondCode;
use cranelift::prelude::IntCC;

use super::{FloatOp, Graph, IntOp, Node, NodeId, Op};

impl Graph {
    /// An existing value that a node would give, if there is one.
    pub fn fold(&mut self, node: &Node) -> Option<NodeId> {
        let arg = |position: usize| node.args[position];
        let constant = |position| self.constant(arg(position));
        let number = match node.op {
            Op::Int(op) => return self.fold_int(op, node),
            Op::Overflows(op) => op.checked(constant(0)?, constant(1)?).is_none().into(),
            Op::CompareInts(cc) if arg(0) == arg(1) => compare(cc, 0, 0).into(),
            Op::CompareInts(IntCC::NotEqual)
                if constant(1) == Some(0) && matches!(self[arg(0)].op, Op::CompareInts(_)) =>
            {
                return Some(arg(0));
            }
            Op::CompareInts(cc) => compare(cc, constant(0)?, constant(1)?).into(),
            Op::Select if arg(1) == arg(2) => return Some(arg(1)),
            Op::Select => return Some(arg(if constant(0)? != 0 { 1 } else { 2 })),
            Op::Guard(expected) => return ((constant(0)? != 0) == expected).then(|| arg(1)),
            Op::GuardRange(i64::MIN, i64::MAX) => 0,
            Op::GuardRange(low, high) => (low..=high).contains(&constant(0)?).then_some(0)?,
            Op::GuardIndex => (0..constant(1)?).contains(&constant(0)?).then_some(0)?,
            Op::Real(FloatOp::Add) if self[arg(1)].op == Op::BitsToFloat => {
                let is_negative_zero = self.constant(self[arg(1)].args[0])? == i64::MIN;
                return is_negative_zero.then(|| arg(0));
            }
            Op::BitsToFloat if self[arg(0)].op == Op::FloatToBits => {
                return Some(self[arg(0)].args[0]);
            }
            Op::FloatToBits => match self[arg(0)].op {
                Op::BitsToFloat => return Some(self[arg(0)].args[0]),
                Op::Float(bits) => bits as i64,
                _ => return None,
            },
            _ => return None,
        };
        Some(self.word(number))
    }

    /// Rewrites a test of a choice between two constants as a test of what made the choice. The
    /// tags of floated numbers are chains of such choices.
    pub fn see_through_select(&mut self, id: NodeId) -> Option<()> {
        let Node { op: Op::CompareInts(cc), args, .. } = &self[id] else { return None };
        let Node { op: Op::Select, args: choice, .. } = &self[args[0]] else { return None };
        let Node { op: Op::CompareInts(first_cc), args: first_args, .. } = &self[choice[0]] else {
            return None;
        };
        let holds_for = |arm| Some(compare(*cc, self.constant(arm)?, self.constant(args[1])?));
        let cc = match (holds_for(choice[1])?, holds_for(choice[2])?) {
            (true, false) => *first_cc,
            (false, true) => first_cc.complement(),
            _ => return None,
        };
        (self[id].op, self[id].args) = (Op::CompareInts(cc), first_args.clone());
        Some(())
    }

    /// Rewrites the negation of a comparison as the opposite one, from which ranges can be learned.
    pub fn see_through_negation(&mut self, id: NodeId) -> Option<()> {
        let Node { op: Op::Int(IntOp::Xor), args, .. } = &self[id] else { return None };
        let Node { op: Op::CompareInts(cc), args: compared, .. } = &self[args[0]] else {
            return None;
        };
        self.constant(args[1]).filter(|&mask| mask == 1)?;
        (self[id].op, self[id].args) = (Op::CompareInts(cc.complement()), compared.clone());
        Some(())
    }

    /// A word as another one plus a constant, with wrapping.
    pub fn split_constant(&self, mut word: NodeId) -> (NodeId, i64) {
        let mut sum = 0_i64;
        while let Op::Int(op @ (IntOp::Add | IntOp::Sub)) = self[word].op
            && let Some(constant) = self.constant(self[word].args[1])
        {
            sum = if op == IntOp::Add {
                sum.wrapping_add(constant)
            } else {
                sum.wrapping_sub(constant)
            };
            word = self[word].args[0];
        }
        (word, sum)
    }

    fn fold_int(&mut self, op: IntOp, node: &Node) -> Option<NodeId> {
        let (lhs, rhs) = (node.args[0], node.args[1]);
        match (op, self.constant(lhs), self.constant(rhs)) {
            (_, Some(lhs), Some(rhs)) => op.checked(lhs, rhs).map(|result| self.word(result)),
            (IntOp::Mul | IntOp::And, Some(0), _) | (IntOp::Mul, _, Some(1)) => Some(lhs),
            (IntOp::Mul | IntOp::And, _, Some(0)) | (IntOp::Mul, Some(1), _) => Some(rhs),
            (IntOp::And, _, Some(-1)) | (_, _, Some(0)) => Some(lhs),
            (IntOp::Add | IntOp::Or | IntOp::Xor, Some(0), _) => Some(rhs),
            (IntOp::And, Some(1), _) if matches!(self[rhs].op, Op::CompareInts(_)) => Some(rhs),
            (IntOp::And, _, Some(1)) if matches!(self[lhs].op, Op::CompareInts(_)) => Some(lhs),
            _ => None,
        }
    }
}

impl IntOp {
    /// The least and the greatest left operand with which this right one does not overflow.
    pub fn safe_range(self, rhs: i64) -> Option<(i64, i64)> {
        match self {
            IntOp::Add => Some((i64::MIN.saturating_sub(rhs), i64::MAX.saturating_sub(rhs))),
            IntOp::Sub => Some((i64::MIN.saturating_add(rhs), i64::MAX.saturating_add(rhs))),
            IntOp::Mul if rhs > 0 => Some((i64::MIN / rhs, i64::MAX / rhs)),
            _ => None,
        }
    }

    /// The result, unless it overflows.
    pub fn checked(self, lhs: i64, rhs: i64) -> Option<i64> {
        match self {
            IntOp::Add => lhs.checked_add(rhs),
            IntOp::Sub => lhs.checked_sub(rhs),
            IntOp::Mul => lhs.checked_mul(rhs),
            IntOp::And => Some(lhs & rhs),
            IntOp::Or => Some(lhs | rhs),
            IntOp::Xor => Some(lhs ^ rhs),
            IntOp::ShiftLeft => Some(lhs << (rhs & 63)),
            IntOp::ShiftRight => Some(lhs >> (rhs & 63)),
        }
    }
}

fn compare(cc: IntCC, lhs: i64, rhs: i64) -> bool {
    let (signed, unsigned) = (lhs.cmp(&rhs), (lhs as u64).cmp(&(rhs as u64)));
    match cc {
        IntCC::Equal => signed.is_eq(),
        IntCC::NotEqual => signed.is_ne(),
        IntCC::SignedLessThan => signed.is_lt(),
        IntCC::SignedLessThanOrEqual => signed.is_le(),
        IntCC::SignedGreaterThan => signed.is_gt(),
        IntCC::SignedGreaterThanOrEqual => signed.is_ge(),
        IntCC::UnsignedLessThan => unsigned.is_lt(),
        IntCC::UnsignedLessThanOrEqual => unsigned.is_le(),
        IntCC::UnsignedGreaterThan => unsigned.is_gt(),
        IntCC::UnsignedGreaterThanOrEqual => unsigned.is_ge(),
    }
}
