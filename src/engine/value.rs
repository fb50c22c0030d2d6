//! The values that pass between a host and its scripts.

/// A copy of a script's value, which the host owns.
///
/// A value that goes to a script takes that language's form: in Virth every number is a float,
/// and in the other languages a truth value is 1 or 0.
///
/// ```
/// use dvr::{Engine, Value};
///
/// let mut engine = Engine::new();
/// engine.set("sides", vec![3, 4])?;
/// assert_eq!(engine.eval("[sides.0 / sides.1, 2^64]")?, Value::List(vec![
///     Value::Float(0.75),
///     Value::BigInt("18446744073709551616".into()),
/// ]));
/// # Ok::<(), dvr::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value.
    #[default]
    None,
    /// A truth value. Only Virth gives these.
    Bool(bool),
    /// An integer that fits in 64 bits. Virth gives one for each whole number below 2^53 but -0.
    Int(i64),
    /// A larger integer, in decimal digits with an optional `-`.
    BigInt(String),
    /// A 64-bit float.
    Float(f64),
    /// A decimal fraction of Decimal script, as it prints.
    Decimal(String),
    /// A string.
    Text(String),
    /// A list. One that holds itself, or is nested more than 1,000 deep, cannot be passed.
    List(Vec<Value>),
    /// A function, by its name. It cannot be passed back to a script.
    Function(String),
    /// A dictionary of DVR: its keys with their values, in the order of insertion. It has the
    /// limits of a list.
    Dict(Vec<(Value, Value)>),
}

macro_rules! conversions {
    ($($from:ty => $variant:ident),*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Value {
                Value::$variant(value.into())
            }
        }
    )*};
}

conversions!(bool => Bool, i32 => Int, i64 => Int, f64 => Float, &str => Text, String => Text);

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Value {
        Value::List(elements.into_iter().map(Into::into).collect())
    }
}
