//! Makes a failing program as small as it can be while it still fails.
//!
//! A candidate need not be well formed: one that is not fails alike in every mode, and is dropped.

use crate::program::{Kind, Node, block};

pub fn shrink(mut program: Node, still_fails: &mut dyn FnMut(&Node) -> bool) -> Node {
    // Whole statements go first, since each takes many expressions with it.
    for simplify in [
        fewer_statements,
        simpler_expressions,
        fewer_statements,
        simpler_expressions,
        fewer_statements,
    ] {
        while shrink_at(&mut program, &mut Vec::new(), simplify, still_fails) {}
    }
    program
}

/// Shrinks the node at the end of a path, and all below it. Says whether anything changed.
fn shrink_at(
    program: &mut Node,
    path: &mut Vec<usize>,
    simplify: fn(&Node) -> Vec<Node>,
    still_fails: &mut dyn FnMut(&Node) -> bool,
) -> bool {
    let (mut has_changed, mut tried) = (false, 0);
    while let Some(candidate) = simplify(node_at(program, path)).into_iter().nth(tried) {
        let original = std::mem::replace(node_at(program, path), candidate);
        if still_fails(program) {
            has_changed = true;
        } else {
            *node_at(program, path) = original;
            tried += 1;
        }
    }
    for index in 0..node_at(program, path).parts.len() {
        path.push(index);
        has_changed |= shrink_at(program, path, simplify, still_fails);
        path.pop();
    }
    has_changed
}

fn node_at<'a>(program: &'a mut Node, path: &[usize]) -> &'a mut Node {
    path.iter().fold(program, |node, &index| &mut node.parts[index])
}

/// A block without one of its statements, or with a block of that statement in its place.
fn fewer_statements(node: &Node) -> Vec<Node> {
    let statements = if node.kind == Kind::Block { &node.parts[..] } else { &[] };
    let replace = |index: usize, new: &[Node]| {
        block([&statements[..index], new, &statements[index + 1..]].concat())
    };
    let removals = (0..statements.len()).rev().map(|index| replace(index, &[]));
    let unwrappings = statements.iter().enumerate().flat_map(|(index, statement)| {
        let blocks =
            statement.parts.iter().filter(|it| it.kind == Kind::Block && !it.parts.is_empty());
        blocks.map(move |inner| replace(index, &inner.parts))
    });
    removals.chain(unwrappings).collect()
}

/// A constant, or an operand, in place of an expression.
fn simpler_expressions(node: &Node) -> Vec<Node> {
    use Kind::{Binary, Bit, Builtin, Call, Choose, Element, Negate, Not};
    match node.kind {
        Binary(_) | Bit | Builtin(_) | Call | Choose | Element | Negate | Not => {
            [0.into(), 1.into()].into_iter().chain(node.parts.clone()).collect()
        }
        _ => Vec::new(),
    }
}

pub fn leaves_only_what_fails() {
    use crate::dialect::DVR;
    let program = crate::generate::program(&DVR, 0);
    let shrunk = shrink(program, &mut |it| (DVR.print)(it).contains("pt("));
    assert_eq!((DVR.print)(&shrunk).lines().count(), 1);
}
