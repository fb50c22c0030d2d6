//! Guesses what a user meant: a name for a misspelled one, a language for a file.

use rustc_hash::FxHashSet;

use super::Language;
use crate::front::tree::{Control, Expr, Kind, Literal};
use crate::front::{Context, FrontEnd, Highlight, Purpose};

/// A name longer than this is no slip of the finger.
const LONGEST_NAME: usize = 100;

/// The candidate that is nearest to `name`, if one is near. Of equally near ones, the first.
pub fn nearest_name<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    if length > LONGEST_NAME {
        return None;
    }
    // Every name of one letter is one edit from every other, so only its case may differ.
    let most_edits = if length == 1 { 0 } else { (length / 3).max(1) };
    let lower = name.to_lowercase();
    candidates
        .filter(|&candidate| candidate != name && candidate.len() <= 4 * LONGEST_NAME)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(edits, _)| edits <= most_edits)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, candidate)| candidate)
}

/// A language other than `failed` in which `text` is a likely program.
///
/// Parsing is not enough: one language takes nearly any text as a comment, another as a row of
/// bare words, and all take a call of a function that only `failed` has. It needs the engine's
/// stack.
pub fn other_language(text: &str, failed: Language) -> Option<Language> {
    let context = Context { purpose: Purpose::Program, is_global: &|_| false };
    Language::all().filter(|&language| language != failed).find(|Language(front_end)| {
        let is_likely = |program: Expr| {
            let is_foreign = |name| predefines(failed.0, name) && !predefines(front_end, name);
            !has_idle_statement(&program, text) && !Names::of(&program).unbound().any(is_foreign)
        };
        (front_end.parse)(text, &context).is_ok_and(is_likely)
            && (front_end.highlight)(text).iter().any(|&(_, part)| part != Highlight::Comment)
    })
}

/// Whether a name or a literal stands by itself before the last statement, where it does nothing.
fn has_idle_statement(program: &Expr, text: &str) -> bool {
    let Kind::Sequence(statements) = &program.kind else { return false };
    statements.iter().rev().skip(1).any(|statement| match statement.kind {
        Kind::Read(_) | Kind::Literal(Literal::Text(_)) => true,
        // A front end may leave a number of its own making here.
        Kind::Literal(Literal::Int(number)) => text[statement.span.range()].parse() == Ok(number),
        _ => false,
    })
}

fn predefines(front_end: &FrontEnd, name: &str) -> bool {
    front_end.keywords.contains(&name) || front_end.builtins.iter().any(|it| it.0 == name)
}

/// The names that a program reads and those that it binds, in any scope.
#[derive(Default)]
struct Names<'a> {
    read: FxHashSet<&'a str>,
    bound: FxHashSet<&'a str>,
}

impl<'a> Names<'a> {
    fn of(program: &'a Expr) -> Names<'a> {
        let mut names = Names::default();
        names.gather(program);
        names
    }

    fn unbound(&self) -> impl Iterator<Item = &'a str> {
        self.read.difference(&self.bound).copied()
    }

    fn gather(&mut self, expr: &'a Expr) {
        match &expr.kind {
            Kind::Read(name) | Kind::Peek(name) => _ = self.read.insert(name),
            Kind::Assign(name, _) | Kind::Let { name, .. } => _ = self.bound.insert(name),
            Kind::Loop(it) => {
                if let Control::Count { variable, .. } = &it.control {
                    self.bound.insert(variable);
                }
            }
            Kind::Function(function) => {
                self.bound.extend(function.parameters.iter().map(|name| &**name));
                self.gather(&function.body);
            }
            _ => {}
        }
        expr.for_each_part(&mut |part| self.gather(part));
    }
}
