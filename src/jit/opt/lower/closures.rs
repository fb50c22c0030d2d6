//! Closures, and the cells of the variables that they share.

use dvr_runtime::Tag;
use dvr_runtime::heap::{Boxed, Closure, SharedCell};

use crate::ir::FunctionId;
use crate::jit::emit::{Emitter, Location};
use crate::jit::graph::{Access, NodeId, Op, Regions, Val, Width};
use crate::jit::native::helpers;

const FUNCTION: Access = Access::field(Regions::NONE, Width::Half, Closure::FUNCTION_OFFSET);
const CAPTURES: Access = Access::field(Regions::NONE, Width::Word, Closure::CAPTURES_OFFSET);

pub fn new_closure(e: &mut Emitter, function: FunctionId, name: u64, cells: &[NodeId]) -> Val {
    let cells: Vec<Val> = cells.iter().map(|&cell| e.val(Tag::Cell, cell)).collect();
    let words = [e.pass_operands(&cells), e.word(function.0.into()), e.word(name as i64)];
    e.call_allocator(&helpers::NEW_CLOSURE, &words, Tag::Closure)
}

pub fn function_of(e: &mut Emitter, closure: NodeId) -> Val {
    let number = e.load_field(FUNCTION, closure);
    e.val(Tag::Int, number)
}

pub fn capture(e: &mut Emitter, closure: NodeId, index: u32) -> Val {
    let (cells, index) = (e.load_field(CAPTURES, closure), e.word(index.into()));
    let cell = e.node(Op::Load(Access::item(Regions::NONE, Width::Word)), &[cells, index]);
    e.val(Tag::Cell, cell)
}

pub fn new_cell(e: &mut Emitter, val: Val) -> Val {
    let words = e.words(val);
    e.call_allocator(&helpers::NEW_CELL, &words, Tag::Cell)
}

/// Where a cell keeps its value.
pub fn content(cell: NodeId) -> Location {
    Location { regions: Regions::CELLS, base: cell, offset: Boxed::<SharedCell>::VALUE_OFFSET }
}
