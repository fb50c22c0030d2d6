//! The functions that native code calls for what it does not do inline.
//!
//! Each wraps an operation of the runtime, takes the context and then at most five words, and gives
//! a value. One that faults, or finds a collection due, gives [`UNFINISHED`](super::UNFINISHED)
//! instead, and the interpreter runs that instruction again.
//!
//! # Safety
//! Only native code calls these, with arguments of the types that they name: a `Raw` is a live
//! value, a reference is to a constant of the program, and a `count` is the number of operands that
//! have just been written to the context.

use dvr_runtime::arith::{self, counting, fixed_point, wide};
use dvr_runtime::heap::{Boxed, Dict, List, SizeClass, Text};
use dvr_runtime::{
    Arith, Compare, Effect, Gc, Heap, Indexing, Model, Operation, Result, Runtime, Value, compare,
    dict, index,
};
use smallvec::SmallVec;

use super::{Context, Raw};
use crate::ir::FunctionId;
use crate::jit::graph::Routine;

pub const NO_UNITS: i64 = i64::MIN;

/// An operator and its model, in one word.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Operator<T> {
    model: Model,
    op: T,
}

/// The word that passes an [`Operator`], given the numbers of its variants.
pub fn operator(model: Model, op: u8) -> i64 {
    i64::from(model as u8) | i64::from(op) << 8
}

impl Context {
    #[inline(always)]
    fn runtime(&mut self) -> &mut Runtime {
        // SAFETY: helpers run only inside `Boundary::run`, which lends the interpreter.
        unsafe { &mut (*self.interpreter).runtime }
    }

    /// Runs an operation that can be run again if it faults.
    #[inline(always)]
    fn attempt(&mut self, operation: impl FnOnce(&mut Heap) -> Result<Value>) -> Raw {
        let heap = &mut self.runtime().heap;
        if heap.collection_is_due() {
            return Raw::UNFINISHED;
        }
        operation(heap).map_or(Raw::UNFINISHED, Raw::from)
    }

    /// Makes one small object. A caller that cannot exit gets it even if a collection is due.
    #[inline(always)]
    fn allocate(&mut self, may_exit: bool, make: impl FnOnce(&mut Heap) -> Value) -> Raw {
        if self.runtime().heap.collection_is_due() {
            if may_exit {
                return Raw::UNFINISHED;
            }
            // SAFETY: see `runtime`.
            unsafe { &(*self.interpreter).interrupt }.request_safepoint();
        }
        make(&mut self.runtime().heap).into()
    }

    /// Runs an operation on the operands that native code has written.
    #[inline(always)]
    unsafe fn apply(
        &mut self,
        count: usize,
        effect: Effect,
        run: impl FnOnce(&mut Runtime, &[Value]) -> Result<Value>,
    ) -> Raw {
        // SAFETY: see `runtime`, and the module's contract.
        let (runtime, arguments) = unsafe {
            (&mut (*self.interpreter).runtime, self.arguments[..count].assume_init_ref())
        };
        if runtime.heap.collection_is_due() {
            return Raw::UNFINISHED;
        }
        run(runtime, arguments).map(Raw::from).unwrap_or_else(|fault| {
            self.fault = (effect == Effect::World).then_some(fault);
            Raw::UNFINISHED
        })
    }
}

/// Defines helpers, each as a [`Routine`] whose arity is counted from its parameters. Those after
/// the semicolon are values, which take two words.
macro_rules! helpers {
    ($(
        $(#[$doc:meta])*
        fn $name:ident($context:tt $(, $word:ident: $ty:ty)* $(; $($value:ident),*)?) $body:block
    )*) => {$(
        $(#[$doc])*
        pub static $name: Routine = {
            dvr_platform::in_registers! {
                unsafe fn run($context: &mut Context $(, $word: $ty)* $($(, $value: Raw)*)?) -> Raw {
                    // SAFETY: see the module's contract.
                    $($(let $value = unsafe { $value.finished() };)*)?
                    $body
                }
            }
            let words: &[&str] = &[$(stringify!($word),)*];
            let values: &[&str] = &[$($(stringify!($value),)*)?];
            let arity = words.len() + 2 * values.len();
            assert!(arity <= Routine::MAX_ARITY);
            Routine { name: stringify!($name), arity, address: || run as *const () as usize }
        };
    )*};
}

helpers! {
    fn ARITHMETIC(context, operator: Operator<Arith>; lhs, rhs) {
        context.attempt(|heap| arith::binary(heap, operator.model, operator.op, lhs, rhs))
    }

    fn NEGATE(context, model: Model; operand) {
        context.attempt(|heap| arith::negate(heap, model, operand))
    }

    fn CONCAT(context, left: Gc<Text>, right: Gc<Text>) {
        context.attempt(|heap| Ok(heap.concat(left, right)?.into()))
    }

    /// Takes the bits of two floats.
    fn MATH(_, function: extern "C" fn(f64, f64) -> f64, lhs: u64, rhs: u64) {
        Value::float(function(f64::from_bits(lhs), f64::from_bits(rhs))).into()
    }

    fn HOLDS(_, operator: Operator<Compare>; lhs, rhs) {
        let answer = compare::holds(operator.model, operator.op, lhs, rhs);
        answer.map_or(Raw::UNFINISHED, |answer| Value::bool(answer).into())
    }

    fn IS_TRUE(_, model: Model; value) {
        Value::bool(compare::is_true(model, value)).into()
    }

    fn GET_ELEMENT(context, indexing: Indexing; base, at) {
        context.attempt(|heap| index::get(heap, indexing, base, at))
    }

    /// Takes the list, the index and the value as operands.
    fn SET_ELEMENT(context, indexing: Indexing) {
        let set = |runtime: &mut Runtime, operands: &[Value]| {
            index::set(&mut runtime.heap, indexing, operands[0], operands[1], operands[2])?;
            Ok(Value::NONE)
        };
        // SAFETY: see the module's contract.
        unsafe { context.apply(3, Effect::ChangesLists, set) }
    }

    /// Takes an index below the length.
    fn REPLACE_ELEMENT(context, list: Gc<List>, at: usize; value) {
        context.attempt(|heap| list.set(heap, at, value).map(|()| Value::NONE))
    }

    fn PUSH(context, list: Gc<List>; value) {
        context.attempt(|heap| list.push(heap, value).map(|()| Value::NONE))
    }

    fn REMOVE_ELEMENT(context, list: Gc<List>, at: i64) {
        context.attempt(|_| index::remove(Indexing::EitherEnd, list, Value::int(at)))
    }

    /// Gives "unset" for a key that is not there.
    fn FIND_ENTRY(_, entries: Gc<Boxed<Dict>>; key) {
        dict::find(&entries, key).map_or(Raw::UNFINISHED, |found| found.unwrap_or(Value::UNSET).into())
    }

    fn SET_ENTRY(context, entries: Gc<Boxed<Dict>>; key, value) {
        context.attempt(|heap| dict::set(heap, &entries, key, value).map(|()| Value::NONE))
    }

    fn RANDOM(context) {
        Value::float(context.runtime().random.unit()).into()
    }

    fn ARE_EQUAL_TEXTS(_, left: Gc<Text>, right: Gc<Text>) {
        Value::bool(*left == *right).into()
    }

    /// Gives [`NO_UNITS`] for a value that is no count at this scale.
    fn UNITS(_, scale: u8; number) {
        Value::int(fixed_point::units(number, scale).unwrap_or(NO_UNITS)).into()
    }

    fn EMPTY_LIST(context, may_exit: bool, class: SizeClass) {
        context.allocate(may_exit, |heap| heap.empty_list_in(class).into())
    }

    fn NEW_INTEGER(context, may_exit: bool, low: u64, high: i64) {
        context.allocate(may_exit, |heap| heap.wide_integer(wide::join(low, high)))
    }

    fn NEW_DECIMAL(context, may_exit: bool, units: i64, scale: u8) {
        context.allocate(may_exit, |heap| fixed_point::value(heap, units, scale))
    }

    fn NEW_CHARACTER(context, may_exit: bool, code: u32) {
        context.allocate(may_exit, |heap| heap.character(char::from_u32(code).unwrap_or_default()).into())
    }

    fn NEW_LIST(context, count: usize) {
        let make = |runtime: &mut Runtime, all: &[Value]| Ok(runtime.heap.list(all)?.into());
        // SAFETY: see the module's contract.
        unsafe { context.apply(count, Effect::Pure, make) }
    }

    fn NEW_CLOSURE(context, may_exit: bool, count: usize, function: u32, name: Gc<Text>) {
        // SAFETY: see the module's contract.
        let cells = SmallVec::<[Value; 4]>::from(unsafe { context.arguments[..count].assume_init_ref() });
        context.allocate(may_exit, |heap| heap.closure(function, name, &cells))
    }

    fn NEW_CELL(context, may_exit: bool; value) {
        context.allocate(may_exit, |heap| heap.cell(value))
    }

    /// Takes a loop's start, limit and step as operands.
    fn PREPARE_COUNT(context) {
        let prepare = |_: &mut Runtime, all: &[Value]| counting::prepare(all[0], all[1], all[2]);
        // SAFETY: see the module's contract.
        unsafe { context.apply(3, Effect::Pure, prepare) }
    }

    fn PRIMITIVE(context, count: usize, operation: &'static Operation) {
        // SAFETY: see the module's contract.
        unsafe { context.apply(count, operation.effect, operation.run) }
    }

    /// Is unfinished if the callee is no built-in.
    fn CALL_BUILTIN(context, count: usize; callee) {
        let Some(builtin) = callee.as_builtin() else {
            return Raw::UNFINISHED;
        };
        // SAFETY: see the module's contract.
        unsafe { context.apply(count, builtin.effect(), |runtime, all| builtin.call(runtime, all)) }
    }

    /// The address of a function's generic version, as an integer; 0 if it has none that fits.
    fn FIND_CODE(context, count: usize, function: u32) {
        let code = context.generic_code.get(function as usize).copied().flatten();
        if code.is_none() {
            context.missing_callee = Some(FunctionId(function));
        }
        let fitting = code.filter(|&(parameter_count, _)| parameter_count == count);
        Value::int(fitting.map_or(0, |(_, address)| address as i64)).into()
    }
}

/// Those whose whole job is to make one object.
pub static ALLOCATORS: [&Routine; 6] =
    [&NEW_INTEGER, &NEW_DECIMAL, &NEW_CHARACTER, &NEW_LIST, &NEW_CLOSURE, &NEW_CELL];
