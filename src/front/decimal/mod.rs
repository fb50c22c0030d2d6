//! Decimal script: a language in the manner of C whose numbers are decimal and never binary floats.
//!
//! [`token`] splits the source, [`statement`] and [`expression`] parse it straight into the shared
//! tree, and [`advice`] explains what other languages spell differently.

mod advice;
mod expression;
mod statement;
mod token;

use dvr_runtime::builtins::{commands, files, lists, plain_io, process, stacks, text};
use dvr_runtime::format::Style;
use dvr_runtime::{Model, Operation};
use rustc_hash::FxHashSet;
use token::Token;

use super::tokens::{self, Tokens};
use super::tree::{Expr, Kind, Link, Literal, Step};
use super::{Context, FrontEnd, Parsed, Purpose, check_nesting, scope};

pub static FRONT_END: FrontEnd = FrontEnd {
    name: "decimal",
    title: "Decimal script",
    extensions: &["ds"],
    model: Model::Decimal,
    reads_fall_outward: false,
    builtins: DEFAULT_FUNCTIONS,
    describe: |_| None,
    keywords: KEYWORDS,
    style: Style { quotes_text: true, ..Style::BRACES },
    parse,
    highlight: tokens::highlight::<Token>,
    format: None,
    advise: advice::for_name,
};

const KEYWORDS: &[&str] = &[
    "if", "else", "while", "until", "for", "break", "continue", "define", "return", "true", "false",
];

static DEFAULT_FUNCTIONS: &[(&str, &Operation)] = &[
    ("quit", &process::EXIT),
    ("write", &plain_io::WRITE),
    ("read", &plain_io::READ_LINE_OR_EMPTY),
    ("fopen", &files::OPEN),
    ("fclose", &files::CLOSE),
    ("fwrite", &files::WRITE_TO),
    ("fread", &files::READ_REST),
    ("python", &commands::RUN_PYTHON),
    ("exec", &commands::RUN_TEXT),
    ("system", &commands::RUN_SHELL),
    ("num", &plain_io::TO_DECIMAL),
    ("str", &plain_io::TO_BRACED_TEXT),
    ("arr", &stacks::ZEROS),
    ("len", &lists::LEN),
    ("chr", &text::CHR),
    ("ord", &text::ORD),
];

/// The constructs that nest. Each may go as deep as the limit, whatever it is inside.
#[derive(Clone, Copy)]
enum Nesting {
    Statement,
    Parentheses,
    Array,
    Suffix,
    Prefix,
    Assignment,
}

struct Parser<'s> {
    source: &'s str,
    tokens: Tokens<'s, Token>,
    depths: [usize; Nesting::Assignment as usize + 1],
    is_in_loop: bool,
    is_in_function: bool,
    /// The names of default functions that the program gives to variables.
    reused: FxHashSet<&'static str>,
    /// Those that it gives to functions of its own.
    redefined: FxHashSet<&'static str>,
}

impl Parser<'_> {
    /// Parses a construct that opens at the current token.
    fn nested<T>(
        &mut self,
        kind: Nesting,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.depths[kind as usize] += 1;
        check_nesting(self.depths[kind as usize], self.tokens.span())?;
        let parsed = parse(self);
        self.depths[kind as usize] -= 1;
        parsed
    }

    fn note_variable(&mut self, name: &str) {
        self.reused.extend(default_function(name).map(|(name, _)| name));
    }
}

fn default_function(name: &str) -> Option<(&'static str, &'static Operation)> {
    DEFAULT_FUNCTIONS.iter().copied().find(|(known, _)| *known == name)
}

fn parse(source: &str, context: &Context) -> Parsed<Expr> {
    let mut parser = Parser {
        source,
        tokens: Tokens::new(source),
        depths: Default::default(),
        is_in_loop: false,
        is_in_function: false,
        reused: FxHashSet::default(),
        redefined: FxHashSet::default(),
    };
    let mut program = parser.program(context.purpose != Purpose::Program)?;
    let hidden = &parser.reused - &parser.redefined;
    if !hidden.is_empty() {
        call_past_variables(&mut program, &hidden);
    }
    let is_global = |name: &str| default_function(name).is_none() && (context.is_global)(name);
    scope::declare_by_first_use(&mut program, &is_global);
    Ok(program)
}

/// Makes the calls of these default functions reach them, although variables have their names, so
/// that `len = len(a)` and `arr = arr(9)` work more than once.
fn call_past_variables(expr: &mut Expr, hidden: &FxHashSet<&str>) {
    match &mut expr.kind {
        Kind::Function(function) => call_past_variables(&mut function.body, hidden),
        Kind::Chain(callee, links) => {
            if let (Kind::Read(name), [Link { step: Step::Call(_), .. }, ..]) =
                (&callee.kind, links.as_slice())
                && hidden.contains(&**name)
                && let Some((name, operation)) = default_function(name)
            {
                callee.kind = Kind::Literal(Literal::Builtin(name, operation));
            }
        }
        _ => {}
    }
    expr.for_each_part_mut(&mut |part| call_past_variables(part, hidden));
}
