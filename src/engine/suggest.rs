//! Guesses what a user meant: a name for a misspelled one, a language for a file.

use rustc_hash::FxHashSet;

use super::Language;
use super::well_known::is_well_known;
use crate::front::tree::{Control, Expr, Kind, Literal, Step};
use crate::front::{Context, FrontEnd, Highlight, Purpose};
use crate::source::Span;

/// A name longer than this is no slip of the finger.
const LONGEST_NAME: usize = 100;

/// The name that an undefined one is a typo of, if any.
///
/// A function that is well known elsewhere is no typo, unless in its case. A variable may have such
/// a name too, and then be a typo of another, but not of one that the language has.
pub fn intended_name<'a>(
    name: &str,
    is_called: bool,
    language: Language,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let is_known = is_well_known(name);
    let may_be_meant = |candidate: &&str| {
        !is_known
            || candidate.eq_ignore_ascii_case(name)
            || !is_called && !predefines(language.0, candidate)
    };
    nearest_name(name, candidates.filter(may_be_meant))
}

/// Whether the name at a place looks like a call: `f(x)`, or `(f x)`.
pub fn is_call(text: &str, name: Span) -> bool {
    let opens_form = |before: &str| !before.ends_with(char::is_alphanumeric);
    text.get(name.end as usize..)
        .is_some_and(|after| after.trim_start_matches(' ').starts_with('('))
        || text
            .get(..name.start as usize)
            .and_then(|it| it.strip_suffix('('))
            .is_some_and(opens_form)
}

/// The candidate that is nearest to `name`, if one is near. Of equally near ones, the first.
fn nearest_name<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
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
            let (names, parts) = (Names::of(&program), (front_end.highlight)(text));
            let is_known = |name| predefines(failed.0, name);
            let has_nothing_of_its_own = names.unbound().next().is_some()
                && names.unbound().all(is_known)
                && parts.iter().all(|&(_, part)| part != Highlight::Keyword);
            !has_idle_statement(&program, text)
                && !has_nothing_of_its_own
                && !names.unbound().any(|name| is_known(name) && !predefines(front_end, name))
                && parts.iter().any(|&(_, part)| part != Highlight::Comment)
        };
        (front_end.parse)(text, &context).is_ok_and(is_likely)
    })
}

/// Whether a statement does nothing: a name or a literal before the last one, or a comparison,
/// which is how `x <- 1` parses.
fn has_idle_statement(program: &Expr, text: &str) -> bool {
    let Kind::Sequence(statements) = &program.kind else { return is_comparison(program) };
    statements.iter().any(is_comparison)
        || statements.iter().rev().skip(1).any(|statement| match statement.kind {
            Kind::Read(_) | Kind::Literal(Literal::Text(_)) => true,
            // A front end may leave a number of its own making here.
            Kind::Literal(Literal::Int(number)) => {
                text[statement.span.range()].parse() == Ok(number)
            }
            _ => false,
        })
}

fn is_comparison(expr: &Expr) -> bool {
    let Kind::Chain(_, links) = &expr.kind else { return false };
    links.last().is_some_and(|link| matches!(link.step, Step::Compare(..)))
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
                if let Control::Count { variable, .. } | Control::Each { variable, .. } =
                    &it.control
                {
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
