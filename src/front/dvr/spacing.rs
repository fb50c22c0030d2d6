//! What each token of DVR is to the [formatter](layout).

use rustc_hash::FxHashSet;

use super::parser::Parser;
use super::token::Token;
use crate::front::layout::{self, Piece, Role};
use crate::front::{Parsed, Purpose};

pub fn format(source: &str) -> Parsed<String> {
    // Only the parser knows whether an `el` belongs to a block or to an `if` on one line.
    let mut parser = Parser::new(source, Purpose::Program);
    parser.program()?;
    let (openers, closers): (FxHashSet<u32>, FxHashSet<u32>) =
        parser.blocks.iter().map(|[opener, closer]| (opener.start, closer.start)).unzip();
    let mut earlier = [Token::LineEnd; 2];
    layout::format(source, "    ", |token: Token, range| {
        let [second_last, last] = earlier;
        earlier = [last, token];
        let is_in = second_last == Token::For && &source[range.clone()] == "in";
        Piece {
            role: if is_in { Role::Keyword } else { role(token) },
            opens_block: openers.contains(&(range.start as u32)),
            closes_block: closers.contains(&(range.start as u32)),
            // `1 .5` is no float.
            keeps_gap: last == Token::Integer && matches!(token, Token::Dot | Token::DotInteger),
        }
    })
}

fn role(token: Token) -> Role {
    match token {
        Token::Name | Token::Integer | Token::Float | Token::Text | Token::End => Role::Operand,
        Token::DotInteger => Role::Suffix,
        Token::Plus | Token::Minus => Role::Sign,
        Token::Dot | Token::Caret => Role::Tight,
        Token::Comma | Token::Semicolon => Role::Separator,
        Token::OpenParen | Token::OpenBracket => Role::OpenBracket,
        Token::CloseParen | Token::CloseBracket => Role::CloseBracket,
        Token::Comment => Role::Comment,
        Token::LineEnd => Role::LineEnd { separates: true },
        _ if token.is_keyword() => Role::Keyword,
        _ => Role::Infix,
    }
}
