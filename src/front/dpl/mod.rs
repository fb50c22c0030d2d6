//! dpl: a small Lisp whose values are integers, words, arrays and functions.
//!
//! [`reader`] turns the source into nested lists. [`names`] then notes how the program binds each
//! name, because a list is a call only if its first value is a function, and that is best known
//! before it runs. [`translate`] builds the shared tree, with [`library`] for the built-in names.

mod library;
mod names;
mod reader;
mod translate;

use dvr_runtime::Model;
use dvr_runtime::builtins::words;
use dvr_runtime::format::Style;
use names::Names;
use reader::{Form, Token};
use translate::Translator;

use super::build::At;
use super::tree::{Expr, Literal};
use super::{Context, FrontEnd, Parsed, Purpose, SyntaxError, scope, tokens, typos};

pub static FRONT_END: FrontEnd = FrontEnd {
    name: "dpl",
    title: "dpl",
    extensions: &["mylang"],
    model: Model::Whole,
    reads_fall_outward: true,
    builtins: &[],
    describe: |_| None,
    keywords: KEYWORDS,
    style: Style::WORDS,
    parse,
    highlight: tokens::highlight::<Token>,
    format: None,
    advise,
};

const KEYWORDS: &[&str] = &[
    "def",
    "lambda",
    "if",
    "for",
    "print",
    "rpn",
    "array",
    "Stack",
    "get",
    "size",
    "Spush",
    "Spop",
    "readfile",
    "fsize",
    "fget",
    "cmdline",
    "isnumber?",
];

fn parse(source: &str, context: &Context) -> Parsed<Expr> {
    let forms = reader::read(source)?;
    check_opening(&forms, context)?;
    let translator = Translator { names: Names::of(&forms, context) };
    let at = At(forms.last().map(|form| form.span).unwrap_or_default());
    let mut parts = library::prelude(&translator.names);
    parts.extend(translator.all(&forms)?);
    if let Some(last) = forms.last() {
        let is_statement = matches!(last.keyword(), Some("def" | "for"));
        let value = parts.pop();
        match context.purpose {
            Purpose::Program => {
                parts.push(at.primitive(&words::PRINT_WORDS, Vec::from_iter(value)))
            }
            Purpose::Prompt if is_statement => {
                parts.extend(value.into_iter().chain([Literal::None.at(at.0)]));
            }
            _ => parts.extend(value),
        }
    }
    let mut program = at.sequence(parts);
    scope::declare_by_assignment(&mut program);
    Ok(program)
}

/// Nearly any text is a row of forms. But one that opens with a bare name, which nothing has bound
/// yet, is another language or a call without its parentheses.
fn check_opening(forms: &[Form], context: &Context) -> Parsed<()> {
    if let [first, _, ..] = forms
        && let Some(name) = first.name().filter(|&it| it != "cmdline" && !(context.is_global)(it))
    {
        let message = format!("expected `(`, but found {}", typos::quote(name));
        let usual = "a form starts with its parenthesis: `(print x)`, `(def x 1)`";
        return Err(SyntaxError::new(message, first.span).with_help(advise(name).unwrap_or(usual)));
    }
    Ok(())
}

/// The advice for a name that means nothing here.
fn advise(name: &str) -> Option<&'static str> {
    Some(match name {
        "define" | "defun" | "defn" | "let" | "set" | "set!" | "setq" | "var" => {
            "`(def x 1)` binds a variable, and `(def (f x) body)` a function"
        }
        "fn" | "function" => "write a function as `(lambda (x) body)`",
        "display" | "println" | "write" | "newline" => "`(print x)` prints a value on a line",
        "begin" | "do" | "progn" => "a list of forms runs them in order: `((print 1) (print 2))`",
        "while" | "loop" => {
            "the one loop is `(for (i start end step) body)`; a function may recurse"
        }
        "cond" | "else" | "when" | "unless" => "write `(if condition then otherwise)`",
        "return" => "a function gives the value of its body",
        "list" | "vector" => "`(array 1 2 3)` makes an array",
        "len" | "length" => "`(size a)` counts an array's elements",
        "push" | "append" => "`(Spush s x)` adds one element at the end of `s` itself",
        "pop" => "`(Spop s)` takes the last element off",
        "car" | "first" | "nth" => "`(get a 0)` is an array's first element",
        "fize" => "write `fsize`",
        "true" | "false" | "#t" | "#f" => "1 is true, and 0 is false",
        "and" | "or" | "not" => "use `if`: `(if a b 0)` is \"and\", and `(if a 1 b)` is \"or\"",
        "%" | "mod" | "modulo" | "remainder" => {
            "the remainder with the sign of `a` is `(- a (* b (/ a b)))`"
        }
        "==" | "<=" | ">=" | "!=" | "eq?" | "equal?" => "the comparisons are `=`, `<` and `>`",
        _ if name.starts_with('\'') => {
            "a string takes double quotes, and `(array 1 2)` makes a list"
        }
        _ if name.starts_with(['[', '{']) => "only round brackets group: `(array 1 2)`",
        _ if name.starts_with('#') || name.starts_with("//") => "a comment starts with `;`",
        _ if name.ends_with(',') => "spaces alone part the items of a list",
        _ => return None,
    })
}
