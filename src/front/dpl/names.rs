//! What a whole program does with each name, whatever the scope.

use rustc_hash::FxHashMap;

use super::reader::{Datum, Form};
use crate::front::{Context, Purpose};
use crate::source::Span;

/// What a name can hold because some program binds it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    /// Nothing binds it.
    Free,
    /// Only definitions of functions bind it.
    Function,
    Anything,
}

pub struct Names<'s> {
    /// Each name in the program, with the first place where it stands.
    uses: FxHashMap<&'s str, (Binding, Span)>,
    context: &'s Context<'s>,
}

impl<'s> Names<'s> {
    pub fn of(forms: &[Form<'s>], context: &'s Context<'s>) -> Names<'s> {
        let mut names = Names { uses: FxHashMap::default(), context };
        forms.iter().for_each(|form| names.visit(form));
        names
    }

    pub fn binding(&self, name: &str) -> Binding {
        if self.is_global(name) {
            return Binding::Anything;
        }
        self.uses.get(name).map_or(Binding::Free, |(binding, _)| *binding)
    }

    /// Whether reading the name gives a function, unless it fails. At the prompt, a later entry
    /// may bind it to something else.
    pub fn is_always_function(&self, name: &str) -> bool {
        self.context.purpose != Purpose::Prompt && self.binding(name) != Binding::Anything
    }

    /// Whether an earlier program has assigned the name.
    pub fn is_global(&self, name: &str) -> bool {
        (self.context.is_global)(name)
    }

    pub fn first_use(&self, name: &str) -> Option<Span> {
        self.uses.get(name).map(|(_, span)| *span)
    }

    fn visit(&mut self, form: &Form<'s>) {
        let Datum::List(items) = &form.datum else {
            return self.note(form, Binding::Free);
        };
        let header = items.get(1).and_then(Form::items).unwrap_or_default();
        let (functions, variables) = match (form.keyword(), items.as_slice()) {
            (Some("def"), _) if !header.is_empty() => header.split_at(1),
            (Some("def"), [_, _, value]) if value.keyword() == Some("lambda") => {
                (&items[1..2], &[][..])
            }
            (Some("def"), [_, _, _]) => (&[][..], &items[1..2]),
            (Some("lambda"), _) => (&[][..], header),
            (Some("for"), _) if !header.is_empty() => (&[][..], &header[..1]),
            _ => Default::default(),
        };
        functions.iter().for_each(|name| self.note(name, Binding::Function));
        variables.iter().for_each(|name| self.note(name, Binding::Anything));
        items.iter().for_each(|item| self.visit(item));
    }

    fn note(&mut self, form: &Form<'s>, binding: Binding) {
        if let Some(name) = form.name() {
            let (known, _) = self.uses.entry(name).or_insert((binding, form.span));
            *known = binding.max(*known);
        }
    }
}
