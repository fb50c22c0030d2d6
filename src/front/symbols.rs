//! Where a program defines each of its names, for an editor.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Control, Expr, Function, Kind, Name};
use crate::source::Span;

/// How far from its construct's start a name is looked for. The tree has no place for some names.
const REACH: usize = 4096;

/// A program's scopes. The first is the top level, and each comes after the one around it.
pub struct Symbols {
    pub scopes: Vec<Scope>,
}

#[derive(Default)]
pub struct Scope {
    pub parent: Option<usize>,
    /// The place by which the IR knows its function, and all of that function's text.
    pub origin: Span,
    pub extent: Span,
    pub variables: FxHashSet<Name>,
    pub definitions: FxHashMap<Name, Definition>,
}

/// The first place at which a variable gets a value.
#[derive(Clone, Copy)]
pub struct Definition {
    pub span: Span,
    /// The scope of the function that is assigned there, if one is.
    pub function: Option<usize>,
}

impl Symbols {
    pub fn of(program: &Expr, text: &str) -> Symbols {
        let top = Scope { extent: (0..text.len()).into(), ..Scope::default() };
        let mut symbols = Symbols { scopes: vec![top] };
        symbols.gather(program, text, 0);
        symbols
    }

    /// Moves the places that an editor sees to another text.
    pub fn relocate(&mut self, offset: impl Fn(u32) -> u32) {
        for Scope { extent, definitions, .. } in &mut self.scopes {
            for span in definitions.values_mut().map(|found| &mut found.span).chain([extent]) {
                *span = Span { start: offset(span.start), end: offset(span.end) };
            }
        }
    }

    /// The innermost scope at an offset.
    pub fn scope_at(&self, offset: u32) -> usize {
        let holds = |scope: &Scope| (scope.extent.start..=scope.extent.end).contains(&offset);
        self.scopes.iter().rposition(holds).unwrap_or(0)
    }

    /// A scope and those around it, from the innermost.
    pub fn outward(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |&inner| self.scopes[inner].parent)
    }

    /// The scope whose variable a name is, where it stands in some scope.
    pub fn owner(&self, name: &str, scope: usize) -> usize {
        self.outward(scope).find(|&outer| self.scopes[outer].variables.contains(name)).unwrap_or(0)
    }

    fn gather(&mut self, expr: &Expr, text: &str, scope: usize) {
        let extent = &mut self.scopes[scope].extent;
        *extent = extent.to(expr.span);
        match &expr.kind {
            Kind::Function(function) => self.add_function(function, expr.span, text, scope),
            Kind::Assign(name, value) => {
                let function = matches!(value.kind, Kind::Function(_)).then_some(self.scopes.len());
                self.define(name, find_word(text, name, expr.span.start), function, scope);
            }
            Kind::Loop(repetition) => {
                if let Control::Count { variable, .. } | Control::Each { variable, .. } =
                    &repetition.control
                {
                    self.define(variable, find_word(text, variable, expr.span.end), None, scope);
                }
            }
            _ => {}
        }
        expr.for_each_part(&mut |part| self.gather(part, text, scope));
    }

    fn add_function(&mut self, function: &Function, origin: Span, text: &str, parent: usize) {
        let variables = function.parameters.iter().chain(&function.locals).cloned().collect();
        let own = self.scopes.len();
        self.scopes.push(Scope {
            parent: Some(parent),
            origin,
            extent: origin,
            variables,
            ..Scope::default()
        });
        let mut from = origin.end;
        from += text[from as usize..].find('(').unwrap_or(0) as u32;
        for name in &function.parameters {
            let span = find_word(text, name, from);
            from = span.map_or(from, |span| span.end);
            self.define(name, span, None, own);
        }
        self.gather(&function.body, text, own);
        self.scopes[parent].extent = self.scopes[parent].extent.to(self.scopes[own].extent);
    }

    fn define(&mut self, name: &Name, span: Option<Span>, function: Option<usize>, scope: usize) {
        if let Some(span) = span {
            let owner = self.owner(name, scope);
            self.scopes[owner]
                .definitions
                .entry(name.clone())
                .or_insert(Definition { span, function });
        }
    }
}

fn is_in_word(character: char) -> bool {
    unicode_ident::is_xid_continue(character)
}

/// The name or the number that an offset is in, or just after.
pub fn word_at(text: &str, offset: usize) -> Range<usize> {
    let (before, after) = text.split_at(offset);
    before.trim_end_matches(is_in_word).len()
        ..text.len() - after.trim_start_matches(is_in_word).len()
}

fn find_word(text: &str, word: &str, from: u32) -> Option<Span> {
    // A name that a front end has made up has a space.
    let from = (!word.contains(' ')).then_some(from as usize)?;
    let near = text.get(from..text.floor_char_boundary(from + word.len() + REACH))?;
    let is_code =
        |at: usize| near[..at].rsplit('\n').next().is_some_and(|line| !line.contains('#'));
    let starts = near.match_indices(word).map(|(at, _)| at).filter(|&at| is_code(at));
    let mut ranges = starts.map(|at| from + at..from + at + word.len());
    ranges.find(|range| word_at(text, range.start) == *range).map(Span::from)
}
