//! Guesses the types that one function's instructions give, for code that has no profile yet.
//!
//! Unlike [inference](super::infer), it takes no account of an alias that changes a list's elements,
//! or of a call that changes a global. The JIT guards it as it does a profile.

use dvr_runtime::{Arith, Indexing, Model, Tag, TagSet};
use rustc_hash::FxHashMap;

use super::infer::arith_result;
use super::{Block, Function, Inst, Operand, Place, Program};

/// What a value can be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Type {
    pub tags: TagSet,
    /// What its elements are expected to be, if it is a list.
    pub elements: TagSet,
}

impl Type {
    const ANY: Type = Type { tags: TagSet::ANY, elements: TagSet::VALUE };

    fn of(tags: impl Into<TagSet>) -> Type {
        let tags = tags.into();
        Type {
            tags,
            elements: if tags.contains(Tag::List) { TagSet::VALUE } else { TagSet::EMPTY },
        }
    }

    fn join(self, other: Type) -> Type {
        Type { tags: self.tags | other.tags, elements: self.elements | other.elements }
    }
}

/// The type that each instruction of a function stores or returns; empty for the others.
///
/// Gives `any` throughout a function that is too large to analyse quickly.
pub fn result_types(program: &Program, function: &Function) -> Vec<Type> {
    const MAX_WORK: usize = 1 << 22;
    let mut results = vec![Type::default(); function.insts.len()];
    let mut entries: Vec<Option<State>> = vec![None; function.block_starts.len()];
    entries[0] = Some(State::default());
    let mut pending = std::collections::BTreeSet::from([Block(0)]);
    let mut work = 0;
    while let Some(block) = pending.pop_first() {
        let mut state = entries[block.index()].clone().unwrap_or_default();
        for pc in function.pcs(block) {
            results[pc] = state.step(program, &function.insts[pc]);
        }
        work += state.0.len() + function.pcs(block).len();
        if work > MAX_WORK {
            return vec![Type::ANY; function.insts.len()];
        }
        for successor in function.successors(block) {
            let entry = &mut entries[successor.index()];
            let joined = entry.as_ref().map_or_else(|| state.clone(), |old| old.join(&state));
            if entry.as_ref() != Some(&joined) {
                *entry = Some(joined);
                pending.insert(successor);
            }
        }
    }
    results
}

/// The types of the places that are known to be less than `any`.
#[derive(Clone, Default, PartialEq)]
struct State(FxHashMap<Operand, Type>);

impl State {
    fn join(&self, other: &State) -> State {
        let common = self.0.iter().filter_map(|(at, ty)| Some((*at, ty.join(*other.0.get(at)?))));
        State(common.collect())
    }

    fn read(&self, program: &Program, operand: impl Into<Operand>) -> Type {
        match operand.into() {
            Operand::Const(constant) => Type::of(program[constant].tag()),
            variable => self.0.get(&variable).copied().unwrap_or(Type::ANY),
        }
    }

    fn write(&mut self, place: Place, ty: Type) {
        self.0.insert(place.into(), ty);
    }

    /// Applies an instruction, and gives its result's type.
    fn step(&mut self, program: &Program, inst: &Inst) -> Type {
        let result = self.result(program, inst);
        match *inst {
            Inst::SetIndex { base, value, .. } => {
                let stored = self.read(program, value).tags;
                self.0.entry(base).and_modify(|list| list.elements |= stored);
            }
            Inst::Arith { lhs, .. } if result.tags == Tag::List.into() => {
                self.0.entry(lhs).and_modify(|list| list.elements |= result.elements);
            }
            Inst::CountFrom { count, .. } | Inst::CountNext { count, .. } => {
                self.write(count.counter.into(), result);
                self.write(count.variable, result);
            }
            _ => {}
        }
        if let Some(destination) = inst.destination() {
            self.write(destination, result);
        }
        result
    }

    fn result(&self, program: &Program, inst: &Inst) -> Type {
        let read = |operand| self.read(program, operand);
        match *inst {
            Inst::Move { src: value, .. } | Inst::Return { value } => read(value),
            Inst::Arith { model, op, lhs, rhs, .. } => {
                let (lhs, rhs) = (read(lhs), read(rhs));
                let appended = rhs.tags.without(Tag::List.into()) | rhs.elements;
                let elements =
                    if op == Arith::Add { lhs.elements | appended } else { lhs.elements };
                let tags = arith_result(model, op, lhs.tags, rhs.tags);
                Type { tags, elements: elements & Type::of(tags).elements }
            }
            Inst::Negate { model, src, .. } => {
                Type::of(arith_result(model, Arith::Sub, Tag::Int.into(), read(src).tags))
            }
            Inst::Decide { condition, .. } => Type::of(condition.value(true).tag()),
            Inst::Index { indexing, base, .. } => {
                let found = read(base).elements | (read(base).tags & Tag::Text.into());
                let is_unknown = found.is_empty() || read(base).tags.contains(Tag::Dict);
                let hole =
                    if indexing == Indexing::Sparse { Tag::None.into() } else { TagSet::EMPTY };
                Type::of(if is_unknown { TagSet::VALUE } else { found | hole })
            }
            Inst::NewList { ref elements, .. } => Type {
                tags: Tag::List.into(),
                elements: elements.iter().fold(TagSet::EMPTY, |all, &each| all | read(each).tags),
            },
            Inst::NewClosure { .. } => Type::of(Tag::Closure),
            Inst::NewCell { .. } | Inst::LoadCapture { .. } => Type::of(Tag::Cell),
            Inst::Primitive { operation, .. } => Type::of(operation.returns),
            Inst::LoadCell { .. } | Inst::Call { .. } => Type::ANY,
            Inst::CountFrom { count, .. } | Inst::CountNext { count, .. } => {
                let (counter, step) = (read(count.counter.into()).tags, read(count.step).tags);
                Type::of(
                    (counter | arith_result(Model::Exact, Arith::Add, counter, step))
                        & TagSet::NUMBER,
                )
            }
            Inst::Require { .. }
            | Inst::SetIndex { .. }
            | Inst::StoreCell { .. }
            | Inst::Jump { .. }
            | Inst::Branch { .. }
            | Inst::Fail { .. } => Type::default(),
        }
    }
}
