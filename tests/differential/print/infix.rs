//! Spells a program in DVR, Virth or Decimal script, which differ in little but their words.

use super::{indent, plain_digits, with_definitions};
use crate::program::{Kind, Node};

use Syntax::{Decimal, Dvr, Virth};

const VIRTH_DEFINITIONS: &[(&str, &str)] = &[
    ("bit(", "function bit(c) if c return 1 endif return 0 end"),
    ("filled(", "function filled(n, v) r = [] for j = 1 to n r[j - 1] = v next return r end"),
];

const DECIMAL_DEFINITIONS: &[(&str, &str)] = &[
    ("abs(", "define abs(a) { if (a < 0) return -a; return a; }"),
    ("min(", "define min(a, b) { if (b < a) return b; return a; }"),
    ("max(", "define max(a, b) { if (b > a) a = b; return a; }"),
    ("quotient(", "define quotient(a, b) return (a - a % b) / b;"),
    ("filled(", "define filled(n, v) { r = arr(n); while (n) r[n -= 1] = v; return r; }"),
];

pub fn dvr(program: &Node) -> String {
    Dvr.statement(program)
}

pub fn virth(program: &Node) -> String {
    with_definitions(Virth.statement(program), VIRTH_DEFINITIONS)
}

pub fn decimal(program: &Node) -> String {
    with_definitions(Decimal.statement(program), DECIMAL_DEFINITIONS)
}

#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    Dvr,
    Virth,
    Decimal,
}

impl Syntax {
    fn statement(self, node: &Node) -> String {
        let value = |index: usize| self.expression(&node.parts[index]);
        let operand = |index: usize| self.operand(&node.parts[index]);
        let body = |index: usize| indent(&self.statement(&node.parts[index]));
        let line = match (&node.kind, self) {
            (Kind::Block, _) => return node.parts.iter().map(|it| self.statement(it)).collect(),
            (Kind::If, _) => return self.choice(&value(0), &body(1), &body(2)),
            (Kind::For { counter, is_falling }, _) => {
                let (from, to, step, body) = (operand(0), operand(1), operand(2), body(3));
                let test = if *is_falling { ">=" } else { "<=" };
                return match self {
                    Dvr => format!("fr {counter} = {from} to {to} sp {step} tn\n{body}end\n"),
                    Virth => format!("for {counter} = {from} to {to} step {step}\n{body}next\n"),
                    Decimal => format!(
                        "for ({counter} = {from}; {counter} {test} {to}; {counter} += {step}) \
                         {{\n{body}}}\n"
                    ),
                };
            }
            (Kind::While, Dvr) => format!("wl {} tn\n{}end", value(0), body(1)),
            (Kind::While, Virth) => format!("while {}\n{}next", value(0), body(1)),
            (Kind::While, Decimal) => return format!("while ({}) {{\n{}}}\n", value(0), body(1)),
            (Kind::Repeat, Dvr) => format!("wl 1 tn\n{}    if {} tn brk\nend", body(0), value(1)),
            (Kind::Repeat, Virth) => format!("do\n{}until {}", body(0), value(1)),
            (Kind::Repeat, Decimal) => return format!("until ({}) {{\n{}}}\n", value(1), body(0)),
            (Kind::Define { name, parameters }, _) => {
                let (parameters, body) = (parameters.join(", "), body(0));
                return match self {
                    Dvr => format!("fn {name}({parameters})\n{body}end\n"),
                    Virth => format!("function {name}({parameters})\n{body}end\n"),
                    Decimal => format!("define {name}({parameters}) {{\n{body}}}\n"),
                };
            }
            (Kind::Assign, _) => format!("{} = {}", value(0), value(1)),
            (Kind::Increase, Virth) => format!("{0} = {0} + {1}", value(0), operand(1)),
            (Kind::Increase, _) => format!("{} += {}", value(0), value(1)),
            (Kind::Push, Virth) => format!("{0}[len({0})] = {1}", value(0), value(1)),
            (Kind::Push, _) => format!("{} + {}", operand(0), operand(1)),
            (Kind::Pop, _) => format!("{} - {}", operand(0), operand(1)),
            (Kind::Break, _) => self.word(["brk", "break", "break"]).into(),
            (Kind::Continue, _) => self.word(["con", "", "continue"]).into(),
            (Kind::Return, _) => format!("{} {}", self.word(["ret", "return", "return"]), value(0)),
            (Kind::Print, Dvr) => format!("pt({})", value(0)),
            (Kind::Print, Virth) => format!("print {}", value(0)),
            (Kind::Print, Decimal) => format!("write({}); write(\"\\n\")", value(0)),
            (Kind::Execute, _) => format!("exec('{} = {};')", value(0), value(1)),
            _ => self.expression(node),
        };
        line + self.word(["\n", "\n", ";\n"])
    }

    fn choice(self, condition: &str, yes: &str, no: &str) -> String {
        let otherwise =
            if no.is_empty() { "" } else { self.word(["el\n", "else\n", "} else {\n"]) };
        match self {
            Dvr => format!("if {condition} tn\n{yes}{otherwise}{no}end\n"),
            Virth => format!("if {condition}\n{yes}{otherwise}{no}endif\n"),
            Decimal => format!("if ({condition}) {{\n{yes}{otherwise}{no}}}\n"),
        }
    }

    fn expression(self, node: &Node) -> String {
        let value = |index: usize| self.expression(&node.parts[index]);
        let operand = |index: usize| self.operand(&node.parts[index]);
        let list = |from: usize| (from..node.parts.len()).map(value).collect::<Vec<_>>().join(", ");
        match (&node.kind, self) {
            (Kind::Int(number), _) => number.to_string(),
            (Kind::Float(number), Dvr) => format!("{number:?}"),
            (Kind::Float(number), _) => {
                format!(
                    "{}{}",
                    if number.is_sign_negative() { "-" } else { "" },
                    plain_digits(*number)
                )
            }
            (Kind::Text(text), _) => format!("\"{text}\""),
            (Kind::Name(name), _) => name.clone(),
            (Kind::Negate, _) => format!("-{}", operand(0)),
            (Kind::Not, _) => format!("{}{}", self.word(["nt ", "not ", "!"]), operand(0)),
            (Kind::Bit, Virth) => format!("bit({})", value(0)),
            (Kind::Bit, _) => value(0),
            (Kind::Binary("//"), Decimal) => format!("quotient({})", list(0)),
            (Kind::Binary("^"), Virth) => format!("{0} * {0}", operand(0)),
            (Kind::Binary(operator), _) => {
                format!("{} {} {}", operand(0), self.spelling(operator), operand(1))
            }
            (Kind::Choose, _) => format!("if {} tn {} el {}", operand(0), operand(1), operand(2)),
            (Kind::List, Decimal) => format!("{{{}}}", list(0)),
            (Kind::List, _) => format!("[{}]", list(0)),
            (Kind::Filled, Dvr) => format!("[{}] * {}", value(1), operand(0)),
            (Kind::Filled, _) => format!("filled({})", list(0)),
            (Kind::Collect(counter), _) => {
                format!("fr {counter} = 1 to {} tn {}", operand(0), operand(1))
            }
            (Kind::Element, Dvr) => format!("{}.({})", operand(0), value(1)),
            (Kind::Element, _) => format!("{}[{}]", operand(0), value(1)),
            (Kind::Builtin("str"), Virth) => format!("(\"\" + {})", operand(0)),
            (Kind::Builtin("inpi"), Decimal) => "num(read())".into(),
            (Kind::Builtin(name), _) => format!("{}({})", self.spelling(name), list(0)),
            (Kind::Call, _) => format!("{}({})", operand(0), list(1)),
            (kind, _) => unreachable!("{kind:?} is no expression"),
        }
    }

    /// An expression that binds as tightly as a name.
    fn operand(self, node: &Node) -> String {
        let text = self.expression(node);
        let is_tight = match node.kind {
            Kind::Int(_) | Kind::Float(_) => !text.starts_with('-'),
            Kind::Text(_) | Kind::Name(_) | Kind::List => true,
            Kind::Element | Kind::Builtin(_) | Kind::Call => true,
            _ => false,
        };
        if is_tight { text } else { format!("({text})") }
    }

    fn spelling(self, word: &'static str) -> &'static str {
        match word {
            "ad" => self.word([word, "and", "&"]),
            "or" => self.word([word, word, "|"]),
            "inpi" => self.word([word, "input", word]),
            "rand" => self.word([word, "rnd", word]),
            "exit" => self.word([word, word, "quit"]),
            _ => word,
        }
    }

    fn word(self, in_each_syntax: [&'static str; 3]) -> &'static str {
        in_each_syntax[self as usize]
    }
}
