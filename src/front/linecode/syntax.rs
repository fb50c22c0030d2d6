//! Reads the line of code, character by character, into commands and values.

use std::ops::Range;

use dashu_int::IBig;
use dvr_runtime::arith::integer;

use super::types::Type;
use crate::front::tree::Literal;
use crate::front::{Highlight, Parsed, SyntaxError, check_nesting, typos};
use crate::source::Span;

const COMMANDS: &str = "wrvscltg";
const VALUE_PREFIXES: &str = "nzudvcst";
const UNARY_OPERATIONS: &str = "_~\\!t";
const BINARY_OPERATIONS: &str = "+-*/^%=<>&|";

pub struct Command {
    /// The command runs only if this is not 0.
    pub condition: Option<Value>,
    pub action: Action,
    /// Its letter.
    pub span: Span,
}

pub enum Action {
    Write(Vec<Value>),
    Read(char),
    Declare(char, Type),
    Set(char, Value),
    Label(Value),
    Goto(Value),
    Debug,
}

pub struct Value {
    pub shape: Shape,
    /// Where its errors point: at an operation's symbol, or at the whole of anything else.
    pub span: Span,
}

pub enum Shape {
    Constant(Literal, Type),
    Variable(char),
    Unary(char, Box<Value>),
    Binary(char, Box<[Value; 2]>),
}

pub struct Reader<'s> {
    /// The source up to the end of the code.
    source: &'s str,
    position: usize,
    /// What has been read, by colour, if anyone wants to know.
    colours: Option<Vec<(Range<usize>, Highlight)>>,
}

impl<'s> Reader<'s> {
    pub fn new(source: &'s str, line: Range<usize>) -> Reader<'s> {
        Reader { source: &source[..line.end], position: line.start, colours: None }
    }

    pub fn commands(&mut self) -> Parsed<Vec<Command>> {
        let mut commands = Vec::new();
        while self.peek().is_some() {
            commands.push(self.command()?);
        }
        Ok(commands)
    }

    /// The value that the whole line spells, if it does.
    pub fn only_value(mut self) -> Option<Value> {
        self.value(0, Span::default()).ok().filter(|_| self.peek().is_none())
    }

    /// The colours of the line, up to its first error.
    pub fn colours(mut self) -> Vec<(Range<usize>, Highlight)> {
        self.colours = Some(Vec::new());
        while self.command().is_ok() {}
        self.colours.unwrap_or_default()
    }

    fn command(&mut self) -> Parsed<Command> {
        let (letter, span) = self.command_letter(None)?;
        if letter != 'c' {
            return Ok(Command { condition: None, action: self.action(letter, span)?, span });
        }
        let condition = Some(self.condition(span)?);
        let (letter, span) = self.command_letter(Some(span))?;
        if letter == 'c' {
            return Err(SyntaxError::new("a `c` cannot run another `c`", span)
                .with_help("join the two conditions with `&`"));
        }
        Ok(Command { condition, action: self.action(letter, span)?, span })
    }

    fn command_letter(&mut self, owner: Option<Span>) -> Parsed<(char, Span)> {
        let Some(letter) = self.peek().filter(|&letter| COMMANDS.contains(letter)) else {
            let help = "the commands are `w`, `r`, `v`, `s`, `c`, `l`, `t` and `g`";
            return Err(self.unexpected("a command", owner, COMMANDS, help));
        };
        let span = self.advance();
        self.colour(span, Highlight::Keyword);
        Ok((letter, span))
    }

    /// A value, or several with `&` or `|` between them.
    fn condition(&mut self, owner: Span) -> Parsed<Value> {
        let (mut condition, mut depth) = (self.value(0, owner)?, 0);
        while let Some(symbol @ ('&' | '|')) = self.peek() {
            let span = self.advance();
            depth += 1;
            check_nesting(depth, span)?;
            let operands = Box::new([condition, self.value(0, span)?]);
            condition = Value { shape: Shape::Binary(symbol, operands), span };
        }
        Ok(condition)
    }

    fn action(&mut self, letter: char, owner: Span) -> Parsed<Action> {
        Ok(match letter {
            'w' => {
                let digits =
                    self.digits("the number of values to write", owner, "as in `w2n1sl`")?;
                let count = digits.parse().unwrap_or(usize::MAX);
                let owner = owner.to(self.span_from(self.position - 1));
                Action::Write((0..count).map(|_| self.value(0, owner)).collect::<Parsed<_>>()?)
            }
            'r' => Action::Read(self.name(owner)?),
            'v' => Action::Declare(self.name(owner)?, self.declared_type(owner)?),
            's' => Action::Set(self.name(owner)?, self.value(0, owner)?),
            'l' => Action::Label(self.value(0, owner)?),
            't' => Action::Goto(self.value(0, owner)?),
            _ => Action::Debug,
        })
    }

    fn name(&mut self, owner: Span) -> Parsed<char> {
        self.character("a variable's name", owner, "a name is any one character but a space")
    }

    fn declared_type(&mut self, owner: Span) -> Parsed<Type> {
        let declared = self.peek().and_then(Type::of_letter).ok_or_else(|| {
            let help = "the types are `n`, `u`, `d`, `c` and `t`";
            self.unexpected("a type", Some(owner), Type::LETTERS, help)
        })?;
        self.advance();
        Ok(declared)
    }

    /// `owner` is the command or the operation that needs the value.
    fn value(&mut self, depth: usize, owner: Span) -> Parsed<Value> {
        let is_known = |&first: &char| {
            [VALUE_PREFIXES, UNARY_OPERATIONS, BINARY_OPERATIONS]
                .iter()
                .any(|it| it.contains(first))
        };
        let Some(first) = self.peek().filter(is_known) else {
            let help = "a value is an operation, or has a prefix, as in `n12`, `vk` and `ca`";
            return Err(self.unexpected("a value", Some(owner), VALUE_PREFIXES, help));
        };
        let span = self.advance();
        let mut operand =
            || check_nesting(depth + 1, span).and_then(|()| self.value(depth + 1, span));
        if UNARY_OPERATIONS.contains(first) {
            return Ok(Value { shape: Shape::Unary(first, Box::new(operand()?)), span });
        }
        if BINARY_OPERATIONS.contains(first) {
            return Ok(Value {
                shape: Shape::Binary(first, Box::new([operand()?, operand()?])),
                span,
            });
        }
        let shape = match first {
            'v' => Shape::Variable(self.name(span)?),
            _ => self.constant(first, span)?,
        };
        Ok(Value { shape, span: self.span_from(span.start as usize) })
    }

    fn constant(&mut self, prefix: char, owner: Span) -> Parsed<Shape> {
        let character = |it: char| Literal::Text(String::from(it).into());
        let (literal, of_type) = match prefix {
            'n' => (Literal::integer(self.integer(owner)?), Type::Integer),
            'z' => (Literal::integer(-self.integer(owner)?), Type::Integer),
            'u' => (Literal::integer(self.integer(owner)?), Type::Unsigned),
            'd' => (Literal::Float(self.decimal(owner)?), Type::Decimal),
            'c' => {
                let help = "`ss` is a space, and `sl` a line end";
                (character(self.character("a character", owner, help)?), Type::Character)
            }
            _ => {
                let letter = self.one_of("sl", owner, "`ss` is a space, and `sl` a line end")?;
                (character(if letter == 's' { ' ' } else { '\n' }), Type::Character)
            }
        };
        let colour = if of_type.is_number() { Highlight::Number } else { Highlight::Text };
        self.colour(self.span_from(owner.start as usize), colour);
        Ok(Shape::Constant(literal, of_type))
    }

    fn integer(&mut self, owner: Span) -> Parsed<IBig> {
        let digits = self.digits("digits", owner, "`n12` is 12, and `z12` is -12")?;
        integer::parse(digits).ok().flatten().ok_or_else(|| {
            let span = self.span_from(owner.start as usize);
            SyntaxError::new("this integer passes the limit of 2^24 bits", span)
        })
    }

    fn decimal(&mut self, owner: Span) -> Parsed<f64> {
        const HELP: &str = "`d12n5` is 12.5, and `d12z5` is -12.5";
        let whole = self.digits("digits", owner, HELP)?;
        let sign = if self.one_of("nz", owner, HELP)? == 'z' { "-" } else { "" };
        let spelling = format!("{sign}{whole}.{}", self.digits("digits", owner, HELP)?);
        spelling.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| {
            let span = self.span_from(owner.start as usize);
            SyntaxError::new("this number is too large for a float", span)
        })
    }

    fn digits(&mut self, wanted: &str, owner: Span, help: &str) -> Parsed<&'s str> {
        let rest = &self.source[self.position..];
        let count = rest.bytes().take_while(u8::is_ascii_digit).count();
        if count == 0 {
            return Err(self.unexpected(wanted, Some(owner), "", help));
        }
        self.position += count;
        Ok(&rest[..count])
    }

    /// Reads one of two letters.
    fn one_of(&mut self, letters: &str, owner: Span, help: &str) -> Parsed<char> {
        let letter = self.peek().filter(|&letter| letters.contains(letter)).ok_or_else(|| {
            let wanted = format!("`{}` or `{}`", &letters[..1], &letters[1..]);
            self.unexpected(&wanted, Some(owner), letters, help)
        })?;
        self.advance();
        Ok(letter)
    }

    /// Reads any character but a space.
    fn character(&mut self, wanted: &str, owner: Span, help: &str) -> Parsed<char> {
        let character = self.peek().filter(|character| !character.is_whitespace());
        let character = character.ok_or_else(|| self.unexpected(wanted, Some(owner), "", help))?;
        self.advance();
        Ok(character)
    }

    /// The error at the next character, where one of `letters` would have done.
    fn unexpected(
        &self,
        wanted: &str,
        owner: Option<Span>,
        letters: &str,
        help: &str,
    ) -> Box<SyntaxError> {
        let next = self.peek();
        let span = Span::from(self.position..self.position + next.map_or(0, char::len_utf8));
        let found = next.map_or_else(|| "the end of the line".to_owned(), typos::describe);
        let error = SyntaxError::new(format!("expected {wanted}, but found {found}"), span);
        let error = match next {
            Some(next) if next.is_whitespace() => {
                return SyntaxError::new("the code cannot hold a space", span)
                    .with_help("`ss` is the space character, and comments go on the lines below");
            }
            Some(next) if let Some(error) = typos::look_alike(next, span) => return error,
            Some(next) if letters.contains(next.to_ascii_lowercase()) => {
                let lower = next.to_ascii_lowercase();
                error.with_help(format!("keywords are lower case: write `{lower}`, not `{next}`"))
            }
            Some('.') => error.with_help("write a decimal number such as 12.5 as `d12n5`"),
            _ => error.with_help(help),
        };
        match owner {
            Some(owner) => {
                let label = format!("this {} needs it", typos::quote(&self.source[owner.range()]));
                error.with_related(owner, label)
            }
            None => error,
        }
    }

    fn peek(&self) -> Option<char> {
        self.source[self.position..].chars().next()
    }

    /// Moves past the next character, and gives its place.
    fn advance(&mut self) -> Span {
        let start = self.position;
        self.position += self.peek().map_or(0, char::len_utf8);
        self.span_from(start)
    }

    fn span_from(&self, start: usize) -> Span {
        Span::from(start..self.position)
    }

    fn colour(&mut self, span: Span, colour: Highlight) {
        if let Some(colours) = &mut self.colours {
            colours.push((span.range(), colour));
        }
    }
}
