//! Advice for habits from other languages: how DVR spells `while`, `a[0]`, `&&` and the like.
//!
//! Words such as `print` and `else` are legal names, so the advice waits for an error that one of
//! them has caused: a syntax error near it, or an undefined name.

use super::names;
use super::parser::Parser;
use super::token::Token;
use crate::front::{Parsed, SyntaxError, typos};

const AND: &str = "DVR spells it `ad`, which binds no tighter than `or`";
const BITS: &str = "for bits, DVR has `bit_and(a, b)`, `bit_or(a, b)` and `bit_xor(a, b)`";
const SLICE: &str = "DVR spells `a[i:j]` as `slice(a, i, j)`";

/// The advice for a word that another language has, or for a reserved name in the wrong case.
pub fn advise(word: &str) -> Option<&'static str> {
    if word.bytes().any(|byte| byte.is_ascii_uppercase()) {
        return names::advise_on_case(word).or_else(|| advise(&word.to_ascii_lowercase()));
    }
    Some(match word {
        "for" | "foreach" => "DVR loops with `fr`: `fr i = 1 to 10 tn`, or `fr x in list tn`",
        "range" | "enumerate" => {
            "DVR counts with `fr i = 0 to n - 1 tn`, and walks a list with `fr x in list tn`"
        }
        "in" => {
            "`in` belongs to `fr`; `has(d, k)` tests for a key, and `find(a, x) >= 0` for an element"
        }
        "while" => "DVR spells it `wl`: `wl n > 0 tn`",
        "then" | "do" => "DVR spells it `tn`",
        "else" => "DVR spells it `el`, and else-if is `ef`",
        "elif" | "elseif" | "elsif" => "DVR spells it `ef`",
        "step" => "DVR spells it `sp`",
        "and" => AND,
        "not" => "DVR spells it `nt`",
        "mod" => "DVR spells it `%`",
        "def" | "function" | "func" | "fun" | "lambda" => "DVR spells it `fn`: `fn f(x) -> x + 1`",
        "return" => "DVR spells it `ret`",
        "break" => "DVR spells it `brk`",
        "continue" => "DVR spells it `con`",
        "endif" | "fi" | "done" | "wend" | "endfor" | "endwhile" => "`end` closes every block",
        "var" | "let" | "local" => "DVR spells it `va`, or needs no word at all: `x = 1`",
        "const" => "DVR spells it `co`: `co LIMIT = 10`",
        "null" | "nil" | "undefined" => "DVR spells it `None`",
        "print" | "println" | "printf" | "puts" | "echo" | "console" => "DVR prints with `pt(x)`",
        "input" | "readline" => "DVR reads a line with `inp()`, and an integer with `inpi()`",
        "import" | "require" | "include" => "DVR imports with `run(\"file.dvr\")`",
        "append" | "push" => {
            "`list + x` appends `x`, and `list + [row]` appends a list; `insert(list, i, x)` puts it elsewhere"
        }
        "sorted" => "`sort(a)` sorts a list where it is, and `sort(copy(a))` leaves it as it was",
        "reversed" => {
            "`reverse(a)` turns a list around, and `reverse(copy(a))` leaves it as it was"
        }
        "substr" | "substring" => SLICE,
        "index" | "indexof" => "`find(a, x)` gives the first index of `x`, or -1",
        "items" => "`fr k in d tn` gives each key, and `d.k` its value",
        "xor" => BITS,
        "open" | "fopen" => {
            "DVR has `read_file(path)`, `read_csv(path)` and `write_file(path, text)`"
        }
        "sprintf" => "DVR spells it `format(x, \".2f\")`",
        "trim" => "DVR spells it `strip(s)`",
        "length" => "DVR spells it `len(x)`",
        "random" | "rnd" => "DVR has `rand()`, `randint(a, b)` and `gauss(mean, deviation)`",
        "math" => "the math functions need no prefix: `sqrt(x)`",
        "quit" => "DVR spells it `exit()`",
        _ => return names::advise_on_case(word),
    })
}

impl Parser<'_> {
    /// Fails at a statement of a block that is only a word such as `else` or `END`. As a name it
    /// would do nothing, and the block would silently take in the code after it.
    pub fn check_for_foreign_block_word(&self) -> Parsed<()> {
        let word = self.tokens.text();
        let is_foreign = self.tokens.at(Token::Name)
            && ["el", "else", "end", "endif"].iter().any(|it| it.eq_ignore_ascii_case(word))
            && self.tokens.peek_second().opens_block()
            && self.is_nested()
            && !self.has_met(word);
        if !is_foreign {
            return Ok(());
        }
        Err(SyntaxError::new(format!("`{word}` is not a keyword"), self.tokens.span()))
    }

    /// Adds advice to an error at the token where the parser stopped, unless it has some.
    pub fn with_advice(&self, error: Box<SyntaxError>) -> Box<SyntaxError> {
        if error.help.is_some() || error.span != self.tokens.span() {
            return error;
        }
        let previous = self.tokens.text_at(self.tokens.previous());
        if previous.starts_with('"') && previous.contains('\n') {
            let label = "this string runs over several lines: is its closing `\"` missing?";
            let error = error.with_related(self.tokens.previous(), label);
            return match typos::false_closing_quote(previous) {
                Some(advice) => error.with_help(advice),
                None => error,
            };
        }
        match self.advise_on_words().or_else(|| self.advise_on_symbols(&error)) {
            Some(advice) => error.with_help(advice),
            None => error,
        }
    }

    fn advise_on_words(&self) -> Option<&'static str> {
        let nearby = [self.statement_start, self.tokens.span(), self.tokens.previous()];
        nearby.into_iter().find_map(|span| advise(self.tokens.text_at(span)))
    }

    fn advise_on_symbols(&self, error: &SyntaxError) -> Option<&'static str> {
        let (previous, span) = (self.tokens.previous(), self.tokens.span());
        let is_adjacent = previous.end == span.start;
        let before = self.tokens.text_before(span).trim_end();
        let is_doubled = self.tokens.text_from(span).starts_with(&self.tokens.text().repeat(2));
        let opener = error.related.as_ref().map(|(opener, _)| self.tokens.text_at(*opener));
        let in_condition = matches!(opener, Some("if" | "ef" | "wl"));
        let is_slice = || {
            let mut ahead = self.tokens.text_from(span).chars();
            ahead.find(|character| ":]\"\n".contains(*character)) == Some(':')
        };
        Some(match (self.tokens.text_at(previous), self.tokens.text()) {
            _ if before.ends_with("++") => "to add one, write `x += 1`",
            _ if before.ends_with("--") => "to take one away, write `x -= 1`",
            (_, "[") if is_slice() => SLICE,
            (".", _) if self.tokens.at(Token::Text) => {
                "a key in quotes takes parentheses: `d.(\"name\")`"
            }
            (_, ",") if self.tokens.text_before(previous).trim_end().ends_with("fr") => {
                "`fr` has one variable: `fr k in d tn` gives each key, and `d.k` its value"
            }
            (".", "[") => "a list as a key takes parentheses: `d.([i, j])`",
            (_, "[") if is_adjacent || !self.in_brackets => {
                "DVR indexes with a dot: `a.0`, `a.i` or `a.(i + 1)`"
            }
            ("*", "*") => "DVR writes a power as `x ^ y`",
            ("<", ">") => "DVR spells it `!=`",
            ("==" | "!=", "=") => "DVR compares with `==` and `!=`",
            ("=", "<") if is_adjacent => "DVR compares with `<=` and `>=`",
            ("=", ">") if is_adjacent => {
                "DVR compares with `<=` and `>=`, and writes a function as `fn(x) -> x + 1`"
            }
            ("///", "=") => "there is no `///=`: write `x = x /// y`",
            ("^", "=") => "`^` is a power: write `x = x ^ y`, or for bits `x = bit_xor(x, y)`",
            (_, "=") if in_condition => "to compare two values, write `==`",
            ("->", "\n") => "a function whose body is a block has no `->`",
            (_, "//" | "///" | "/") => "a comment starts with `#`",
            (_, "&") if is_doubled => AND,
            (_, "|") if is_doubled => "DVR spells it `or`",
            (_, "~") if self.tokens.text_from(span).starts_with("~=") => "DVR spells it `!=`",
            (_, "&" | "|" | "~") => BITS,
            ("<", "<") | (">", ">") => "to shift, write `x * 2^n` or `x // 2^n`",
            (_, "!") if typos::ends_operand(self.tokens.text_before(span), names::RESERVED) => {
                "DVR spells it `factorial(n)`"
            }
            (_, "!") => "DVR spells it `nt`, and \"not equal\" is `!=`",
            (_, "?") => "DVR chooses a value with `if c tn x el y`",
            (_, "'" | "`") => "a string takes double quotes: `\"text\"`",
            ("=" | "(" | "," | "[" | "ret" | "->", "{") => {
                "`dict()` makes a dictionary, which `d.(\"key\") = v` fills; a list stands in `[ ]`"
            }
            (_, ":") if self.in_brackets => SLICE,
            (_, "{" | ":") if in_condition || opener == Some("fr") => {
                "write `tn` here, and close the block with `end`"
            }
            (_, ")" | "]") if !self.in_brackets => {
                "each closing bracket needs an opening one, and blocks inside it need their `end`"
            }
            ("end", _) => "`end` stands alone, whatever it closes",
            (_, "{" | "}" | ":") => {
                "a block starts on the line after `tn`, `el` or `fn f(x)`, and closes with `end`"
            }
            (_, "nt") => "`nt` binds loosely, so here it needs parentheses: `(nt x)`",
            ("pt", _) => "a call takes parentheses: `pt(x)`",
            (number, _)
                if is_adjacent && self.tokens.at(Token::Name) && number.parse::<f64>().is_ok() =>
            {
                "a product needs its sign, as in `2 * x`, and a name starts with a letter"
            }
            _ if self.tokens.at(Token::DotInteger) => "a number starts with a digit: `0.5`",
            (_, text) if self.tokens.at(Token::Stray) && text.starts_with(char::is_alphabetic) => {
                names::SPELLING_RULE
            }
            _ => return None,
        })
    }
}
