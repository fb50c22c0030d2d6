//! Parsing statements and the blocks that they make.

use rustc_hash::FxHashSet;

use super::{Construct, Parser};
use crate::front::tree::Name;
use crate::front::virth::ast::{
    Expr, ExprKind, For, ForStep, Function, SetElement, Statement, StatementKind,
};
use crate::front::virth::lexer::{Keyword, Token};
use crate::front::virth::{library, wirth};
use crate::front::{Parsed, Purpose, SyntaxError, typos};
use crate::source::Span;

impl Parser<'_> {
    pub(super) fn top_level(&mut self) -> Parsed<Vec<Statement>> {
        let statements = self.statements()?;
        let opener = match self.tokens.peek() {
            Token::EndOfSource => return Ok(statements),
            Token::Keyword(Keyword::Next) => "`for` or `while`",
            Token::Keyword(Keyword::Until) => "`do`",
            Token::Keyword(Keyword::End) => "`function`",
            _ => "`if`",
        };
        let message = format!("this `{}` has no {opener} before it", self.tokens.text());
        Err(SyntaxError::new(message, self.tokens.span()))
    }

    /// The statements up to a token that ends a block.
    fn statements(&mut self) -> Parsed<Vec<Statement>> {
        use Keyword::{Else, ElseIf, End, EndIf, Next, Until};
        let mut statements = Vec::new();
        loop {
            let start = self.tokens.span();
            let kind = match self.tokens.peek() {
                Token::Keyword(keyword) if self.tokens.peek_second() == Token::Assign => {
                    return Err(self.keyword_as_name(keyword, "a statement"));
                }
                Token::EndOfSource | Token::Keyword(Else | ElseIf | End | EndIf | Next | Until) => {
                    return Ok(statements);
                }
                Token::Comma if statements.last().is_some_and(is_assignment) => {
                    self.tokens.advance();
                    let start = self.tokens.span();
                    let kind = self.minding_wirth(Self::later_assignment)?;
                    statements.push(self.since(start, kind));
                    continue;
                }
                Token::Keyword(Keyword::Print) => self.print()?,
                Token::Keyword(Keyword::Break) => self.break_statement()?,
                Token::Keyword(Keyword::Return) => self.return_statement()?,
                Token::Keyword(Keyword::If) => self.nested(Construct::If, Self::if_statement)?,
                Token::Keyword(Keyword::For) => self.nested(Construct::Loop, Self::for_loop)?,
                Token::Keyword(Keyword::While) => self.nested(Construct::Loop, Self::while_loop)?,
                Token::Keyword(Keyword::Do) => self.nested(Construct::Loop, Self::do_loop)?,
                Token::Keyword(Keyword::Function) => {
                    self.nested(Construct::Function, Self::function)?
                }
                _ if self.at_value() => self.minding_wirth(Self::assignment_or_call)?,
                _ => return Err(self.tokens.unexpected("a statement")),
            };
            statements.push(self.since(start, kind));
        }
    }

    fn since(&self, start: Span, kind: StatementKind) -> Statement {
        Statement { kind, span: start.to(self.tokens.previous()) }
    }

    /// Statements that may not run, or not to their end.
    fn block(&mut self) -> Parsed<Vec<Statement>> {
        let count = self.surely_set.in_order.len();
        let statements = self.statements()?;
        self.surely_set.truncate(count);
        Ok(statements)
    }

    fn loop_body(&mut self, closer: Keyword, opener: Span) -> Parsed<Vec<Statement>> {
        let was_in_loop = std::mem::replace(&mut self.is_in_loop, true);
        let body = self.block()?;
        self.is_in_loop = was_in_loop;
        self.close(closer, opener)?;
        Ok(body)
    }

    fn close(&mut self, closer: Keyword, opener: Span) -> Parsed<()> {
        if self.eat(closer) {
            return Ok(());
        }
        let wanted = typos::quote(closer.spelling());
        let help = format!("`{}` ends with {wanted}", self.tokens.text_at(opener));
        Err(self.tokens.unclosed(&wanted, opener).with_help(help))
    }

    fn eat(&mut self, keyword: Keyword) -> bool {
        self.tokens.eat(Token::Keyword(keyword))
    }

    /// Whether a value follows `print` or `return`. It has to start on the same line.
    fn has_operand(&self) -> bool {
        self.is_on_same_line() && self.at_value()
    }

    fn print(&mut self) -> Parsed<StatementKind> {
        self.tokens.advance();
        let mut values = Vec::new();
        if self.tokens.at(Token::OpenParen) && self.tokens.peek_second() == Token::CloseParen {
            return Err(SyntaxError::new("these parentheses are empty", self.tokens.span())
                .with_help("`print` by itself prints an empty line"));
        }
        let mut has_more = self.has_operand();
        while has_more {
            values.push(self.value()?);
            has_more = self.tokens.eat(Token::Comma);
        }
        Ok(StatementKind::Print(values))
    }

    fn break_statement(&mut self) -> Parsed<StatementKind> {
        let span = self.tokens.advance();
        if !self.is_in_loop {
            return Err(SyntaxError::new("this `break` is not in a loop", span));
        }
        Ok(StatementKind::Break)
    }

    fn return_statement(&mut self) -> Parsed<StatementKind> {
        let span = self.tokens.advance();
        if !self.is_in_function {
            return Err(SyntaxError::new("this `return` is not in a function", span));
        }
        Ok(StatementKind::Return(self.has_operand().then(|| self.value()).transpose()?))
    }

    /// Parses a statement, and explains its failure if it starts as an assignment of Wirth does.
    fn minding_wirth(
        &mut self,
        parse: fn(&mut Self) -> Parsed<StatementKind>,
    ) -> Parsed<StatementKind> {
        let start = self.tokens.clone();
        parse(self).map_err(|error| {
            if wirth::starts_assignment(start) { error.with_help(wirth::FOR_ARROW) } else { error }
        })
    }

    /// An assignment after a comma.
    fn later_assignment(&mut self) -> Parsed<StatementKind> {
        let target = self.value()?;
        self.assignment(target)
    }

    /// Whether this is `x <- 1` with an `x` that has no value, which fails as a comparison too.
    fn at_arrow_from_unknown_name(&self) -> bool {
        let name = self.tokens.text();
        !self.nesting.is_inside_any()
            && !self.names.contains(name)
            && !(self.context.is_global)(name)
            && wirth::starts_assignment(self.tokens.clone())
    }

    fn assignment_or_call(&mut self) -> Parsed<StatementKind> {
        let wants_value =
            self.context.purpose != Purpose::Program && !self.at_arrow_from_unknown_name();
        let follows_next = self.tokens.text_at(self.tokens.previous()) == "next";
        let follows_next = follows_next && self.is_on_same_line();
        let expr = self.value()?;
        if self.tokens.at(Token::Assign) {
            return self.assignment(expr);
        }
        let may_be_result = wants_value && !self.is_on_same_line();
        if may_be_result || matches!(expr.kind, ExprKind::Call(..)) {
            return Ok(StatementKind::Evaluate(expr));
        }
        if self.tokens.at(Token::Stray) {
            return Err(self.tokens.unexpected("`=`"));
        }
        let text = typos::quote(self.tokens.text_at(expr.span));
        let error = SyntaxError::new(format!("expected a statement, but found {text}"), expr.span);
        Err(match expr.kind {
            ExprKind::Variable(_) if follows_next => error.with_help("`next` takes no name"),
            ExprKind::Variable(_) => error,
            _ if self.tokens.text_at(expr.span).contains("==") => {
                error.with_help("`==` compares, and `=` assigns")
            }
            _ => error,
        })
    }

    fn assignment(&mut self, target: Expr) -> Parsed<StatementKind> {
        self.tokens.expect(Token::Assign, "`=`")?;
        let (base, mut path) = match target.kind {
            ExprKind::Index(base, indexes) => (base.kind, indexes),
            other => (other, Vec::new()),
        };
        let ExprKind::Variable(variable) = base else {
            return Err(SyntaxError::new(
                "only a variable or an element can be assigned",
                target.span,
            ));
        };
        let value = self.value()?;
        let name = variable.name.clone();
        let Some(index) = path.pop() else {
            self.note_assignment(&name);
            return Ok(StatementKind::Assign(variable, value));
        };
        let it = SetElement { variable, path, index, value };
        if it.may_create() {
            self.note_assignment(&name);
        }
        Ok(StatementKind::SetElement(it.into()))
    }

    fn if_statement(&mut self, opener: Span) -> Parsed<StatementKind> {
        let mut arms = vec![(self.value()?, self.block()?)];
        while self.eat(Keyword::ElseIf) {
            arms.push((self.value()?, self.block()?));
        }
        let has_else = self.eat(Keyword::Else);
        let has_else_if = self.tokens.at(Token::Keyword(Keyword::If)) && self.is_on_same_line();
        let otherwise = if has_else { self.block()? } else { Vec::new() };
        match self.close(Keyword::EndIf, opener) {
            Ok(()) => Ok(StatementKind::If { arms, otherwise }),
            Err(error) if has_else_if => {
                Err(error.with_help("write `elseif`: `else if` opens a second `if`"))
            }
            Err(error) => Err(error),
        }
    }

    fn for_loop(&mut self, opener: Span) -> Parsed<StatementKind> {
        let counter = self.variable("the counter's name")?;
        self.tokens.expect(Token::Assign, "`=`")?;
        let start = self.value()?;
        self.note_assignment(&counter.name);
        self.tokens.expect(Token::Keyword(Keyword::To), "`to`")?;
        let end = self.value()?;
        let step = match self.eat(Keyword::Step).then(|| self.value()).transpose()? {
            None => ForStep::Fixed(1.0),
            Some(Expr { kind: ExprKind::Number(step), .. }) if step != 0.0 => ForStep::Fixed(step),
            Some(step) => ForStep::Computed(step),
        };
        let body = self.loop_body(Keyword::Next, opener)?;
        Ok(StatementKind::For(For { counter, start, end, step, body }.into()))
    }

    fn while_loop(&mut self, opener: Span) -> Parsed<StatementKind> {
        Ok(StatementKind::While(self.value()?, self.loop_body(Keyword::Next, opener)?))
    }

    fn do_loop(&mut self, opener: Span) -> Parsed<StatementKind> {
        Ok(StatementKind::DoUntil(self.loop_body(Keyword::Until, opener)?, self.value()?))
    }

    fn function(&mut self, opener: Span) -> Parsed<StatementKind> {
        let name = self.variable("the function's name")?;
        if !self.is_in_function && library::find(&name.name).is_some() {
            self.program.replaced_names.insert(name.name.clone());
        }
        self.note_assignment(&name.name);
        let (count, outside) =
            (self.surely_set.in_order.len(), (self.is_in_loop, self.is_in_function));
        (self.is_in_loop, self.is_in_function) = (false, true);
        let (parameters, body) = (self.parameters()?, self.statements()?);
        (self.is_in_loop, self.is_in_function) = outside;
        self.surely_set.truncate(count);
        self.close(Keyword::End, opener)?;
        Ok(StatementKind::Function(Function { name, parameters, body }.into()))
    }

    fn parameters(&mut self) -> Parsed<Vec<Name>> {
        let opener = self.tokens.expect(Token::OpenParen, "`(`")?;
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        while !self.tokens.at(Token::CloseParen) {
            let parameter = self.variable("a parameter's name")?;
            if !seen.insert(parameter.name.clone()) {
                let message = format!("there is already a parameter `{}`", parameter.name);
                return Err(SyntaxError::new(message, parameter.span));
            }
            self.note_assignment(&parameter.name);
            names.push(parameter.name);
            if !self.tokens.eat(Token::Comma) {
                break;
            }
        }
        self.tokens.expect_closing(Token::CloseParen, "`,` or `)`", opener)?;
        Ok(names)
    }
}

fn is_assignment(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Assign(..) | StatementKind::SetElement(_))
}
