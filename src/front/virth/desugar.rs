//! From Virth's own tree to the shared one.
//!
//! Virth's rules about names (constants, a function that is defined twice, an array that an
//! assignment creates) hold when a statement is reached, so they become plain tests here.

use dvr_runtime::arith::double;
use dvr_runtime::builtins::{check_arity, doubles};
use dvr_runtime::{Arith, Compare, Fault, Indexing};

use super::ast::{self, ExprKind, ForStep, Meaning, Operator, Program, StatementKind, Variable};
use crate::front::tree::{Control, Expr, Function, Kind, Literal, Loop, Name, Step};
use crate::front::{Context, Purpose, scope};
use crate::source::Span;

/// The shared tree of a program, with each function's locals decided.
pub fn program(program: &Program, context: &Context) -> Expr {
    let desugar = Desugar { program };
    let mut statements: Vec<_> = program.blocks.iter().flat_map(|it| &it.statements).collect();
    let span = program.blocks.iter().map(|block| block.span).reduce(Span::to).unwrap_or_default();
    let result = match statements.last().map(|last| &last.kind) {
        Some(StatementKind::Evaluate(value)) if context.purpose != Purpose::Program => {
            statements.pop();
            desugar.result(value)
        }
        _ => Literal::None.at(span),
    };
    let parts = statements.into_iter().map(|statement| desugar.statement(statement));
    let mut tree = Kind::Sequence(parts.chain([result]).collect()).at(span);
    scope::declare_by_first_use(&mut tree, context.is_global);
    tree
}

struct Desugar<'a> {
    program: &'a Program,
}

impl Desugar<'_> {
    /// The value of a program's last statement, where a call may give none.
    fn result(&self, expr: &ast::Expr) -> Expr {
        let (name, span) = (Name::from("the result"), expr.span);
        let value = choose(
            Kind::IsAssigned(name.clone()).at(span),
            Kind::Read(name.clone()).at(span),
            Literal::None.at(span),
        );
        bind(name, self.effect(expr), value)
    }

    fn block(&self, statements: &[ast::Statement], span: Span) -> Expr {
        Kind::Sequence(statements.iter().map(|it| self.statement(it)).collect()).at(span)
    }

    fn statement(&self, statement: &ast::Statement) -> Expr {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Print(values) => {
                Kind::Primitive(&doubles::PRINT, self.values(values)).at(span)
            }
            StatementKind::Assign(variable, value) => assign(variable, self.value(value)),
            StatementKind::SetElement(it) => self.set_element(it, span),
            StatementKind::Evaluate(expr) => self.effect(expr),
            StatementKind::If { arms, otherwise } => {
                let arms = arms.iter().map(|arm| (self.value(&arm.0), self.block(&arm.1, span)));
                let otherwise = (!otherwise.is_empty()).then(|| self.block(otherwise, span).into());
                Kind::If { arms: arms.collect(), otherwise }.at(span)
            }
            StatementKind::For(it) => self.counting_loop(it, span),
            StatementKind::While(condition, body) => {
                let condition = self.value(condition);
                self.repeat(Control::While { condition, afterthought: None }, body, span)
            }
            StatementKind::DoUntil(body, until) => {
                let condition = Kind::Not(self.value(until).into()).at(until.span);
                self.repeat(Control::DoWhile { condition }, body, span)
            }
            StatementKind::Break => Kind::Break.at(span),
            StatementKind::Function(function) => self.function(function, span),
            StatementKind::Return(value) => {
                let value = value.as_ref().map_or(Literal::Unset.at(span), |it| self.value(it));
                Kind::Return(value.into()).at(span)
            }
        }
    }

    fn set_element(&self, it: &ast::SetElement, span: Span) -> Expr {
        let Variable { name, span: place, .. } = &it.variable;
        let mut parts = Vec::new();
        if it.variable.is_constant() {
            parts.push(refuse_if_set(&it.variable, constant_fault(name)));
        }
        if it.may_create() {
            parts.push(create_array(name, *place));
        }
        let array = self.indexed(Kind::Read(name.clone()).at(*place), &it.path);
        let operands = [array, self.value(&it.index), self.value(&it.value)];
        parts.push(Kind::SetIndex(Indexing::Sparse, operands.into()).at(span));
        Kind::Sequence(parts).at(span)
    }

    fn counting_loop(&self, it: &ast::For, span: Span) -> Expr {
        let counter = || Kind::Read(it.counter.name.clone()).at(it.counter.span);
        let is_within = |op| counter().then(Step::Compare(op, self.value(&it.end)), it.end.span);
        let repeat = |condition, step| {
            let next = counter().then(Step::Arith(Arith::Add, step), it.counter.span);
            let afterthought = Some(assign(&it.counter, next));
            self.repeat(Control::While { condition, afterthought }, &it.body, span)
        };
        let rest = match &it.step {
            &ForStep::Fixed(step) => repeat(
                is_within(if step > 0.0 { Compare::Le } else { Compare::Ge }),
                number(step, span),
            ),
            ForStep::Computed(value) => {
                let (name, place) = (Name::from("the step"), value.span);
                let step = || Kind::Read(name.clone()).at(place);
                let has_sign = |op| step().then(Step::Compare(op, number(0.0, place)), place);
                let moves = has_sign(Compare::Gt).then(Step::Or(has_sign(Compare::Lt)), place);
                let fault =
                    Fault::with_help("a loop's step must not be 0", "the loop would never end");
                let check = when(Kind::Not(moves.into()).at(place), Kind::Fail(fault).at(place));
                let goes_on = |sign, op| has_sign(sign).then(Step::And(is_within(op)), place);
                let condition = goes_on(Compare::Gt, Compare::Le)
                    .then(Step::Or(goes_on(Compare::Lt, Compare::Ge)), place);
                let body = Kind::Sequence(vec![check, repeat(condition, step())]).at(span);
                bind(name.clone(), self.value(value), body)
            }
        };
        Kind::Sequence(vec![assign(&it.counter, self.value(&it.start)), rest]).at(span)
    }

    fn repeat(&self, control: Control, body: &[ast::Statement], span: Span) -> Expr {
        Kind::Loop(Loop { control, body: self.block(body, span), collects: false }.into()).at(span)
    }

    fn function(&self, it: &ast::Function, span: Span) -> Expr {
        let Variable { name, span: place, .. } = &it.name;
        let body = Kind::Sequence(vec![self.block(&it.body, span), Literal::Unset.at(span)]);
        let function = Function {
            name: name.clone(),
            parameters: it.parameters.clone(),
            locals: Vec::new(),
            body: body.at(span),
        };
        let fault = Fault::with_help(
            format!("`{name}` is already defined"),
            "give the function another name",
        );
        let define = Kind::Assign(name.clone(), Kind::Function(function.into()).at(*place).into());
        Kind::Sequence(vec![refuse_if_set(&it.name, fault), define.at(*place)]).at(span)
    }

    /// An expression whose value nothing needs, so that it may be unset.
    fn effect(&self, expr: &ast::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, expr.span),
            _ => self.value(expr),
        }
    }

    fn values(&self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn value(&self, expr: &ast::Expr) -> Expr {
        let span = expr.span;
        match &expr.kind {
            &ExprKind::Number(value) => number(value, span),
            ExprKind::Text(text) => Literal::Text(text.clone()).at(span),
            ExprKind::Variable(variable) => self.read(variable),
            ExprKind::Array(items) => Kind::List(self.values(items)).at(span),
            ExprKind::Negate(operand) => Kind::Negate(self.value(operand).into()).at(span),
            ExprKind::Not(operand) => Kind::Not(self.value(operand).into()).at(span),
            ExprKind::Operators(first, rest) => self.operators(first, rest),
            ExprKind::Index(base, indexes) => self.indexed(self.value(base), indexes),
            ExprKind::Call(callee, _) if self.program.builtin(callee).is_some() => {
                self.effect(expr)
            }
            ExprKind::Call(callee, _) => {
                Kind::Require(self.effect(expr).into(), no_value_fault(callee)).at(span)
            }
        }
    }

    fn read(&self, variable: &Variable) -> Expr {
        let span = variable.span;
        let read = Kind::Read(variable.name.clone()).at(span);
        match self.program.meaning(variable) {
            Meaning::Variable => read,
            Meaning::Builtin(name, operation) => Literal::Builtin(name, operation).at(span),
            Meaning::Either(name, operation) => {
                let is_set = Kind::IsAssigned(variable.name.clone()).at(span);
                choose(is_set, read, Literal::Builtin(name, operation).at(span))
            }
        }
    }

    fn operators(&self, first: &ast::Expr, rest: &[ast::Operand]) -> Expr {
        let chain = rest.iter().fold(self.value(first), |left, operand| {
            let right = self.value(&operand.value);
            let step = match operand.operator {
                Operator::Arith(op) => Step::Arith(op, right),
                Operator::Compare(op) => Step::Compare(op, right),
                Operator::And => Step::And(right),
                Operator::Or => Step::Or(right),
            };
            left.then(step, operand.span)
        });
        match rest.last() {
            Some(last) if matches!(last.operator, Operator::And | Operator::Or) => {
                chain.then(Step::Truth, last.span)
            }
            _ => chain,
        }
    }

    fn indexed(&self, base: Expr, indexes: &[ast::Expr]) -> Expr {
        indexes.iter().fold(base, |base, index| {
            base.then(Step::Index(Indexing::Sparse, self.value(index)), index.span)
        })
    }

    fn call(&self, callee: &ast::Expr, arguments: &[ast::Expr], span: Span) -> Expr {
        let arguments = self.values(arguments);
        match self.program.builtin(callee) {
            Some((name, op)) if check_arity(name, op.arity, arguments.len()).is_ok() => {
                Kind::Primitive(op, arguments).at(span)
            }
            _ => self.value(callee).then(Step::Call(arguments), span),
        }
    }
}

fn number(number: f64, span: Span) -> Expr {
    double::number(number).as_int().map_or(Literal::Float(number), Literal::Int).at(span)
}

fn assign(variable: &Variable, value: Expr) -> Expr {
    let span = variable.span;
    let assign = |value: Expr| Kind::Assign(variable.name.clone(), value.into()).at(span);
    if !variable.is_constant() {
        return assign(value);
    }
    let held = Name::from("the constant");
    let check = refuse_if_set(variable, constant_fault(&variable.name));
    let steps = vec![check, assign(Kind::Read(held.clone()).at(span))];
    bind(held, value, Kind::Sequence(steps).at(span))
}

/// Gives a variable with no value the array of an outer one that it hides, or else a new array.
fn create_array(name: &Name, span: Span) -> Expr {
    let outer = Name::from("the outer array");
    let array = choose(
        Kind::IsAssigned(outer.clone()).at(span),
        Kind::Read(outer.clone()).at(span),
        Kind::List(Vec::new()).at(span),
    );
    let array = bind(outer, Kind::PeekOuter(name.clone()).at(span), array);
    let is_missing = Kind::Not(Kind::IsAssigned(name.clone()).at(span).into()).at(span);
    when(is_missing, Kind::Assign(name.clone(), array.into()).at(span))
}

fn refuse_if_set(variable: &Variable, fault: Fault) -> Expr {
    let span = variable.span;
    when(Kind::IsAssigned(variable.name.clone()).at(span), Kind::Fail(fault).at(span))
}

fn constant_fault(name: &str) -> Fault {
    Fault::with_help(
        format!("`{name}` is a constant, and cannot be assigned again"),
        "a name of only capitals and `_` is a constant; put a small letter or a digit in it",
    )
}

fn no_value_fault(callee: &ast::Expr) -> Fault {
    let function =
        callee.as_variable().map_or("the function".into(), |it| format!("`{}`", it.name));
    Fault::with_help(format!("{function} returned no value"), "end it with `return` and a value")
}

fn when(condition: Expr, then: Expr) -> Expr {
    let span = condition.span;
    Kind::If { arms: vec![(condition, then)], otherwise: None }.at(span)
}

fn choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    let span = condition.span;
    Kind::If { arms: vec![(condition, then)], otherwise: Some(otherwise.into()) }.at(span)
}

fn bind(name: Name, value: Expr, body: Expr) -> Expr {
    let span = body.span;
    Kind::Let { name, value: value.into(), body: body.into() }.at(span)
}
