//! Which variable each name means, and what JavaScript calls it.
//!
//! The locals come from the shared tree, so that a translation has the scopes of a run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::support;
use crate::front::tree::{self, Kind, Name};
use crate::front::virth::ast::Function;

/// JavaScript's reserved words, and the globals that a translation spells out.
const RESERVED: &str = "arguments await case catch class const continue debugger default delete \
    enum eval export extends false finally implements import in instanceof interface let new null \
    package private protected public static super switch this throw true try typeof var void with \
    yield undefined Boolean Infinity Math";

/// The program, or a function, which the place of its name identifies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scope {
    Program,
    Function(u32),
}

impl Scope {
    pub fn of(function: &Function) -> Scope {
        Scope::Function(function.name.span.start)
    }
}

/// A variable: the scope that owns it, and its name there.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Slot {
    pub scope: Scope,
    pub name: Name,
}

/// For each function, the scope around it and its own names.
#[derive(Default)]
pub struct Variables(FxHashMap<Scope, (Scope, FxHashSet<Name>)>);

impl Variables {
    pub fn of(program: &tree::Expr) -> Variables {
        let mut variables = Variables::default();
        variables.gather(program, Scope::Program);
        variables
    }

    fn gather(&mut self, expr: &tree::Expr, scope: Scope) {
        let Kind::Function(function) = &expr.kind else {
            return expr.for_each_part(&mut |part| self.gather(part, scope));
        };
        let inner = Scope::Function(expr.span.start);
        let names = function.parameters.iter().chain(&function.locals).cloned().collect();
        self.0.insert(inner, (scope, names));
        self.gather(&function.body, inner);
    }

    /// The variable that a name means in a scope.
    pub fn resolve(&self, mut scope: Scope, name: &Name) -> Slot {
        while let Some((outer, _)) = self.0.get(&scope).filter(|(_, own)| !own.contains(name)) {
            scope = *outer;
        }
        Slot { scope, name: name.clone() }
    }

    /// The variable of the same name that this one hides.
    pub fn hidden_by(&self, slot: &Slot) -> Option<Slot> {
        self.0.get(&slot.scope).map(|(outer, _)| self.resolve(*outer, &slot.name))
    }
}

/// Whether a variable cannot keep this name. It then gains a `$`, which no Virth name has.
pub fn is_taken(name: &str) -> bool {
    RESERVED.split(' ').any(|word| word == name) || support::defines(name)
}
