//! Virth's tokens. A line end is not one: the parser looks for it in the two places that it matters.

use std::ops::Range;

use logos::{Lexer, Logos};

use crate::front::Highlight;
use crate::front::tokens::{self, rest_of_line};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    #[regex(r"[0-9]+(\.[0-9]*)?|\.[0-9]+")]
    Number,
    /// The callback takes the rest of the word, and tells the keywords apart.
    #[regex(r"[A-Za-z_]|[^\x00-\x7f]", word)]
    Name,
    #[token("\"", string)]
    Text,
    /// A string that its line ends too soon.
    OpenText,
    #[token("#", rest_of_line)]
    #[token("#=", block_comment)]
    Comment,
    #[token("\n")]
    LineEnd,

    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("//")]
    DoubleSlash,
    #[token("%")]
    Percent,
    #[token("=")]
    Assign,
    #[token("==")]
    Equal,
    #[token("!=")]
    NotEqual,
    #[token("<")]
    Less,
    #[token("<=")]
    LessOrEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    GreaterOrEqual,
    #[token(",")]
    Comma,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,

    Keyword(Keyword),
    Stray,
    EndOfSource,
}

/// Declares the keywords, with their spellings.
macro_rules! keywords {
    ($($keyword:ident $spelling:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($keyword),* }

        impl Keyword {
            pub const SPELLINGS: &[&str] = &[$($spelling),*];

            fn spelled(word: &str) -> Option<Keyword> {
                match word {
                    $($spelling => Some(Keyword::$keyword),)*
                    _ => None,
                }
            }

            pub fn spelling(self) -> &'static str {
                Keyword::SPELLINGS[self as usize]
            }
        }
    };
}

keywords! {
    And "and" Break "break" Do "do" Else "else" ElseIf "elseif" End "end" EndIf "endif" For "for"
    Function "function" If "if" Input "input" Next "next" Not "not" Or "or" Print "print"
    Return "return" Step "step" To "to" Until "until" While "while"
}

impl tokens::Token for Token {
    const END: Token = Token::EndOfSource;
    const STRAY: Token = Token::Stray;

    fn is_skipped(self) -> bool {
        matches!(self, Token::Comment | Token::LineEnd)
    }

    fn highlight(self) -> Option<Highlight> {
        match self {
            Token::Keyword(_) => Some(Highlight::Keyword),
            Token::Number => Some(Highlight::Number),
            Token::Text | Token::OpenText => Some(Highlight::Text),
            Token::Comment => Some(Highlight::Comment),
            _ => None,
        }
    }
}

/// Names are Unicode's identifiers, so each is one in JavaScript too.
fn word(lexer: &mut Lexer<Token>) -> Token {
    if !lexer.slice().starts_with(|first| first == '_' || unicode_ident::is_xid_start(first)) {
        return Token::Stray;
    }
    let rest = lexer.remainder();
    lexer.bump(rest.find(|next| !unicode_ident::is_xid_continue(next)).unwrap_or(rest.len()));
    Keyword::spelled(lexer.slice()).map_or(Token::Name, Token::Keyword)
}

fn string(lexer: &mut Lexer<Token>) -> Token {
    let rest = lexer.remainder();
    let length = rest.find(['"', '\n']).unwrap_or(rest.len());
    let is_closed = rest[length..].starts_with('"');
    lexer.bump(length + usize::from(is_closed));
    if is_closed { Token::Text } else { Token::OpenText }
}

fn block_comment(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("=#").map_or(rest.len(), |end| end + "=#".len()));
}

/// Every token of any text with its place, and each space as a stray one.
pub fn scan(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    Token::lexer(text).spanned().map(|(token, span)| (token.unwrap_or(Token::Stray), span))
}

/// Where the comments are in a part of a source.
pub fn comments(source: &str, part: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let start = part.start;
    let comments = scan(&source[part]).filter(|(token, _)| *token == Token::Comment);
    comments.map(move |(_, span)| start + span.start..start + span.end)
}
