//! Expressions as JavaScript: its own operators where the types are sure, else checked functions.

use std::fmt::Write;

use dvr_runtime::builtins::check_arity;
use dvr_runtime::{Arith, Compare, Operation};

use super::Translator;
use super::facts::Type;
use super::variables::{self, Slot};
use crate::front::virth::ast::{Expr, ExprKind, Meaning, Operand, Operator, Variable};

/// How tightly JavaScript binds an expression, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Or,
    And,
    Equality,
    Order,
    Sum,
    Product,
    Prefix,
    Atom,
}

/// A translated expression.
pub struct Code {
    /// What stands before `text`, innermost first, so that a long chain takes linear time.
    openers: Vec<&'static str>,
    text: String,
    binding: Binding,
    pub gives: Type,
}

impl Code {
    pub fn atom(text: String, gives: Type) -> Code {
        Code { openers: Vec::new(), text, binding: Binding::Atom, gives }
    }

    pub fn number(number: f64) -> Code {
        let text = if number.is_finite() { number.to_string() } else { infinity(number) };
        let binding = if number < 0.0 { Binding::Prefix } else { Binding::Atom };
        Code { binding, ..Code::atom(text, Type::Number) }
    }

    pub fn finish(self) -> String {
        self.openers.into_iter().rev().chain([&*self.text]).collect()
    }

    /// This as the first argument of a function.
    fn passed_to(mut self, function: &'static str, second: Option<Code>) -> Code {
        self.openers.extend(["(", function]);
        self.text.extend(second.into_iter().flat_map(|it| [", ".to_owned(), it.finish()]));
        self.text.push(')');
        Code { binding: Binding::Atom, ..self }
    }

    fn grouped_if(self, is_too_loose: bool) -> Code {
        if is_too_loose { self.passed_to("", None) } else { self }
    }

    fn infix(self, symbol: &str, binding: Binding, right: Code) -> Code {
        let (is_left_loose, is_right_loose) = (self.binding < binding, right.binding <= binding);
        let mut left = self.grouped_if(is_left_loose);
        left.text.extend([" ", symbol, " ", &right.grouped_if(is_right_loose).finish()]);
        Code { binding, ..left }
    }

    pub fn prefix(self, symbol: &'static str, gives: Type) -> Code {
        let is_too_loose = self.binding <= Binding::Prefix;
        let mut code = self.grouped_if(is_too_loose);
        code.openers.push(symbol);
        Code { binding: Binding::Prefix, gives, ..code }
    }
}

impl Translator<'_> {
    /// The name of a variable in JavaScript.
    pub(super) fn name(&self, slot: &Slot) -> String {
        let mut name = slot.name.to_string();
        if variables::is_taken(&name) {
            name.push('$');
        }
        match self.adopted(slot) {
            Some(outer) => self.name(&outer) + "$local",
            None => name,
        }
    }

    /// The outer variable whose array a local takes, if an element is assigned before it is.
    pub(super) fn adopted(&self, slot: &Slot) -> Option<Slot> {
        let outer =
            self.facts.usage(slot).may_be_created.then(|| self.facts.variables.hidden_by(slot));
        outer.flatten().filter(|outer| self.facts.usage(outer).assignments > 0)
    }

    pub(super) fn slot(&self, variable: &Variable) -> Slot {
        self.facts.variables.resolve(self.scope, &variable.name)
    }

    /// A call of a function in the support code.
    pub(super) fn support(&mut self, function: &'static str, arguments: &[&str]) -> String {
        self.needed.insert(function);
        format!("{function}({})", arguments.join(", "))
    }

    pub(super) fn list(&mut self, exprs: &[Expr]) -> String {
        exprs.iter().map(|expr| self.value(expr).finish()).collect::<Vec<_>>().join(", ")
    }

    /// An expression of which only the truth matters. JavaScript agrees on what is true.
    pub(super) fn condition(&mut self, expr: &Expr) -> Code {
        match &expr.kind {
            ExprKind::Operators(first, rest) => self.operators(first, rest),
            _ => self.value(expr),
        }
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Code {
        match &expr.kind {
            &ExprKind::Number(number) => Code::number(number),
            ExprKind::Text(text) => Code::atom(quote(text), Type::Text),
            ExprKind::Variable(variable) => self.read(variable),
            ExprKind::Array(items) => Code::atom(format!("[{}]", self.list(items)), Type::Any),
            ExprKind::Negate(operand) => match self.value(operand) {
                number if number.gives == Type::Number => number.prefix("-", Type::Number),
                other => Code::atom(self.support("negated", &[&other.finish()]), Type::Number),
            },
            ExprKind::Not(operand) => self.condition(operand).prefix("!", Type::Truth),
            ExprKind::Operators(first, rest) => match self.operators(first, rest) {
                code if code.binding <= Binding::And && code.gives != Type::Truth => {
                    Code { gives: Type::Truth, ..code.passed_to("Boolean", None) }
                }
                code => code,
            },
            ExprKind::Index(base, indexes) => {
                let base = self.value(base);
                self.indexed(base, indexes)
            }
            ExprKind::Call(callee, arguments) => {
                let mut call = self.call(callee, arguments);
                let may_give_nothing = match self.facts.function(self.scope, callee) {
                    Some(function) => self.facts.may_return_nothing(function),
                    None => self.facts.program.builtin(callee).is_none(),
                };
                if may_give_nothing {
                    call = self.support("returned", &[&call]);
                }
                Code::atom(call, self.facts.type_of_call(self.scope, callee))
            }
        }
    }

    fn read(&mut self, variable: &Variable) -> Code {
        let text = match self.facts.program.meaning(variable) {
            Meaning::Variable => self.content(variable),
            Meaning::Builtin(name, operation) => self.builtin(name, operation),
            Meaning::Either(name, operation) => {
                let choices = [&*self.name(&self.slot(variable)), &self.builtin(name, operation)];
                self.support("firstDefined", &choices)
            }
        };
        Code::atom(text, self.facts.type_of_variable(self.scope, variable))
    }

    /// A variable's value, which it must have.
    pub(super) fn content(&mut self, variable: &Variable) -> String {
        let name = self.name(&self.slot(variable));
        if variable.is_surely_set {
            return name;
        }
        self.support("defined", &[&name, &quote(&variable.name)])
    }

    fn builtin(&mut self, name: &'static str, operation: &Operation) -> String {
        self.needed.insert(name);
        let (least, most) = operation.arity;
        let most = if most == usize::MAX { "Infinity".to_owned() } else { most.to_string() };
        self.support("builtIn", &[name, &least.to_string(), &most])
    }

    /// A call, which may give `undefined`.
    pub(super) fn call(&mut self, callee: &Expr, arguments: &[Expr]) -> String {
        let (count, list) = (arguments.len(), self.list(arguments));
        if let Some((name, operation)) = self.facts.program.builtin(callee)
            && check_arity(name, operation.arity, count).is_ok()
        {
            return self.support(name, &[&list]);
        }
        let code = self.value(callee).finish();
        match self.facts.function(self.scope, callee) {
            Some(function) if function.parameters.len() == count => format!("{code}({list})"),
            _ if count == 0 => self.support("invoke", &[&code]),
            _ => self.support("invoke", &[&code, &list]),
        }
    }

    pub(super) fn indexed(&mut self, base: Code, indexes: &[Expr]) -> Code {
        indexes.iter().fold(base, |base, index| {
            self.needed.insert("elementOf");
            Code { gives: Type::Any, ..base.passed_to("elementOf", Some(self.value(index))) }
        })
    }

    fn operators(&mut self, first: &Expr, rest: &[Operand]) -> Code {
        let is_logical = rest.iter().any(|it| matches!(it.operator, Operator::And | Operator::Or));
        let operand = if is_logical { Self::condition } else { Self::value };
        let first = operand(self, first);
        rest.iter().fold(first, |left, it| {
            let right = operand(self, &it.value);
            self.apply(left, it.operator, right)
        })
    }

    /// Applies an operator. `and` and `or` give one of their operands, as in JavaScript.
    pub(super) fn apply(&mut self, left: Code, operator: Operator, right: Code) -> Code {
        let types = [left.gives, right.gives];
        let are_numbers = types == [Type::Number; 2];
        let are_plain =
            types.iter().all(|it| matches!(it, Type::Number | Type::Text | Type::Truth));
        let (symbol, binding, function) = spelling(operator);
        let mut gives = left.gives.after(operator, right.gives);
        let is_native = match operator {
            Operator::And | Operator::Or => {
                gives = if types == [Type::Truth; 2] { Type::Truth } else { Type::Any };
                true
            }
            Operator::Arith(Arith::Add) => are_numbers || (are_plain && gives == Type::Text),
            Operator::Compare(op) if op.is_equality() => are_plain && types[0] == types[1],
            _ => are_numbers,
        };
        let code = if !is_native {
            self.needed.insert(function);
            left.passed_to(function, Some(right))
        } else if operator == Operator::Arith(Arith::FloorDiv) {
            left.infix(symbol, binding, right).passed_to("Math.floor", None)
        } else {
            left.infix(symbol, binding, right)
        };
        Code { gives, ..code }
    }
}

/// An operator in JavaScript, how it binds there, and the function that checks its operands.
fn spelling(operator: Operator) -> (&'static str, Binding, &'static str) {
    match operator {
        Operator::Or => ("||", Binding::Or, ""),
        Operator::And => ("&&", Binding::And, ""),
        Operator::Compare(Compare::Eq) => ("===", Binding::Equality, "isEqual"),
        Operator::Compare(Compare::Ne) => ("!==", Binding::Equality, "isUnequal"),
        Operator::Compare(Compare::Lt) => ("<", Binding::Order, "isLess"),
        Operator::Compare(Compare::Le) => ("<=", Binding::Order, "isAtMost"),
        Operator::Compare(Compare::Gt) => (">", Binding::Order, "isGreater"),
        Operator::Compare(Compare::Ge) => (">=", Binding::Order, "isAtLeast"),
        Operator::Arith(Arith::Add) => ("+", Binding::Sum, "plus"),
        Operator::Arith(Arith::Sub) => ("-", Binding::Sum, "minus"),
        Operator::Arith(Arith::Mul) => ("*", Binding::Product, "times"),
        Operator::Arith(Arith::Div) => ("/", Binding::Product, "dividedBy"),
        Operator::Arith(Arith::FloorDiv) => ("/", Binding::Product, "quotientOf"),
        Operator::Arith(Arith::TruncMod) => ("%", Binding::Product, "remainderOf"),
        Operator::Arith(other) => unreachable!("Virth has no {other:?}"),
    }
}

fn infinity(signed: f64) -> String {
    if signed < 0.0 { "-Infinity" } else { "Infinity" }.to_owned()
}

/// A string literal. Virth's strings hold no `"`.
pub fn quote(text: &str) -> String {
    format!("\"{}\"", defuse(&text.replace('\\', "\\\\")))
}

/// Text with escapes for what could end a line of JavaScript, or start a tag in a page.
pub fn defuse(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let starts_tag = character == '<'
            && text[at + 1..]
                .starts_with(|next: char| next.is_ascii_alphabetic() || "/!".contains(next));
        if starts_tag || character.is_control() || matches!(character, '\u{2028}' | '\u{2029}') {
            write!(out, "\\u{:04x}", u32::from(character)).expect("a string takes any text");
        } else {
            out.push(character);
        }
    }
    out
}
