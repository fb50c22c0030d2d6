//! Loops: guessing the types at a header, peeling a first iteration that changes them, and building
//! a second copy for lists of floats, which [unswitching](crate::jit::opt) then keeps or drops.

use std::collections::{BTreeMap, BTreeSet};

use dvr_runtime::{Tag, TagSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Refusal, State, Walker};
use crate::interp::profile::{Callee, Feedback};
use crate::ir::{Block, Count, Inst, Loop, Place, Site, Static};
use crate::jit::emit::Otherwise;
use crate::jit::graph::{BlockId, Cause, End, NodeId, Op, Rep};

/// The most instructions in a loop whose first iteration is compiled apart.
const MAX_PEELED: usize = 120;

/// After this many rounds, a loop whose types have not settled takes any type in all its variables.
const MAX_NARROW_ROUNDS: usize = 16;

/// A loop in one inlined call: the path of calls, then its header.
type LoopKey = Vec<Site>;

/// What earlier rounds of building have found out about loops.
#[derive(Default)]
pub struct Guesses {
    /// For each place that a loop changes, the tags that it has at the loop's end; `None` for a
    /// global that is unknown there. The copy for floats has its own.
    at_end: FxHashMap<(LoopKey, bool), BTreeMap<Place, Option<TagSet>>>,
    peeled: FxHashSet<LoopKey>,
    /// The globals that are kept as registers are.
    pub deferred: BTreeSet<Static>,
    has_widened: bool,
    has_peeled: bool,
    rounds: usize,
}

impl Guesses {
    pub fn defer(&mut self, globals: BTreeSet<Static>) {
        self.has_widened |= !globals.is_empty();
        self.deferred.extend(globals);
    }

    /// Ends a round, and says whether all of its guesses were right.
    pub fn settle(&mut self) -> bool {
        self.rounds += 1;
        if self.has_peeled {
            // Types that only a first iteration had must not linger.
            self.at_end.clear();
        }
        !(std::mem::take(&mut self.has_widened) | std::mem::take(&mut self.has_peeled))
    }
}

/// Whether an access has met floats in lists that held integers too, and nothing else.
pub fn has_mixed_numbers(inst: &Inst, feedback: Feedback) -> bool {
    let elements = match inst {
        Inst::Index { .. } => feedback.result,
        Inst::SetIndex { .. } => feedback.operands[2] | feedback.retagged,
        _ => return false,
    };
    elements.is_within(TagSet::MACHINE_NUMBER)
        && elements.contains(Tag::Float)
        && feedback.kinds.is_within(TagSet::MACHINE_NUMBER | Tag::Mixed)
        && feedback.kinds != Tag::Float.into()
        && feedback.operands[0] == Tag::List.into()
        && !feedback.was_outside
}

/// A loop that is being built.
pub enum Header {
    /// Its first iteration, which ends by entering the loop proper.
    Peeling(Vec<super::OpenEdge>),
    Looping {
        block: BlockId,
        state: State,
        /// The places that are the block's parameters, in their order.
        varying: Vec<Place>,
        /// The variable of a counting loop, which is its counter again.
        alias: Option<Place>,
    },
}

impl Walker<'_> {
    pub(super) fn build_loop(&mut self, this_loop: Loop) -> Result<(), Refusal> {
        if self.guesses.peeled.contains(&self.key(this_loop.header)) {
            self.frame.headers.insert(this_loop.header, Header::Peeling(Vec::new()));
            self.build_block(this_loop.header)?;
            self.build_blocks(Block(this_loop.header.0 + 1)..this_loop.end)?;
            match self.frame.headers.remove(&this_loop.header) {
                Some(Header::Peeling(edges)) if !edges.is_empty() => {
                    self.variables.merge(&mut self.emitter, edges)
                }
                _ => return Ok(()),
            }
        }
        if self.wants_copy_for_floats(this_loop) {
            self.build_copy_for_floats(this_loop)?;
        }
        self.build_iterations(this_loop)
    }

    fn build_iterations(&mut self, this_loop: Loop) -> Result<(), Refusal> {
        self.open_loop(this_loop, None);
        self.move_to_start_of(this_loop.header);
        self.emitter.poll(None);
        self.build_block(this_loop.header)?;
        self.build_blocks(Block(this_loop.header.0 + 1)..this_loop.end)?;
        self.frame.headers.remove(&this_loop.header);
        Ok(())
    }

    fn wants_copy_for_floats(&self, this_loop: Loop) -> bool {
        let (unit, function) = (&self.request[self.frame.id], self.frame.function);
        let mut pcs = function.pcs_of_loop(this_loop);
        let calls_function = |pc| {
            matches!(function.insts[pc], Inst::Call { .. })
                && !matches!(unit.feedback(pc).callee, Callee::Operation(_))
        };
        self.can_peel(this_loop.header)
            && !pcs.clone().any(calls_function)
            && pcs.any(|pc| has_mixed_numbers(&function.insts[pc], unit.feedback(pc)))
    }

    /// Builds the loop for floats, and leaves off where its general copy starts.
    fn build_copy_for_floats(&mut self, this_loop: Loop) -> Result<(), Refusal> {
        let (e, state) = (&mut self.emitter, self.variables.state.clone());
        let (general, one) = (e.graph.add_block(), e.word(1));
        let (either, otherwise) = (e.node(Op::Pin, &[one]), Otherwise::NextCase(general));
        e.require(either, Cause::Floats, otherwise);
        let mut written = BTreeSet::new();
        for inst in &self.frame.function.insts[self.frame.function.pcs_of_loop(this_loop)] {
            inst.for_each_write(|place| _ = written.insert(place));
        }
        // A sum that is no float after its peeled iteration has met an integer.
        if self.guesses.peeled.contains(&self.key(this_loop.header)) {
            for (place, val) in &mut self.variables.state {
                if val.tags == TagSet::MACHINE_NUMBER && written.contains(place) {
                    *val = self.emitter.unbox(*val, Tag::Float, otherwise);
                }
            }
        }
        self.emitter.graph[self.emitter.block].fallback = Some((either, general));
        self.frame.loop_of_floats = Some(this_loop.header);
        self.build_iterations(this_loop)?;
        self.frame.loop_of_floats = None;
        (self.emitter.block, self.variables.state) = (general, state);
        Ok(())
    }

    /// Ends the current block as the loop's preheader, and starts its header. A word that is
    /// `carried` around the loop besides the state gets one more parameter, which this gives.
    pub(super) fn open_loop(&mut self, this_loop: Loop, carried: Option<NodeId>) -> Option<NodeId> {
        self.move_to_start_of(this_loop.header);
        self.emitter.keep_state_at_end();
        let function = self.frame.function;
        let mut written = BTreeSet::new();
        for inst in &function.insts[function.pcs_of_loop(this_loop)] {
            inst.for_each_write(|place| _ = written.insert(place));
        }
        let at_end = self
            .guesses
            .at_end
            .get(&(self.key(this_loop.header), self.frame.loop_of_floats == Some(this_loop.header)))
            .cloned()
            .unwrap_or_default();
        self.variables.state.retain(|place, _| at_end.get(place) != Some(&None));
        let count = self.count_of(this_loop);
        let alias = count.map(|count| count.variable);
        let is_varying = |place: &Place| written.contains(place) || at_end.contains_key(place);
        let varying: Vec<Place> = self
            .variables
            .state
            .keys()
            .copied()
            .filter(|place| is_varying(place) && Some(*place) != alias)
            .collect();

        let (block, entry) = (self.emitter.graph.add_block(), self.variables.state.clone());
        for &place in &varying {
            let found = at_end.get(&place).copied().flatten().unwrap_or_default();
            let has_given_up = self.guesses.rounds >= MAX_NARROW_ROUNDS && !at_end.is_empty();
            let tags = if has_given_up { TagSet::ANY } else { entry[&place].tags | found };
            let param = self.emitter.add_value_param(block, tags);
            self.variables.state.insert(place, param);
        }
        if let Some(count) = count {
            self.variables
                .state
                .insert(count.variable, self.variables.state[&count.counter.into()]);
        }
        let state = self.variables.state.clone();
        self.emitter.jump(block, varying.iter().map(|place| (entry[place], state[place])));
        let param = carried.map(|_| self.emitter.graph.add_param(block, Rep::Word));
        self.pass_also(carried);
        self.emitter.block = block;
        self.frame
            .headers
            .insert(this_loop.header, Header::Looping { block, state, varying, alias });
        param
    }

    /// Adds an argument to the jump that ends the current block.
    fn pass_also(&mut self, argument: Option<NodeId>) {
        if let End::Jump(_, args) = &mut self.emitter.graph[self.emitter.block].end {
            args.extend(argument);
        }
    }

    /// What is known at the header of a loop that is open.
    pub(super) fn state_at_header(&self, header: Block) -> &State {
        match &self.frame.headers[&header] {
            Header::Looping { state, .. } => state,
            Header::Peeling(_) => unreachable!("the loop is open"),
        }
    }

    /// Ends the current block with a jump back to a header, if that is being built.
    pub(super) fn close_loop(&mut self, header: Block, carried: Option<NodeId>) -> bool {
        let (block, expected, varying, alias) = match self.frame.headers.get_mut(&header) {
            None => return false,
            Some(Header::Peeling(edges)) => {
                edges.push(self.variables.take_edge(&self.emitter));
                return true;
            }
            Some(Header::Looping { block, state, varying, alias }) => {
                (*block, state.clone(), varying.clone(), *alias)
            }
        };
        let (key, mut fits) = (self.key(header), true);
        for (&place, guessed) in expected.iter().filter(|(place, _)| Some(**place) != alias) {
            let found = self.variables.state.get(&place).copied();
            let is_param = varying.binary_search(&place).is_ok();
            if found.is_some_and(|val| {
                val == *guessed || (is_param && val.tags.is_within(guessed.tags))
            }) {
                continue;
            }
            fits = false;
            let changes_type = found.is_some_and(|val| (val.tags & guessed.tags).is_empty());
            if changes_type && self.can_peel(header) && self.guesses.peeled.insert(key.clone()) {
                self.guesses.has_peeled = true;
            }
            let noted = self
                .guesses
                .at_end
                .entry((key.clone(), self.frame.loop_of_floats == Some(header)))
                .or_default();
            let tags = noted.entry(place).or_insert(Some(TagSet::EMPTY));
            *tags = tags.zip(found).map(|(tags, found)| tags | found.tags);
        }
        if fits {
            let state = std::mem::take(&mut self.variables.state);
            self.emitter.jump(block, varying.iter().map(|place| (state[place], expected[place])));
            self.pass_also(carried);
        }
        self.guesses.has_widened |= !fits;
        true
    }

    /// The state of the counting loop that this is, if it is one.
    pub(super) fn count_of(&self, this_loop: Loop) -> Option<Count> {
        let function = self.frame.function;
        match function.insts[function.pcs_of_loop(this_loop).end - 1] {
            Inst::CountNext { count, body } if body == this_loop.header => Some(count),
            _ => None,
        }
        .filter(|count| self.variables.state.contains_key(&count.counter.into()))
    }

    fn can_peel(&self, header: Block) -> bool {
        let function = self.frame.function;
        function.loop_at(header).is_some_and(|this_loop| {
            let is_inner =
                |other: &Loop| this_loop.header < other.header && other.header < this_loop.end;
            function.pcs_of_loop(this_loop).len() <= MAX_PEELED
                && !function.loops.iter().any(is_inner)
        })
    }

    fn key(&self, header: Block) -> LoopKey {
        let header = Site { function: self.frame.id, pc: self.frame.function.start_of(header) };
        [&self.frame.path[..], &[header]].concat()
    }
}
