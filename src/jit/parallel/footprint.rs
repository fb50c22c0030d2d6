//! Finds which elements a chunk's graph reads and stores, and sees to it that no two iterations meet.
//!
//! Every list is reached from a *root*, which the loop does not change, by so many indexes: its
//! *depth*. For a store, the first index must lie in the iteration's own *window* of the root. Windows
//! have one width and never overlap, so an iteration owns its elements there, or the rows below them:
//!
//! ```text
//! a.i = ...               root a, depth 0, window from i         of width 1
//! a.(i * w + j) = ...     root a, depth 0, window from i * w     of width w, with a guard for j
//! m.i.j = ...             root m, depth 1, window from i         of width 1
//! ```
//!
//! A read of the same root at the same depth must keep to the window too. Whether lists that are
//! reached in different ways are the same one is left to [`Claims`](super::claims::Claims).

use dvr_runtime::{Tag, TagSet, Value};
use rustc_hash::FxHashMap;

use super::affine::{Affine, Describer};
use super::formula::Formula;
use super::plan::Plan;
use crate::ir::Site;
use crate::jit::emit::Emitter;
use crate::jit::graph::{Access, Cause, Cfg, Graph, IntOp, NodeId, ObjectOp, Op, Regions, Width};
use crate::jit::obstacle::Obstacle;
use crate::jit::request::{Content, Request};

#[derive(Default)]
pub struct Footprint {
    pub stored: Vec<Stored>,
    /// The other lists that it reads. Empty if it stores nothing, since they then do not matter.
    pub read: Vec<Family>,
}

/// The lists at some depth below a root.
#[derive(Clone, PartialEq)]
pub struct Family {
    pub root: Formula,
    pub depth: usize,
}

pub struct Stored {
    pub family: Family,
    /// An iteration's window starts at its counter times this, plus the least of the offsets.
    pub slope: Formula,
    pub offsets: Vec<Formula>,
    /// The indexes of the root that every iteration may read, which must lie in no window.
    pub fixed_reads: Vec<Formula>,
    /// The tags that it stores, and those of the elements that it has replaced by one of another.
    pub tags: TagSet,
    pub retagged: TagSet,
}

/// A load or a store of an element.
struct Touch {
    family: Family,
    /// The operation that indexes the root, and its index.
    first: NodeId,
    index: Affine,
    stores: Option<TagSet>,
    site: Site,
}

impl Footprint {
    /// It takes the graph before lowering, and adds the guards that keep indexes to their windows.
    pub fn of(graph: &mut Graph, request: &Request, plan: &Plan) -> Result<Footprint, Obstacle> {
        let cfg = Cfg::of(graph);
        let nodes = cfg.order.iter().flat_map(|&block| graph[block].nodes.iter().copied());
        let accesses: Vec<_> = nodes.filter_map(|id| Some((id, stored_tags(graph, id)?))).collect();
        if accesses.iter().all(|(_, stores)| stores.is_none()) {
            return Ok(Footprint::default());
        }
        let lists = request.statics.iter().filter_map(|(&place, content)| match *content {
            Content::Constant { tag: Tag::List, bits } => Some((bits as i64, place)),
            _ => None,
        });
        let describer = Describer::new(graph, &cfg, lists.collect());
        let touches = accesses.into_iter().map(|(id, stores)| touch(&describer, id, stores));
        let mut touches = touches.collect::<Result<Vec<Touch>, Obstacle>>()?;

        let (mut footprint, mut unsure) = (Footprint::default(), FxHashMap::default());
        while let Some(store) = touches.iter().find(|touch| touch.stores.is_some()) {
            let family = store.family.clone();
            let own = touches.extract_if(.., |touch| touch.family == family).collect();
            let (stored, guarded) = window(request, plan, own)?;
            for touch in guarded {
                let windows: &mut Vec<_> = unsure.entry(touch.first).or_default();
                windows.extend(touch.index.counter.zip(Some(footprint.stored.len())));
            }
            footprint.stored.push(stored);
        }
        for touch in touches {
            if !footprint.read.contains(&touch.family) {
                footprint.read.push(touch.family);
            }
        }
        guard_windows(graph, &cfg, plan, &unsure);
        Ok(footprint)
    }
}

/// `None` unless a node loads or stores an element, and then the tags that it stores, if any.
fn stored_tags(graph: &Graph, id: NodeId) -> Option<Option<TagSet>> {
    match graph[id].op {
        Op::Object(ObjectOp::LoadElement(_) | ObjectOp::LoadFloated) => Some(None),
        Op::Object(ObjectOp::StoreElement(writing)) => Some(Some(writing.tags)),
        Op::Object(ObjectOp::StoreFloated { .. }) => {
            let is_float = graph.constant(graph[id].args[3]) == Some(Tag::Float as i64);
            Some(Some(if is_float { Tag::Float.into() } else { TagSet::MACHINE_NUMBER }))
        }
        _ => None,
    }
}

fn touch(describer: &Describer, id: NodeId, stores: Option<TagSet>) -> Result<Touch, Obstacle> {
    let graph = describer.graph;
    let site = graph[id].check.expect("an access may exit").site;
    let (mut first, mut depth) = (id, 0);
    loop {
        let (list, index) = (graph[first].args[0], graph[first].args[1]);
        if let Some(root) = describer.fixed_list(list) {
            let (family, index) = (Family { root, depth }, describer.word(index));
            return Ok(Touch { family, first, index, stores, site });
        }
        (first, depth) = (describer.unguarded(list), depth + 1);
        if !matches!(graph[first].op, Op::Object(ObjectOp::LoadElement(_))) {
            return Err(Obstacle::UnknownList(site));
        }
    }
}

/// The window for all the accesses of one family, and those of them that need a guard.
fn window(
    request: &Request,
    plan: &Plan,
    mut touches: Vec<Touch>,
) -> Result<(Stored, Vec<Touch>), Obstacle> {
    let complaint = |touch: &Touch| match touch.stores {
        Some(_) => Obstacle::StoresAnywhere(touch.site),
        None => Obstacle::ReadsStored(touch.site),
    };
    touches.sort_by_key(|touch| touch.stores.is_none());
    // A row outside every window may still be the same list as one inside.
    let is_fixed_read = |touch: &mut Touch| {
        touch.stores.is_none() && touch.family.depth == 0 && touch.index.fixed().is_some()
    };
    let fixed_reads =
        touches.extract_if(.., is_fixed_read).map(|touch| touch.index.offset()).collect();
    let (family, model) = (touches[0].family.clone(), touches[0].index.clone());
    let mut stored = Stored {
        family,
        slope: model.slope.clone(),
        offsets: Vec::new(),
        fixed_reads,
        tags: TagSet::EMPTY,
        retagged: TagSet::EMPTY,
    };
    let width = match stored.slope.clone().times(plan.induction.step.clone()) {
        Formula::Int(width) => Some(width.unsigned_abs()),
        _ => None,
    };
    let (mut is_sure, mut constants) = (true, model.constant..=model.constant);
    for touch in &touches {
        let (index, tags) = (&touch.index, touch.stores.unwrap_or_default());
        // Storing a list would change which lists the other accesses reach.
        if tags.contains(Tag::List) {
            return Err(Obstacle::UnknownList(touch.site));
        }
        if index.counter.is_none() || index.slope != model.slope {
            return Err(complaint(touch));
        }
        if index.base == model.base && !index.has_rest && !model.has_rest {
            constants =
                index.constant.min(*constants.start())..=index.constant.max(*constants.end());
            let spread = constants.start().abs_diff(*constants.end());
            if width.is_some_and(|width| spread >= width) {
                return Err(complaint(touch));
            }
            is_sure &= spread == 0 || width.is_some();
        } else {
            is_sure = false;
        }
        stored.offsets.push(index.offset());
        stored.tags |= tags;
        stored.retagged |= request[touch.site.function].feedback(touch.site.pc).retagged;
    }
    stored.offsets.dedup();
    Ok((stored, if is_sure { Vec::new() } else { touches }))
}

/// Puts a guard before each of these operations, for each of its counters and windows.
fn guard_windows(
    graph: &mut Graph,
    cfg: &Cfg,
    plan: &Plan,
    unsure: &FxHashMap<NodeId, Vec<(NodeId, usize)>>,
) {
    let slots = graph[Graph::ENTRY].params[2];
    let mut e = Emitter::new(std::mem::take(graph));
    for &block in &cfg.order {
        e.refill(block, |e, id| {
            for &(counter, window) in unsure.get(&id).into_iter().flatten() {
                let [slope, base, width] = plan.window_slots(window).map(|slot| {
                    let offset = (slot * size_of::<Value>()) as i32 + Value::BITS_OFFSET;
                    e.load_field(Access::field(Regions::NONE, Width::Word, offset), slots)
                });
                let start = e.int(IntOp::Mul, counter, slope);
                let start = e.int(IntOp::Add, start, base);
                let within = e.int(IntOp::Sub, e.graph[id].args[1], start);
                e.origin = e.graph[id].check.map(Into::into);
                e.checked(Op::GuardIndex, &[within, width], Cause::Service);
            }
            false
        });
    }
    *graph = e.graph;
}
