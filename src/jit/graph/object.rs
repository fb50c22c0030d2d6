//! Operations on lists, closures and cells, each still in one piece.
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
    /// Removes the last element of a list, and exits unless there is one and the list has this kind.
    Pop(Tag),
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
}

/// The layouts of list that an access handles. It exits for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layouts {
    /// A word for each element.
    pub words: bool,
    /// A byte for each.
    pub packed: bool,
}

/// What a load of an element expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reading {
    pub layouts: Layouts,
    /// The tag of the element, if that is guarded.
    pub tag: Option<Tag>,
    /// Whether all the elements have that tag, so that one guard serves for the whole list.
    pub is_uniform: bool,
}

/// What a store of an element expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Writing {
    pub layouts: Layouts,
    /// The tags that the value can have.
    pub tags: TagSet,
    /// Whether all the elements have the value's tag.
    pub is_uniform: bool,
    /// The tags of the elements that a value with another tag may replace.
    pub retagged: TagSet,
    /// Whether the runtime does what the rest does not cover. If not, that is an exit.
    pub falls_back: bool,
}

/// What an append expects, besides a list of the value's kind. The runtime does the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Appending {
    /// The tags that the value can have.
    pub tags: TagSet,
    pub may_be_mixed: bool,
    pub may_be_packed: bool,
}

impl ObjectOp {
    /// The tags that its result can have.
    pub fn result(self) -> TagSet {
        let or_any = |tag: Option<Tag>| tag.map_or(TagSet::ANY, TagSet::from);
        match self {
            ObjectOp::NewList => Tag::List.into(),
            ObjectOp::NewClosure { .. } => Tag::Closure.into(),
            ObjectOp::NewCell | ObjectOp::Capture(_) => Tag::Cell.into(),
            ObjectOp::Length | ObjectOp::FunctionOf => Tag::Int.into(),
            ObjectOp::Pop(kind) => kind.into(),
            ObjectOp::LoadCell(tag) => or_any(tag),
            ObjectOp::LoadElement(Reading { layouts, tag, .. }) => match layouts {
                Layouts { words: false, .. } => Tag::Int.into(),
                Layouts { packed: false, .. } => or_any(tag),
                _ => or_any(tag) | Tag::Int,
            },
            ObjectOp::StoreElement(_) | ObjectOp::Push(_) | ObjectOp::StoreCell => Tag::None.into(),
        }
    }

    /// Where its value operands start, if it takes any.
    pub fn first_value(self) -> Option<usize> {
        match self {
            ObjectOp::NewList | ObjectOp::NewCell => Some(0),
            ObjectOp::Push(_) | ObjectOp::StoreCell => Some(1),
            ObjectOp::StoreElement(_) => Some(3),
            _ => None,
        }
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
