//! Builds the objects that escape analysis had left out, when native code exits.

use std::sync::Arc;

use dvr_runtime::arith::{fixed_point, wide};
use dvr_runtime::{Heap, Tag, Value};
use smallvec::SmallVec;

use super::Raw;
use crate::jit::graph::{NodeId, ObjectOp};

/// Where an exit finds a tag or a payload.
#[derive(Clone)]
pub enum Part {
    Constant(u64),
    /// In this word of those that it saved.
    Saved(usize),
    /// It is the payload of an object that is yet to be built.
    Virtual(Arc<VirtualObject>),
}

pub struct VirtualObject {
    /// All the layouts with this node are of one object.
    pub node: NodeId,
    pub op: ObjectOp,
    pub parts: Vec<Part>,
}

/// Reads the parts of one exit.
pub struct Unpacker<'a> {
    saved: &'a dyn Fn(usize) -> u64,
    heap: &'a mut Heap,
    built: Vec<(NodeId, Value)>,
}

impl<'a> Unpacker<'a> {
    /// # Safety
    /// The parts that it is given must be those of the exit that has just `saved` these words.
    pub unsafe fn new(saved: &'a dyn Fn(usize) -> u64, heap: &'a mut Heap) -> Unpacker<'a> {
        Unpacker { saved, heap, built: Vec::new() }
    }

    pub fn word(&mut self, part: &Part) -> u64 {
        match part {
            &Part::Constant(word) => word,
            &Part::Saved(position) => (self.saved)(position),
            Part::Virtual(object) => self.object(object).bits(),
        }
    }

    /// The value with a tag and a payload, unless that is the result of an unfinished call.
    pub fn value(&mut self, parts: &[Part]) -> Option<Value> {
        if let Part::Virtual(object) = &parts[1] {
            return Some(self.object(object));
        }
        // SAFETY: a layout pairs the tag and the payload of one value, and nothing has been collected.
        unsafe { Raw { tag: self.word(&parts[0]), bits: self.word(&parts[1]) }.value() }
    }

    fn object(&mut self, object: &VirtualObject) -> Value {
        let known =
            self.built.iter().find(|(node, _)| *node == object.node).map(|&(_, value)| value);
        known.unwrap_or_else(|| {
            let value = self.build(object.op, &object.parts);
            self.built.push((object.node, value));
            value
        })
    }

    fn build(&mut self, op: ObjectOp, parts: &[Part]) -> Value {
        match op {
            ObjectOp::NewList => {
                let elements: SmallVec<[Value; 8]> =
                    parts.chunks(2).filter_map(|each| self.value(each)).collect();
                self.heap.list(&elements).expect("a virtual list is short").into()
            }
            ObjectOp::ListUnlessMade => match self.word(&parts[0]) {
                0 => self.build(ObjectOp::NewList, &parts[1..]),
                _ => self.tagged(Tag::List, &parts[0]),
            },
            ObjectOp::NewClosure { function, name } => {
                let cells: Vec<Value> =
                    parts.iter().map(|cell| self.tagged(Tag::Cell, cell)).collect();
                let name = self
                    .tagged(Tag::Text, &Part::Constant(name))
                    .as_text()
                    .expect("it is a string");
                self.heap.closure(function.0, name, &cells)
            }
            ObjectOp::NewCell => {
                let content = self.value(parts).expect("a cell holds a value");
                self.heap.cell(content)
            }
            ObjectOp::NewInteger => {
                let number = wide::join(self.word(&parts[0]), self.word(&parts[1]) as i64);
                self.heap.wide_integer(number)
            }
            ObjectOp::NewDecimal { scale } => {
                let units = self.word(&parts[0]) as i64;
                fixed_point::value(self.heap, units, scale)
            }
            ObjectOp::NewNumber => {
                let float = f64::from_bits(self.word(&parts[1]));
                if self.word(&parts[0]) == Tag::Int as u64 {
                    Value::int(float as i64)
                } else {
                    Value::float(float)
                }
            }
            ObjectOp::NewCharacter => {
                let character =
                    char::from_u32(self.word(&parts[0]) as u32).expect("it is from a string");
                self.heap.character(character).into()
            }
            _ => unreachable!("this operation makes no object"),
        }
    }

    fn tagged(&mut self, tag: Tag, payload: &Part) -> Value {
        self.value(&[Part::Constant(tag as u64), payload.clone()]).expect("the tag is a value's")
    }
}
