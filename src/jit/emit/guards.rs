//! Tests that the code after them relies on. Each is told where to go [`Otherwise`].

use cranelift::prelude::{FloatCC, IntCC};

use super::Emitter;
use crate::ir::Site;
use crate::jit::graph::{
    BlockId, Cause, Check, End, FloatOp, IntOp, Motion, NodeId, Op, Snapshot, SnapshotId,
};

/// Where a test that fails goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Otherwise {
    /// To the interpreter. The test is a guard, which passes can move and drop.
    Exit,
    /// To the block that tries the next of an operation's [cases](Emitter::cases). It is a branch.
    NextCase(BlockId),
}

/// An instruction, and the state from which the interpreter would run it.
#[derive(Clone)]
pub struct Origin {
    site: Site,
    state: State,
    /// How far from its instruction that state is.
    motion: Motion,
}

#[derive(Clone)]
enum State {
    /// Most instructions have no check, so this joins the graph only when one needs it.
    Unused(Snapshot),
    Added(SnapshotId),
}

impl Origin {
    pub fn new(site: Site, snapshot: Snapshot) -> Origin {
        Origin { site, state: State::Unused(snapshot), motion: Motion::None }
    }
}

impl From<Check> for Origin {
    fn from(check: Check) -> Origin {
        Origin { site: check.site, state: State::Added(check.snapshot), motion: check.motion }
    }
}

impl Emitter {
    /// An exit to the current origin.
    pub fn check(&mut self, cause: Cause) -> Check {
        let Origin { site, state, motion } = self.origin.take().expect("a check has an origin");
        let snapshot = match state {
            State::Unused(snapshot) => self.graph.add_snapshot(snapshot),
            State::Added(snapshot) => snapshot,
        };
        let check = Check { snapshot, site, cause, motion };
        self.origin = Some(check.into());
        check
    }

    pub fn checked(&mut self, op: Op, args: &[NodeId], cause: Cause) -> NodeId {
        let check = self.check(cause);
        self.graph.append(self.block, op, args, Some(check))
    }

    /// Ends the block with an exit.
    pub fn exit(&mut self, cause: Cause) {
        self.graph[self.block].end = End::Exit(self.check(cause));
    }

    /// Lets passes move checks to the end of this block, where they exit to the current origin.
    pub fn keep_state_at_end(&mut self) {
        self.graph[self.block].state_at_end = Some(self.check(Cause::Service).snapshot);
    }

    /// Exits if the run is interrupted, or if there is no `room` for calls.
    pub fn poll(&mut self, room: Option<NodeId>) -> NodeId {
        let word = self.address(self.graph.addresses.interrupt);
        let args: Vec<_> = [word].into_iter().chain(room).collect();
        self.checked(Op::Poll, &args, Cause::Service)
    }

    /// Goes on only if a condition's truth is as expected. Gives `value` again, in a form that no
    /// pass will use before this point.
    pub fn require_for(
        &mut self,
        value: NodeId,
        (condition, expected): (NodeId, bool),
        cause: Cause,
        otherwise: Otherwise,
    ) -> NodeId {
        let Otherwise::NextCase(next_case) = otherwise else {
            return self.checked(Op::Guard(expected), &[condition, value], cause);
        };
        if self.constant(condition).is_some_and(|truth| (truth != 0) == expected) {
            return value;
        }
        let [if_true, if_false] = self.fork(condition);
        let (passed, failed) = if expected { (if_true, if_false) } else { (if_false, if_true) };
        self.fail_to(failed, next_case);
        self.block = passed;
        self.node(Op::Pin, &[value])
    }

    /// Goes on only if a condition holds. Gives a node for what relies on that to depend on.
    pub fn require(&mut self, condition: NodeId, cause: Cause, otherwise: Otherwise) -> NodeId {
        let nothing = self.word(0);
        self.require_for(nothing, (condition, true), cause, otherwise)
    }

    pub fn require_not(&mut self, condition: NodeId, cause: Cause, otherwise: Otherwise) -> NodeId {
        let nothing = self.word(0);
        self.require_for(nothing, (condition, false), cause, otherwise)
    }

    /// Requires a word to be between two others, inclusive.
    pub fn require_range(
        &mut self,
        number: NodeId,
        (low, high): (i64, i64),
        cause: Cause,
        otherwise: Otherwise,
    ) -> NodeId {
        if otherwise == Otherwise::Exit {
            return self.checked(Op::GuardRange(low, high), &[number], cause);
        }
        let offset = self.int_with(IntOp::Sub, number, low);
        let is_within =
            self.compare_with(IntCC::UnsignedLessThanOrEqual, offset, high.wrapping_sub(low));
        self.require(is_within, cause, otherwise)
    }

    pub fn require_index(&mut self, index: NodeId, len: NodeId, otherwise: Otherwise) -> NodeId {
        if otherwise == Otherwise::Exit {
            return self.checked(Op::GuardIndex, &[index, len], Cause::Index);
        }
        let is_within = self.compare(IntCC::UnsignedLessThan, index, len);
        self.require(is_within, Cause::Index, otherwise)
    }

    pub fn require_finite(&mut self, number: NodeId, otherwise: Otherwise) {
        let magnitude = self.real(FloatOp::Abs, &[number]);
        let is_finite = self.compare_float_with(FloatCC::LessThan, magnitude, f64::INFINITY);
        self.require(is_finite, Cause::Number, otherwise);
    }

    /// A sum, a difference or a product, which is required not to overflow.
    pub fn exact_int(
        &mut self,
        op: IntOp,
        lhs: NodeId,
        rhs: NodeId,
        otherwise: Otherwise,
    ) -> NodeId {
        let range = match (op, self.constant(lhs), self.constant(rhs)) {
            (_, None, Some(constant)) => op.safe_range(constant).map(|range| (lhs, range)),
            (IntOp::Add | IntOp::Mul, Some(constant), None) => {
                op.safe_range(constant).map(|range| (rhs, range))
            }
            _ => None,
        };
        if let Some((operand, range)) = range {
            // Comparing first is cheaper than reading the flag, and keeps no old value alive.
            self.require_range(operand, range, Cause::Overflow, otherwise);
            return self.int(op, lhs, rhs);
        }
        if otherwise == Otherwise::Exit {
            return self.checked(Op::Int(op), &[lhs, rhs], Cause::Overflow);
        }
        let overflows = self.node(Op::Overflows(op), &[lhs, rhs]);
        self.require_not(overflows, Cause::Overflow, otherwise);
        self.int(op, lhs, rhs)
    }
}
