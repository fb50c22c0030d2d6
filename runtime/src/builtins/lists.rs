//! Operations on lists.

use super::expected;
use crate::{Effect, Intrinsic, Operation, TagSet};

/// Appends a value to a list, even if the value is a list, and gives the value.
pub static PUSH: Operation = Operation {
    name: "push",
    arity: (2, 2),
    returns: TagSet::VALUE,
    effect: Effect::ChangesLists,
    intrinsic: Some(Intrinsic::Push),
    run: |runtime, arguments| {
        let list = arguments[0].as_list().ok_or_else(|| expected("a list", arguments[0]))?;
        list.push(&mut runtime.heap, arguments[1])?;
        Ok(arguments[1])
    },
};
