//! Decimal script's tokens.

use dvr_runtime::{Arith, Compare};
use logos::{Lexer, Logos};

use crate::front::Highlight;
use crate::front::tokens::{self, rest_of_line, rest_of_string};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub enum Token {
    #[token("\n")]
    LineEnd,
    #[token("#", rest_of_line)]
    Comment,
    #[regex("[0-9]", number)]
    #[regex(r"\.[0-9]", digits)]
    Number,
    #[token("\"", |lexer| text(lexer, b'"'))]
    #[token("'", |lexer| text(lexer, b'\''))]
    Text,
    UnclosedText,
    #[regex(r"[A-Za-z_]|[^\x00-\x7f]", word)]
    Name,
    If,
    Else,
    While,
    Until,
    For,
    Break,
    Continue,
    Define,
    Return,
    True,
    False,
    #[token("+", |_| Arith::Add)]
    #[token("-", |_| Arith::Sub)]
    Additive(Arith),
    #[token("*", |_| Arith::Mul)]
    #[token("/", |_| Arith::Div)]
    #[token("%", |_| Arith::TruncMod)]
    #[token("^", |_| Arith::Pow)]
    Multiplicative(Arith),
    #[token("==", |_| Compare::Eq)]
    #[token("!=", |_| Compare::Ne)]
    #[token("<", |_| Compare::Lt)]
    #[token("<=", |_| Compare::Le)]
    #[token(">", |_| Compare::Gt)]
    #[token(">=", |_| Compare::Ge)]
    Comparison(Compare),
    #[token("+=", |_| Arith::Add)]
    #[token("-=", |_| Arith::Sub)]
    #[token("*=", |_| Arith::Mul)]
    #[token("/=", |_| Arith::Div)]
    #[token("%=", |_| Arith::TruncMod)]
    #[token("^=", |_| Arith::Pow)]
    Update(Arith),
    #[token("=")]
    Assign,
    #[token("&")]
    And,
    #[token("|")]
    Or,
    #[token("!")]
    Not,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    Stray,
    End,
}

impl tokens::Token for Token {
    const END: Token = Token::End;
    const STRAY: Token = Token::Stray;

    fn is_skipped(self) -> bool {
        matches!(self, Token::LineEnd | Token::Comment)
    }

    fn highlight(self) -> Option<Highlight> {
        use Token::*;
        match self {
            Comment => Some(Highlight::Comment),
            Number | True | False => Some(Highlight::Number),
            Text | UnclosedText => Some(Highlight::Text),
            If | Else | While | Until | For | Break | Continue | Define | Return => {
                Some(Highlight::Keyword)
            }
            _ => None,
        }
    }
}

fn digits(lexer: &mut Lexer<Token>) {
    lexer.bump(lexer.remainder().bytes().take_while(u8::is_ascii_digit).count());
}

fn number(lexer: &mut Lexer<Token>) {
    digits(lexer);
    if lexer.remainder().starts_with('.') {
        lexer.bump(1);
        digits(lexer);
    }
}

fn text(lexer: &mut Lexer<Token>, quote: u8) -> Token {
    if rest_of_string(lexer, quote) { Token::Text } else { Token::UnclosedText }
}

fn word(lexer: &mut Lexer<Token>) -> Token {
    if !lexer.slice().starts_with(|first: char| first.is_alphabetic() || first == '_') {
        return Token::Stray;
    }
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()));
    match lexer.slice() {
        "if" => Token::If,
        "else" => Token::Else,
        "while" => Token::While,
        "until" => Token::Until,
        "for" => Token::For,
        "break" => Token::Break,
        "continue" => Token::Continue,
        "define" => Token::Define,
        "return" => Token::Return,
        "true" => Token::True,
        "false" => Token::False,
        _ => Token::Name,
    }
}
