//! Turns the shared tree into IR.
//!
//! A variable becomes a register, a global, or a cell if a closure shares it. Which variables are
//! shared, and which may be read before they are assigned, shows only as the code after their
//! declaration is lowered. So a program in which there are any is lowered a second time.

mod chains;
mod code;
mod control;
mod expressions;
mod variables;

use std::rc::Rc;

use code::{Code, Label};
use dvr_runtime::heap::Implementation;
use dvr_runtime::{Heap, Value};
use rustc_hash::FxHashMap;
use variables::{Findings, Variables};

use super::tree::{self, Expr, Literal};
use super::{FrontEnd, Parsed, SyntaxError};
use crate::ir::{Function, FunctionId, Inst, Operand, Place, Program, Reg};
use crate::source::{Source, Span};

/// Adds a parsed source to a program, and gives its script.
pub fn lower(
    front_end: &FrontEnd,
    source: Rc<Source>,
    tree: &Expr,
    program: &mut Program,
    heap: &mut Heap,
) -> Parsed<FunctionId> {
    let mut lowering = Lowering {
        front_end,
        source,
        program,
        heap,
        code: Code::default(),
        enclosing: Vec::new(),
        variables: Variables::new(Findings::default()),
        finished: Vec::new(),
        texts: FxHashMap::default(),
        oversized_literal: None,
    };
    lowering.script(tree);
    let findings = std::mem::take(&mut lowering.variables.findings);
    if !findings.is_empty() {
        lowering.variables = Variables::new(findings);
        lowering.finished.clear();
        lowering.script(tree);
    }
    if let Some(span) = lowering.oversized_literal {
        return Err(SyntaxError::new("this literal passes the memory limit", span));
    }
    let mut last = FunctionId(0);
    for function in lowering.finished {
        last = lowering.program.add_function(function);
        if let Err(problem) = lowering.program.verify(last) {
            panic!("lowering made broken IR: {problem}");
        }
    }
    Ok(last)
}

struct Lowering<'a> {
    front_end: &'a FrontEnd,
    source: Rc<Source>,
    program: &'a mut Program,
    heap: &'a mut Heap,
    /// The function that is being lowered.
    code: Code,
    /// Those around it, from the script inward.
    enclosing: Vec<Code>,
    variables: Variables,
    /// In the order in which the program will number them.
    finished: Vec<Function>,
    texts: FxHashMap<Rc<str>, Value>,
    oversized_literal: Option<Span>,
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Discard,
    /// It is written here, as the expression's last act.
    Place(Place),
    Return,
}

impl From<Reg> for Destination {
    fn from(reg: Reg) -> Destination {
        Destination::Place(reg.into())
    }
}

impl Lowering<'_> {
    fn script(&mut self, tree: &Expr) {
        self.expression(tree, Destination::Return);
        let code = std::mem::take(&mut self.code);
        self.finished.push(code.finish(self.source.clone(), tree.span, 0));
    }

    /// Lowers a function, and makes a closure of it.
    fn closure(&mut self, function: &tree::Function, dst: Place, span: Span) {
        self.enclosing.push(std::mem::take(&mut self.code));
        let assigned_outside = self.variables.checkpoint();
        self.declare_variables(function, span);
        self.expression(&function.body, Destination::Return);
        let names = || function.parameters.iter().chain(&function.locals);
        names().for_each(|name| self.variables.end_scope(name));
        self.variables.roll_back(assigned_outside);

        let outer = self.enclosing.pop().expect("it was pushed above");
        let code = std::mem::replace(&mut self.code, outer);
        let captures = code.captures.clone();
        let name = self.text(&function.name, span);
        self.program.constant(name);
        let id = FunctionId::new(self.program.function_count() + self.finished.len());
        self.finished.push(Function {
            name: name.as_text(),
            variable_names: names().cloned().collect(),
            ..code.finish(self.source.clone(), span, function.parameters.len())
        });
        let cells = captures.into_iter().map(|each| self.cell_of(each, span).into()).collect();
        self.code.emit(Inst::NewClosure { dst, function: id, cells }, span);
    }

    fn literal(&mut self, literal: &Literal, span: Span) -> Operand {
        let value = match literal {
            Literal::Unset => Value::UNSET,
            Literal::None => Value::NONE,
            Literal::Int(number) => Value::int(*number),
            Literal::Float(number) => Value::float(*number),
            Literal::Big(number) => {
                let number = self.heap.integer((**number).clone());
                self.within_limits(number, span)
            }
            Literal::Decimal(number) => self.heap.decimal((**number).clone()),
            Literal::Text(text) => self.text(text, span),
            Literal::Builtin(name, operation) => {
                // A function equals only itself, so each one is made once, in a hidden global.
                let global = self.program.global(&format!("built-in {name} {}", operation.name));
                if self.program[global] == Value::UNSET {
                    let builtin = self.heap.builtin(name, Implementation::Operation(operation));
                    self.program.predefine(global, builtin);
                }
                self.program[global]
            }
        };
        self.constant(value)
    }

    fn text(&mut self, text: &Rc<str>, span: Span) -> Value {
        self.texts.get(text).copied().unwrap_or_else(|| {
            let value = self.heap.text(text).map(Value::from);
            let value = self.within_limits(value, span);
            self.texts.insert(text.clone(), value);
            value
        })
    }

    fn within_limits(&mut self, value: dvr_runtime::Result<Value>, span: Span) -> Value {
        value.unwrap_or_else(|_| {
            self.oversized_literal.get_or_insert(span);
            Value::NONE
        })
    }

    fn constant(&mut self, value: Value) -> Operand {
        Operand::Const(self.program.constant(value))
    }
}
