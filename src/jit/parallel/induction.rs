//! Recognises a counted loop in the IR: a counting loop, or a `while` that adds a constant to one
//! variable and compares it with a limit. Most of the languages have only the second.

use dvr_runtime::{Arith, Compare, Intrinsic, Model};

use super::formula::{Formula, is_exact};
use super::survey::Survey;
use crate::interp::Interpreter;
use crate::ir::{Condition, Count, Inst, Operand, Pc, Place, Test};

#[derive(Clone, Debug)]
pub struct Induction {
    pub counter: Place,
    /// Those of a counting loop.
    pub count: Option<Count>,
    pub step: Formula,
    pub limit: Formula,
    /// Whether the counter stops short of the limit.
    pub is_strict: bool,
}

/// Values of a counter.
#[derive(Clone, Copy, Debug)]
pub struct Iterations {
    pub first: i64,
    pub step: i64,
    pub count: u64,
}

impl Iterations {
    /// The counter after so many iterations.
    pub fn counter(self, done: u64) -> i64 {
        self.first + self.step * done as i64
    }
}

impl Induction {
    pub fn of(survey: &Survey) -> Option<Induction> {
        let (header, last) = (survey.shape.header, survey.pcs.end - 1);
        if survey.insts().any(|(pc, inst)| (inst.target() == Some(header)) != (pc == last)) {
            return None;
        }
        match survey.body.insts[last] {
            Inst::CountNext { count, .. } => Some(Induction {
                counter: count.counter.into(),
                count: Some(count),
                step: invariant(survey, count.step, last)?,
                limit: Formula::Operand(count.limit().into()),
                is_strict: false,
            }),
            Inst::Branch {
                condition: Condition { test: Test::Compare(op, lhs, rhs), expected, .. },
                ..
            } => {
                let op = if expected { op } else { opposite(op)? };
                of_test(survey, op, [lhs, rhs])
                    .or_else(|| of_test(survey, op.mirrored(), [rhs, lhs]))
            }
            _ => None,
        }
    }

    pub fn falls(&self) -> bool {
        matches!(self.step, Formula::Int(..0))
    }

    /// The iterations that are left at the loop's header, if they count in integers.
    pub fn iterations(&self, interpreter: &Interpreter) -> Option<Iterations> {
        let first = interpreter.read(self.counter).as_int().filter(|&first| is_exact(first))?;
        let step = self.step.int(interpreter).filter(|&step| step != 0)?;
        let limit = self.limit.value(interpreter)?.as_machine_number()? * step.signum() as f64;
        let farthest = if self.is_strict { limit.ceil() - 1.0 } else { limit.floor() };
        // The counter passes the limit by a step at the end.
        let farthest = Some(farthest as i64)
            .filter(|&whole| !limit.is_nan() && is_exact(whole))
            .filter(|whole| is_exact(whole + step.abs()))?;
        let distance = u64::try_from(farthest - first * step.signum()).ok()?;
        Some(Iterations { first, step, count: distance / step.unsigned_abs() + 1 })
    }
}

/// The order that holds when this one does not. A limit that is NaN never gets as far as a count.
fn opposite(op: Compare) -> Option<Compare> {
    match op {
        Compare::Lt => Some(Compare::Ge),
        Compare::Le => Some(Compare::Gt),
        Compare::Gt => Some(Compare::Le),
        Compare::Ge => Some(Compare::Lt),
        _ => None,
    }
}

fn of_test(survey: &Survey, op: Compare, [counter, limit]: [Operand; 2]) -> Option<Induction> {
    let (body, last) = (survey.body, survey.pcs.end - 1);
    let place = counter.place()?;
    let &[update] = survey.writes(place) else { return None };
    let runs_once = [survey.shape.header, body.block_at(last)].contains(&body.block_at(update));
    let step = match body.insts[update] {
        Inst::Arith { op: Arith::Add, lhs, rhs, .. } if rhs == counter => survey.constant(lhs)?,
        Inst::Arith { op: Arith::Add, lhs, rhs, .. } if lhs == counter => survey.constant(rhs)?,
        Inst::Arith { op: Arith::Sub, lhs, rhs, .. } if lhs == counter => {
            survey.constant(rhs)?.checked_neg()?
        }
        _ => return None,
    };
    let nears_limit = match op {
        Compare::Lt | Compare::Le => step > 0,
        Compare::Gt | Compare::Ge => step < 0,
        _ => false,
    };
    let (limit, is_strict) =
        (invariant(survey, limit, last)?, matches!(op, Compare::Lt | Compare::Gt));
    let step = Formula::Int(step);
    (runs_once && nears_limit).then_some(Induction {
        counter: place,
        count: None,
        step,
        limit,
        is_strict,
    })
}

/// An operand of the instruction at `pc`, if the loop does not change it or computes it alike each time.
fn invariant(survey: &Survey, operand: Operand, pc: Pc) -> Option<Formula> {
    const MAX_DISTANCE: usize = 6;
    let writes = operand.place().map_or(&[][..], |place| survey.writes(place));
    if writes.is_empty() {
        return Some(survey.constant(operand).map_or(Formula::Operand(operand), Formula::Int));
    }
    let last = survey.pcs.end - 1;
    let earliest =
        survey.body.start_of(survey.body.block_at(last)).max(last.saturating_sub(MAX_DISTANCE));
    let &pc = writes.iter().rfind(|write| (earliest..pc).contains(write))?;
    let part = |operand| invariant(survey, operand, pc);
    match survey.body.insts[pc] {
        Inst::Move { src, .. } => part(src),
        Inst::Arith { op: Arith::Add, lhs, rhs, .. } => {
            Some(Formula::Sum([part(lhs)?, part(rhs)?].into()))
        }
        Inst::Arith { op: Arith::Sub, lhs, rhs, .. } => {
            let negated = Formula::Product([Formula::Int(-1), part(rhs)?].into());
            Some(Formula::Sum([part(lhs)?, negated].into()))
        }
        Inst::Arith { op: Arith::Mul, lhs, rhs, .. } => {
            Some(Formula::Product([part(lhs)?, part(rhs)?].into()))
        }
        Inst::Arith { op: Arith::Div, model: Model::Exact | Model::Double, lhs, rhs, .. } => {
            Some(Formula::Quotient([part(lhs)?, part(rhs)?].into()))
        }
        Inst::Arith { op: Arith::Pow, lhs, rhs, .. } => {
            Some(Formula::Power([part(lhs)?, part(rhs)?].into()))
        }
        _ => match survey.builtin_at(pc)? {
            (Some(Intrinsic::Len { .. }), &[list]) => Some(Formula::Length(part(list)?.into())),
            _ => None,
        },
    }
}
