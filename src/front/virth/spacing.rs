//! What each token of Virth is to the [formatter](layout).

use super::lexer::{Keyword, Token};
use crate::front::Parsed;
use crate::front::layout::{self, Piece, Role};

pub fn format(source: &str) -> Parsed<String> {
    use Keyword::{
        Do, Else, ElseIf, End, EndIf, For, Function, If, Next, Print, Return, Until, While,
    };
    let mut earlier = Token::LineEnd;
    layout::format(source, "  ", |token: Token, _| {
        let last = std::mem::replace(&mut earlier, token);
        let Token::Keyword(keyword) = token else {
            let is_like_call =
                matches!(last, Token::Keyword(Print | Return)) && token == Token::OpenParen;
            return Piece { keeps_gap: is_like_call, ..role(token).into() };
        };
        Piece {
            opens_block: matches!(keyword, If | ElseIf | Else | For | While | Do | Function),
            closes_block: matches!(keyword, ElseIf | Else | EndIf | Next | Until | End),
            ..role(token).into()
        }
    })
}

fn role(token: Token) -> Role {
    match token {
        Token::Name | Token::Number | Token::Text | Token::Keyword(Keyword::Input) => Role::Operand,
        Token::Keyword(Keyword::And | Keyword::Or) => Role::Infix,
        Token::Keyword(_) => Role::Keyword,
        Token::Plus | Token::Minus => Role::Sign,
        Token::Comma => Role::Separator,
        Token::OpenParen | Token::OpenBracket => Role::OpenBracket,
        Token::CloseParen | Token::CloseBracket => Role::CloseBracket,
        Token::Comment => Role::Comment,
        Token::LineEnd => Role::LineEnd { separates: false },
        _ => Role::Infix,
    }
}
