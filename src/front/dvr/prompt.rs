//! What differs at the prompt: `clr` needs no parentheses, and a loop that is run for its effects
//! does not show a list of `None`.

use dvr_runtime::builtins::{io, lists};
use dvr_runtime::{Tag, TagSet};

use crate::front::tree::{Expr, Kind, Literal, Loop, Name, Step};
use crate::source::Span;

/// Rewrites the statements of an entry. The prompt shows the value of the last.
pub fn adapt(statements: &mut Vec<Expr>) {
    for statement in statements.iter_mut() {
        if let Kind::Literal(Literal::Builtin(_, operation)) = statement.kind
            && std::ptr::eq(operation, &io::CLEAR_SCREEN)
        {
            statement.kind = Kind::Primitive(operation, Vec::new());
        }
    }
    let last = statements.pop().map(shown);
    statements.extend(last);
}

fn shown(statement: Expr) -> Expr {
    let span = statement.span;
    match statement.kind {
        Kind::Loop(it) if it.collects && is_silent(&it.body) => empty_list_or_none(*it, span),
        Kind::Loop(ref it) if it.collects => {
            statement.then(Step::Apply(&lists::UNLESS_ONLY_NONE), span)
        }
        Kind::If { arms, otherwise } => {
            let arms = arms.into_iter().map(|(condition, body)| (condition, shown(body))).collect();
            Kind::If { arms, otherwise: otherwise.map(|body| Box::new(shown(*body))) }.at(span)
        }
        _ => statement,
    }
}

/// Whether an expression surely gives nothing but `None`, alone or in the list of a loop.
fn is_silent(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Literal(Literal::None) | Kind::Break | Kind::Continue => true,
        Kind::Primitive(operation, _) => operation.returns == TagSet::from(Tag::None),
        Kind::Sequence(parts) => parts.last().is_none_or(is_silent),
        Kind::If { arms, otherwise } => {
            arms.iter().map(|(_, body)| body).chain(otherwise.as_deref()).all(is_silent)
        }
        Kind::Loop(it) => is_silent(&it.body),
        _ => false,
    }
}

/// Runs a loop without building its list: it gives `[]` if no iteration finished, and else `None`.
fn empty_list_or_none(it: Loop, span: Span) -> Expr {
    let name = Name::from("finished an iteration");
    let mark = Kind::Assign(name.clone(), Box::new(Literal::Int(1).at(span))).at(span);
    let body = Kind::Sequence(vec![it.body, mark]).at(span);
    let run = Kind::Loop(Box::new(Loop { control: it.control, body, collects: false })).at(span);
    let result = Kind::If {
        arms: vec![(Kind::Read(name.clone()).at(span), Literal::None.at(span))],
        otherwise: Some(Box::new(Kind::List(Vec::new()).at(span))),
    };
    let body = Box::new(Kind::Sequence(vec![run, result.at(span)]).at(span));
    Kind::Let { name, value: Box::new(Literal::Int(0).at(span)), body }.at(span)
}
