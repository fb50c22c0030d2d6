//! Virth's grammar, by recursive descent. Statements need nothing between them, since none can
//! start with a token that continues an expression.
//!
//! ```text
//! statement  = "print" [list] | assignment {"," assignment} | call | "break" | "return" [value]
//!            | "if" value block {"elseif" value block} ["else" block] "endif"
//!            | "for" NAME "=" value "to" value ["step" value] block "next"
//!            | "while" value block "next" | "do" block "until" value
//!            | "function" NAME "(" [NAME {"," NAME}] ")" block "end"
//! assignment = NAME {"[" value "]"} "=" value
//! ```
//!
//! Operators bind in this order, from the loosest: `or`, `and`, `not`, `== !=`, `< <= > >=`,
//! `+ -`, `* / // %`, the sign, then indexes and calls.

mod expressions;
mod statements;

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::ast::{Block, Program, Variable};
use super::lexer::{self, Keyword, Token};
use super::{advice, library};
use crate::front::tokens::Tokens;
use crate::front::tree::Name;
use crate::front::{Context, Nesting, Parsed, Purpose, SyntaxError};
use crate::source::Span;

/// Parses parts of a source as the blocks of one program.
pub fn parse(
    source: &str,
    blocks: impl IntoIterator<Item = Range<usize>>,
    context: &Context,
) -> Parsed<Program> {
    let mut parser = Parser {
        tokens: Tokens::new(""),
        context,
        program: Program::default(),
        nesting: Nesting::default(),
        call_height: 0,
        names: FxHashSet::default(),
        surely_set: SurelySet::default(),
        is_in_loop: false,
        is_in_function: false,
    };
    for block in blocks {
        parser.tokens = Tokens::starting_at(&source[..block.end], block.start);
        let statements = parser.top_level().map_err(|error| advice::add_to(error, source))?;
        parser.program.blocks.push(Block { statements, span: block.into() });
    }
    if context.purpose == Purpose::Prompt {
        check_comment_is_closed(source)?;
    }
    Ok(parser.program)
}

/// A file may end inside a comment, but at the prompt the rest of it is still to come.
fn check_comment_is_closed(source: &str) -> Parsed<()> {
    let is_open = |comment: &Range<usize>| {
        source[comment.clone()].strip_prefix("#=").is_some_and(|rest| !rest.ends_with("=#"))
    };
    match lexer::comments(source, 0..source.len()).find(is_open) {
        Some(it) => {
            Err(SyntaxError::new("this comment has no `=#`", it.into()).incomplete_if(true))
        }
        None => Ok(()),
    }
}

struct Parser<'s> {
    tokens: Tokens<'s, Token>,
    context: &'s Context<'s>,
    program: Program,
    nesting: Nesting,
    /// How deep the calls lie in the current operand so far. In `f()()` they nest in the tree,
    /// though not in the text.
    call_height: usize,
    /// One copy of each name.
    names: FxHashSet<Name>,
    surely_set: SurelySet,
    is_in_loop: bool,
    is_in_function: bool,
}

/// The constructs that nest, each up to its own limit.
#[derive(Clone, Copy)]
enum Construct {
    Group,
    Array,
    Index,
    Call,
    Prefix,
    If,
    Loop,
    Function,
}

/// The names that every path to the current token has assigned.
///
/// Names are enough: a function cannot hide a variable that is assigned above it, but with a
/// parameter, which is assigned too.
#[derive(Default)]
struct SurelySet {
    names: FxHashSet<Name>,
    in_order: Vec<Name>,
}

impl SurelySet {
    /// Forgets all but the first `count` names, after code that may not have run.
    fn truncate(&mut self, count: usize) {
        self.in_order.drain(count..).for_each(|name| _ = self.names.remove(&name));
    }
}

impl Parser<'_> {
    /// Parses a construct that opens at the current token. `rest` parses what follows that token,
    /// given its place.
    fn nested<T>(
        &mut self,
        construct: Construct,
        rest: impl FnOnce(&mut Self, Span) -> Parsed<T>,
    ) -> Parsed<T> {
        self.nesting.enter(construct as usize, self.tokens.span())?;
        let opener = self.tokens.advance();
        let parsed = rest(self, opener)?;
        self.nesting.leave(construct as usize);
        Ok(parsed)
    }

    /// Moves past a name that must come next.
    fn variable(&mut self, wanted: &str) -> Parsed<Variable> {
        if let Token::Keyword(keyword) = self.tokens.peek() {
            return Err(self.keyword_as_name(keyword, wanted));
        }
        let span = self.tokens.expect(Token::Name, wanted)?;
        Ok(self.variable_at(span))
    }

    fn keyword_as_name(&self, keyword: Keyword, wanted: &str) -> Box<SyntaxError> {
        let help = format!("`{}` is a keyword, so it cannot be a name", keyword.spelling());
        self.tokens.unexpected(wanted).with_help(help)
    }

    fn variable_at(&mut self, span: Span) -> Variable {
        let text = self.tokens.text_at(span);
        let name = self.names.get(text).cloned().unwrap_or_else(|| text.into());
        self.names.insert(name.clone());
        // A later entry may take a built-in's name before this function is called.
        if self.is_in_function && self.context.purpose == Purpose::Prompt {
            self.note_reuse(&name);
        }
        let is_surely_set = self.surely_set.names.contains(text) || (self.context.is_global)(text);
        Variable { name, span, is_surely_set }
    }

    fn note_assignment(&mut self, name: &Name) {
        if self.surely_set.names.insert(name.clone()) {
            self.surely_set.in_order.push(name.clone());
        }
        self.note_reuse(name);
    }

    fn note_reuse(&mut self, name: &Name) {
        if library::find(name).is_some() {
            self.program.reused_names.insert(name.clone());
        }
    }

    /// Whether the current token is on the line of the one before.
    fn is_on_same_line(&self) -> bool {
        let gap = Span { start: self.tokens.previous().end, end: self.tokens.span().start };
        !self.tokens.at(Token::EndOfSource) && !self.tokens.text_at(gap).contains('\n')
    }
}
