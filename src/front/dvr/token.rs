//! The tokens of DVR.

use logos::{Lexer, Logos};

use crate::front::{Highlight, tokens};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    #[token("va")]
    Variable,
    #[token("co")]
    Constant,
    #[token("ad")]
    And,
    #[token("or")]
    Or,
    #[token("nt")]
    Not,
    #[token("if")]
    If,
    #[token("tn")]
    Then,
    #[token("ef")]
    ElseIf,
    #[token("el")]
    Else,
    #[token("fr")]
    For,
    #[token("to")]
    To,
    #[token("sp")]
    Step,
    #[token("wl")]
    While,
    #[token("fn")]
    Function,
    #[token("end")]
    End,
    #[token("ret")]
    Return,
    #[token("con")]
    Continue,
    #[token("brk")]
    Break,

    /// Wider than a legal name, so that the parser can give the rule that one breaks.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("[0-9]+")]
    Integer,
    #[regex(r"[0-9]+\.[0-9]*([eE][+-]?[0-9]+)?")]
    #[regex("[0-9]+[eE][+-]?[0-9]+")]
    Float,
    #[token("\"", string)]
    Text,
    UnclosedText,

    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("//")]
    TwoSlashes,
    #[token("///")]
    ThreeSlashes,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
    #[token("<")]
    Less,
    #[token("<=")]
    LessOrEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    GreaterOrEqual,
    #[token("==")]
    Equal,
    #[token("!=")]
    NotEqual,
    #[token("=")]
    Assign,
    #[token("+=")]
    PlusAssign,
    #[token("-=")]
    MinusAssign,
    #[token("*=")]
    StarAssign,
    #[token("/=")]
    SlashAssign,
    #[token("//=")]
    TwoSlashesAssign,
    #[token("%=")]
    PercentAssign,

    #[token(".", dot)]
    Dot,
    /// A dot with the whole number after it, so that `m.0.1` holds no float.
    DotInteger,
    #[token("->")]
    Arrow,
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
    #[token(";")]
    Semicolon,
    #[token("\n")]
    LineEnd,
    #[token("#", tokens::rest_of_line)]
    Comment,
    EndOfSource,
    Stray,
}

impl Token {
    pub fn is_keyword(self) -> bool {
        self as u8 <= Token::Break as u8
    }

    pub fn is_separator(self) -> bool {
        matches!(self, Token::Semicolon | Token::LineEnd)
    }

    /// The end of the source does too, since a last line need not have a line end.
    pub fn opens_block(self) -> bool {
        self.is_separator() || self == Token::EndOfSource
    }

    /// Whether a block's statements stop here.
    pub fn ends_block(self) -> bool {
        matches!(self, Token::End | Token::Else | Token::ElseIf | Token::EndOfSource)
    }
}

impl tokens::Token for Token {
    const END: Token = Token::EndOfSource;
    const STRAY: Token = Token::Stray;

    fn is_skipped(self) -> bool {
        self == Token::Comment
    }

    fn highlight(self) -> Option<Highlight> {
        match self {
            Token::Integer | Token::Float => Some(Highlight::Number),
            Token::Text | Token::UnclosedText => Some(Highlight::Text),
            Token::Comment => Some(Highlight::Comment),
            _ => self.is_keyword().then_some(Highlight::Keyword),
        }
    }
}

fn string(lexer: &mut Lexer<Token>) -> Token {
    if tokens::rest_of_string(lexer, b'"') { Token::Text } else { Token::UnclosedText }
}

fn dot(lexer: &mut Lexer<Token>) -> Token {
    let rest = lexer.remainder();
    let signed = rest.trim_start_matches(tokens::is_space);
    let digits = signed.strip_prefix('-').unwrap_or(signed).trim_start_matches(tokens::is_space);
    let after = digits.trim_start_matches(|character: char| character.is_ascii_digit());
    if after.len() == digits.len() {
        return Token::Dot;
    }
    lexer.bump(rest.len() - after.len());
    Token::DotInteger
}
