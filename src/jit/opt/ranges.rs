//! Range analysis: finds an interval for each word, and drops the overflow checks, guards and sign
//! fix-ups that the intervals make needless. Exact integers would otherwise pay for a check at
//! every sum.
//!
//! ```text
//! r = rem x, 10                          r = rem x, 10
//! guard_range r, min, max - 1   ──▶      s = add r, 1
//! s = add r, 1
//! ```
//!
//! A walk down the dominator tree narrows intervals by each branch and guard that it passes. What
//! comes back to a loop's header is taken from the walk before: it is widened until it holds, and
//! then narrowed again.

use cranelift::codegen::ir::condcodes::CondCode;
use cranelift::prelude::IntCC;
use rustc_hash::FxHashMap;

use crate::jit::graph::{
    BlockId, Cfg, Division, End, Graph, IntOp, Interval, Node, NodeId, Op, Width,
};
use crate::jit::lessons::Lessons;

const MAX_WIDENINGS: usize = 16;
const NARROWINGS: usize = 2;

pub fn run(graph: &mut Graph, _: &Lessons) {
    let cfg = Cfg::of(graph);
    let mut analysis = Analysis {
        intervals: vec![Interval::FULL; graph.nodes.len()],
        graph,
        cfg: &cfg,
        undo: Vec::new(),
        forward: FxHashMap::default(),
        backward: FxHashMap::default(),
        assumed: FxHashMap::default(),
        rewrites: false,
    };
    if !(0..MAX_WIDENINGS).any(|_| analysis.widen()) {
        return;
    }
    for _ in 0..NARROWINGS {
        analysis.assumed = std::mem::take(&mut analysis.backward);
        analysis.walk();
    }
    analysis.rewrites = true;
    analysis.walk();
    graph.apply_replacements();
}

struct Analysis<'a> {
    graph: &'a mut Graph,
    cfg: &'a Cfg,
    /// Of each node, at the current point.
    intervals: Vec<Interval>,
    undo: Vec<(NodeId, Interval)>,
    /// What this walk has passed to each parameter, along forward edges and along back edges.
    forward: FxHashMap<NodeId, Interval>,
    backward: FxHashMap<NodeId, Interval>,
    /// What the back edges are taken to pass.
    assumed: FxHashMap<NodeId, Interval>,
    rewrites: bool,
}

impl Analysis<'_> {
    /// Walks once, and says whether what was assumed has held.
    fn widen(&mut self) -> bool {
        self.walk();
        let mut has_held = true;
        for (&param, &found) in &self.backward {
            let assumed = self.assumed.get(&param).copied();
            if assumed.is_none_or(|assumed| !found.is_within(assumed)) {
                let start = assumed.or(self.forward.get(&param).copied()).unwrap_or(found);
                self.assumed.insert(param, start.widen(found));
                has_held = false;
            }
        }
        has_held
    }

    fn walk(&mut self) {
        self.forward.clear();
        self.backward.clear();
        self.visit(Graph::ENTRY);
    }

    fn visit(&mut self, block: BlockId) {
        let checkpoint = self.undo.len();
        for &param in &self.graph[block].params {
            let entering = self.forward.get(&param).copied().unwrap_or(Interval::FULL);
            self.intervals[param.index()] =
                self.assumed.get(&param).map_or(entering, |&back| back.join(entering));
        }
        if let [from] = *self.cfg.predecessors(block)
            && let End::Branch(condition, [if_true, _]) = self.graph[from].end
        {
            self.assume(condition, block == if_true);
        }
        for id in self.graph[block].nodes.clone() {
            let node = self.graph[id].clone();
            self.intervals[id.index()] = self.evaluate(&node);
            if self.rewrites {
                self.rewrite(id, &node);
            }
            self.learn(&node);
        }
        self.pass_arguments(block);
        for &child in self.cfg.dominated(block) {
            self.visit(child);
        }
        for (node, interval) in self.undo.drain(checkpoint..).rev() {
            self.intervals[node.index()] = interval;
        }
    }

    fn pass_arguments(&mut self, block: BlockId) {
        let End::Jump(target, args) = &self.graph[block].end else { return };
        for (&param, &arg) in self.graph[*target].params.iter().zip(args) {
            let passed = self.of(arg);
            let table = if self.cfg.is_back_edge(block, *target) {
                &mut self.backward
            } else {
                &mut self.forward
            };
            table.entry(param).and_modify(|known| *known = known.join(passed)).or_insert(passed);
        }
    }

    fn of(&self, node: NodeId) -> Interval {
        self.graph.constant(node).map_or_else(|| self.intervals[node.index()], Interval::only)
    }

    fn evaluate(&self, node: &Node) -> Interval {
        let arg = |position: usize| self.of(node.args[position]);
        match node.op {
            Op::Int(op) => match arg(0).apply(op, arg(1)) {
                (_, true) if node.check.is_none() => Interval::FULL,
                (results, _) if op == IntOp::Mul && node.args[0] == node.args[1] => {
                    results.meet(Interval::NATURAL)
                }
                (results, _) => results,
            },
            Op::Overflows(op) => Interval::new(0, arg(0).apply(op, arg(1)).1.into()),
            Op::Divide(division) => arg(0).divide(division, arg(1)),
            Op::CompareInts(cc) if arg(0).always(cc, arg(1)) => Interval::only(1),
            Op::CompareInts(cc) if arg(0).always(cc.complement(), arg(1)) => Interval::only(0),
            Op::CompareInts(_) | Op::CompareFloats(_) => Interval::FLAG,
            Op::Select => arg(1).join(arg(2)),
            Op::Load(access) if access.width == Width::Byte => Interval::new(0, u8::MAX.into()),
            Op::Load(access) if access.width == Width::Half => Interval::new(0, u32::MAX.into()),
            Op::Guard(_) => arg(1),
            Op::Pin => arg(0),
            _ => Interval::FULL,
        }
    }

    /// Narrows intervals by the fact that a guard has passed.
    fn learn(&mut self, node: &Node) {
        match node.op {
            Op::Guard(expected) => self.assume(node.args[0], expected),
            Op::GuardRange(low, high) => self.narrow(node.args[0], Interval::new(low, high)),
            Op::GuardIndex => {
                self.assume_comparison(IntCC::UnsignedLessThan, node.args[0], node.args[1])
            }
            _ => {}
        }
    }

    fn assume(&mut self, condition: NodeId, truth: bool) {
        let against_zero = if truth { IntCC::NotEqual } else { IntCC::Equal };
        self.narrow(condition, self.of(condition).comparing(against_zero, Interval::only(0)));
        let node = &self.graph[condition];
        if let Op::CompareInts(cc) = node.op {
            self.assume_comparison(
                if truth { cc } else { cc.complement() },
                node.args[0],
                node.args[1],
            );
        }
    }

    fn assume_comparison(&mut self, cc: IntCC, lhs: NodeId, rhs: NodeId) {
        self.narrow(lhs, self.of(lhs).comparing(cc, self.of(rhs)));
        let is_ordered =
            cc == IntCC::UnsignedLessThan && self.of(lhs).low >= 0 && self.of(rhs).low >= 0;
        let reverse = if is_ordered { IntCC::SignedGreaterThan } else { cc.swap_args() };
        self.narrow(rhs, self.of(rhs).comparing(reverse, self.of(lhs)));
    }

    fn narrow(&mut self, node: NodeId, bound: Interval) {
        if self.graph.constant(node).is_none() {
            self.undo.push((node, self.of(node)));
            self.intervals[node.index()] = self.of(node).meet(bound);
            self.narrow_term(node);
        }
    }

    /// What bounds `n - 1` also bounds `n`, if that has not wrapped.
    fn narrow_term(&mut self, sum: NodeId) {
        let (Op::Int(op @ (IntOp::Add | IntOp::Sub)), &[term, step]) =
            (self.graph[sum].op, &self.graph[sum].args[..])
        else {
            return;
        };
        let Some(step) = self.graph.constant(step).map(Interval::only) else { return };
        let inverse = if op == IntOp::Add { IntOp::Sub } else { IntOp::Add };
        if !self.of(term).apply(op, step).1 {
            self.narrow(term, self.of(sum).apply(inverse, step).0);
        }
    }

    fn rewrite(&mut self, id: NodeId, node: &Node) {
        let [a, b] = [0, 1]
            .map(|position| node.args.get(position).map_or(Interval::FULL, |&arg| self.of(arg)));
        if matches!(node.op, Op::Int(_) | Op::IntToFloat | Op::Divide(_)) {
            self.graph.operand_ranges.insert(id, [a, b]);
        }
        let replacement = match node.op {
            Op::Guard(expected) => (a.truth() == Some(expected)).then(|| node.args[1]),
            Op::GuardIndex => a.always(IntCC::UnsignedLessThan, b).then(|| self.graph.word(0)),
            Op::GuardRange(low, high) if a.is_within(Interval::new(low, high)) => {
                Some(self.graph.word(0))
            }
            Op::GuardRange(low, high) => {
                // One comparison is enough where one of the bounds is known to hold.
                let low = if a.low >= low { i64::MIN } else { low };
                self.graph[id].op =
                    Op::GuardRange(low, if a.high <= high { i64::MAX } else { high });
                None
            }
            Op::Select => a.truth().map(|truth| node.args[if truth { 1 } else { 2 }]),
            Op::Int(op) if node.check.is_some() => {
                self.graph[id].check = node.check.filter(|_| a.apply(op, b).1);
                None
            }
            Op::Divide(division) if a.low >= 0 && b.low > 0 => {
                let bits = if a.high.max(b.high) <= i32::MAX.into() { 31 } else { 63 };
                self.graph[id].op = Op::Divide(Division { bits, ..division });
                None
            }
            Op::Int(_) | Op::CompareInts(_) | Op::Overflows(_) => {
                self.of(id).single().map(|number| self.graph.word(number))
            }
            _ => None,
        };
        if let Some(replacement) = replacement {
            self.graph.replace(id, replacement);
        }
    }
}
