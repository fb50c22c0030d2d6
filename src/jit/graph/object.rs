//! Operations on lists, closures, cells and boxed numbers, each still in one piece.
//!
//! In this form a pass can see which object an operation makes or touches. Each carries what the
//! profile expects, so lowering needs only the graph. A *value* operand is two nodes: its tag, and
//! its payload.

use dvr_runtime::{Tag, TagSet};

use crate::ir::FunctionId;

/// Gives its result's payload if the tag is known. Else it gives the tag, for a `Payload` to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ObjectOp {
    /// Of a value for each element.
    NewList,
    /// Of a list.
    Length,
    /// Of a list, an index, and the guard that found it in range.
    LoadElement(Reading),
    /// As a load, and then the value.
    StoreElement(Writing),
    /// Of a list and a value.
    Push(Appending),
    /// Of a list and an index that counts from either end. It gives the element.
    Remove(Removing),
    /// Of a list or 0, and then as `NewList`, which it is if that is 0.
    ListUnlessMade,
    /// Of the cells that it captures. The name is the address of a constant.
    NewClosure { function: FunctionId, name: u64 },
    /// The number of a closure's function.
    FunctionOf,
    /// One of the cells of a closure.
    Capture(u32),
    /// Of a value.
    NewCell,
    /// Of a cell. Exits unless the value has the tag, if there is one.
    LoadCell(Option<Tag>),
    /// Of a cell and a value.
    StoreCell,
    /// Of the low and the high half of an integer. Gives its payload, whichever its tag is.
    NewInteger,
    /// Of a value. Gives the low half, with the high one as its `Payload`, or exits.
    Halves,
    /// Of a count of units. Gives the decimal's payload, whichever its tag is.
    NewDecimal { scale: u8 },
    /// Of a value. Gives its count of units, or exits.
    Units { scale: u8 },
    /// Of a tag and a float, which may stand for an integer. Gives the number's payload.
    NewNumber,
    /// Of a value. Gives the float that equals it. Exits for an integer of more bits.
    AsFloat { bits: u32 },
    /// As `LoadElement`, from a list of floats or a floated one. The `Payload` is a float's bits.
    LoadFloated,
    /// As a load, and then a tag and a float. An integer has at most so many bits.
    StoreFloated { bits: u32, is_long: bool },
    /// Of a code point.
    NewCharacter,
    /// Of a string. Exits unless that is one character.
    CodePoint,
}

/// What a removal expects. The runtime does the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Removing {
    /// The one kind that the lists have had.
    pub kind: Option<Tag>,
    /// The tag of the element, if that is guarded.
    pub tag: Option<Tag>,
}

/// The layouts of list that an access handles. It exits for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layouts {
    /// A word for each element.
    pub words: bool,
    /// A byte for each.
    pub packed: bool,
    /// A float for each, though some are integers.
    pub floated: bool,
}

impl Layouts {
    pub const WORDS: Layouts = Layouts { words: true, packed: false, floated: false };
}

/// What a load of an element expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reading {
    pub layouts: Layouts,
    /// The tag of the element, if that is guarded.
    pub tag: Option<Tag>,
    /// Whether all the elements have that tag, so that one guard serves for the whole list.
    pub is_uniform: bool,
    /// Whether inference has proved that, so that it needs no guard at all.
    pub is_proven: bool,
}

impl Reading {
    /// From a list of one kind, with a word for each element.
    pub fn uniform(kind: Tag) -> Reading {
        Reading { layouts: Layouts::WORDS, tag: Some(kind), is_uniform: true, is_proven: false }
    }
}

/// What a store of an element expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Writing {
    pub layouts: Layouts,
    /// The tags that the value can have.
    pub tags: TagSet,
    /// Whether all the elements have the value's tag.
    pub is_uniform: bool,
    /// Whether inference has proved that, so that it needs no guard.
    pub is_proven: bool,
    /// The tags of the elements that a value with another tag may replace.
    pub retagged: TagSet,
    /// Whether the lists have been long. Mixing or unmixing one is then an exit, which is rare, and
    /// lets a loop keep the place of the tags in registers.
    pub is_long: bool,
    /// Whether the runtime does what the rest does not cover. If not, that is an exit.
    pub falls_back: bool,
}

impl Writing {
    /// Into a list of the value's kind, with a word for each element.
    pub fn uniform(kind: Tag) -> Writing {
        Writing {
            layouts: Layouts::WORDS,
            tags: kind.into(),
            is_uniform: true,
            is_proven: false,
            retagged: TagSet::EMPTY,
            is_long: true,
            falls_back: false,
        }
    }
}

/// What an append expects, besides a list of the value's kind. The runtime does the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Appending {
    /// The tags that the value can have.
    pub tags: TagSet,
    pub may_be_mixed: bool,
    pub may_be_packed: bool,
    pub may_be_floated: bool,
}

impl ObjectOp {
    /// The tags that its result can have.
    pub fn result(self) -> TagSet {
        let or_any = |tag: Option<Tag>| tag.map_or(TagSet::ANY, TagSet::from);
        match self {
            ObjectOp::NewList | ObjectOp::ListUnlessMade => Tag::List.into(),
            ObjectOp::NewClosure { .. } => Tag::Closure.into(),
            ObjectOp::NewCell | ObjectOp::Capture(_) => Tag::Cell.into(),
            ObjectOp::Length
            | ObjectOp::FunctionOf
            | ObjectOp::Units { .. }
            | ObjectOp::CodePoint => Tag::Int.into(),
            ObjectOp::NewInteger | ObjectOp::NewDecimal { .. } => Tag::Int.into(),
            ObjectOp::Halves | ObjectOp::LoadFloated => TagSet::ANY,
            ObjectOp::NewNumber => Tag::Int.into(),
            ObjectOp::AsFloat { .. } => Tag::Float.into(),
            ObjectOp::StoreFloated { .. } => Tag::None.into(),
            ObjectOp::NewCharacter => Tag::Text.into(),
            ObjectOp::Remove(removing) => or_any(removing.tag),
            ObjectOp::LoadCell(tag) => or_any(tag),
            ObjectOp::LoadElement(Reading { layouts, tag, .. }) => match layouts {
                Layouts { words: false, floated: false, .. } => Tag::Int.into(),
                Layouts { packed: false, .. } => or_any(tag),
                _ => or_any(tag) | Tag::Int,
            },
            ObjectOp::StoreElement(_) | ObjectOp::Push(_) | ObjectOp::StoreCell => Tag::None.into(),
        }
    }

    /// Where its value operands start, if it takes any.
    pub fn first_value(self) -> Option<usize> {
        match self {
            ObjectOp::NewList | ObjectOp::NewCell | ObjectOp::Halves | ObjectOp::Units { .. } => {
                Some(0)
            }
            ObjectOp::Push(_) | ObjectOp::StoreCell | ObjectOp::ListUnlessMade => Some(1),
            ObjectOp::StoreElement(_) | ObjectOp::StoreFloated { .. } => Some(3),
            _ => None,
        }
    }

    /// Whether it makes an object that has no identity, so that a copy is as good.
    pub fn makes_plain_value(self) -> bool {
        matches!(
            self,
            ObjectOp::NewInteger
                | ObjectOp::NewNumber
                | ObjectOp::NewDecimal { .. }
                | ObjectOp::NewCharacter
        )
    }

    /// Which operand of a read is the object that this makes. A number comes after its tag.
    pub fn subject_of_reads(self) -> usize {
        matches!(self, ObjectOp::NewInteger | ObjectOp::NewNumber | ObjectOp::NewDecimal { .. })
            .into()
    }

    pub fn changes_list(self) -> bool {
        matches!(
            self,
            ObjectOp::StoreElement(_)
                | ObjectOp::StoreFloated { .. }
                | ObjectOp::Push(_)
                | ObjectOp::Remove(_)
        )
    }

    /// Whether it may deoptimise.
    pub fn may_exit(self) -> bool {
        !matches!(
            self,
            ObjectOp::Length
                | ObjectOp::FunctionOf
                | ObjectOp::Capture(_)
                | ObjectOp::LoadCell(None)
                | ObjectOp::StoreCell
        )
    }
}
