//! Spells a program in LineCode.
//!
//! LineCode jumps only backward, so each block has a flag, and its commands run if that is set.
//! A name that starts with `x` holds a float, and any other an integer.

use std::fmt::Write;

use super::plain_digits;
use crate::program::{Kind, Node, name};

pub fn linecode(program: &Node) -> String {
    let mut line = Line::default();
    line.statement(program);
    let declare = |(index, name): (usize, &String)| {
        format!("v{}{}", letter(index), if name.starts_with('x') { 'd' } else { 'n' })
    };
    line.names.iter().enumerate().map(declare).collect::<String>() + &line.code + "\n"
}

fn letter(index: usize) -> char {
    ('A'..='Z').chain('一'..).nth(index).unwrap()
}

#[derive(Default)]
struct Line {
    code: String,
    names: Vec<String>,
    /// The flags of the blocks that are open, and whether each is a loop's.
    flags: Vec<(char, bool)>,
    labels: usize,
}

impl Line {
    fn statement(&mut self, node: &Node) {
        match (&node.kind, &node.parts[..]) {
            (Kind::Block, statements) => statements.iter().for_each(|it| self.statement(it)),
            (Kind::Assign, [target, value]) => {
                let command = format!("s{}{}", &self.value(target)[1..], self.value(value));
                self.command(&command);
            }
            (Kind::Increase, [target, value]) => {
                self.statement(&target.clone().set(target.clone().op("+", value.clone())));
            }
            (Kind::Print, [value]) => {
                let command = format!("w2{}sl", self.value(value));
                self.command(&command);
            }
            (Kind::If, [condition, yes, no]) => {
                let taken = self.flag(condition);
                let skipped = self.flag(&Kind::Not.of([name(&self.names[self.names.len() - 1])]));
                for (flag, block) in [(taken, yes), (skipped, no)] {
                    self.flags.push((flag, false));
                    self.statement(block);
                    self.flags.pop();
                }
            }
            (Kind::For { counter, is_falling }, [from, to, step, body]) => {
                self.statement(&name(counter).set(from.clone()));
                let test = name(counter).op(if *is_falling { ">=" } else { "<=" }, to.clone());
                let advance = Kind::Increase.of([name(counter), step.clone()]);
                self.repeat(&test, &[&body.parts[..], &[advance]].concat(), Some(counter));
            }
            (Kind::While, [condition, body]) => self.repeat(condition, &body.parts, None),
            (Kind::Repeat, [body, end]) => {
                self.repeat(&Kind::Not.of([end.clone()]), &body.parts, None)
            }
            (Kind::Break, _) => {
                let innermost_loop = self.flags.iter().rposition(|&(_, is_loop)| is_loop);
                for (flag, _) in self.flags.split_at(innermost_loop.unwrap_or(0)).1.to_vec() {
                    self.command(&format!("s{flag}n0"));
                }
            }
            (kind, _) => unreachable!("LineCode has no {kind:?}"),
        }
    }

    /// A loop. Some that count have a second way in, which a computed jump takes on odd passes.
    fn repeat(&mut self, condition: &Node, body: &[Node], counter: Option<&String>) {
        let flag = self.flag(condition);
        self.labels += 2;
        let label = self.labels;
        // What follows a branch may rely on its `break`.
        let can_skip = body.len() % 2 == 1 && body.len() > 1 && body[0].kind != Kind::If;
        let skipping = counter.filter(|it| can_skip && !it.starts_with('x'));
        self.flags.push((flag, true));
        for (index, statement) in body.iter().enumerate() {
            if index == 0 || (index == 1 && skipping.is_some()) {
                write!(self.code, "ln{}", label + index).unwrap();
            }
            self.statement(statement);
        }
        let test = format!("s{flag}{}", self.value(condition));
        self.command(&test);
        let jump = match skipping {
            Some(counter) => format!("t+n{label}%v{}n2", self.variable(counter)),
            None => format!("tn{label}"),
        };
        self.command(&jump);
        self.flags.pop();
    }

    /// A new flag, which is set if the open block runs and a condition holds.
    fn flag(&mut self, condition: &Node) -> char {
        let condition = self.value(condition);
        let flag = self.variable(&format!("flag {}", self.names.len()));
        write!(self.code, "s{flag}n0").unwrap();
        self.command(&format!("s{flag}{condition}"));
        flag
    }

    fn command(&mut self, command: &str) {
        if let Some((flag, _)) = self.flags.last() {
            write!(self.code, "cv{flag}").unwrap();
        }
        self.code += command;
    }

    fn variable(&mut self, name: &str) -> char {
        letter(self.names.iter().position(|known| known == name).unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        }))
    }

    fn value(&mut self, node: &Node) -> String {
        let sign = |is_negative| if is_negative { "z" } else { "n" };
        let operation = match &node.kind {
            Kind::Int(number) => return format!("{}{}", sign(*number < 0), number.unsigned_abs()),
            Kind::Float(number) => {
                let digits = plain_digits(*number).replace('.', sign(number.is_sign_negative()));
                return format!("d{digits}");
            }
            Kind::Name(name) => return format!("v{}", self.variable(name)),
            Kind::Negate => "_",
            Kind::Not => "!",
            Kind::Bit => "",
            Kind::Builtin("sqrt") => "\\",
            Kind::Builtin("round") => "~",
            Kind::Binary("ad") => "&",
            Kind::Binary("or") => "|",
            Kind::Binary("==") => "=",
            Kind::Binary("!=") => "!=",
            Kind::Binary("<=") => "!>",
            Kind::Binary(">=") => "!<",
            Kind::Binary(operator) => operator,
            kind => unreachable!("LineCode has no {kind:?}"),
        };
        node.parts.iter().fold(operation.to_owned(), |text, part| text + &self.value(part))
    }
}
