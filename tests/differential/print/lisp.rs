//! Spells a program in dpl. A `Return` is always a function's last act here, so it is its value.

use super::{indent, with_definitions};
use crate::program::{Kind, Node};

const DEFINITIONS: &[(&str, &str)] = &[
    ("(% ", "(def (% a b) (- a (* (/ a b) b)))"),
    ("(abs ", "(def (abs a) (if (< a 0) (- a) a))"),
    ("(min ", "(def (min a b) (if (< b a) b a))"),
    ("(max ", "(def (max a b) (if (> b a) b a))"),
    ("(filled ", "(def (filled n v) ((def r (array)) (for (j 0 n 1) (Spush r v)) r))"),
];

pub fn dpl(program: &Node) -> String {
    with_definitions(lines(program), DEFINITIONS)
}

fn lines(block: &Node) -> String {
    block.parts.iter().map(|statement| form(statement) + "\n").collect()
}

fn form(node: &Node) -> String {
    let parts: Vec<_> = node.parts.iter().map(form).collect();
    let all = parts.join(" ");
    match &node.kind {
        Kind::Int(number) if *number < 0 => format!("(- {})", number.unsigned_abs()),
        Kind::Int(number) => number.to_string(),
        Kind::Text(text) => format!("\"{text}\""),
        Kind::Name(name) => name.clone(),
        Kind::Negate => format!("(- {all})"),
        Kind::Not => format!("(if {all} 0 1)"),
        Kind::Bit | Kind::Return => all,
        Kind::Binary("ad") => format!("(if {all} 0)"),
        Kind::Binary("or") => format!("(if {} 1 {})", parts[0], parts[1]),
        Kind::Binary("==") => format!("(= {all})"),
        Kind::Binary("!=") => format!("(- 1 (= {all}))"),
        Kind::Binary("<=") => format!("(if (> {all}) 0 1)"),
        Kind::Binary(">=") => format!("(= 0 (< {all}))"),
        Kind::Binary("//") => format!("(/ {all})"),
        Kind::Choose | Kind::If => format!("(if {all})"),
        Kind::List => format!("(array {all})"),
        Kind::Filled => format!("(filled {all})"),
        Kind::Element => format!("(get {all})"),
        Kind::Builtin("len") => format!("(size {all})"),
        Kind::Builtin("IS_NUM") => format!("(isnumber? {all})"),
        Kind::Binary(name) | Kind::Builtin(name) => format!("({name} {all})"),
        Kind::Call => format!("({all})"),
        // The 0 keeps the list from being a call.
        Kind::Block => format!("(0\n{})", indent(&parts.join("\n"))),
        Kind::Assign => format!("(def {all})"),
        Kind::Increase => format!("(def {} (+ {all}))", parts[0]),
        Kind::Push => format!("(Spush {all})"),
        Kind::Pop => format!("(Spop {})", parts[0]),
        Kind::For { counter, .. } => {
            format!("(for ({counter} {} (+ {} 1) {}) {})", parts[0], parts[1], parts[2], parts[3])
        }
        Kind::Define { name, parameters } => {
            format!("(def ({name} {}) {all})", parameters.join(" "))
        }
        Kind::Print => format!("(print {all})"),
        kind => unreachable!("dpl has no {kind:?}"),
    }
}
