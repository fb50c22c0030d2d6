//! What to write in place of another language's habits.

use super::{KEYWORDS, Parser, Token};
use crate::front::{SyntaxError, typos};
use crate::source::Span;

/// The advice for a name that means nothing here.
pub fn for_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "def" | "function" | "fn" | "func" | "fun" => {
            "write a function as `define f(a, b) { ... }`"
        }
        "var" | "let" | "const" | "local" | "double" => "a variable needs no declaration: `x = 1;`",
        "elif" | "elseif" | "elsif" => "write `else if`",
        "do" | "repeat" => "the loops are `while`, `until` and `for`, and each tests first",
        "in" | "range" => "write a counting loop as `for (i = 0; i < n; i += 1)`",
        "then" | "end" => "braces make a block: `if (x) { ... }`",
        "and" => "write `&` for \"and\", which binds no tighter than `|`",
        "or" => "write `|` for \"or\"",
        "not" => "write `!` for \"not\"",
        "True" | "TRUE" | "False" | "FALSE" => "keywords are lower case: write `true` and `false`",
        _ => return for_function(name),
    })
}

fn for_function(name: &str) -> Option<&'static str> {
    Some(match name {
        "print" | "println" | "printf" | "puts" | "echo" | "console" => {
            "`write(x)` prints a value, and `write(\"\\n\")` ends the line"
        }
        "input" | "readline" | "scanf" => "`read()` gives a line of input",
        "int" | "parseInt" => {
            "`x - x % 1` is a number without its fraction, and `num(s)` reads one from a string"
        }
        "float" | "parseFloat" => "`num(s)` reads a number from a string",
        "length" | "size" => "`len(x)` is the length of an array or a string",
        "exit" => "`quit(0)` ends the program",
        "eval" => "`exec(code)` runs a string as code, but gives no value",
        "sqrt" | "pow" => "`(x ^ y)` is a power, so `(x ^ 0.5)` is a square root",
        "floor" => "`x - x % 1 - (x % 1 < 0)` rounds a number down",
        "trunc" => "`x - x % 1` is a number without its fraction",
        _ => return None,
    })
}

/// The advice for two characters that are an operator elsewhere.
fn for_symbols(symbols: &str) -> Option<&'static str> {
    Some(match symbols {
        "&&" => "write one `&` for \"and\", which binds no tighter than `|`",
        "||" => "write one `|` for \"or\"",
        "++" => "write `x += 1` to add one",
        "--" => "write `x -= 1` to take one away",
        "**" => "write `^` for a power, in parentheses: it binds no tighter than `*`",
        "//" => {
            "a comment starts with `#`, and `(a - a % b) / b` is a quotient without its fraction"
        }
        "/*" => "a comment starts with `#`",
        "<<" | ">>" => "there are no bitwise operators",
        "<>" => "write `!=` for \"not equal\"",
        "==" => "write `==` or `!=`, with two characters",
        "=<" | "=>" => "the comparisons are `<=` and `>=`",
        _ => return None,
    })
}

impl Parser<'_> {
    /// Adds to an error at the current token what the source around it suggests. `start` is the
    /// first token of the statement.
    pub(super) fn advise(&self, error: Box<SyntaxError>, start: Span) -> Box<SyntaxError> {
        let for_word = |span| {
            let word = self.tokens.text_at(span);
            typos::keyword_case(word, KEYWORDS).or_else(|| for_name(word).map(String::from))
        };
        // A function such as `print` is only undefined, and is not what stopped the parser.
        let for_start = || match self.tokens.text_at(start) {
            "int" | "float" => for_name("var").map(String::from),
            word if for_function(word).is_some() => None,
            _ => for_word(start),
        };
        let before = self.tokens.text_at(self.tokens.previous());
        let advice =
            typos::false_closing_quote(before).or(self.for_punctuation().map(String::from));
        match advice.or_else(for_start).or_else(|| for_word(self.tokens.span())) {
            Some(help) if error.span == self.tokens.span() && !self.is_look_alike() => {
                error.with_help(help)
            }
            _ => error,
        }
    }

    fn is_look_alike(&self) -> bool {
        self.tokens.at(Token::Stray) && !self.tokens.text().is_ascii()
    }

    fn for_punctuation(&self) -> Option<&'static str> {
        let at = self.tokens.span().start as usize;
        let around = [at.checked_sub(1), Some(at), at.checked_sub(2)].into_iter().flatten();
        let mut pairs = around.filter_map(|start| self.source.get(start..start + 2));
        pairs.find_map(for_symbols).or(match self.tokens.text() {
            "[" => Some("write an array in braces: `{1, 2, 3}`"),
            ":" => Some("braces make a block: `if (x) { ... }`"),
            "." => Some("there are no methods or fields: write `len(a)` and `a[0]`"),
            _ => None,
        })
    }
}
