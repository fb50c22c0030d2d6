//! From forms to the shared tree: the four special forms, calls, and lists of forms.
//!
//! A list calls its first value if that is a function, and otherwise gives its last. Each form's
//! [`Callable`] says which it will be, so that few lists need to ask as they run.

use dvr_runtime::builtins::{check_arity, convert};
use dvr_runtime::{Arith, Compare, Fault, FaultKind};
use rustc_hash::FxHashSet;

use super::KEYWORDS;
use super::library::{Builtin, whole};
use super::names::{Binding, Names};
use super::reader::{Datum, Form};
use crate::front::build::At;
use crate::front::tree::{Control, Expr, Function, Kind, Literal, Loop, Name, Step};
use crate::front::{Parsed, SyntaxError, typos};

/// The most values of an undecided list that get a variable each. More are kept in an array.
const MOST_HELD_VALUES: usize = 8;

const DEF_USAGE: &str = "(def name value)` or `(def (name parameters) body)";
const LAMBDA_USAGE: &str = "(lambda (parameters) body)";
const IF_USAGE: &str = "(if condition then otherwise)";
const FOR_USAGE: &str = "(for (name start end step) body)";

/// Whether a form's value is a function.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Callable {
    Never,
    Always,
    Perhaps,
}

type Translated = Parsed<(Expr, Callable)>;

pub struct Translator<'s> {
    pub names: Names<'s>,
}

impl Translator<'_> {
    pub fn all(&self, forms: &[Form]) -> Parsed<Vec<Expr>> {
        forms.iter().map(|form| self.value(form)).collect()
    }

    fn value(&self, form: &Form) -> Parsed<Expr> {
        Ok(self.form(form)?.0)
    }

    fn form(&self, form: &Form) -> Translated {
        let at = At(form.span);
        let (head, rest) = match &form.datum {
            Datum::Integer(it) => {
                return Ok((Literal::integer(it.clone()).at(at.0), Callable::Never));
            }
            Datum::Text(text) => return Ok((at.text(text), Callable::Never)),
            Datum::Name(name) => return self.name(at, name),
            Datum::List(items) if let Some(parts) = items.split_first() => parts,
            Datum::List(_) => return Ok((at.text(""), Callable::Never)),
        };
        match head.name() {
            Some("def") => Ok((self.definition(form)?, Callable::Never)),
            Some("for") => Ok((self.repetition(form)?, Callable::Never)),
            Some("if") => self.conditional(form),
            Some("lambda") => {
                let [parameters, body] = parts(form, LAMBDA_USAGE)?;
                let parameters = header(parameters, LAMBDA_USAGE)?;
                Ok((self.function(at, "<anonymous>".into(), parameters, body)?, Callable::Always))
            }
            Some(name) if let Some(builtin) = Builtin::named(name) => {
                self.builtin_call(at, name, builtin, rest)
            }
            _ => self.list(at, head, rest),
        }
    }

    fn name(&self, at: At, name: &str) -> Translated {
        if is_special(name) {
            let message = format!("`{name}` can only start a form");
            return Err(SyntaxError::new(message, at.0).with_help(format!("write `({name} ...)`")));
        }
        let is_free = self.names.binding(name) == Binding::Free;
        let is_function = name != "cmdline" && self.names.is_always_function(name);
        let callable = if is_function { Callable::Always } else { Callable::Perhaps };
        Ok(match Builtin::named(name) {
            Some(builtin) if is_free => (builtin.value(at), Callable::Always),
            None if is_free && let Some(help) = typos::keyword_case(name, KEYWORDS) => {
                let fault = Fault::with_help(format!("`{name}` is not defined"), help);
                (
                    Kind::Require(Box::new(Kind::Peek(name.into()).at(at.0)), fault).at(at.0),
                    callable,
                )
            }
            _ => (at.read(name), callable),
        })
    }

    /// A program may give a built-in function's name to a variable. A call then reaches the
    /// variable if that holds a function, and else the built-in one.
    fn builtin_call(&self, at: At, name: &str, builtin: Builtin, rest: &[Form]) -> Translated {
        if self.names.binding(name) != Binding::Free {
            let callee = at.choose(is_function(at.read(name)), at.read(name), builtin.value(at));
            return Ok((callee.then(Step::Call(self.all(rest)?), at.0), Callable::Perhaps));
        }
        if let Err(fault) = check_arity(name, builtin.arity(), rest.len())
            && let FaultKind::Error { message, .. } = fault.into_kind()
        {
            return Err(SyntaxError::new(message, at.0));
        }
        let callable = if builtin.passes_values_on() { Callable::Perhaps } else { Callable::Never };
        Ok((builtin.call(at, self.all(rest)?), callable))
    }

    fn list(&self, at: At, head: &Form, rest: &[Form]) -> Translated {
        let (first, first_callable) = self.form(head)?;
        let (mut values, mut last_callable) = (vec![first], first_callable);
        for form in rest {
            let (value, callable) = self.form(form)?;
            values.push(value);
            last_callable = callable;
        }
        Ok(match first_callable {
            Callable::Never => (at.sequence(values), last_callable),
            Callable::Always => (call(at, values), Callable::Perhaps),
            Callable::Perhaps => (call_or_sequence(at, values), Callable::Perhaps),
        })
    }

    fn conditional(&self, form: &Form) -> Translated {
        let [condition, then, otherwise] = parts(form, IF_USAGE)?;
        let condition = self.value(condition)?;
        let ((then, first), (otherwise, second)) = (self.form(then)?, self.form(otherwise)?);
        let callable = if first == second { first } else { Callable::Perhaps };
        Ok((At(form.span).choose(condition, then, otherwise), callable))
    }

    fn definition(&self, form: &Form) -> Parsed<Expr> {
        let (at, [target, body]) = (At(form.span), parts(form, DEF_USAGE)?);
        let (name, mut value) = match target.items().and_then(<[Form]>::split_first) {
            Some((name, parameters)) => {
                let name = variable(name)?;
                (name.clone(), self.function(at, name, parameters, body)?)
            }
            None => (variable(target)?, self.value(body)?),
        };
        if let (Some("lambda"), Kind::Function(function)) = (body.keyword(), &mut value.kind) {
            function.name = name.clone();
        }
        Ok(at.sequence([at.assign(name, value), at.text("")]))
    }

    fn function(&self, at: At, name: Name, parameters: &[Form], body: &Form) -> Parsed<Expr> {
        let mut seen = FxHashSet::default();
        let parameters = parameters.iter().map(|form| match variable(form)? {
            name if seen.insert(name.clone()) => Ok(name),
            name => Err(SyntaxError::new(format!("two parameters are named `{name}`"), form.span)),
        });
        let parameters = parameters.collect::<Parsed<_>>()?;
        let function = Function { name, parameters, locals: Vec::new(), body: self.value(body)? };
        Ok(Kind::Function(Box::new(function)).at(at.0))
    }

    /// Each iteration has a variable of its own, which a closure can keep.
    fn repetition(&self, form: &Form) -> Parsed<Expr> {
        const COUNTER: &str = "the counter";
        let (at, [range, body]) = (At(form.span), parts(form, FOR_USAGE)?);
        let [name, start, end, step] = header(range, FOR_USAGE)? else {
            let message = "a loop needs a name, a start, an end and a step";
            return Err(SyntaxError::new(message, range.span).with_help(usage(FOR_USAGE)));
        };
        let name = variable(name)?;
        let control = Control::Count {
            variable: COUNTER.into(),
            start: whole(self.value(start)?),
            end: one_less(whole(self.value(end)?)),
            step: positive(whole(self.value(step)?)),
        };
        let body = at.bind(name, at.read(COUNTER), self.value(body)?);
        let repetition = Kind::Loop(Box::new(Loop { control, body, collects: false })).at(at.0);
        Ok(at.sequence([at.bind(COUNTER, at.int(0), repetition), at.text("")]))
    }
}

fn is_special(name: &str) -> bool {
    matches!(name, "def" | "lambda" | "if" | "for")
}

fn usage(pattern: &str) -> String {
    format!("write `{pattern}`")
}

/// What follows the keyword of a special form.
fn parts<'f, 's, const N: usize>(form: &'f Form<'s>, pattern: &str) -> Parsed<&'f [Form<'s>; N]> {
    let given = form.items().and_then(|items| items.get(1..)).unwrap_or_default();
    given.try_into().map_err(|_| {
        let keyword = form.keyword().unwrap_or_default();
        let message = format!("`{keyword}` takes {N} parts, but was given {}", given.len());
        match given.get(N) {
            Some(extra) => SyntaxError::new(message, extra.span)
                .with_help(usage(pattern) + "; to run several forms, put them in one list"),
            None => SyntaxError::new(message, form.span).with_help(usage(pattern)),
        }
    })
}

fn header<'f, 's>(form: &'f Form<'s>, pattern: &str) -> Parsed<&'f [Form<'s>]> {
    let error = || SyntaxError::new("expected a list in parentheses", form.span);
    form.items().ok_or_else(|| error().with_help(usage(pattern)))
}

fn variable(form: &Form) -> Parsed<Name> {
    match form.name() {
        Some(name)
            if is_special(name) || Builtin::named(name).is_some_and(Builtin::is_operator) =>
        {
            Err(SyntaxError::new(format!("`{name}` is reserved, and cannot be bound"), form.span))
        }
        Some(name) => Ok(name.into()),
        None => Err(SyntaxError::new("expected a name", form.span)),
    }
}

fn one_less(end: Expr) -> Expr {
    let at = At(end.span);
    match end.kind {
        Kind::Literal(Literal::Int(end)) if end > i64::MIN => at.int(end - 1),
        _ => end.then(Step::Arith(Arith::Sub, at.int(1)), at.0),
    }
}

fn positive(step: Expr) -> Expr {
    const STEP: &str = "the step";
    if matches!(step.kind, Kind::Literal(Literal::Int(1..))) {
        return step;
    }
    let at = At(step.span);
    let fault = Fault::with_help(
        "a loop's step must be more than 0",
        "to count down, count up and subtract the counter",
    );
    let check =
        at.when(at.compare(at.read(STEP), Compare::Le, at.int(0)), Kind::Fail(fault).at(at.0));
    at.bind(STEP, step, at.sequence([check, at.read(STEP)]))
}

fn is_function(value: Expr) -> Expr {
    At(value.span).primitive(&convert::IS_FUNCTION, [value])
}

fn call(at: At, mut values: Vec<Expr>) -> Expr {
    values.remove(0).then(Step::Call(values), at.0)
}

/// Both readings of a list evaluate all of it in order, so the test can wait until then.
fn call_or_sequence(at: At, values: Vec<Expr>) -> Expr {
    let decide = |held: Vec<Expr>| {
        let (first, last) = (held[0].clone(), held[held.len() - 1].clone());
        at.choose(is_function(first), call(at, held), last)
    };
    if values.len() > MOST_HELD_VALUES {
        let held = (0..values.len() as i64).map(|it| at.element(at.read("the values"), at.int(it)));
        let decision = decide(held.collect());
        return at.bind("the values", Kind::List(values).at(at.0), decision);
    }
    let name = |index: usize| format!("value {index}");
    let decision = decide((0..values.len()).map(|index| at.read(name(index))).collect());
    values
        .into_iter()
        .enumerate()
        .rfold(decision, |body, (index, it)| at.bind(name(index), it, body))
}
