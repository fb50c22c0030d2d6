//! Loads and stores for a round. Neighbouring words are one pair, and a group's bytes are one word.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::List;

use super::lanes::{Form, Lanes, Varying};
use crate::jit::graph::{Access, Graph, IntOp, NodeId, Op, PairOp, Rep, Width};

/// The rounds of a group that works on neighbouring bytes.
pub const ROUNDS_FOR_BYTES: usize = 4;

/// What one round stores.
pub struct Stored {
    pub store: NodeId,
    round: usize,
    /// Its value and its lanes, and that value among those that the other lanes keep.
    own: NodeId,
    active: Option<NodeId>,
    content: NodeId,
}

/// The size of an element, if an access goes to the next one with the next index.
pub fn element_size(access: Access) -> Option<i64> {
    match (access.width, access.shift) {
        (Width::Word | Width::Float, 3) => Some(8),
        (Width::Byte, 0) => Some(1),
        _ => None,
    }
}

/// Whether two stores are to one place, so that a round makes only the later.
pub fn are_alike(graph: &Graph, first: NodeId, second: NodeId) -> bool {
    graph[first].op == graph[second].op && graph[first].args[..2] == graph[second].args[..2]
}

impl Lanes<'_> {
    /// The base and the first index of an access to neighbouring elements.
    fn neighbours(&self, id: NodeId, access: Access) -> Option<[NodeId; 2]> {
        let args = &self.graph[id].args;
        let fits = element_size(access)? > 1 || self.rounds == ROUNDS_FOR_BYTES;
        match (self.form(args[0]), self.form(args[1])) {
            (Form::Uniform(base), Form::Linear(first)) if fits => Some([base, first]),
            _ => None,
        }
    }

    pub(super) fn load(
        &mut self,
        id: NodeId,
        access: Access,
        active: Option<NodeId>,
    ) -> Option<Form> {
        let [base, index] = [0, 1].map(|position| self.graph[id].args[position]);
        let neighbours = self.neighbours(id, access);
        if active.is_some() {
            self.require_in_list(id, neighbours?[1])?;
        } else if neighbours.is_none() {
            self.settle();
        }
        if let (Form::Uniform(base), Form::Uniform(index)) = (self.form(base), self.form(index)) {
            return Some(match self.round {
                0 => Form::Uniform(self.node(Op::Load(access), &[base, index])),
                _ => self.form(id),
            });
        }
        let Some([base, first]) = neighbours else {
            let [bases, indexes] = [base, index].map(|operand| self.scalars(operand));
            return Some(Form::scalars(
                [0, 1].map(|lane| self.node(Op::Load(access), &[bases[lane], indexes[lane]])),
            ));
        };
        let scalars = [0, 1].map(|lane| {
            let offset = access.offset + ((2 * self.round as i32 + lane) << access.shift);
            self.node(Op::Load(Access { offset, ..access }), &[base, first])
        });
        let pair = self.load_pair(id, access, [base, first]);
        Some(Form::Varying(Varying { scalars: Some(scalars), pair: Some(pair), mask: None }))
    }

    fn load_pair(&mut self, id: NodeId, access: Access, address: [NodeId; 2]) -> NodeId {
        if access.width != Width::Byte {
            return self.node(Op::Load(for_round(access, self.round)), &address);
        }
        if self.round == 0 {
            let bytes = self.node(Op::Load(Access { width: Width::Word, ..access }), &address);
            let halves = [bytes, self.with(IntOp::ShiftRight, bytes, 8)];
            let spread = self.on_pairs(PairOp::Pack, &halves);
            self.byte_loads.insert(id, spread);
        }
        let (count, low_byte) =
            (self.graph.word(16 * self.round as i64), self.splat(u8::MAX.into()));
        let shifted = self.on_pairs(PairOp::ShiftRightUnsigned, &[self.byte_loads[&id], count]);
        self.pair_int(IntOp::And, shifted, low_byte)
    }

    /// Requires every lane's element to exist, since those that are not active touch theirs too.
    /// A list of another kind does no harm: each has room for a word per element, a packed one too,
    /// and such a lane stores the bits that it has loaded.
    fn require_in_list(&mut self, id: NodeId, first: NodeId) -> Option<()> {
        let list = self.graph.list_of(&self.graph[id])?;
        // Only a list that was found before the loop is sure to be one in every lane.
        let is_sure = |node: NodeId| self.form(node) == Form::Uniform(node);
        let has_payloads =
            self.graph[self.graph[id].args[0]].op.access()?.offset == List::PAYLOADS_OFFSET;
        (has_payloads && is_sure(list) && is_sure(self.graph[id].args[0])).then_some(())?;
        if self.round == 0 {
            let args = [list, self.graph.word(0)];
            let (len, last) = (
                self.node(Op::Load(Access::LIST_LENGTH), &args),
                self.with(IntOp::Add, first, self.count() - 1),
            );
            [first, last]
                .into_iter()
                .for_each(|end| self.require_that(IntCC::UnsignedLessThan, end, len));
        }
        Some(())
    }

    /// Adds a store to neighbouring elements to those of the round. The lanes that are not active keep
    /// what they have.
    pub fn prepare_store(
        &mut self,
        id: NodeId,
        active: Option<NodeId>,
        round: &mut Vec<Stored>,
    ) -> Option<()> {
        let access = self.graph[id].op.access()?;
        let address = self.neighbours(id, access)?;
        let earlier = round.extract_if(.., |other| are_alike(self.graph, other.store, id)).next();
        let own = self.pair(self.graph[id].args[2]);
        let mut content = own;
        if let Some(active) = active {
            self.require_in_list(id, address[1])?;
            let old = match earlier {
                // The two sides of a branch leave no lane as it was.
                Some(Stored { own, active: Some(theirs), .. })
                    if self.are_opposite(active, theirs) =>
                {
                    own
                }
                Some(earlier) => earlier.content,
                None => self.load_pair(id, access, address),
            };
            content = self.on_pairs(PairOp::Blend, &[active, own, old]);
        }
        round.push(Stored { store: id, round: self.round, own, active, content });
        Some(())
    }

    fn are_opposite(&mut self, first: NodeId, second: NodeId) -> bool {
        let all = self.splat(-1);
        [[first, second], [second, first]].into_iter().any(|[mask, other]| {
            self.graph[mask].op == Op::Pair(PairOp::AndNot)
                && self.graph[mask].args[..] == [all, other]
        })
    }

    /// Makes these stores, which for bytes must be those of all the rounds.
    pub fn commit(&mut self, all: &[Stored]) {
        for stored in all {
            let access = self.graph[stored.store].op.access().expect("it is a store");
            let [base, first] =
                self.neighbours(stored.store, access).expect("it has been prepared");
            if access.width != Width::Byte {
                self.node(
                    Op::Store(for_round(access, stored.round)),
                    &[base, first, stored.content],
                );
            } else if stored.round == 0 {
                let word =
                    self.gather_bytes(all.iter().filter(|other| other.store == stored.store));
                self.node(Op::Store(Access { width: Width::Word, ..access }), &[base, first, word]);
            }
        }
    }

    fn gather_bytes<'s>(&mut self, rounds: impl Iterator<Item = &'s Stored>) -> NodeId {
        let mut spread = None;
        for stored in rounds {
            let count = self.graph.word(16 * stored.round as i64);
            let shifted = self.pair_int(IntOp::ShiftLeft, stored.content, count);
            spread =
                Some(spread.map_or(shifted, |earlier| self.pair_int(IntOp::Or, earlier, shifted)));
        }
        let spread = spread.expect("there is a round");
        let [even, odd] =
            [0, 1].map(|lane| self.on_pairs(PairOp::Lane(lane, Rep::Word), &[spread]));
        let odd = self.with(IntOp::ShiftLeft, odd, 8);
        self.node(Op::Int(IntOp::Or), &[even, odd])
    }
}

/// The access to a round's two words, from that to the first lane's.
pub fn for_round(access: Access, round: usize) -> Access {
    Access { width: Width::Pair, offset: access.offset + 16 * round as i32, ..access }
}
