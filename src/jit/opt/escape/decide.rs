//! Picks the objects that can be virtual.
//!
//! An object with an identity must be made at most once. So it may escape, or be merged into a
//! parameter, only where it has no further use. All objects start out virtual, and those that break
//! a rule are dropped until none does.

use fixedbitset::FixedBitSet;

use super::uses::{Kind, Object, Objects, Use};
use crate::jit::graph::{BlockId, Cfg, Graph, Motion, NodeId, ObjectOp, Op, Regions};
use crate::jit::lessons::Lessons;

pub fn virtual_objects(
    graph: &Graph,
    cfg: &Cfg,
    lessons: &Lessons,
    mut objects: Objects,
) -> Objects {
    loop {
        let rules = Rules { graph, cfg, lessons, objects: &objects };
        let refused = objects.iter().filter(|&(&id, object)| !rules.allow(id, object));
        let refused: Vec<NodeId> = refused.map(|(&id, _)| id).collect();
        if refused.is_empty() {
            return objects;
        }
        refused.iter().for_each(|id| _ = objects.remove(id));
    }
}

/// Whether an object is virtual, and has the parts that a parameter has.
pub fn fits(graph: &Graph, objects: &Objects, arg: NodeId, param: &Object) -> bool {
    objects.get(&arg).is_some_and(|given| {
        let (theirs, own) = (&graph[given.model].args, &graph[param.model].args);
        let has_same_tags = || own.iter().zip(theirs).step_by(2).all(|(a, b)| a == b);
        given.op == param.op
            && theirs.len() == own.len()
            && (param.op != ObjectOp::NewList || has_same_tags())
    })
}

struct Rules<'a> {
    graph: &'a Graph,
    cfg: &'a Cfg,
    lessons: &'a Lessons,
    objects: &'a Objects,
}

impl Rules<'_> {
    fn allow(&self, id: NodeId, object: &Object) -> bool {
        // Making it later gains nothing in its own block, and in an inner loop would repeat it.
        let is_wasteful = |place: &Use| {
            let mut loops = self.cfg.loops.iter();
            place.block == object.block
                || loops.any(|each| each.contains(place.block) && !each.contains(object.block))
        };
        if object.uses.iter().any(|place| self.needs_object(id, place) && is_wasteful(place)) {
            return false;
        }
        let is_param = id != object.model;
        if object.op.makes_plain_value() {
            return !is_param || self.gets_parts(id, object);
        }
        let live = self.blocks_entered_alive(object);
        self.keeps_identity(object, &live)
            && (!is_param || (self.gets_parts(id, object) && self.stays_fresh(object, &live)))
    }

    fn needs_object(&self, id: NodeId, place: &Use) -> bool {
        match place.kind {
            Kind::Merge(param) => {
                !self.objects.get(&param).is_some_and(|to| fits(self.graph, self.objects, id, to))
            }
            kind => kind == Kind::Escape,
        }
    }

    fn keeps_identity(&self, object: &Object, live: &FixedBitSet) -> bool {
        let gives_away = |place: &&Use| matches!(place.kind, Kind::Escape | Kind::Merge(_));
        object.uses.iter().filter(gives_away).all(|last| {
            // Such a node may exit after it has changed the list, which its snapshot must then name.
            let node =
                self.graph[last.block].nodes.get(last.position).map(|&node| self.graph[node].op);
            let exits_late = matches!(node, Some(Op::Object(ObjectOp::Remove(_))));
            let conflicts = |other: &Use| {
                let is_merged_twice =
                    matches!((last.kind, other.kind), (Kind::Merge(a), Kind::Merge(b)) if a != b);
                other.kind == Kind::Part
                    || exits_late
                    || (other.block == last.block
                        && (other.position > last.position || is_merged_twice))
            };
            let mut successors = self.graph[last.block].end.successors().iter();
            !object.uses.iter().any(conflicts)
                && !successors.any(|next| live.contains(next.index()))
        })
    }

    /// Whether every jump to a parameter can pass parts. A real object is taken apart only on the way
    /// into a loop, where there is a snapshot for the guards of that.
    fn gets_parts(&self, id: NodeId, param: &Object) -> bool {
        let (graph, model) = (self.graph, &self.graph[param.model]);
        let tag = graph.tag_params.get(&id).copied();
        let is_plain = match param.op {
            ObjectOp::NewList => {
                tag.is_none()
                    && model.args.iter().step_by(2).all(|&tag| graph.constant(tag).is_some())
            }
            ObjectOp::NewCharacter => false,
            _ => tag.is_some(),
        };
        let may_guess =
            param.check.is_some_and(|check| self.lessons.allows(check.site, Motion::Hoisted(1)));
        let passes_parts = |&from: &BlockId| {
            let is_small_integer = || {
                param.op == ObjectOp::NewInteger
                    && tag.is_some_and(|tag| graph.is_int_tag(graph.argument(from, tag)))
            };
            fits(graph, self.objects, graph.argument(from, id), param)
                || is_small_integer()
                || (may_guess && graph[from].state_at_end.is_some())
        };
        is_plain && self.cfg.predecessors(param.block).iter().all(passes_parts)
    }

    /// Whether the elements that were loaded from a real list, on the way into a loop, stay its
    /// elements for as long as they are needed.
    fn stays_fresh(&self, param: &Object, live: &FixedBitSet) -> bool {
        let changes_lists = |&node: &NodeId| match self.graph[node].op {
            Op::Object(op) => op.changes_list(),
            op => op.writes().overlaps(Regions::LISTS),
        };
        let mut blocks = live.ones().map(BlockId::new).chain([param.block]);
        !needs_parts(param)
            || !blocks.any(|block| self.graph[block].nodes.iter().any(changes_lists))
    }

    /// The blocks at whose start the object may yet be used.
    fn blocks_entered_alive(&self, object: &Object) -> FixedBitSet {
        let mut live = FixedBitSet::with_capacity(self.graph.blocks.len());
        let mut pending: Vec<BlockId> = object.uses.iter().map(|place| place.block).collect();
        while let Some(block) = pending.pop() {
            if block != object.block && !live.put(block.index()) {
                pending.extend(self.cfg.predecessors(block));
            }
        }
        live
    }
}

/// Whether a list that is a parameter needs its elements even when it is a real one.
pub fn needs_parts(param: &Object) -> bool {
    param.uses.iter().any(|place| matches!(place.kind, Kind::Read | Kind::Merge(_)))
}
