//! A loop that counts from a start to an inclusive limit.

use super::compare;
use crate::{Arith, Compare, Fault, Heap, Model, Result, Rounding, TagSet, Value};

/// Checks a loop's three numbers, and gives the limit to count to.
///
/// A loop that counts in integers stops at the same iteration if a float limit is rounded toward the
/// start, and then compares integers alone.
pub fn prepare(start: Value, limit: Value, step: Value) -> Result<Value> {
    for (part, value) in [("start", start), ("end", limit), ("step", step)] {
        if !TagSet::NUMBER.contains(value.tag()) {
            let found = value.tag().noun();
            return Err(Fault::error(format!("a loop's {part} must be a number, not {found}")));
        }
    }
    if step.as_machine_number() == Some(0.0) {
        return Err(Fault::with_help("a loop's step must not be 0", "the loop would never end"));
    }
    if let (Some(_), Some(limit), Some(step)) = (start.as_int(), limit.as_float(), step.as_int()) {
        let rounded = if step > 0 { Rounding::Floor } else { Rounding::Ceil }.apply(limit);
        if rounded.abs() < i64::MAX as f64 {
            return Ok(Value::int(rounded as i64));
        }
    }
    Ok(limit)
}

/// Whether the loop makes an iteration with this counter.
pub fn is_within(counter: Value, limit: Value, step: Value) -> Result<bool> {
    let is_falling = compare::holds(Model::Exact, Compare::Lt, step, Value::int(0))?;
    compare::holds(Model::Exact, if is_falling { Compare::Ge } else { Compare::Le }, counter, limit)
}

/// The counter of the next iteration, if there is one.
pub fn advance(
    heap: &mut Heap,
    counter: Value,
    limit: Value,
    step: Value,
) -> Result<Option<Value>> {
    let next = super::binary(heap, Model::Exact, Arith::Add, counter, step)?;
    Ok(is_within(next, limit, step)?.then_some(next))
}
