//! Checks a graph between passes, in builds with debug assertions: each value dominates its uses,
//! each operation has as many operands as it takes, in the right registers, and each guard an exit.

use super::{
    BlockId, Cfg, Check, End, FloatOp, Graph, IntOp, Node, NodeId, ObjectOp, Op, PairOp, Rep,
    Target, Width,
};

impl Graph {
    /// Says what is wrong with the graph, if anything is.
    pub fn verify(&self) -> Result<(), String> {
        let mut walk =
            Walk { graph: self, cfg: Cfg::of(self), is_defined: vec![false; self.nodes.len()] };
        walk.block(Graph::ENTRY)
    }
}

/// A walk down the dominator tree, so that what is defined is just what dominates.
struct Walk<'a> {
    graph: &'a Graph,
    cfg: Cfg,
    is_defined: Vec<bool>,
}

impl Walk<'_> {
    fn block(&mut self, id: BlockId) -> Result<(), String> {
        let block = &self.graph[id];
        block.params.iter().for_each(|param| self.is_defined[param.index()] = true);
        for &node in &block.nodes {
            let at = |problem| format!("{node} {:?}: {problem}", self.graph[node].op);
            self.uses(&self.graph[node].args, self.graph[node].check).map_err(at)?;
            check_operands(self.graph, &self.graph[node]).map_err(at)?;
            check_exit(&self.graph[node]).map_err(at)?;
            if !matches!(self.graph[node].op, Op::Virtual(_)) {
                self.are_real(&self.graph[node].args).map_err(at)?;
            }
            self.is_defined[node.index()] = true;
        }
        self.end(&block.end).map_err(|problem| format!("the end of {id}: {problem}"))?;
        for child in self.cfg.dominated(id).to_vec() {
            self.block(child)?;
        }
        block
            .params
            .iter()
            .chain(&block.nodes)
            .for_each(|node| self.is_defined[node.index()] = false);
        Ok(())
    }

    fn end(&self, end: &End) -> Result<(), String> {
        let reps =
            |nodes: &[NodeId]| nodes.iter().map(|&node| self.graph[node].rep).collect::<Vec<_>>();
        let is_plain = |&to: &BlockId| {
            self.graph[to].params.is_empty() && self.cfg.predecessors(to).len() == 1
        };
        match end {
            End::Open => Err("it is open".to_owned()),
            End::Jump(target, args) if reps(args) != reps(&self.graph[*target].params) => {
                Err("its arguments do not fit".to_owned())
            }
            End::Branch(_, targets) if !targets.iter().all(is_plain) => {
                Err("an edge is shared".to_owned())
            }
            End::Branch(..) | End::Return(_)
                if reps(end.operands()).iter().any(|&rep| rep != Rep::Word) =>
            {
                Err("it takes words".to_owned())
            }
            End::Exit(check) => self.uses(&[], Some(*check)),
            _ => self.uses(end.operands(), None).and(self.are_real(end.operands())),
        }
    }

    fn are_real(&self, operands: &[NodeId]) -> Result<(), String> {
        let found = operands.iter().find(|&&node| matches!(self.graph[node].op, Op::Virtual(_)));
        found.map_or(Ok(()), |node| Err(format!("{node} is virtual")))
    }

    fn uses(&self, operands: &[NodeId], check: Option<Check>) -> Result<(), String> {
        let graph = self.graph;
        let saved = check.into_iter().flat_map(|check| graph.saved_by(check.snapshot));
        let is_missing = |&node: &NodeId| {
            !self.is_defined[node.index()] && !matches!(graph[node].op, Op::Word(_))
        };
        match operands.iter().copied().chain(saved).find(is_missing) {
            Some(node) => Err(format!("{node} does not dominate its use")),
            None => Ok(()),
        }
    }
}

fn check_operands(graph: &Graph, node: &Node) -> Result<(), String> {
    use Rep::{Float, Pair, Word};
    let found: Vec<Rep> = node.args.iter().map(|&arg| graph[arg].rep).collect();
    let at = |position: usize| found.get(position).copied();
    // A payload or a selected value is a word or a float, whichever it was given as.
    let scalar = |position| if at(position) == Some(Float) { Float } else { Word };
    let scalars = || (0..found.len()).map(scalar).collect::<Vec<_>>();
    // Any number of guards may follow the operands of what is unsafe without them.
    let guarded = |operands: usize| vec![Word; found.len().max(operands)];
    let wanted = match node.op {
        Op::Param | Op::Word(_) => return Err("it belongs in no block".to_owned()),
        Op::Float(_) | Op::Scratch(_) => vec![],
        Op::IntToFloat | Op::BitsToFloat | Op::GuardRange(..) | Op::Payload | Op::Copy => {
            vec![Word]
        }
        Op::FloatToInt | Op::FloatToBits => vec![Float],
        Op::Pair(op) => match op {
            PairOp::Splat => vec![scalar(0)],
            PairOp::Pack => vec![scalar(0); 2],
            PairOp::Lane(..) | PairOp::Signs => vec![Pair],
            PairOp::Int(IntOp::ShiftLeft | IntOp::ShiftRight) | PairOp::ShiftRightUnsigned => {
                vec![Pair, Word]
            }
            PairOp::Blend => vec![Pair; 3],
            _ => vec![Pair; 2],
        },
        Op::Int(_) | Op::Overflows(_) | Op::CompareInts(_) => vec![Word; 2],
        Op::Guard(_) | Op::GuardIndex | Op::GuardResult(_) => vec![Word; 2],
        Op::CompareFloats(_) => vec![Float; 2],
        Op::Real(op) => vec![if at(0) == Some(Pair) { Pair } else { Float }; arity(op)],
        Op::Math(_) => vec![Float; found.len().clamp(1, 2)],
        Op::MulHigh { .. } => vec![Word; 2],
        Op::WordMath(_) => guarded(1),
        Op::Poll => vec![Word; found.len().clamp(1, 2)],
        Op::Select => vec![Word, scalar(1), scalar(1)],
        Op::Pin => guarded(1),
        Op::Divide(_) | Op::Load(_) => guarded(2),
        Op::Store(access) | Op::Init(access) => match access.width {
            Width::Byte | Width::Half | Width::Word => vec![Word; 3],
            Width::Float => vec![Word, Word, Float],
            Width::Pair => vec![Word, Word, Pair],
        },
        Op::Helper(helper) => vec![Word; helper.routine.arity],
        Op::Call(Target::Own) => {
            graph[Graph::ENTRY].params.iter().map(|&param| graph[param].rep).collect()
        }
        Op::Call(Target::Address) => guarded(3),
        Op::Call(Target::Version(_)) => {
            [Word].into_iter().chain(scalars().into_iter().skip(1)).collect()
        }
        Op::Object(op) | Op::Virtual(op) => {
            let elements =
                |first| (first..found.len()).step_by(2).flat_map(|tag| [Word, scalar(tag + 1)]);
            match op {
                ObjectOp::NewList => elements(0).collect(),
                ObjectOp::ListUnlessMade => [Word].into_iter().chain(elements(1)).collect(),
                ObjectOp::NewClosure { .. } => guarded(0),
                ObjectOp::NewCell => vec![Word, scalar(1)],
                ObjectOp::StoreCell | ObjectOp::Push(_) => vec![Word, Word, scalar(2)],
                ObjectOp::LoadElement(_) | ObjectOp::LoadFloated => vec![Word; 3],
                ObjectOp::StoreFloated { .. } => vec![Word, Word, Word, Word, Float],
                ObjectOp::NewNumber => vec![Word, Float],
                ObjectOp::AsFloat { .. } => vec![Word; 2],
                ObjectOp::StoreElement(_) => vec![Word, Word, Word, Word, scalar(4)],
                ObjectOp::Remove(_)
                | ObjectOp::NewInteger
                | ObjectOp::Halves
                | ObjectOp::Units { .. } => vec![Word; 2],
                _ => vec![Word],
            }
        }
    };
    if found != wanted {
        return Err(format!("it takes {wanted:?}, and has {found:?}"));
    }
    let rep = node.op.rep(|position| found[position]);
    if node.rep == rep { Ok(()) } else { Err(format!("it gives a {rep:?}, not a {:?}", node.rep)) }
}

fn arity(op: FloatOp) -> usize {
    match op {
        FloatOp::Negate | FloatOp::Abs | FloatOp::Sqrt | FloatOp::Round(_) => 1,
        FloatOp::MulAdd => 3,
        _ => 2,
    }
}

fn check_exit(node: &Node) -> Result<(), String> {
    let is_guard = matches!(
        node.op,
        Op::Guard(_) | Op::GuardRange(..) | Op::GuardIndex | Op::GuardResult(_) | Op::Poll
    );
    let may_exit = is_guard || matches!(node.op, Op::Int(_) | Op::Object(_));
    match node.check {
        None if is_guard => Err("it has no exit".to_owned()),
        Some(_) if !may_exit => Err("it cannot exit".to_owned()),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Addresses, Routine};
    use super::*;

    static TAKES_TWO: Routine = Routine { name: "takes_two", arity: 2, address: || 0 };

    /// The verdict on a graph of one node, whose operands are parameters with these representations.
    fn verdict(op: Op, operands: &[Rep]) -> Result<(), String> {
        let mut graph = Graph::new(Addresses::default());
        let args = operands.iter().map(|&rep| graph.add_param(Graph::ENTRY, rep)).collect();
        let node = graph.add_node(Node { op, args, rep: op.rep(|at| operands[at]), check: None });
        graph[Graph::ENTRY].nodes.push(node);
        graph[Graph::ENTRY].end = End::Return([graph.word(0); 2]);
        graph.verify()
    }

    #[test]
    fn operands_must_be_as_many_as_an_operation_takes() {
        for op in [Op::Int(IntOp::Add), Op::Helper((&TAKES_TWO).into())] {
            assert_eq!(verdict(op, &[Rep::Word; 2]), Ok(()));
            assert!(verdict(op, &[Rep::Word]).unwrap_err().contains("it takes [Word, Word]"));
            assert!(verdict(op, &[Rep::Word; 3]).unwrap_err().contains("it takes [Word, Word]"));
        }
    }

    #[test]
    fn operands_must_be_in_the_right_registers() {
        assert_eq!(verdict(Op::Real(FloatOp::Add), &[Rep::Pair; 2]), Ok(()));
        assert!(verdict(Op::Real(FloatOp::Add), &[Rep::Pair, Rep::Float]).is_err());
        assert!(verdict(Op::Int(IntOp::Add), &[Rep::Word, Rep::Float]).is_err());
        assert!(verdict(Op::Select, &[Rep::Word, Rep::Float, Rep::Word]).is_err());
    }

    #[test]
    fn a_guard_must_have_an_exit() {
        assert!(verdict(Op::GuardIndex, &[Rep::Word; 2]).unwrap_err().ends_with("it has no exit"));
    }
}
