//! The formatter's part that languages share: it sets the space before each token.
//!
//! A front end says what each token is, and which open and close a block. No token moves to another
//! line. A line is indented one level deeper than the line that opened the innermost block or bracket
//! around it, so several that open on one line count once.

use std::ops::Range;

use super::tokens::{self, Token, is_space};
use super::{Parsed, SyntaxError};

/// What a token is to its neighbours.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A name or a literal.
    Operand,
    Keyword,
    Infix,
    /// A sign, which is infix after an operand.
    Sign,
    /// An operator with no space on either side.
    Tight,
    /// What ends an operand, with no space before it or in it.
    Suffix,
    /// A comma or a semicolon.
    Separator,
    OpenBracket,
    CloseBracket,
    Comment,
    /// The end of a line, and whether that ends a statement outside brackets.
    LineEnd {
        separates: bool,
    },
}

#[derive(Clone, Copy)]
pub struct Piece {
    pub role: Role,
    pub opens_block: bool,
    pub closes_block: bool,
    /// Whether it matters, or is a matter of taste, if there is space before it.
    pub keeps_gap: bool,
}

impl From<Role> for Piece {
    fn from(role: Role) -> Piece {
        Piece { role, opens_block: false, closes_block: false, keeps_gap: false }
    }
}

/// Lays out a program. `classify` is given each token in turn, with its place.
pub fn format<T: Token>(
    source: &str,
    indent: &str,
    mut classify: impl FnMut(T, Range<usize>) -> Piece,
) -> Parsed<String> {
    let mut page = Page { indent, starts_line: true, ..Page::default() };
    let mut end = 0;
    for (token, range) in tokens::all::<T>(source) {
        let gap = &source[std::mem::replace(&mut end, range.end)..range.start];
        page.add(classify(token, range.clone()), gap, &source[range]);
    }
    match first_difference::<T>(source, &page.text) {
        Some(range) => {
            Err(SyntaxError::new("tidy spaces would change what this means", range.into())
                .with_help("put it in parentheses"))
        }
        None => Ok(page.text),
    }
}

/// The first token of a text that another does not have, as when two have run together.
fn first_difference<T: Token>(old: &str, new: &str) -> Option<Range<usize>> {
    let visible = |text: &str| text.chars().filter(|&next| !is_space(next)).count();
    let mut others = tokens::all::<T>(new).map(|(token, range)| (token, visible(&new[range])));
    let differs = |(token, range): &(T, Range<usize>)| {
        others.next() != Some((*token, visible(&old[range.clone()])))
    };
    tokens::all::<T>(old).find(differs).map(|(_, range)| range)
}

/// A block or a bracket that is open.
struct Opened {
    /// That of the line which opened it.
    level: usize,
    is_bracket: bool,
}

#[derive(Default)]
struct Page<'a> {
    indent: &'a str,
    text: String,
    open: Vec<Opened>,
    /// The level from which whatever opens on this line counts.
    level: usize,
    starts_line: bool,
    /// The last token of the statement so far, other than a comment. A sign here is a prefix.
    last: Option<Role>,
    follows_comment: bool,
}

impl Page<'_> {
    fn add(&mut self, piece: Piece, gap: &str, text: &str) {
        let follows_operand =
            matches!(self.last, Some(Role::Operand | Role::Suffix | Role::CloseBracket));
        let role =
            if piece.role == Role::Sign && follows_operand { Role::Infix } else { piece.role };
        let is_in_brackets = self.open.last().is_some_and(|opened| opened.is_bracket);
        if let Role::LineEnd { separates } = role {
            self.last.take_if(|_| separates && !is_in_brackets);
            (self.starts_line, self.follows_comment) = (true, false);
            return self.text.push('\n');
        }
        let closed =
            (piece.closes_block || role == Role::CloseBracket).then(|| self.open.pop()).flatten();
        if std::mem::take(&mut self.starts_line) {
            let inside = self.open.last().map_or(0, |opened| opened.level + 1);
            self.level = closed.as_ref().map_or(inside, |opened| opened.level);
            let goes_on =
                matches!(self.last, Some(Role::Infix | Role::Separator)) || role == Role::Infix;
            let extra = usize::from(goes_on && !is_in_brackets && closed.is_none());
            self.text.extend(std::iter::repeat_n(self.indent, self.level + extra));
        } else {
            self.text.push_str(self.space_before(Piece { role, ..piece }, gap, follows_operand));
            self.level = closed.map_or(self.level, |opened| opened.level.min(self.level));
        }
        self.text.extend(text.chars().filter(|&next| role != Role::Suffix || !is_space(next)));
        if piece.opens_block || role == Role::OpenBracket {
            self.open.push(Opened { level: self.level, is_bracket: role == Role::OpenBracket });
        }
        self.follows_comment = role == Role::Comment;
        if !self.follows_comment {
            self.last = Some(role);
        }
    }

    fn space_before<'g>(&self, piece: Piece, gap: &'g str, follows_operand: bool) -> &'g str {
        match (self.last, piece.role) {
            // Comments at the ends of lines are often lined up.
            (_, Role::Comment) if gap.len() > 2 && gap.bytes().all(|byte| byte == b' ') => gap,
            (_, Role::Comment) => "  ",
            _ if self.follows_comment => " ",
            _ if piece.keeps_gap && gap.is_empty() => "",
            _ if piece.keeps_gap => " ",
            (Some(Role::OpenBracket | Role::Sign | Role::Tight), _)
            | (_, Role::CloseBracket | Role::Separator | Role::Tight | Role::Suffix) => "",
            (_, Role::OpenBracket) if follows_operand => "",
            _ => " ",
        }
    }
}
