//! Values that a loop does not change, in a form that can be worked out before it starts.

use dvr_runtime::{Model, Value};

use crate::interp::Interpreter;
use crate::ir::Operand;

#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Int(i64),
    Operand(Operand),
    Sum(Box<[Formula; 2]>),
    Product(Box<[Formula; 2]>),
    Quotient(Box<[Formula; 2]>),
    Power(Box<[Formula; 2]>),
    /// Of a list.
    Length(Box<Formula>),
    /// Of a list and an index from its start.
    Element(Box<[Formula; 2]>),
}

impl Formula {
    pub fn plus(self, other: Formula) -> Formula {
        match (self, other) {
            (Formula::Int(0), only) | (only, Formula::Int(0)) => only,
            (Formula::Int(a), Formula::Int(b)) if let Some(sum) = a.checked_add(b) => {
                Formula::Int(sum)
            }
            (a, b) => Formula::Sum(Box::new([a, b])),
        }
    }

    pub fn times(self, other: Formula) -> Formula {
        match (self, other) {
            (Formula::Int(0), _) | (_, Formula::Int(0)) => Formula::Int(0),
            (Formula::Int(1), only) | (only, Formula::Int(1)) => only,
            (Formula::Int(a), Formula::Int(b)) if let Some(product) = a.checked_mul(b) => {
                Formula::Int(product)
            }
            (a, b) => Formula::Product(Box::new([a, b])),
        }
    }

    /// Its value in the innermost call, unless it has none or the models would disagree on it.
    pub fn value(&self, interpreter: &Interpreter) -> Option<Value> {
        let int = |part: &Formula| part.int(interpreter);
        let list = |part: &Formula| part.value(interpreter)?.as_list();
        let number = match self {
            &Formula::Int(number) => number,
            &Formula::Operand(operand) => return Some(interpreter.read(operand)),
            Formula::Sum(parts) => int(&parts[0])?.checked_add(int(&parts[1])?)?,
            Formula::Product(parts) => int(&parts[0])?.checked_mul(int(&parts[1])?)?,
            Formula::Quotient(parts) => {
                let (dividend, divisor) = (int(&parts[0])?, int(&parts[1])?);
                if dividend.checked_rem(divisor)? != 0 {
                    return Some(Value::float(dividend as f64 / divisor as f64));
                }
                dividend / divisor
            }
            Formula::Power(parts) => {
                int(&parts[0])?.checked_pow(int(&parts[1])?.try_into().ok()?)?
            }
            Formula::Length(part) => list(part)?.len() as i64,
            Formula::Element(parts) => {
                return list(&parts[0])?.get(usize::try_from(int(&parts[1])?).ok()?);
            }
        };
        is_exact(number).then_some(Value::int(number))
    }

    pub fn int(&self, interpreter: &Interpreter) -> Option<i64> {
        self.value(interpreter)?.as_int().filter(|&number| is_exact(number))
    }
}

/// Whether every model keeps this number as an integer.
pub fn is_exact(number: i64) -> bool {
    number.unsigned_abs() <= Model::DOUBLE_INT_LIMIT as u64
}
