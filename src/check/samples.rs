//! Finds out whether an operation fails for some types, by trying it on values of those.
//!
//! So the rules stand only in the runtime, and a warning has the very words of the error.

use dvr_runtime::{Arith, Fault, FaultKind, Model, Result, Runtime, Tag, TagSet, Value, arith};

use crate::ir::infer::{Callee, Type};

use super::Subject;

/// An operation on more values than these is not tried.
const MAX_OPERANDS: usize = 3;

/// What an operand is tried with.
#[derive(Clone, Copy)]
pub enum Range {
    Any(Type),
    Only(Value),
}

pub type Operation<'a> = &'a dyn Fn(&mut Runtime, &[Value]) -> Result<Value>;

/// The error for the first of these types, if the operation fails for all of them.
pub fn certain_fault(
    subject: &Subject,
    runtime: &mut Runtime,
    ranges: &[Range],
    operation: Operation,
) -> Option<Fault> {
    (ranges.len() <= MAX_OPERANDS).then_some(())?;
    Trial { subject, runtime, ranges, operation, tags: Vec::new() }.all_fail()
}

struct Trial<'a> {
    subject: &'a Subject<'a>,
    runtime: &'a mut Runtime,
    ranges: &'a [Range],
    operation: Operation<'a>,
    /// Those of the first operands, which have been chosen.
    tags: Vec<Tag>,
}

impl Trial<'_> {
    fn all_fail(&mut self) -> Option<Fault> {
        let tags = match self.ranges.get(self.tags.len()) {
            None => return self.fails_by_type(),
            Some(Range::Only(value)) => value.tag().into(),
            // A big integer gets through no test of type that a small one fails.
            Some(Range::Any(ty)) if ty.tags.contains(Tag::Int) => ty.tags.without(Tag::Big.into()),
            Some(Range::Any(ty)) => ty.tags,
        };
        let mut first = None;
        for tag in (tags & TagSet::VALUE).iter() {
            self.tags.push(tag);
            let fault = self.all_fail();
            self.tags.pop();
            first.get_or_insert(fault?);
        }
        first
    }

    /// A failure lies with the types if other values of those fail in the same words.
    fn fails_by_type(&mut self) -> Option<Fault> {
        let (one, other) = (self.fault_with(1)?, self.fault_with(2)?);
        let message = |fault: &Fault| match fault.kind() {
            FaultKind::Error { message, .. } => Some(message.clone()),
            _ => None,
        };
        (message(&one)? == message(&other)?).then_some(one)
    }

    fn fault_with(&mut self, number: i64) -> Option<Fault> {
        let values = (0..self.tags.len()).map(|position| self.sample(position, number));
        let values = values.collect::<Option<Vec<Value>>>()?;
        (self.operation)(self.runtime, &values).err()
    }

    /// A value for an operand, which as a number, a string or a list's elements spells `number`.
    fn sample(&mut self, position: usize, number: i64) -> Option<Value> {
        let (heap, integer) = (&mut self.runtime.heap, Value::int(number));
        let ty = match self.ranges[position] {
            Range::Only(value) => return Some(value),
            Range::Any(ty) => ty,
        };
        Some(match self.tags[position] {
            Tag::Bool => Value::bool(number == 1),
            Tag::Int => integer,
            Tag::Float => Value::float(number as f64),
            Tag::Big => heap.wide_integer(i128::from(number) << 70),
            Tag::Decimal => {
                arith::binary(heap, Model::Decimal, Arith::Div, integer, Value::int(4)).ok()?
            }
            Tag::Text => heap.text(&number.to_string()).ok()?.into(),
            Tag::List => heap.list(&[integer; 3]).ok()?.into(),
            Tag::Dict => heap.dict().into(),
            Tag::Closure => {
                let name = heap.text("f").ok()?;
                heap.closure(0, name, &[])
            }
            Tag::Builtin => {
                self.subject.types.callees(ty)?.iter().find_map(|callee| match *callee {
                    Callee::Builtin(place) => Some(self.subject.program[place]),
                    Callee::Function(_) => None,
                })?
            }
            _ => Value::NONE,
        })
    }
}
