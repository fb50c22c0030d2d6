//! Which value of the graph each register and global holds, at the point that is being built.
//!
//! A global is read from its last known value, but written through to memory, so that no exit and
//! no call has to save one. There are two exceptions, for globals that no function writes. An
//! innermost loop *holds* them: it stores them on its way out, and before a call. And since storing a
//! new object would make it escape, a top-level loop *defers* those that get one and that no function
//! reads: it keeps them as it does registers.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use dvr_runtime::{Tag, TagSet, Value};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::operations::{Hints, Input};
use super::{Frame, OpenEdge};
use crate::ir::{Block, FunctionId, Operand, Place, Site, Static};
use crate::jit::emit::{Emitter, Location};
use crate::jit::graph::{Graph, NodeId, ObjectOp, Op, Regions, Snapshot, Val};
use crate::jit::parallel::{OutputKind, Plan};
use crate::jit::request::{Assumption, Content, Known, Object, Request};

/// What is known about each live register of the current function, and about some globals.
pub type State = BTreeMap<Place, Val>;

pub struct Variables<'a> {
    request: &'a Request,
    pub state: State,
    /// The registers that the interpreter's frame still holds, which exits need not save.
    pub unsaved: State,
    deferred: BTreeSet<Static>,
    /// The globals that the current loop holds, and the blocks of that loop.
    held: Vec<Static>,
    holding: Range<Block>,
    /// The globals that the next round should defer.
    pub to_defer: BTreeSet<Static>,
    /// The function of each node that is known to be a closure of one.
    functions: FxHashMap<NodeId, FunctionId>,
    assumptions: BTreeSet<Assumption>,
}

impl<'a> Variables<'a> {
    pub fn new(request: &'a Request, deferred: BTreeSet<Static>) -> Variables<'a> {
        let mut variables = Variables {
            request,
            state: State::new(),
            unsaved: State::new(),
            functions: FxHashMap::default(),
            assumptions: BTreeSet::new(),
            deferred: deferred.clone(),
            held: Vec::new(),
            holding: Block(0)..Block(0),
            to_defer: BTreeSet::new(),
        };
        deferred.into_iter().for_each(|global| variables.assume_unshared(global));
        variables
    }

    pub fn assume_unshared(&mut self, global: Static) {
        self.assumptions
            .extend([Assumption::NoFunctionReads(global), Assumption::NoFunctionWrites(global)]);
    }

    /// What all the reads and writes so far rest on.
    pub fn into_assumptions(self) -> BTreeSet<Assumption> {
        self.assumptions
    }

    /// The operand at a position among those of an instruction.
    pub fn input(
        &mut self,
        e: &mut Emitter,
        hints: &Hints,
        operand: Operand,
        position: usize,
    ) -> Input {
        let feedback = &hints.feedback;
        let profiled = feedback.operands.get(position).copied().filter(|_| !hints.is_generic);
        let val = self.read(e, operand, profiled.unwrap_or_default());
        let seen = profiled.unwrap_or_default() & val.tags;
        let flag = |flags: [bool; 3]| hints.is_generic || flags.get(position) != Some(&false);
        Input {
            val,
            seen: if seen.is_empty() { val.tags } else { seen },
            was_negative: e
                .constant_int(val)
                .map_or(flag(feedback.was_negative), |number| number < 0),
            was_large: flag(feedback.was_large),
            known: match self.constant_object(e, val) {
                Some(&Object::Plain(known)) => known,
                _ => Known::Nothing,
            },
        }
    }

    pub fn read(&mut self, e: &mut Emitter, operand: Operand, seen: TagSet) -> Val {
        let place = match operand {
            Operand::Reg(reg) => return self.state[&reg.into()],
            Operand::Const(place) | Operand::Global(place) => place,
        };
        if let Content::Constant { tag, bits } = self.request[place] {
            if operand == Operand::Global(place) {
                self.assumptions.insert(Assumption::Constant(place));
            }
            return e.constant_val(tag, bits);
        }
        self.state.get(&Place::Global(place)).copied().unwrap_or_else(|| {
            let location = self.locate(e, place);
            let val = match self.request.proven_tag(place) {
                Some(tag) => e.load_proven(location, tag),
                None => e.load_value(location, seen.single()),
            };
            self.state.insert(Place::Global(place), val);
            val
        })
    }

    pub fn write(&mut self, e: &mut Emitter, place: Place, val: Val) {
        let old = self.state.insert(place, val);
        let Place::Global(global) = place else { return };
        if self.deferred.contains(&global) {
            return;
        }
        let is_new = matches!(e.graph[val.bits].op, Op::Object(op) if op == ObjectOp::NewList || op.makes_plain_value());
        let is_input = || self.request.signature.inputs.iter().any(|input| input.0 == place);
        if is_new && self.request[global] == Content::Unshared && is_input() {
            self.to_defer.insert(global);
        }
        if !self.held.contains(&global) {
            let location = self.locate(e, global);
            e.store_value(location, val, old);
        }
    }

    /// A chunk stores no global. It leaves its variables in its slots.
    pub fn write_in_chunk(&mut self, e: &mut Emitter, plan: &Plan, place: Place, val: Val) {
        self.state.insert(place, val);
        if !matches!(place, Place::Global(global) if self.held.contains(&global)) {
            store_output(e, plan, place, val);
        }
    }

    pub fn slot(e: &Emitter, slot: usize) -> Location {
        let (base, offset) = (e.graph[Graph::ENTRY].params[2], (slot * size_of::<Value>()) as i32);
        Location { regions: Regions::OUTPUTS, base, offset }
    }

    /// Starts to hold those of these places that can be held, for as long as the code is in a loop.
    pub fn hold(&mut self, places: impl Iterator<Item = Place>, blocks: Range<Block>) {
        let can_hold = |&global: &Static| match self.request.plan() {
            // A record's slot says whether the chunk has set it, and its value does not tell that.
            Some(plan) => plan
                .output_index(Place::Global(global))
                .is_some_and(|output| matches!(plan.outputs[output].kind, OutputKind::Occasional)),
            None => {
                let content = self.request.statics.get(&global);
                matches!(content, Some(Content::Private | Content::Unshared))
                    && !self.deferred.contains(&global)
            }
        };
        let globals =
            places.filter(|place| self.state.contains_key(place)).filter_map(|place| match place {
                Place::Global(global) => Some(global),
                Place::Reg(_) => None,
            });
        (self.held, self.holding) = (globals.filter(can_hold).collect(), blocks);
    }

    pub fn release(&mut self) {
        self.held.clear();
    }

    pub fn store_held_unless_within(&mut self, e: &mut Emitter, target: Block) {
        if !self.holding.contains(&target) {
            self.held.clone().into_iter().for_each(|global| self.store_held(e, global));
        }
    }

    /// Stores the held globals that a function may read.
    pub fn store_held_for_call(&mut self, e: &mut Emitter) {
        for global in self.held.clone() {
            match self.request[global] {
                Content::Unshared => self.assume_unshared(global),
                _ => self.store_held(e, global),
            }
        }
    }

    fn store_held(&mut self, e: &mut Emitter, global: Static) {
        let (place, request) = (Place::Global(global), self.request);
        let val = self.state[&place];
        if let Some(plan) = request.plan() {
            return store_output(e, plan, place, val);
        }
        let location = self.locate(e, global);
        e.store_value(location, val, None);
    }

    pub fn has_deferred(&self) -> bool {
        !self.deferred.is_empty() || !self.held.is_empty()
    }

    pub fn locate(&mut self, e: &mut Emitter, global: Static) -> Location {
        let statics = self.request.addresses.statics;
        self.assumptions.insert(Assumption::StaticsAt(statics));
        let regions = if self.request[global] == Content::Shared {
            Regions::SHARED_GLOBALS
        } else {
            self.assumptions.insert(Assumption::NoFunctionWrites(global));
            Regions::PRIVATE
        };
        let offset = (global.index() * size_of::<Value>()) as i32;
        Location { regions, base: e.address(statics), offset }
    }

    /// Forgets the globals that a call may have written.
    pub fn forget_shared_globals(&mut self) {
        if self.request.signature.is_isolated() {
            return;
        }
        let is_shared = |global| self.request[global] == Content::Shared;
        self.state.retain(|place, _| !matches!(*place, Place::Global(global) if is_shared(global)));
    }

    pub fn forget_dead_registers(&mut self, live: &FixedBitSet) {
        self.state.retain(|&place, _| is_needed(place, live));
    }

    /// The object that a value is, if it is a constant one.
    pub fn constant_object(&self, e: &Emitter, val: Val) -> Option<&'a Object> {
        let address =
            e.constant(val.bits).filter(|_| val.tags.single().is_some_and(Tag::is_object))?;
        self.request.objects.get(&(address as u64))
    }

    pub fn note_function(&mut self, closure: NodeId, function: FunctionId) {
        self.functions.insert(closure, function);
    }

    /// The function that a value is known to be a closure of.
    pub fn known_function(&self, e: &Emitter, val: Val) -> Option<FunctionId> {
        match self.constant_object(e, val) {
            Some(&Object::Closure { function, .. }) => Some(function),
            _ => self.functions.get(&val.bits).copied().filter(|_| val.is(Tag::Closure)),
        }
    }

    /// A frame with these live registers, about to run an instruction.
    pub fn snapshot(&self, frame: &Frame, site: Site, live: &FixedBitSet) -> Snapshot {
        let is_root = frame.caller.is_none();
        if self.request.signature.is_isolated() {
            return Snapshot { caller: frame.caller, tail_calls: None, site, places: Vec::new() };
        }
        let places = self.state.iter().filter_map(|(&place, &val)| match place {
            Place::Global(global) if is_root && self.held.contains(&global) => Some((place, val)),
            _ if is_root && self.unsaved.get(&place) == Some(&val) => None,
            Place::Reg(reg) if live.contains(reg.index()) => Some((place, val)),
            Place::Global(global) if is_root && self.deferred.contains(&global) => {
                Some((place, val))
            }
            _ => None,
        });
        let (caller, tail_calls) = (frame.caller, frame.tail_calls);
        Snapshot { caller, tail_calls, site, places: places.collect() }
    }

    /// Leaves the current block open, to go on from later.
    pub fn take_edge(&mut self, e: &Emitter) -> OpenEdge {
        (e.block, std::mem::take(&mut self.state))
    }

    /// Goes on where all these edges meet. A global that one does not know is forgotten.
    pub fn merge(&mut self, e: &mut Emitter, mut edges: Vec<OpenEdge>) {
        if edges.len() == 1 {
            return (e.block, self.state) = edges.remove(0);
        }
        let is_common = |place: &Place| edges.iter().all(|(_, state)| state.contains_key(place));
        let places: Vec<Place> = edges[0].1.keys().copied().filter(is_common).collect();
        let row = |state: &State| places.iter().map(|place| state[place]).collect();
        let merged = e.join(edges.iter().map(|(block, state)| (*block, row(state))).collect());
        self.state = places.into_iter().zip(merged).collect();
    }
}

fn store_output(e: &mut Emitter, plan: &Plan, place: Place, val: Val) {
    if let Some(output) =
        plan.output_index(place).filter(|&it| plan.outputs[it].is_written_through())
    {
        e.store_value(Variables::slot(e, plan.output_slot(output)), val, None);
    }
}

/// Whether a place is a global, or a register that is live.
pub fn is_needed(place: Place, live: &FixedBitSet) -> bool {
    !matches!(place, Place::Reg(reg) if !live.contains(reg.index()))
}
