//! Isolation: sees to it that code for another thread has no way to the runtime, whose heap is for one
//! thread only. A rare call becomes an exit, and any other keeps the loop sequential.
//!
//! ```text
//! cold: helper.replace_element a, i, x     ──▶     cold: exit
//! ```

use crate::ir::Site;
use crate::jit::emit::Emitter;
use crate::jit::graph::{Cause, Cfg, Check, End, Graph, NodeId, ObjectOp, Op};
use crate::jit::native::helpers;
use crate::jit::obstacle::Obstacle;
use crate::jit::request::Request;
use crate::jit::signature::Role;

/// Checks what the operations on objects do, before they are lowered.
pub fn check_objects(graph: &Graph, request: &Request) -> Result<(), Obstacle> {
    if !graph.is_isolated {
        return Ok(());
    }
    let (cfg, role) = (Cfg::of(graph), request.signature.role);
    for node in cfg.order.iter().flat_map(|&block| &graph[block].nodes).map(|&id| &graph[id]) {
        let Op::Object(op) = node.op else { continue };
        let site = node.check.map_or(request.signature.site, |check| check.site);
        return Err(match op {
            ObjectOp::NewList
            | ObjectOp::ListUnlessMade
            | ObjectOp::NewClosure { .. }
            | ObjectOp::NewCell
            | ObjectOp::Push(_)
            | ObjectOp::Remove(_) => Obstacle::Allocates(site),
            ObjectOp::StoreCell => Obstacle::AssignsOuter(site),
            _ if op.changes_list() && role != Role::Chunk => Obstacle::StoresAnywhere(site),
            ObjectOp::LoadElement(_) | ObjectOp::LoadFloated
                if role == (Role::Callee { may_read_lists: false }) =>
            {
                Obstacle::UnknownList(site)
            }
            _ => continue,
        });
    }
    Ok(())
}

pub fn cut_off_runtime(graph: &mut Graph, root: Site) -> Result<(), Obstacle> {
    call_math_directly(graph);
    for block in Cfg::of(graph).order {
        let nodes = &graph[block].nodes;
        let calls = nodes.iter().enumerate().find_map(|(position, &id)| match graph[id].op {
            Op::Helper(helper) => Some((position, helper)),
            _ => None,
        });
        let Some((position, helper)) = calls else { continue };
        let check = nodes[position..].iter().find_map(|&id| graph[id].check);
        let site = check.map_or(root, |check| check.site);
        match check {
            Some(check) if helper.is_rare => {
                graph[block].nodes.truncate(position);
                graph[block].end = End::Exit(Check { cause: Cause::Service, ..check });
            }
            _ if helpers::ALLOCATORS.contains(&helper.routine) => {
                return Err(Obstacle::Allocates(site));
            }
            _ => return Err(Obstacle::Runtime(site)),
        }
    }
    Ok(())
}

/// A rare function of floats needs nothing of the runtime, and is too common to stop at.
fn call_math_directly(graph: &mut Graph) {
    let order = Cfg::of(graph).order;
    let mut e = Emitter::new(std::mem::take(graph));
    for block in order {
        e.refill(block, |e, id| {
            let is_math = |id: NodeId| matches!(e.graph[id].op, Op::Helper(it) if *it.routine == helpers::MATH);
            let node = e.graph[id].clone();
            match node.op {
                Op::Helper(_) => is_math(id),
                Op::Payload => is_math(node.args[0]),
                Op::GuardResult(_) if is_math(node.args[0]) => {
                    let words = e.graph[node.args[0]].args.clone();
                    let function = e.constant(words[0]).expect("the function is a constant") as usize;
                    let floats = [words[1], words[2]].map(|bits| e.node(Op::BitsToFloat, &[bits]));
                    let result = e.node(Op::Math(function), &floats);
                    let bits = e.node(Op::FloatToBits, &[result]);
                    e.graph.replace(id, bits);
                    true
                }
                _ => false,
            }
        });
    }
    *graph = e.graph;
    graph.apply_replacements();
}
