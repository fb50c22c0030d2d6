//! What to say to someone who writes another language's habits in Virth.

use super::lexer::Keyword;
use super::wirth;
use crate::front::{SyntaxError, typos};

/// The advice for a word that Virth does not have.
pub fn for_word(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_lowercase().as_str() {
        "true" | "false" => "Virth has no words for truth values: use 1 and 0, or a comparison",
        "elif" | "elsif" | "ef" => "write `elseif`",
        "fi" => "an `if` ends with `endif`",
        "then" | "tn" => "the statements follow the condition with no word between",
        "endfor" | "endwhile" | "wend" | "done" | "loop" => "`for` and `while` end with `next`",
        "endfunction" | "endfunc" => "a function ends with `end`",
        "def" | "fn" | "func" | "fun" | "sub" => "a function starts with `function`",
        "var" | "let" | "const" | "dim" => "a variable needs no declaration: write `x = 1`",
        "repeat" => "write `do`, the statements, then `until` and a condition",
        "in" | "range" => "a counting loop is `for i = 1 to 10`, which includes 10",
        "downto" => "count down with `for i = 10 to 1 step -1`",
        "continue" => "Virth has no `continue`: put the rest of the loop's body in an `if`",
        "mod" => "the remainder is `a % b`, which has the sign of `a`",
        "div" => "the whole quotient is `a // b`, which rounds down",
        "println" | "printf" | "puts" | "echo" | "console" | "pt" => "write `print a, b`",
        "random" | "rand" => "`rnd()` gives a random number from 0 up to 1",
        "length" => "the length of an array or a string is `len(a)`",
        "int" | "trunc" => "`x - x % 1` is a number without its fraction",
        "round" => "`floor(x + 0.5)` is the nearest whole number, with halves going up",
        "str" => "`\"\" + x` is the text of `x`",
        "push" | "append" => "`a[len(a)] = x` adds an element to an array",
        lower if lower != word && Keyword::SPELLINGS.contains(&lower) => "keywords are lower case",
        _ => return None,
    })
}

/// Gives an error that has no help the advice for what is written at its place.
pub fn add_to(mut error: Box<SyntaxError>, source: &str) -> Box<SyntaxError> {
    let (before, rest) = source.split_at(error.span.start as usize);
    let word = rest.split(|next: char| !next.is_alphanumeric() && next != '_').next().unwrap_or("");
    error.help = (error.help.take())
        .or_else(|| typos::keyword_case(word, Keyword::SPELLINGS))
        .or_else(|| for_word(word).or_else(|| for_symbols(before, rest)).map(String::from));
    error
}

/// The advice for the characters on both sides of an error's start.
fn for_symbols(before: &str, rest: &str) -> Option<&'static str> {
    let previous = before.chars().next_back().unwrap_or(' ');
    Some(match (previous, rest.chars().next()?) {
        _ if rest.starts_with("<-") => wirth::FOR_ARROW,
        ('+', '=' | '+') => "write it out, as in `x = x + 1`",
        ('-', '=') => "write it out, as in `x = x - 1`",
        ('*', '=') => "write it out, as in `x = x * 2`",
        ('/', '=') if before.ends_with("//") => "write it out, as in `x = x // 2`",
        ('/', '=') => "write it out, as in `x = x / 2`",
        ('%', '=') => "write it out, as in `x = x % 2`",
        ('=', '=') => "the comparisons are `==` and `!=`",
        ('<', '>') => "write `!=`",
        ('*', '*') | (_, '^') => "Virth has no power operator: multiply, or use a loop",
        ('0'..='9', 'e' | 'E') => "a number has no exponent: write out its digits",
        (_, '=') => "`=` assigns, and `==` compares",
        _ if rest.starts_with("&&") => "write `and`",
        _ if rest.starts_with("||") => "write `or`",
        _ if rest.starts_with("~=") => "write `!=`",
        (_, '&' | '|' | '~') | ('<', '<') | ('>', '>') => "Virth has no bitwise operators",
        (_, '!') if typos::ends_operand(before, Keyword::SPELLINGS) => {
            "Virth has no factorial: multiply in a loop"
        }
        (_, '!') => "write `not`",
        (_, '\'') => "a string stands between double quotes",
        (_, ';') => "statements need nothing between them",
        (_, ':' | '{' | '}') => {
            "a block has no brackets or colon: it runs to `endif`, `next` or `end`"
        }
        (_, '.') => "values have no methods: the length of `a` is `len(a)`",
        _ if rest.starts_with("//") || rest.starts_with("/*") => "a comment starts with `#`",
        _ => return None,
    })
}
