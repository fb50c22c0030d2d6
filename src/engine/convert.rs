//! Copies values between the host and an engine's heap.
//!
//! A copy is a tree, while a script's lists may share parts or hold themselves. So a copy has a
//! limit on its depth, and may take no more memory than the heap may.

use dvr_runtime::arith::{decimal, double, integer};
use dvr_runtime::heap::HostFunction;
use dvr_runtime::{Fault, FaultKind, Heap, Model, Result, View, dict};

use super::Value;
use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;

/// How deep a list that is copied may nest.
const MAX_DEPTH: usize = 1000;

/// The host's copy of a script's value, which may take `limit` bytes.
pub fn export(heap: &Heap, model: Model, value: dvr_runtime::Value, limit: usize) -> Result<Value> {
    export_within(model, value, 0, &mut { limit }).map_err(|fault| match fault.kind() {
        FaultKind::OutOfMemory if limit < heap.limit() => FaultKind::MemoryRefused.into(),
        _ => fault,
    })
}

fn export_within(
    model: Model,
    value: dvr_runtime::Value,
    depth: usize,
    room: &mut usize,
) -> Result<Value> {
    // In this model a whole number may be kept either way, depending on the tier that made it.
    let value = value.as_float().filter(|_| model == Model::Double).map_or(value, double::number);
    let copy = match value.view() {
        View::Unset | View::None | View::Cell(_) => Value::None,
        View::Bool(truth) => Value::Bool(truth),
        View::Int(number) => Value::Int(number),
        View::Float(number) => Value::Float(number),
        View::Big(number) => Value::BigInt(number.to_string()),
        View::Decimal(number) => Value::Decimal(number.to_string()),
        View::Text(text) => Value::Text(text.to_string()),
        View::Closure(closure) => Value::Function(closure.name.to_string()),
        View::Builtin(builtin) => Value::Function(builtin.name.to_string()),
        View::List(list) => {
            check_depth(depth)?;
            let elements =
                list.iter().map(|element| export_within(model, element, depth + 1, room));
            Value::List(elements.collect::<Result<_>>()?)
        }
        View::Dict(entries) => {
            check_depth(depth)?;
            let mut export = |part| export_within(model, part, depth + 1, room);
            let entries = entries.iter().map(|(key, value)| Ok((export(key)?, export(value)?)));
            Value::Dict(entries.collect::<Result<_>>()?)
        }
    };
    let text_bytes = match &copy {
        Value::BigInt(text) | Value::Decimal(text) | Value::Text(text) => text.len(),
        _ => 0,
    };
    *room = room.checked_sub(size_of::<Value>() + text_bytes).ok_or(FaultKind::OutOfMemory)?;
    Ok(copy)
}

/// A script's copy of the host's value, in the form that `model` gives it.
pub fn import(heap: &mut Heap, model: Model, value: &Value) -> Result<dvr_runtime::Value> {
    import_within(heap, model, value, 0)
}

fn import_within(
    heap: &mut Heap,
    model: Model,
    value: &Value,
    depth: usize,
) -> Result<dvr_runtime::Value> {
    use dvr_runtime::Value as Own;
    Ok(match (value, model) {
        (Value::None, _) => Own::NONE,
        (&Value::Bool(truth), Model::Double) => Own::bool(truth),
        (&Value::Bool(truth), _) => Own::int(truth.into()),
        (&Value::Int(number), Model::Double) => double::number(number as f64),
        (&Value::Int(number), _) => Own::int(number),
        (&Value::Float(number), Model::Double) => double::number(number),
        (&Value::Float(number), Model::Exact) => Own::float(number),
        (Value::Float(number), _) => from_digits(heap, model, &number.to_string())?,
        (Value::BigInt(digits) | Value::Decimal(digits), _) => from_digits(heap, model, digits)?,
        (Value::Text(text), _) => heap.text(text)?.into(),
        (Value::List(elements), _) => {
            check_depth(depth)?;
            let copies =
                elements.iter().map(|element| import_within(heap, model, element, depth + 1));
            let copies = copies.collect::<Result<Vec<_>>>()?;
            heap.list(&copies)?.into()
        }
        (Value::Dict(entries), Model::Exact) => {
            check_depth(depth)?;
            let copy = heap.dict();
            for (key, value) in entries {
                let [key, value] =
                    [key, value].map(|part| import_within(heap, model, part, depth + 1));
                dict::set(heap, &copy, key?, value?)?;
            }
            copy.into()
        }
        (Value::Dict(_), _) => return Err(Fault::error("this language has no dictionaries")),
        (Value::Function(name), _) => {
            return Err(Fault::error(format!(
                "cannot pass the function `{name}` back to a script"
            )));
        }
    })
}

fn from_digits(heap: &mut Heap, model: Model, digits: &str) -> Result<dvr_runtime::Value> {
    let number = match (model, integer::parse(digits)?) {
        (Model::Double, _) => digits.parse().ok().map(double::number),
        (_, Some(whole)) => Some(heap.integer(whole)?),
        (Model::Exact, None) => digits.parse().ok().map(dvr_runtime::Value::float),
        (Model::Decimal, None) => {
            decimal::Number::parse(digits)?.map(|it| it.into_value(heap)).transpose()?
        }
        (Model::Whole, None) => None,
    };
    number.ok_or_else(|| Fault::error(format!("`{digits}` is not a number of this language")))
}

fn check_depth(depth: usize) -> Result<()> {
    if depth >= MAX_DEPTH {
        let problem = format!("holds itself, or passes the nesting limit of {MAX_DEPTH} levels");
        return Err(Fault::limit(format!("cannot copy a list that {problem}")));
    }
    Ok(())
}

/// Wraps the host's function for scripts to call.
pub fn host_function(
    name: &str,
    model: Model,
    copy_limit: usize,
    function: impl FnMut(&[Value]) -> Result<Value, String> + 'static,
) -> HostFunction {
    let (name, function) = (name.to_owned(), RefCell::new(function));
    Rc::new(move |runtime, arguments| {
        let arguments =
            arguments.iter().map(|&argument| export(&runtime.heap, model, argument, copy_limit));
        let arguments = arguments.collect::<Result<Vec<_>>>()?;
        // A panic must not unwind through native code.
        let result = panic::catch_unwind(AssertUnwindSafe(|| function.borrow_mut()(&arguments)));
        let result = result.unwrap_or_else(|payload| {
            let formatted = payload.downcast_ref::<String>().map(String::as_str);
            let message = formatted.or(payload.downcast_ref::<&str>().copied());
            Err(format!("`{name}` panicked: {}", message.unwrap_or("no message")))
        });
        import(&mut runtime.heap, model, &result.map_err(Fault::error)?)
    })
}
