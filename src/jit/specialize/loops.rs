//! Loops: guessing the types at a header, and peeling a first iteration that changes them.

use std::collections::{BTreeMap, BTreeSet};

use dvr_runtime::TagSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::operations::Assumed;
use super::{Refusal, State, Walker};
use crate::ir::{Block, Count, Inst, Loop, Place, Site, Static};
use crate::jit::graph::{BlockId, End, NodeId, Rep};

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
    /// global that is unknown there. Each special copy has its own.
    at_end: FxHashMap<(LoopKey, Option<Assumed>), BTreeMap<Place, Option<TagSet>>>,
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

/// A loop that is being built.
pub enum Header {
    /// Its first iteration, which ends by entering the loop proper.
    Peeling(Vec<super::OpenEdge>),
    /// One copy of its body, when it is [unrolled](super::unrolling).
    Unrolling { edges: Vec<super::OpenEdge>, is_last: bool },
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
        if let Some(unrolling) = self.unrolling(this_loop.header) {
            return self.build_unrolled(this_loop, unrolling);
        }
        self.build_gate(this_loop);
        if self.is_peeled(this_loop.header)
            && !self.build_iteration_apart(this_loop, Header::Peeling(Vec::new()))?
        {
            return Ok(());
        }
        self.build_special_copies(this_loop)?;
        self.build_iterations(this_loop)
    }

    /// Builds one iteration as straight code. Says whether another can follow, and goes on there.
    pub(super) fn build_iteration_apart(
        &mut self,
        this_loop: Loop,
        header: Header,
    ) -> Result<bool, Refusal> {
        self.frame.headers.insert(this_loop.header, header);
        self.build_block(this_loop.header)?;
        self.build_blocks(Block(this_loop.header.0 + 1)..this_loop.end)?;
        match self.frame.headers.remove(&this_loop.header) {
            Some(Header::Peeling(edges) | Header::Unrolling { edges, .. }) if !edges.is_empty() => {
                self.variables.merge(&mut self.emitter, edges);
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    pub(super) fn build_iterations(&mut self, this_loop: Loop) -> Result<(), Refusal> {
        self.open_loop(this_loop, None);
        let holds = self.frame.caller.is_none() && self.is_innermost(this_loop);
        if holds {
            let written = self.frame.function.written_in(this_loop);
            self.variables.hold(written.into_iter(), this_loop.header..this_loop.end);
        }
        self.move_to_start_of(this_loop.header);
        self.emitter.poll(None);
        self.build_block(this_loop.header)?;
        self.build_blocks(Block(this_loop.header.0 + 1)..this_loop.end)?;
        self.frame.headers.remove(&this_loop.header);
        if holds {
            self.variables.release();
        }
        Ok(())
    }

    /// Ends the current block as the loop's preheader, and starts its header. A word that is
    /// `carried` around the loop besides the state gets one more parameter, which this gives.
    pub(super) fn open_loop(&mut self, this_loop: Loop, carried: Option<NodeId>) -> Option<NodeId> {
        self.move_to_start_of(this_loop.header);
        self.emitter.keep_state_at_end();
        let written = self.frame.function.written_in(this_loop);
        let at_end = self
            .guesses
            .at_end
            .get(&(self.key(this_loop.header), self.copy_of(this_loop.header)))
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
            let parts = [param.tag, param.bits].map(|part| (part, (self.frame.id, place)));
            self.emitter.graph.variables.extend(parts);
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
        self.emitter.graph[block].loop_site = Some(self.at.site);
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
            _ => unreachable!("the loop is open"),
        }
    }

    /// Ends the current block with a jump back to a header, if that is being built.
    pub(super) fn close_loop(&mut self, header: Block, carried: Option<NodeId>) -> bool {
        let (block, expected, varying, alias) = match self.frame.headers.get_mut(&header) {
            None => return false,
            Some(Header::Peeling(edges) | Header::Unrolling { edges, .. }) => {
                edges.push(self.variables.take_edge(&self.emitter));
                return true;
            }
            Some(Header::Looping { block, state, varying, alias }) => {
                (*block, state.clone(), varying.clone(), *alias)
            }
        };
        let (key, copy, mut fits) = (self.key(header), self.copy_of(header), true);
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
            let noted = self.guesses.at_end.entry((key.clone(), copy)).or_default();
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

    pub(super) fn is_peeled(&self, header: Block) -> bool {
        self.guesses.peeled.contains(&self.key(header))
    }

    /// The special copy of a loop that is being built, if one is.
    fn copy_of(&self, header: Block) -> Option<Assumed> {
        self.frame.copy.filter(|copy| copy.0 == header).map(|copy| copy.1)
    }

    pub(super) fn can_peel(&self, header: Block) -> bool {
        let function = self.frame.function;
        function.loop_at(header).is_some_and(|this_loop| {
            function.pcs_of_loop(this_loop).len() <= MAX_PEELED && self.is_innermost(this_loop)
        })
    }

    fn is_innermost(&self, this_loop: Loop) -> bool {
        let is_inner =
            |other: &Loop| this_loop.header < other.header && other.header < this_loop.end;
        !self.frame.function.loops.iter().any(is_inner)
    }

    fn key(&self, header: Block) -> LoopKey {
        let header = Site { function: self.frame.id, pc: self.frame.function.start_of(header) };
        [&self.frame.path[..], &[header]].concat()
    }
}
