//! From commands to the shared tree.

use std::collections::BTreeSet;

use dvr_runtime::Compare;
use dvr_runtime::builtins::{labels, plain_io, typed};

use super::jumps::{self, Jumps};
use super::syntax::{Action, Command, Value};
use super::types::{Code, Type};
use super::values::{Variables, global, type_holder};
use crate::front::Context;
use crate::front::build::At;
use crate::front::tree::{Expr, Function, Kind, Literal, Step};

/// The hidden global that holds what `g` does, so that each `g` is only a call.
const SHOW_STATE: &str = "the debug command";
/// How many characters share one [`block_marker`].
const BLOCK: u32 = 1024;

struct Translator<'c> {
    variables: Variables<'c>,
    jumps: Jumps,
}

pub fn program(source: &str, commands: &[Command], context: &Context) -> Expr {
    let mut translator = Translator {
        variables: Variables::new(commands, context),
        jumps: Jumps::new(source, commands),
    };
    let at = At(commands.first().map(|command| command.span).unwrap_or_default());
    let mut parts = translator.jumps.prelude(at);
    let blocks = BTreeSet::from_iter(translator.variables.names().map(block_of));
    parts.extend(blocks.into_iter().map(|block| at.assign(block_marker(block), at.int(1))));
    if let Some(debug) = commands.iter().find(|command| matches!(command.action, Action::Debug)) {
        parts.push(translator.define_debug(At(debug.span)));
    }
    for command in commands {
        translator.command(command, &mut parts);
    }
    parts.extend(translator.jumps.ending(at));
    parts.push(Literal::None.at(at.0));
    at.sequence(parts)
}

impl Translator<'_> {
    fn command(&mut self, command: &Command, parts: &mut Vec<Expr>) {
        let at = At(command.span);
        let action = self.action(at, &command.action);
        parts.push(match &command.condition {
            Some(condition) => at.when(self.integer(condition, "a condition"), action),
            None => action,
        });
        if matches!(command.action, Action::Label(_)) {
            parts.push(self.jumps.arrival(at));
        }
        self.variables.pass(command);
    }

    fn action(&mut self, at: At, action: &Action) -> Expr {
        match action {
            Action::Write(values) => {
                let write = |it| at.primitive(&plain_io::WRITE, [self.variables.value(it).expr]);
                at.sequence(Vec::from_iter(values.iter().map(write)))
            }
            Action::Read(name) => self.set(at, *name, ask(at, *name, &self.variables.code(*name))),
            Action::Declare(name, declared) => at.sequence([
                at.assign(type_holder(*name), Code::Known(*declared).index(at)),
                at.assign(global(*name), Literal::Unset.at(at.0)),
            ]),
            Action::Set(name, value) => {
                let value = self.variables.value(value).expect(
                    &self.variables.code(*name),
                    &format!("the variable `{name}` takes "),
                    "`s` needs the exact type: `~` makes an `n` of a number, and `*d1n0` a `d`",
                );
                self.set(at, *name, value)
            }
            Action::Label(value) => self.jumps.record(at, self.integer(value, "a label")),
            Action::Goto(value) => self.jumps.goto(at, value, self.integer(value, "a label")),
            Action::Debug => at.read(SHOW_STATE).then(Step::Call(Vec::new()), at.0),
        }
    }

    fn set(&self, at: At, name: char, value: Expr) -> Expr {
        self.variables.once_declared(at, name, at.assign(global(name), value))
    }

    fn integer(&self, value: &Value, role: &str) -> Expr {
        let help = "a comparison gives an `n`, and `~` makes one of any number";
        let wanted = Code::Known(Type::Integer);
        self.variables.value(value).expect(&wanted, &format!("{role} must be "), help)
    }

    fn define_debug(&self, at: At) -> Expr {
        let mut names = BTreeSet::from_iter(self.variables.names());
        let is_global = self.variables.context.is_global;
        for block in (0..=block_of(char::MAX)).filter(|&block| is_global(&block_marker(block))) {
            let candidates = (block * BLOCK..(block + 1) * BLOCK).filter_map(char::from_u32);
            names.extend(candidates.filter(|&name| is_global(&type_holder(name))));
        }
        let rows = Kind::List(names.into_iter().map(|name| describe(at, name)).collect()).at(at.0);
        let [near, far] = jumps::TABLE.map(|list| at.read(list));
        let body = at.primitive(&labels::SHOW_STATE, [rows, near, far]);
        let function =
            Function { name: "g".into(), parameters: Vec::new(), locals: Vec::new(), body };
        at.assign(SHOW_STATE, Kind::Function(Box::new(function)).at(at.0))
    }
}

fn block_of(name: char) -> u32 {
    u32::from(name) / BLOCK
}

/// The hidden global that tells a later program's `g` to look for variables in a block.
fn block_marker(block: u32) -> String {
    format!("the variables of block {block}")
}

/// Prompts for a variable, and reads a value of its type.
fn ask(at: At, name: char, code: &Code) -> Expr {
    let prompt = at.text(&format!("{name}: "));
    match code.known() {
        Some(Type::Unsigned) => at.primitive(&typed::ASK_UNSIGNED, [prompt]),
        Some(Type::Integer) => at.primitive(&typed::ASK_INTEGER, [prompt]),
        Some(Type::Decimal) => at.primitive(&typed::ASK_FLOAT, [prompt]),
        Some(Type::Character) => at.primitive(&typed::ASK_CHARACTER, [prompt]),
        Some(Type::Letter) => at.primitive(&typed::ASK_LETTER, [prompt, at.text(Type::LETTERS)]),
        None => {
            let arms = Type::ALL.map(Code::Known).map(|known| {
                (at.compare(code.index(at), Compare::Eq, known.index(at)), ask(at, name, &known))
            });
            Kind::If { arms: arms.into(), otherwise: None }.at(at.0)
        }
    }
}

/// A variable as [`labels::SHOW_STATE`] takes it, if it is declared.
fn describe(at: At, name: char) -> Expr {
    let row = |value: Option<Expr>| {
        let known = [at.text(&global(name)), Code::Held(type_holder(name)).letter(at)];
        Kind::List(known.into_iter().chain(value).collect()).at(at.0)
    };
    let is_set = Kind::IsAssigned(global(name)).at(at.0);
    let shown = at.choose(is_set, row(Some(at.read(global(name)))), row(None));
    at.when(Kind::IsAssigned(type_holder(name)).at(at.0), shown)
}
