//! Finds the new objects in a graph, the parameters that they flow into, and each use of them.

use std::collections::BTreeMap;

use dvr_runtime::heap::List;

use crate::jit::graph::{BlockId, Cfg, Check, End, Graph, Node, NodeId, ObjectOp, Op, SnapshotId};

/// Each allocation, and each parameter that gets one.
pub type Objects = BTreeMap<NodeId, Object>;

pub struct Object {
    /// The allocation: itself, or for a parameter one of those that it gets.
    pub model: NodeId,
    pub op: ObjectOp,
    /// The check of that allocation, if it has one.
    pub check: Option<Check>,
    pub block: BlockId,
    pub uses: Vec<Use>,
}

#[derive(Clone, Copy)]
pub struct Use {
    pub block: BlockId,
    /// Among the block's nodes, which its end follows.
    pub position: usize,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// It can be answered from the object's parts.
    Read,
    Snapshot,
    /// The object is a part of a virtual one.
    Part,
    /// A jump passes the object to this parameter.
    Merge(NodeId),
    /// It needs the real object.
    Escape,
}

pub fn objects(graph: &Graph, cfg: &Cfg) -> Objects {
    let mut objects = Objects::new();
    for &block in &cfg.order {
        for &id in &graph[block].nodes {
            if let Some(op) = allocation(&graph[id]) {
                objects.insert(
                    id,
                    Object { model: id, op, check: graph[id].check, block, uses: Vec::new() },
                );
            }
        }
    }
    if !objects.is_empty() {
        while add_params(graph, cfg, &mut objects) {}
        cfg.order.iter().for_each(|&block| note_uses(graph, block, &mut objects));
    }
    objects
}

/// What a node makes, if deoptimisation could make that too.
fn allocation(node: &Node) -> Option<ObjectOp> {
    let Op::Object(op) = node.op else { return None };
    match op {
        ObjectOp::NewList => (node.args.len() <= 2 * List::MAX_INLINE_LEN).then_some(op),
        ObjectOp::NewClosure { .. } | ObjectOp::NewCell => Some(op),
        _ => op.makes_plain_value().then_some(op),
    }
}

/// Adds the parameters that get a list or a plain value, and says whether there were any.
fn add_params(graph: &Graph, cfg: &Cfg, objects: &mut Objects) -> bool {
    let before = objects.len();
    for &from in &cfg.order {
        let End::Jump(block, ref args) = graph[from].end else { continue };
        for (&param, arg) in graph[block].params.iter().zip(args) {
            if let Some(&Object { model, op, check, .. }) = objects.get(arg)
                && (op == ObjectOp::NewList || op.makes_plain_value())
            {
                objects.entry(param).or_insert(Object {
                    model,
                    op,
                    check,
                    block,
                    uses: Vec::new(),
                });
            }
        }
    }
    objects.len() > before
}

fn note_uses(graph: &Graph, block: BlockId, objects: &mut Objects) {
    let mut note = |position, value: NodeId, kind: &dyn Fn(&Object) -> Kind| {
        if let Some(object) = objects.get_mut(&value) {
            let kind = kind(object);
            object.uses.push(Use { block, position, kind });
        }
    };
    let saved =
        |snapshot: Option<SnapshotId>| snapshot.into_iter().flat_map(|each| graph.saved_by(each));
    for (position, &id) in graph[block].nodes.iter().enumerate() {
        let node = &graph[id];
        for &arg in &node.args {
            note(position, arg, &|object| kind_of_use(graph, node, arg, object));
        }
        for value in saved(node.check.map(|check| check.snapshot)) {
            note(position, value, &|_| Kind::Snapshot);
        }
    }
    let (end, position) = (&graph[block].end, graph[block].nodes.len());
    let exit = if let End::Exit(check) = end { Some(check.snapshot) } else { None };
    for value in saved(exit.or(graph[block].state_at_end)) {
        note(position, value, &|_| Kind::Snapshot);
    }
    for (index, &operand) in end.operands().iter().enumerate() {
        note(position, operand, &|_| match end {
            End::Jump(target, _) => Kind::Merge(graph[*target].params[index]),
            _ => Kind::Escape,
        });
    }
}

/// What a node does with one of its operands.
pub fn kind_of_use(graph: &Graph, node: &Node, id: NodeId, object: &Object) -> Kind {
    let is_read = match (node.op, object.op) {
        (Op::Virtual(_), _) => return Kind::Part,
        (Op::Object(ObjectOp::LoadElement(_)), ObjectOp::NewList) => {
            let parts = &graph[object.model].args;
            match graph.constant(node.args[1]) {
                Some(index) => (0..parts.len() as i64 / 2).contains(&index),
                None => id == object.model && constant_table(graph, parts).is_some(),
            }
        }
        (Op::Object(ObjectOp::Units { scale }), ObjectOp::NewDecimal { scale: own }) => {
            scale >= own
        }
        (Op::Object(read), made) => matches!(
            (read, made),
            (ObjectOp::Length, ObjectOp::NewList)
                | (ObjectOp::FunctionOf | ObjectOp::Capture(_), ObjectOp::NewClosure { .. })
                | (ObjectOp::LoadCell(_), ObjectOp::NewCell)
                | (ObjectOp::AsFloat { .. }, ObjectOp::NewNumber)
                | (ObjectOp::Halves, ObjectOp::NewInteger)
                | (ObjectOp::CodePoint, ObjectOp::NewCharacter)
        ),
        _ => false,
    };
    if is_read && node.args[object.op.subject_of_reads()] == id { Kind::Read } else { Kind::Escape }
}

/// The payloads of a list's elements, if they are constants with one tag.
pub fn constant_table(graph: &Graph, parts: &[NodeId]) -> Option<Vec<u64>> {
    graph.constant(*parts.first()?)?;
    let payload = |element: &[NodeId]| match graph[element[1]].op {
        _ if element[0] != parts[0] => None,
        Op::Word(word) => Some(word as u64),
        Op::Float(bits) => Some(bits),
        _ => None,
    };
    parts.chunks(2).map(payload).collect()
}
