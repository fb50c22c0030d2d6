//! From source to forms: integers, strings, names, and lists of forms.

use dashu_int::IBig;
use dvr_runtime::arith::integer;
use logos::{Lexer, Logos};

use super::KEYWORDS;
use crate::front::tokens::{self, Tokens, rest_of_line};
use crate::front::{Highlight, Parsed, SyntaxError, typos};
use crate::source::Span;

pub struct Form<'s> {
    pub datum: Datum<'s>,
    pub span: Span,
}

pub enum Datum<'s> {
    Integer(IBig),
    /// A string, whose quotes are part of it.
    Text(&'s str),
    Name(&'s str),
    List(Vec<Form<'s>>),
}

impl<'s> Form<'s> {
    pub fn name(&self) -> Option<&'s str> {
        if let Datum::Name(name) = self.datum { Some(name) } else { None }
    }

    pub fn items(&self) -> Option<&[Form<'s>]> {
        if let Datum::List(items) = &self.datum { Some(items) } else { None }
    }

    /// The name that a list starts with.
    pub fn keyword(&self) -> Option<&'s str> {
        self.items()?.first()?.name()
    }
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub enum Token {
    #[token("\n")]
    LineEnd,
    #[token(";", rest_of_line)]
    Comment,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("\"", text)]
    Text,
    UnclosedText,
    #[regex(r#"[^\n;()"\x00-\x1f\x7f]"#, atom)]
    Name,
    Keyword,
    Number,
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
        match self {
            Token::Comment => Some(Highlight::Comment),
            Token::Text | Token::UnclosedText => Some(Highlight::Text),
            Token::Keyword => Some(Highlight::Keyword),
            Token::Number => Some(Highlight::Number),
            _ => None,
        }
    }
}

fn text(lexer: &mut Lexer<Token>) -> Token {
    let closer = lexer.remainder().find('"');
    lexer.bump(closer.map_or(lexer.remainder().len(), |closer| closer + 1));
    if closer.is_some() { Token::Text } else { Token::UnclosedText }
}

fn atom(lexer: &mut Lexer<Token>) -> Token {
    let is_look_alike = |c: char| !c.is_ascii() && typos::look_alike(c, Span::default()).is_some();
    if lexer.slice().starts_with(is_look_alike) {
        return Token::Stray;
    }
    let ends_atom = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || "();\"\u{200b}\u{feff}".contains(c)
            || is_look_alike(c)
    };
    lexer.bump(lexer.remainder().find(ends_atom).unwrap_or(lexer.remainder().len()));
    let atom = lexer.slice();
    let unsigned = atom.strip_prefix(['+', '-']).unwrap_or(atom);
    let is_numeric = unsigned.starts_with(|first: char| first.is_ascii_digit())
        && unsigned.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    match atom {
        _ if is_numeric => Token::Number,
        _ if KEYWORDS.contains(&atom) => Token::Keyword,
        _ => Token::Name,
    }
}

pub fn read(source: &str) -> Parsed<Vec<Form<'_>>> {
    let mut tokens = Tokens::new(source);
    let forms = forms(&mut tokens).map_err(|error| blame_false_quote(source, error))?;
    if tokens.at(Token::Close) {
        return Err(SyntaxError::new("this `)` closes nothing", tokens.span()));
    }
    Ok(forms)
}

/// A string that a look-alike fails to close runs on to the next one, so the error shows later.
fn blame_false_quote(source: &str, mut error: Box<SyntaxError>) -> Box<SyntaxError> {
    let mut tokens = Tokens::<Token>::new(source);
    while error.help.is_none() && tokens.span().start < error.span.start {
        if tokens.at(Token::Text)
            && let Some(advice) = typos::false_closing_quote(tokens.text())
        {
            error = error.with_help(advice).with_related(tokens.span(), "this string runs on");
        }
        tokens.advance();
    }
    error
}

/// Reads up to a `)` or the end of the source.
fn forms<'s>(tokens: &mut Tokens<'s, Token>) -> Parsed<Vec<Form<'s>>> {
    let mut forms = Vec::new();
    while !matches!(tokens.peek(), Token::Close | Token::End) {
        forms.push(form(tokens)?);
    }
    Ok(forms)
}

fn form<'s>(tokens: &mut Tokens<'s, Token>) -> Parsed<Form<'s>> {
    let (text, span) = (tokens.text(), tokens.span());
    let datum = match tokens.peek() {
        Token::Open => return list(tokens),
        Token::Name | Token::Keyword => Datum::Name(text),
        Token::Text => Datum::Text(text),
        Token::Number => Datum::Integer(number(text, span)?),
        Token::UnclosedText => return Err(typos::unclosed_string(text, span)),
        _ => return Err(tokens.unexpected("a form")),
    };
    Ok(Form { datum, span: tokens.advance() })
}

fn list<'s>(tokens: &mut Tokens<'s, Token>) -> Parsed<Form<'s>> {
    tokens.enter()?;
    let opener = tokens.advance();
    let items = forms(tokens)?;
    let closer = tokens.expect_closing(Token::Close, "`)`", opener)?;
    tokens.leave();
    Ok(Form { datum: Datum::List(items), span: opener.to(closer) })
}

fn number(text: &str, span: Span) -> Parsed<IBig> {
    match integer::parse(text) {
        Ok(Some(number)) => Ok(number),
        Ok(None) => {
            Err(SyntaxError::new(format!("{} is not an integer", typos::quote(text)), span)
                .with_help("there are no fractions: count in hundredths, for example"))
        }
        Err(_) => Err(SyntaxError::new("this integer passes the limit of 2^24 bits", span)),
    }
}
