//! Builds the instructions of one block, on several tracks where numbers have been integers and floats.
//!
//! A grid of floats with integers at its edges leaves such a profile, and testing both types at each
//! operator is slow. So the *float track* tests each such operand once, and goes on with floats
//! alone. If the first is no float, the *integer track* does the same. Any other surprise changes to
//! the *general track*, at the same instruction. The tracks join when they know the same types.

use dvr_runtime::{Tag, TagSet};

use super::instructions::Flow;
use super::variables::is_needed;
use super::{OpenEdge, Refusal, State, Walker};
use crate::interp::profile::Callee;
use crate::ir::{Block, Inst, Place};
use crate::jit::graph::Cause;

#[derive(Default)]
struct Tracks {
    /// Also the only track, while nothing sets them apart.
    floats: Option<OpenEdge>,
    integers: Option<OpenEdge>,
    general: Vec<OpenEdge>,
}

impl Tracks {
    fn edges(&self) -> impl Iterator<Item = &OpenEdge> {
        self.floats.iter().chain(&self.integers).chain(&self.general)
    }

    fn take_all(&mut self) -> Vec<OpenEdge> {
        let Tracks { floats, integers, general } = std::mem::take(self);
        floats.into_iter().chain(integers).chain(general).collect()
    }
}

impl Walker<'_> {
    pub(super) fn build_block(&mut self, block: Block) -> Result<(), Refusal> {
        let function = self.frame.function;
        self.note_chunk_counter(block);
        let mut tracks =
            Tracks { floats: Some(self.variables.take_edge(&self.emitter)), ..Tracks::default() };
        for (pc, live) in function.pcs(block).zip(self.frame.liveness.throughout(function, block)) {
            self.move_to(pc, live);
            self.check_size()?;
            let inst = &function.insts[pc];
            let Some(first) = tracks.edges().next() else { return Ok(()) };
            // A call is not worth building more than once.
            let is_costly = matches!(inst, Inst::Call { .. })
                && !matches!(self.at.hints.feedback.callee, Callee::Operation(_));
            if is_costly
                || !tracks.edges().skip(1).any(|other| self.differ_in_types(&first.1, &other.1))
            {
                self.variables.merge(&mut self.emitter, tracks.take_all());
                tracks.floats = Some(self.variables.take_edge(&self.emitter));
            }
            if let Some(edge) = tracks.floats.take() {
                (self.emitter.block, self.variables.state) = edge;
                let mut others =
                    if is_costly { Vec::new() } else { self.guess(inst, Tag::Float) }.into_iter();
                if tracks.integers.is_none() && tracks.general.is_empty() {
                    tracks.integers = others.next();
                }
                tracks.general.extend(others);
                tracks.floats = self.build_on_track(inst, block)?;
            }
            if let Some(edge) = tracks.integers.take() {
                (self.emitter.block, self.variables.state) = edge;
                tracks.general.extend(self.guess(inst, Tag::Int));
                tracks.integers = self.build_on_track(inst, block)?;
            }
            if !tracks.general.is_empty() {
                self.variables.merge(&mut self.emitter, std::mem::take(&mut tracks.general));
                tracks.general.extend(self.build_on_track(inst, block)?);
            }
        }
        for edge in tracks.take_all() {
            (self.emitter.block, self.variables.state) = edge;
            self.go_to(Block(block.0 + 1));
        }
        Ok(())
    }

    /// Builds the current instruction, and gives the edge after it if there is one.
    fn build_on_track(&mut self, inst: &Inst, block: Block) -> Result<Option<OpenEdge>, Refusal> {
        let at = self.at.clone();
        self.set_origin();
        let is_wanted = at.hints.feedback.has_run || self.request.is_eager;
        let flow = if is_wanted && (!self.emitter.graph.is_isolated || self.can_isolate(inst)) {
            self.covered.insert(at.site);
            self.instruction(inst, block)?
        } else {
            self.emitter.exit(Cause::Unreached);
            Flow::Ended
        };
        self.at = at;
        Ok((flow == Flow::Continues).then(|| self.variables.take_edge(&self.emitter)))
    }

    /// Whether two tracks know different things about the values that are still needed.
    fn differ_in_types(&self, own: &State, other: &State) -> bool {
        own.iter().any(|(place, val)| {
            is_needed(*place, &self.at.live)
                && other.get(place).is_some_and(|theirs| theirs.tags != val.tags)
        })
    }

    /// Narrows each operand that has been both kinds of number to one of them. Gives the edges on
    /// which it is not that.
    fn guess(&mut self, inst: &Inst, tag: Tag) -> Vec<OpenEdge> {
        let mut places = Vec::new();
        inst.for_each_read(|operand| places.push(operand.place()));
        let gains_nothing = matches!(
            inst,
            Inst::Move { .. } | Inst::Return { .. } | Inst::Require { .. } | Inst::Branch { .. }
        );
        let is_floated = |place: &Place| {
            self.variables.state.get(place).is_some_and(|&val| self.emitter.floated(val).is_some())
        };
        let has_floated = places.iter().flatten().any(is_floated);
        let mut others = Vec::new();
        for (place, seen) in places.into_iter().zip(self.at.hints.feedback.operands) {
            let Some((place, val)) =
                place.and_then(|place| Some((place, *self.variables.state.get(&place)?)))
            else {
                continue;
            };
            if !gains_nothing && !has_floated && TagSet::MACHINE_NUMBER.is_within(seen & val.tags) {
                let has_tag = self.emitter.has_tag(val, tag);
                let [if_so, otherwise] = self.emitter.fork(has_tag);
                self.emitter.graph[otherwise].is_unlikely = true;
                others.push((otherwise, self.variables.state.clone()));
                self.emitter.block = if_so;
                let number = self.emitter.val_from_bits(tag, val.bits);
                self.variables.state.insert(place, number);
            }
        }
        others
    }
}
