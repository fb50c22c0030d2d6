//! The built-in functions and operators: the tree for a call of each, and each as a value.

use dvr_runtime::builtins::{lists, stacks, words};
use dvr_runtime::{Arith, Compare, Operation};

use super::KEYWORDS;
use super::names::{Binding, Names};
use crate::front::build::At;
use crate::front::tree::{Expr, Function, Kind, Literal, Name, Step};

/// The hidden global that holds the words of the files read so far.
const FILE_WORDS: &str = "the file words";

/// A built-in function or operator.
#[derive(Clone, Copy)]
pub enum Builtin {
    Arithmetic(Arith, &'static Operation),
    Comparison(&'static str, Compare, &'static Operation),
    /// One operation of the runtime.
    Plain(&'static str, &'static Operation),
    /// One that is spelled out as a tree, with its name and the number of its arguments.
    Composed(&'static str, usize, fn(At, Vec<Expr>) -> Expr),
}

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        Some(match name {
            "<" => Builtin::Comparison("<", Compare::Lt, &words::IS_LESS),
            ">" => Builtin::Comparison(">", Compare::Gt, &words::IS_GREATER),
            "=" => Builtin::Comparison("=", Compare::Eq, &words::IS_EQUAL),
            "array" => Builtin::Plain("array", &stacks::LIST_OF),
            "Stack" => Builtin::Plain("Stack", &stacks::LIST_OF),
            "size" => Builtin::Plain("size", &stacks::SIZE),
            "Spush" => Builtin::Plain("Spush", &lists::PUSH),
            "Spop" => Builtin::Plain("Spop", &stacks::POP_LAST),
            "isnumber?" => Builtin::Plain("isnumber?", &words::SPELLS_INTEGER),
            "rpn" => Builtin::Composed("rpn", 3, reverse_polish),
            "print" => Builtin::Composed("print", 1, print),
            "get" => Builtin::Composed("get", 2, get),
            "readfile" => Builtin::Composed("readfile", 1, read_file),
            "fsize" => Builtin::Composed("fsize", 0, |at, _| {
                at.primitive(&stacks::SIZE, [at.read(FILE_WORDS)])
            }),
            "fget" => Builtin::Composed("fget", 1, |at, mut index| {
                at.element(at.read(FILE_WORDS), whole(index.remove(0)))
            }),
            _ => {
                let &(op, operation) = words::ARITHMETIC.iter().find(|it| it.0.symbol() == name)?;
                Builtin::Arithmetic(op, operation)
            }
        })
    }

    pub fn is_operator(self) -> bool {
        matches!(self, Builtin::Arithmetic(..) | Builtin::Comparison(..))
    }

    /// Whether a call can give a function.
    pub fn passes_values_on(self) -> bool {
        matches!(self, Builtin::Plain("Spush" | "Spop", _) | Builtin::Composed("get", ..))
    }

    /// The least and the most arguments.
    pub fn arity(self) -> (usize, usize) {
        match self {
            Builtin::Arithmetic(_, it) | Builtin::Comparison(.., it) | Builtin::Plain(_, it) => {
                it.arity
            }
            Builtin::Composed(_, count, _) => (count, count),
        }
    }

    /// A call, with a number of arguments that it takes.
    pub fn call(self, at: At, mut arguments: Vec<Expr>) -> Expr {
        match self {
            Builtin::Arithmetic(op, _) => arithmetic(at, op, arguments),
            Builtin::Comparison(_, op, _) => {
                at.compare(arguments.remove(0), op, arguments.remove(0))
            }
            Builtin::Plain("array" | "Stack", _) => Kind::List(arguments).at(at.0),
            Builtin::Plain(_, operation) => at.primitive(operation, arguments),
            Builtin::Composed(.., build) => build(at, arguments),
        }
    }

    pub fn value(self, at: At) -> Expr {
        match self {
            Builtin::Arithmetic(op, operation) => Literal::Builtin(op.symbol(), operation).at(at.0),
            Builtin::Comparison(name, _, operation) | Builtin::Plain(name, operation) => {
                Literal::Builtin(name, operation).at(at.0)
            }
            Builtin::Composed(name, count, build) => {
                let parameters: Vec<Name> =
                    (1..=count).map(|number| format!("argument {number}").into()).collect();
                let body = build(at, parameters.iter().map(|it| at.read(it.clone())).collect());
                let function = Function { name: name.into(), parameters, locals: Vec::new(), body };
                Kind::Function(Box::new(function)).at(at.0)
            }
        }
    }
}

/// Sets the globals that the program needs and that no earlier one has set: `cmdline`, the words
/// of files, and the built-in names that the program also binds, which it then reads as variables.
pub fn prelude(names: &Names) -> Vec<Expr> {
    let mut parts = Vec::new();
    let file_use = ["readfile", "fsize", "fget"].into_iter().find_map(|name| names.first_use(name));
    if let Some(span) = file_use.filter(|_| !names.is_global(FILE_WORDS)) {
        parts.push(At(span).assign(FILE_WORDS, Kind::List(Vec::new()).at(span)));
    }
    for &name in KEYWORDS.iter().filter(|name| !names.is_global(name)) {
        let Some(at) = names.first_use(name).map(At) else { continue };
        let value = match Builtin::named(name) {
            Some(builtin) if names.binding(name) != Binding::Free => builtin.value(at),
            _ if name == "cmdline" => at.primitive(&words::FIRST_ARGUMENT, []),
            _ => continue,
        };
        parts.push(at.assign(name, value));
    }
    parts
}

/// The integer that a value is or spells.
pub fn whole(value: Expr) -> Expr {
    let span = value.span;
    match value.kind {
        Kind::Literal(Literal::Int(_)) => value,
        _ => value.then(Step::Apply(&words::TO_WHOLE), span),
    }
}

fn arithmetic(at: At, op: Arith, mut operands: Vec<Expr>) -> Expr {
    let first = operands.remove(0);
    match op {
        Arith::Sub if operands.is_empty() => Kind::Negate(Box::new(first)).at(at.0),
        _ if operands.is_empty() => whole(first),
        _ => operands.into_iter().fold(first, |result, it| result.then(Step::Arith(op, it), at.0)),
    }
}

fn reverse_polish(at: At, mut arguments: Vec<Expr>) -> Expr {
    if let Kind::Literal(Literal::Builtin(name, _)) = arguments[0].kind
        && let Some(Builtin::Arithmetic(op, _)) = Builtin::named(name)
    {
        let (top, below) = (arguments.remove(1), arguments.remove(1));
        return at.bind("the top", top, below.then(Step::Arith(op, at.read("the top")), at.0));
    }
    at.primitive(&words::APPLY_REVERSED, arguments)
}

fn print(at: At, arguments: Vec<Expr>) -> Expr {
    at.sequence([at.primitive(&words::PRINT_WORDS, arguments), at.text("print-done")])
}

/// Asking for the size refuses a string, which could otherwise be indexed too.
fn get(at: At, mut arguments: Vec<Expr>) -> Expr {
    let (array, index) = (arguments.remove(0), arguments.remove(0));
    let check = at.primitive(&stacks::SIZE, [at.read("the array")]);
    at.bind(
        "the array",
        array,
        at.sequence([check, at.element(at.read("the array"), whole(index))]),
    )
}

fn read_file(at: At, path: Vec<Expr>) -> Expr {
    let content = at.primitive(&words::READ_FILE, path);
    at.primitive(&words::COLLECT_WORDS, [content, at.read(FILE_WORDS)])
}
