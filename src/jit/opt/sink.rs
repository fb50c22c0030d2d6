//! Sinking: moves what only one side of a branch needs to that side. The tag of a floated number,
//! for one, is often needed only to store it, on a rare path.
//!
//! ```text
//! t = load.byte [p + i]                  branch c, yes, no
//! branch c, yes, no             ──▶      yes: t = load.byte [p + i]
//! yes: store.byte [q + i], t                  store.byte [q + i], t
//! ```

use crate::jit::graph::{BlockId, Cfg, End, Graph, NodeId, Op};
use crate::jit::lessons::Lessons;

/// What uses a value: a node, which may yet move, or else something that stays in a block.
#[derive(Clone, Copy)]
enum User {
    Node(NodeId),
    Fixed(BlockId),
}

pub fn run(graph: &mut Graph, _: &Lessons) {
    let cfg = Cfg::of(graph);
    let users = users(graph, &cfg);
    let mut homes = vec![Graph::ENTRY; graph.nodes.len()];
    for &block in &cfg.order {
        graph[block].nodes.iter().for_each(|node| homes[node.index()] = block);
    }
    for &block in &cfg.order {
        let End::Branch(_, targets) = graph[block].end else { continue };
        let (mut kept, mut writers) = (Vec::new(), Vec::new());
        for id in std::mem::take(&mut graph[block].nodes).into_iter().rev() {
            let node = &graph[id];
            let is_unchanged =
                || writers.iter().all(|&writer| !graph.may_change(&graph[writer], node));
            let may_move = node.check.is_none()
                && (node.op.is_pure()
                    || matches!(node.op, Op::Virtual(_))
                    || (matches!(node.op, Op::Load(_)) && is_unchanged()));
            let has_all_uses = |&target: &BlockId| {
                users[id.index()].iter().all(|&user| match user {
                    User::Node(user) => cfg.dominates(target, homes[user.index()]),
                    User::Fixed(home) => cfg.dominates(target, home),
                })
            };
            writers.extend((node.op.has_effect()).then_some(id));
            match targets.into_iter().filter(|_| may_move).find(has_all_uses) {
                Some(target) => {
                    homes[id.index()] = target;
                    graph[target].nodes.insert(0, id);
                }
                None => kept.push(id),
            }
        }
        kept.reverse();
        graph[block].nodes = kept;
    }
}

fn users(graph: &Graph, cfg: &Cfg) -> Vec<Vec<User>> {
    let mut users = vec![Vec::new(); graph.nodes.len()];
    for &block in &cfg.order {
        for &node in &graph[block].nodes {
            graph[node].args.iter().for_each(|arg| users[arg.index()].push(User::Node(node)));
        }
        let saved = graph.snapshots_in(block).flat_map(|snapshot| graph.saved_by(snapshot));
        for value in saved.chain(graph[block].end.operands().iter().copied()) {
            if !matches!(users[value.index()].last(), Some(&User::Fixed(last)) if last == block) {
                users[value.index()].push(User::Fixed(block));
            }
        }
    }
    users
}
