//! What to say about Wirth, Virth's later dialect, which dvr does not run.
//!
//! The advice comes only with an error that there would be anyway: `x <- 1` also compares `x`
//! with -1, and a file may have any extension.

use std::path::Path;

use super::lexer::Token;
use crate::front::tokens::Tokens;

pub const FOR_ARROW: &str =
    "`<-` assigns in Wirth, Virth's later dialect; Virth writes `=`, as in `x = 1`";

pub const FOR_BLOCK: &str = "this block is Wirth, Virth's later dialect; \
    Virth writes `type=\"text/virth\"`, and assigns with `=`, not `<-`";

const FOR_FILE: &str = "a `.wirth` file is Wirth, Virth's later dialect; \
    Virth's files end in `.virth`, and it assigns with `=`, not `<-`";

/// The advice for an error in the file of this name, if that is named as Wirth's are.
pub fn advise_on_file(name: &str) -> Option<&'static str> {
    Path::new(name).extension()?.eq_ignore_ascii_case("wirth").then_some(FOR_FILE)
}

/// Whether the tokens start with a variable or an element, and then `<-`.
pub fn starts_assignment(mut tokens: Tokens<Token>) -> bool {
    if !tokens.eat(Token::Name) {
        return false;
    }
    let mut depth = 0_usize;
    while (depth > 0 || tokens.at(Token::OpenBracket)) && !tokens.at(Token::EndOfSource) {
        depth += usize::from(tokens.at(Token::OpenBracket));
        depth -= usize::from(tokens.at(Token::CloseBracket));
        tokens.advance();
    }
    tokens.eat(Token::Less)
        && tokens.at(Token::Minus)
        && tokens.previous().end == tokens.span().start
}
