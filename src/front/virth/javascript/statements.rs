//! Statements as JavaScript, one for one.

use dvr_runtime::{Arith, Compare};

use super::Translator;
use super::expressions::{Code, quote};
use super::facts::{Type, parameters_of};
use super::variables::Scope;
use crate::front::virth::ast::{
    ExprKind, For, ForStep, Function, Operator, SetElement, Statement, StatementKind, Variable,
};

impl Translator<'_> {
    /// Declares the current scope's variables, given the statements that are directly in it.
    pub(super) fn declare<'s>(&mut self, statements: impl Iterator<Item = &'s Statement>) {
        for statement in statements {
            if let StatementKind::Function(function) = &statement.kind {
                let slot = self.slot(&function.name);
                // JavaScript defines a declared function early, which nothing may notice.
                if self.is_only_assignment(&function.name)
                    && !self.facts.usage(&slot).may_be_read_early
                {
                    self.declared_functions.insert(slot);
                }
            }
        }
        let names: Vec<_> = (self.facts.owned_by(self.scope).iter())
            .filter(|slot| !self.facts.usage(slot).is_parameter)
            .filter(|slot| !self.declared_functions.contains(slot))
            .map(|slot| self.name(slot))
            .collect();
        if !names.is_empty() {
            self.line(&format!("let {};", names.join(", ")));
        }
    }

    pub(super) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.comments_before(statement.span.start);
            self.statement(statement);
        }
    }

    fn block(&mut self, opening: &str, statements: &[Statement]) {
        self.line(&format!("{opening} {{"));
        self.depth += 1;
        self.statements(statements);
        self.depth -= 1;
    }

    fn loop_block(&mut self, opening: &str, statements: &[Statement]) {
        self.loops += 1;
        self.block(opening, statements);
        self.loops -= 1;
    }

    fn statement(&mut self, statement: &Statement) {
        let simple = match &statement.kind {
            StatementKind::Print(values) => {
                let values = self.list(values);
                self.support("print", &[&values])
            }
            StatementKind::Assign(variable, value) => {
                let value = self.value(value);
                self.assignment(variable, value)
            }
            StatementKind::SetElement(it) => self.set_element(it),
            StatementKind::Evaluate(expr) => match &expr.kind {
                ExprKind::Call(callee, arguments) => self.call(callee, arguments),
                _ => self.value(expr).finish(),
            },
            StatementKind::Break => "break".to_owned(),
            StatementKind::Return(None) => "return".to_owned(),
            StatementKind::Return(Some(value)) => format!("return {}", self.value(value).finish()),
            StatementKind::If { arms, otherwise } => {
                for (index, (condition, body)) in arms.iter().enumerate() {
                    let keyword = if index == 0 { "if" } else { "} else if" };
                    let condition = self.condition(condition).finish();
                    self.block(&format!("{keyword} ({condition})"), body);
                }
                if !otherwise.is_empty() {
                    self.block("} else", otherwise);
                }
                return self.line("}");
            }
            StatementKind::While(condition, body) => {
                let condition = self.condition(condition).finish();
                self.loop_block(&format!("while ({condition})"), body);
                return self.line("}");
            }
            StatementKind::DoUntil(body, condition) => {
                self.loop_block("do", body);
                let condition = self.condition(condition).prefix("!", Type::Truth);
                format!("}} while ({})", condition.finish())
            }
            StatementKind::For(it) => return self.counting_loop(it),
            StatementKind::Function(function) => return self.function(function),
        };
        self.line(&(simple + ";"));
        self.comment_after(statement.span.end);
    }

    /// Whether an assignment here is sure to find the variable without a value.
    fn is_only_assignment(&self, variable: &Variable) -> bool {
        let slot = self.slot(variable);
        self.loops == 0 && slot.scope == self.scope && self.facts.usage(&slot).assignments == 1
    }

    fn assignment(&mut self, variable: &Variable, value: Code) -> String {
        let (name, mut value) = (self.name(&self.slot(variable)), value.finish());
        if variable.is_constant() && !self.is_only_assignment(variable) {
            value = self.support("onlyOnce", &[&value, &name, &quote(&variable.name)]);
        }
        format!("{name} = {value}")
    }

    fn set_element(&mut self, it: &SetElement) -> String {
        let slot = self.slot(&it.variable);
        let name = self.name(&slot);
        if it.variable.is_constant() {
            let check = self.support("onlyOnce", &["null", &name, &quote(&slot.name)]);
            self.line(&(check + ";"));
        }
        let array = if it.may_create() {
            let outer = self.adopted(&slot).map(|outer| self.name(&outer));
            let choices: Vec<_> =
                [Some(&*name), outer.as_deref(), Some("[]")].into_iter().flatten().collect();
            let array = self.support("firstDefined", &choices);
            self.line(&format!("{name} = {array};"));
            name
        } else {
            self.content(&it.variable)
        };
        let array = self.indexed(Code::atom(array, Type::Any), &it.path).finish();
        let (index, value) = (self.value(&it.index).finish(), self.value(&it.value).finish());
        self.support("setElement", &[&array, &index, &value])
    }

    fn counting_loop(&mut self, it: &For) {
        let slot = self.slot(&it.counter);
        let (name, holds) = (self.name(&slot), self.facts.usage(&slot).holds);
        let counter = || Code::atom(name.clone(), holds);
        let is_within = |this: &mut Self, op| {
            let end = this.value(&it.end);
            this.apply(counter(), Operator::Compare(op), end).finish()
        };
        let start = self.value(&it.start);
        let mut start = self.assignment(&it.counter, start);
        let (condition, step) = match &it.step {
            &ForStep::Fixed(step) => {
                let op = if step > 0.0 { Compare::Le } else { Compare::Ge };
                (is_within(self, op), Code::number(step))
            }
            ForStep::Computed(step) => {
                self.line(&(start + ";"));
                let step = self.value(step).finish();
                start = format!("const $step = {}", self.support("loopStep", &[&step]));
                let (up, down) = (is_within(self, Compare::Le), is_within(self, Compare::Ge));
                (format!("$step > 0 ? {up} : {down}"), Code::atom("$step".into(), Type::Number))
            }
        };
        let advance = if holds == Type::Number && !it.counter.is_constant() {
            format!("{name} += {}", step.finish())
        } else {
            let next = self.apply(counter(), Operator::Arith(Arith::Add), step);
            self.assignment(&it.counter, next)
        };
        self.loop_block(&format!("for ({start}; {condition}; {advance})"), &it.body);
        self.line("}");
    }

    fn function(&mut self, function: &Function) {
        let slot = self.slot(&function.name);
        let (name, is_declared) = (self.name(&slot), self.declared_functions.contains(&slot));
        if !self.is_only_assignment(&function.name) {
            let check = self.support("checkUndefined", &[&name, &quote(&slot.name)]);
            self.line(&(check + ";"));
        }
        let parameters: Vec<_> = parameters_of(function).map(|slot| self.name(&slot)).collect();
        let head =
            if is_declared { format!("function {name}") } else { format!("{name} = function ") };
        self.line(&format!("{head}({}) {{", parameters.join(", ")));
        let outside = (self.scope, self.loops);
        (self.scope, self.loops) = (Scope::of(function), 0);
        self.depth += 1;
        self.declare(function.body.iter());
        self.statements(&function.body);
        self.depth -= 1;
        (self.scope, self.loops) = outside;
        self.line(if is_declared { "}" } else { "};" });
    }
}
