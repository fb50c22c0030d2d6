//! Variables and operations, with their types.
//!
//! A variable is the global of its name, beside a hidden one that holds its type once it is
//! declared. A type is known beforehand unless it comes from a variable that is declared with
//! several, or from a power whose exponent may be negative. An expression of such a type leaves
//! the type's code in the hidden global [`LAST_TYPE`].

use std::collections::BTreeMap;

use dvr_runtime::builtins::{convert, math};
use dvr_runtime::{Arith, Compare, Fault};
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Action, Command, Shape, Value};
use super::types::{Code, Type, raise};
use crate::front::Context;
use crate::front::build::At;
use crate::front::tree::{Expr, Kind, Literal, Name, Step};

const LAST_TYPE: &str = "the last type";

/// An expression, and its type if that is known beforehand.
pub struct Typed {
    pub expr: Expr,
    known: Option<Type>,
}

impl Typed {
    fn new(expr: Expr, known: Type) -> Typed {
        Typed { expr, known: Some(known) }
    }

    /// Evaluates this into a hidden variable, and gives `body` that variable and the type.
    fn held(self, at: At, name: &str, body: impl FnOnce(Expr, Code) -> Typed) -> Typed {
        let holder: Name = format!("{name}'s type").into();
        let code = self.known.map_or_else(|| Code::Held(holder.clone()), Code::Known);
        let Typed { mut expr, known } = body(at.read(name), code);
        if self.known.is_none() {
            expr = at.bind(holder, at.read(LAST_TYPE), expr);
        }
        Typed { expr: at.bind(name, self.expr, expr), known }
    }

    /// The value, which must have the type `wanted` because `needer` says so.
    pub fn expect(self, wanted: &Code, needer: &str, help: &str) -> Expr {
        if self.known.is_some() && self.known == wanted.known() {
            return self.expr;
        }
        let at = At(self.expr.span);
        let checked = self.held(at, "the value", |value, found| {
            let message = [at.text(needer), wanted.noun(at), at.text(", not "), found.noun(at)];
            let differs = at.compare(found.index(at), Compare::Ne, wanted.index(at));
            let expr = at.sequence([at.when(differs, raise(at, message, help)), value]);
            Typed { expr, known: None }
        });
        checked.expr
    }
}

/// What is known of a program's variables, at one of its commands.
pub struct Variables<'c> {
    /// Each variable that the program declares, with its type if it only ever has one.
    types: BTreeMap<char, Option<Type>>,
    /// Those that are surely declared by now. A jump only goes where the program has been, so
    /// every command without a condition has run before any later one does.
    declared: FxHashSet<char>,
    /// Those that surely have a value by now, and for good.
    set: FxHashSet<char>,
    /// Those with a declaration that is still to come, or that a jump may run again, by how many.
    unsettled: FxHashMap<char, usize>,
    has_passed_label: bool,
    pub context: &'c Context<'c>,
}

impl<'c> Variables<'c> {
    pub fn new(commands: &[Command], context: &'c Context<'c>) -> Variables<'c> {
        let (mut types, mut unsettled) = (BTreeMap::new(), FxHashMap::default());
        for command in commands {
            if let Action::Declare(name, declared) = command.action {
                let is_new = || !(context.is_global)(&type_holder(name));
                let known = types.entry(name).or_insert_with(|| is_new().then_some(declared));
                *known = known.filter(|&known| known == declared);
                *unsettled.entry(name).or_default() += 1;
            }
        }
        let (declared, set) = Default::default();
        Variables { types, declared, set, unsettled, has_passed_label: false, context }
    }

    pub fn names(&self) -> impl Iterator<Item = char> {
        self.types.keys().copied()
    }

    /// Moves on to just after a command.
    pub fn pass(&mut self, command: &Command) {
        let is_sure = command.condition.is_none();
        match command.action {
            Action::Label(_) => self.has_passed_label = true,
            Action::Declare(name, _) => {
                self.declared.extend(is_sure.then_some(name));
                if !self.has_passed_label {
                    self.unsettled.entry(name).and_modify(|count| *count -= 1);
                }
            }
            Action::Set(name, _) | Action::Read(name) if is_sure => {
                self.declared.insert(name);
                if self.unsettled.get(&name).is_none_or(|&count| count == 0) {
                    self.set.insert(name);
                }
            }
            _ => {}
        }
    }

    pub fn code(&self, name: char) -> Code {
        let known = self.types.get(&name).copied().flatten();
        known.map_or_else(|| Code::Held(type_holder(name)), Code::Known)
    }

    /// `expr`, after a check that the variable is declared.
    pub fn once_declared(&self, at: At, name: char, expr: Expr) -> Expr {
        if self.declared.contains(&name) {
            return expr;
        }
        let fault = Fault::with_help(
            format!("the variable `{name}` is not declared"),
            format!("declare it first, with its type: `v{name}n` makes it an integer"),
        );
        at.sequence([require(at, type_holder(name), fault), expr])
    }

    pub fn value(&self, value: &Value) -> Typed {
        let at = At(value.span);
        match &value.shape {
            Shape::Constant(literal, known) => Typed::new(literal.clone().at(at.0), *known),
            Shape::Variable(name) => self.variable(at, *name),
            Shape::Unary(symbol, operand) => unary(at, *symbol, self.value(operand)),
            Shape::Binary(symbol, operands) => {
                binary(at, *symbol, self.value(&operands[0]), self.value(&operands[1]))
            }
        }
    }

    fn variable(&self, at: At, name: char) -> Typed {
        let fault = Fault::with_help(
            format!("the variable `{name}` is unset"),
            format!("give it a value first, with `s{name}` or `r{name}`"),
        );
        let mut expr = match self.set.contains(&name) {
            true => Kind::Peek(global(name)).at(at.0),
            false => require(at, global(name), fault),
        };
        let code = self.code(name);
        if code.known().is_none() {
            expr = at.sequence([at.assign(LAST_TYPE, code.index(at)), expr]);
        }
        Typed { expr: self.once_declared(at, name, expr), known: code.known() }
    }
}

pub fn global(name: char) -> Name {
    String::from(name).into()
}

pub fn type_holder(name: char) -> Name {
    format!("the type of {name}").into()
}

fn require(at: At, name: Name, fault: Fault) -> Expr {
    Kind::Require(Box::new(Kind::Peek(name).at(at.0)), fault).at(at.0)
}

fn is_no_number(at: At, code: &Code) -> Expr {
    at.compare(code.index(at), Compare::Gt, Code::Known(Type::Decimal).index(at))
}

fn has_type(at: At, code: &Code, wanted: Type) -> Expr {
    at.compare(code.index(at), Compare::Eq, Code::Known(wanted).index(at))
}

fn unary(at: At, symbol: char, operand: Typed) -> Typed {
    let negate = |operand| binary(at, '*', operand, Typed::new(at.int(-1), Type::Integer));
    let apply = |operand: Typed| match symbol {
        '_' => negate(operand),
        '~' => Typed::new(at.primitive(&convert::ROUND, [operand.expr]), Type::Integer),
        '\\' => Typed::new(at.primitive(&math::SQRT, [operand.expr]), Type::Decimal),
        _ => Typed::new(Kind::Not(Box::new(operand.expr)).at(at.0), Type::Integer),
    };
    if symbol != 't' && operand.known.is_some_and(Type::is_number) {
        return apply(operand);
    }
    operand.held(at, "the operand", |value, code| {
        if symbol == 't' {
            return Typed::new(code.letter(at), Type::Letter);
        }
        let message = [at.text(&format!("cannot apply `{symbol}` to ")), code.noun(at)];
        let check = at.when(is_no_number(at, &code), raise(at, message, "it takes a number"));
        // The operand's code is still the last one.
        let Typed { expr, known } = apply(Typed { expr: value, known: code.known() });
        Typed { expr: at.sequence([check, expr]), known }
    })
}

fn binary(at: At, symbol: char, lhs: Typed, rhs: Typed) -> Typed {
    let exponent_sign = match rhs.expr.kind {
        Kind::Literal(Literal::Int(exponent)) => Some(exponent.signum()),
        _ => (rhs.known == Some(Type::Unsigned)).then_some(1),
    };
    let known = result_type(symbol, lhs.known, rhs.known, exponent_sign);
    if let (Some(left), Some(right), Some(result)) = (lhs.known, rhs.known, known)
        && ((left.is_number() && right.is_number()) || (symbol == '=' && left == right))
    {
        let value = operation(at, symbol, lhs.expr, rhs.expr);
        let is_distance = symbol == '-' && result == Type::Unsigned;
        return Typed::new(
            if is_distance { at.primitive(&math::ABS, [value]) } else { value },
            result,
        );
    }
    lhs.held(at, "the left", |left, left_code| {
        rhs.held(at, "the right", |right, right_code| {
            let mut parts = vec![check_operands(at, symbol, &left_code, &right_code)];
            if known.is_none() {
                let code = result_code(at, symbol, &left_code, &right_code, right.clone());
                parts.push(at.assign(LAST_TYPE, code));
            }
            let value = operation(at, symbol, left, right);
            parts.push(if symbol == '-' && known.is_none() {
                let is_distance = has_type(at, &Code::Held(LAST_TYPE.into()), Type::Unsigned);
                at.choose(is_distance, at.primitive(&math::ABS, [value.clone()]), value)
            } else {
                value
            });
            Typed { expr: at.sequence(parts), known }
        })
    })
}

/// The type of an operation's result, if what is known of its operands decides that.
fn result_type(
    symbol: char,
    lhs: Option<Type>,
    rhs: Option<Type>,
    exponent_sign: Option<i64>,
) -> Option<Type> {
    match symbol {
        '=' | '<' | '>' | '&' | '|' => Some(Type::Integer),
        '/' => Some(Type::Decimal),
        _ if [lhs, rhs].contains(&Some(Type::Decimal)) => Some(Type::Decimal),
        '^' if exponent_sign? < 0 => Some(Type::Decimal),
        '^' => lhs,
        _ => Some(lhs?.max(rhs?)),
    }
}

/// What [`result_type`] would give, worked out as the program runs.
fn result_code(at: At, symbol: char, lhs: &Code, rhs: &Code, exponent: Expr) -> Expr {
    if symbol != '^' {
        let is_left = at.compare(lhs.index(at), Compare::Gt, rhs.index(at));
        return at.choose(is_left, lhs.index(at), rhs.index(at));
    }
    let is_negative = at.compare(exponent, Compare::Lt, at.int(0));
    let is_decimal = has_type(at, rhs, Type::Decimal).then(Step::Or(is_negative), at.0);
    at.choose(is_decimal, Code::Known(Type::Decimal).index(at), lhs.index(at))
}

fn check_operands(at: At, symbol: char, lhs: &Code, rhs: &Code) -> Expr {
    let mut is_wrong = is_no_number(at, lhs).then(Step::Or(is_no_number(at, rhs)), at.0);
    let mut help = "it takes two numbers";
    if symbol == '=' {
        let differ = at.compare(lhs.index(at), Compare::Ne, rhs.index(at));
        is_wrong = is_wrong.then(Step::And(differ), at.0);
        help = "it takes two numbers, two characters or two types";
    }
    let opening = at.text(&format!("cannot apply `{symbol}` to "));
    at.when(is_wrong, raise(at, [opening, lhs.noun(at), at.text(" and "), rhs.noun(at)], help))
}

fn operation(at: At, symbol: char, lhs: Expr, rhs: Expr) -> Expr {
    let step = match symbol {
        '+' => Step::Arith(Arith::Add, rhs),
        '-' => Step::Arith(Arith::Sub, rhs),
        '*' => Step::Arith(Arith::Mul, rhs),
        '/' => Step::Arith(Arith::Div, rhs),
        '%' => Step::Arith(Arith::FloorMod, rhs),
        '^' => Step::Arith(Arith::Pow, rhs),
        '=' => Step::Compare(Compare::Eq, rhs),
        '<' => Step::Compare(Compare::Lt, rhs),
        '>' => Step::Compare(Compare::Gt, rhs),
        _ => {
            // Both operands are evaluated, even if the first decides.
            let join = if symbol == '&' { Step::And } else { Step::Or };
            let joined = at.read("the first").then(join(at.read("the second")), at.0);
            let truth = joined.then(Step::Truth, at.0);
            return at.bind("the first", lhs, at.bind("the second", rhs, truth));
        }
    };
    lhs.then(step, at.0)
}
