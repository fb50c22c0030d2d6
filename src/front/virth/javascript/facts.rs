//! What is sure about each variable, so that a translation checks only what can go wrong.
//!
//! `a + b` stays `a + b` where both are always numbers, and a call stays a call where the name has
//! only ever one function. A variable's type is that of all that is assigned to it anywhere.

use dvr_runtime::Arith;
use rustc_hash::FxHashMap;

use super::variables::{Scope, Slot, Variables};
use crate::front::virth::ast::{
    Expr, ExprKind, ForStep, Function, Meaning, Operator, Program, Statement, StatementKind,
    Variable,
};

/// Types that still change after so many passes are given up, which keeps the time linear.
const MAX_PASSES: usize = 32;

/// What an expression gives if it does not fail.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Type {
    /// Nothing that has been seen yet.
    #[default]
    Never,
    Number,
    Text,
    Truth,
    Any,
}

impl Type {
    fn or(self, other: Type) -> Type {
        match (self, other) {
            (Type::Never, only) | (only, Type::Never) => only,
            _ if self == other => self,
            _ => Type::Any,
        }
    }

    /// The type of an operator's result.
    pub fn after(self, operator: Operator, right: Type) -> Type {
        match (operator, self, right) {
            (Operator::Arith(Arith::Add), Type::Text, _)
            | (Operator::Arith(Arith::Add), _, Type::Text) => Type::Text,
            (Operator::Arith(Arith::Add), Type::Any, _)
            | (Operator::Arith(Arith::Add), _, Type::Any) => Type::Any,
            (Operator::Arith(Arith::Add), Type::Never, _)
            | (Operator::Arith(Arith::Add), _, Type::Never) => Type::Never,
            (Operator::Arith(_), ..) => Type::Number,
            _ => Type::Truth,
        }
    }
}

/// How the whole program uses one variable.
#[derive(Clone, Copy, Default)]
pub struct Usage<'a> {
    /// How many places assign it. Being a parameter is one.
    pub assignments: usize,
    pub is_parameter: bool,
    /// Whether some read may come before it is assigned.
    pub may_be_read_early: bool,
    /// Whether assigning an element may be what gives it a value.
    pub may_be_created: bool,
    definition: Option<&'a Function>,
    /// Whether it is read for anything but a call.
    escapes: bool,
    pub holds: Type,
}

/// A value that reaches a variable.
enum Source<'a> {
    Value(Scope, &'a Expr),
    Known(Type),
}

pub struct Facts<'a> {
    pub program: &'a Program,
    pub variables: Variables,
    usages: FxHashMap<Slot, Usage<'a>>,
    /// Each scope's variables, in the order of the text.
    owned: FxHashMap<Scope, Vec<Slot>>,
    /// Whether a function can end with no value.
    may_return_nothing: FxHashMap<Scope, bool>,
    flows: Vec<(Slot, Source<'a>)>,
    calls: Vec<(Slot, Scope, &'a [Expr])>,
    definitions: Vec<(Slot, &'a Function)>,
}

impl<'a> Facts<'a> {
    pub fn of(program: &'a Program, variables: Variables) -> Facts<'a> {
        let (usages, owned, may_return_nothing, flows, calls, definitions) = Default::default();
        let mut facts = Facts {
            program,
            variables,
            usages,
            owned,
            may_return_nothing,
            flows,
            calls,
            definitions,
        };
        program.blocks.iter().for_each(|it| facts.statements(Scope::Program, &it.statements));
        facts.note_adoptions();
        facts.pass_arguments();
        facts.settle_types();
        facts
    }

    pub fn usage(&self, slot: &Slot) -> Usage<'a> {
        self.usages.get(slot).copied().unwrap_or_default()
    }

    pub fn owned_by(&self, scope: Scope) -> &[Slot] {
        self.owned.get(&scope).map_or(&[], Vec::as_slice)
    }

    pub fn has_functions(&self) -> bool {
        !self.may_return_nothing.is_empty()
    }

    pub fn may_return_nothing(&self, function: &Function) -> bool {
        self.may_return_nothing[&Scope::of(function)]
    }

    /// The function that an expression gives if it does not fail.
    pub fn function(&self, scope: Scope, expr: &Expr) -> Option<&'a Function> {
        self.only_function(&self.plain_slot(scope, expr.as_variable()?)?)
    }

    pub fn type_of_variable(&self, scope: Scope, variable: &Variable) -> Type {
        self.plain_slot(scope, variable).map_or(Type::Any, |slot| self.usage(&slot).holds)
    }

    pub fn type_of_call(&self, scope: Scope, callee: &Expr) -> Type {
        match (self.program.builtin(callee), self.function(scope, callee)) {
            (Some((name, _)), _) if name != "input" => Type::Number,
            (_, Some(function)) => self.usage(&result_of(Scope::of(function))).holds,
            _ => Type::Any,
        }
    }

    fn type_of(&self, scope: Scope, expr: &Expr) -> Type {
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Negate(_) => Type::Number,
            ExprKind::Text(_) => Type::Text,
            ExprKind::Not(_) => Type::Truth,
            ExprKind::Array(_) | ExprKind::Index(..) => Type::Any,
            ExprKind::Variable(variable) => self.type_of_variable(scope, variable),
            ExprKind::Call(callee, _) => self.type_of_call(scope, callee),
            ExprKind::Operators(first, rest) => {
                rest.iter().fold(self.type_of(scope, first), |left, operand| {
                    left.after(operand.operator, self.type_of(scope, &operand.value))
                })
            }
        }
    }

    /// The variable that a read means, unless it may mean a built-in.
    fn plain_slot(&self, scope: Scope, variable: &Variable) -> Option<Slot> {
        matches!(self.program.meaning(variable), Meaning::Variable)
            .then(|| self.variables.resolve(scope, &variable.name))
    }

    fn only_function(&self, slot: &Slot) -> Option<&'a Function> {
        let usage = self.usage(slot);
        usage.definition.filter(|_| usage.assignments == 1)
    }

    fn usage_mut(&mut self, slot: &Slot) -> &mut Usage<'a> {
        self.usages.entry(slot.clone()).or_insert_with(|| {
            self.owned.entry(slot.scope).or_default().push(slot.clone());
            Usage::default()
        })
    }

    fn assign(&mut self, scope: Scope, variable: &Variable, source: Source<'a>) -> &mut Usage<'a> {
        let slot = self.variables.resolve(scope, &variable.name);
        self.flows.push((slot.clone(), source));
        let usage = self.usage_mut(&slot);
        usage.assignments += 1;
        usage
    }

    fn read(&mut self, scope: Scope, variable: &Variable, escapes: bool) {
        if !matches!(self.program.meaning(variable), Meaning::Builtin(..)) {
            let usage = self.usage_mut(&self.variables.resolve(scope, &variable.name));
            usage.may_be_read_early |= !variable.is_surely_set;
            usage.escapes |= escapes;
        }
    }

    fn statements(&mut self, scope: Scope, statements: &'a [Statement]) {
        statements.iter().for_each(|statement| self.statement(scope, statement));
    }

    fn statement(&mut self, scope: Scope, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Print(values) => values.iter().for_each(|it| self.expr(scope, it)),
            StatementKind::Assign(variable, value) => {
                self.expr(scope, value);
                self.assign(scope, variable, Source::Value(scope, value));
            }
            StatementKind::SetElement(it) => {
                if it.may_create() {
                    self.assign(scope, &it.variable, Source::Known(Type::Any)).may_be_created =
                        true;
                }
                let usage = self.usage_mut(&self.variables.resolve(scope, &it.variable.name));
                usage.may_be_read_early |= !it.variable.is_surely_set;
                it.path.iter().chain([&it.index, &it.value]).for_each(|it| self.expr(scope, it));
            }
            StatementKind::Evaluate(expr) => self.expr(scope, expr),
            StatementKind::If { arms, otherwise } => {
                for (condition, body) in arms {
                    self.expr(scope, condition);
                    self.statements(scope, body);
                }
                self.statements(scope, otherwise);
            }
            StatementKind::For(it) => {
                self.assign(scope, &it.counter, Source::Value(scope, &it.start));
                self.assign(scope, &it.counter, Source::Known(Type::Number));
                self.expr(scope, &it.start);
                self.expr(scope, &it.end);
                if let ForStep::Computed(step) = &it.step {
                    self.expr(scope, step);
                }
                self.statements(scope, &it.body);
            }
            StatementKind::While(condition, body) | StatementKind::DoUntil(body, condition) => {
                self.expr(scope, condition);
                self.statements(scope, body);
            }
            StatementKind::Break => {}
            StatementKind::Function(function) => self.define(scope, function),
            StatementKind::Return(None) => _ = self.may_return_nothing.insert(scope, true),
            StatementKind::Return(Some(value)) => {
                self.expr(scope, value);
                self.flows.push((result_of(scope), Source::Value(scope, value)));
            }
        }
    }

    fn define(&mut self, scope: Scope, function: &'a Function) {
        self.assign(scope, &function.name, Source::Known(Type::Any)).definition = Some(function);
        self.definitions.push((self.variables.resolve(scope, &function.name.name), function));
        for slot in parameters_of(function) {
            let usage = self.usage_mut(&slot);
            (usage.assignments, usage.is_parameter) = (1, true);
        }
        self.may_return_nothing.insert(Scope::of(function), !always_returns(&function.body));
        self.statements(Scope::of(function), &function.body);
    }

    fn expr(&mut self, scope: Scope, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Variable(variable) => self.read(scope, variable, true),
            ExprKind::Call(callee, arguments) if let Some(variable) = callee.as_variable() => {
                self.read(scope, variable, false);
                self.calls.push((self.variables.resolve(scope, &variable.name), scope, arguments));
                arguments.iter().for_each(|argument| self.expr(scope, argument));
            }
            _ => expr.for_each_part(|part| self.expr(scope, part)),
        }
    }

    /// Creating a local array first looks at the variable that it hides.
    fn note_adoptions(&mut self) {
        let created = self.usages.iter().filter(|(_, usage)| usage.may_be_created);
        let hidden: Vec<_> =
            created.filter_map(|(slot, _)| self.variables.hidden_by(slot)).collect();
        for slot in hidden {
            self.usages.entry(slot).and_modify(|usage| usage.may_be_read_early = true);
        }
    }

    /// Lets arguments flow to the parameters of the functions whose calls are all in sight.
    fn pass_arguments(&mut self) {
        for (callee, scope, arguments) in std::mem::take(&mut self.calls) {
            let parameters = self.only_function(&callee).into_iter().flat_map(parameters_of);
            self.flows.extend(parameters.zip(arguments.iter().map(|it| Source::Value(scope, it))));
        }
        for (slot, function) in std::mem::take(&mut self.definitions) {
            if self.only_function(&slot).is_none() || self.usage(&slot).escapes {
                self.flows.extend(parameters_of(function).map(|it| (it, Source::Known(Type::Any))));
            }
        }
    }

    fn settle_types(&mut self) {
        let flows = std::mem::take(&mut self.flows);
        for _ in 0..MAX_PASSES {
            let mut has_changed = false;
            for (slot, source) in &flows {
                let arriving = match *source {
                    Source::Value(scope, expr) => self.type_of(scope, expr),
                    Source::Known(known) => known,
                };
                let holds = &mut self.usages.entry(slot.clone()).or_default().holds;
                has_changed |= holds.or(arriving) != *holds;
                *holds = holds.or(arriving);
            }
            if !has_changed {
                return;
            }
        }
        self.usages.values_mut().for_each(|usage| usage.holds = Type::Any);
    }
}

/// Stands for what a function returns. Its name is a keyword, so no variable has it.
fn result_of(scope: Scope) -> Slot {
    Slot { scope, name: "return".into() }
}

pub fn parameters_of(function: &Function) -> impl Iterator<Item = Slot> {
    function.parameters.iter().map(|name| Slot { scope: Scope::of(function), name: name.clone() })
}

fn always_returns(statements: &[Statement]) -> bool {
    match statements.last().map(|last| &last.kind) {
        Some(StatementKind::Return(_)) => true,
        Some(StatementKind::If { arms, otherwise }) => {
            arms.iter().all(|(_, body)| always_returns(body)) && always_returns(otherwise)
        }
        _ => false,
    }
}
