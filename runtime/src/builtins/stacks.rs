//! Lists as arrays and stacks: made whole, measured, and shortened at the end.

use super::expected;
use crate::arith::integer::Integer;
use crate::heap::List;
use crate::{
    Effect, Fault, Gc, Indexing, Intrinsic, Operation, Result, Tag, TagSet, Value, format, index,
};

/// A new list of the arguments.
pub static LIST_OF: Operation = Operation {
    name: "list_of",
    arity: (0, usize::MAX),
    returns: TagSet::of(&[Tag::List]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| Ok(runtime.heap.list(arguments)?.into()),
};

/// A new list of a number of zeros.
pub static ZEROS: Operation = Operation {
    name: "zeros",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::List]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let given = arguments[0];
        let Some(count) = Integer::of(given).filter(|count| **count >= 0.into()) else {
            let found = format::number(given).unwrap_or_else(|| given.tag().noun().to_owned());
            let message = format!("a length must be a whole number of 0 or more, not {found}");
            return Err(Fault::error(message));
        };
        let (zeros, zero) = (runtime.heap.empty_list(), runtime.heap.list(&[Value::int(0)])?);
        zeros.extend(&mut runtime.heap, zero, usize::try_from(&*count).unwrap_or(usize::MAX))?;
        Ok(zeros.into())
    },
};

/// The number of a list's elements. A string has none.
pub static SIZE: Operation = Operation {
    name: "size",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Len { of_text: false }),
    run: |_, arguments| Ok(Value::int(list(arguments[0])?.len() as i64)),
};

/// Removes a list's last element, and gives it.
pub static POP_LAST: Operation = Operation {
    name: "pop_last",
    arity: (1, 1),
    returns: TagSet::VALUE,
    effect: Effect::ChangesLists,
    intrinsic: Some(Intrinsic::Pop),
    run: |_, arguments| match list(arguments[0])? {
        stack if stack.is_empty() => Err(Fault::error("cannot pop from an empty stack")),
        stack => index::remove(Indexing::EitherEnd, stack, Value::int(-1)),
    },
};

fn list(value: Value) -> Result<Gc<List>> {
    value.as_list().ok_or_else(|| expected("an array or a stack", value))
}
