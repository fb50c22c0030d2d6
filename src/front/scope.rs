//! The two rules by which languages decide which of a function's names are local.
//!
//! Each fills in [`Function::locals`] throughout a program. Any other name is the variable of the
//! nearest enclosing function that has it, or else a global.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Control, Expr, Function, Kind, Name};

/// Makes every name that a function assigns local to it.
pub fn declare_by_assignment(program: &mut Expr) {
    Walk::new(&|_| false, false).expression(program);
}

/// Makes a name that a function assigns local to it, unless an outer scope assigns it above the
/// function or the function reads it first. `is_global` says what earlier programs assigned.
pub fn declare_by_first_use(program: &mut Expr, is_global: &dyn Fn(&str) -> bool) {
    Walk::new(is_global, true).expression(program);
}

#[derive(Default)]
struct Scope {
    /// The names that are decided: the parameters, and those met so far.
    decided: FxHashSet<Name>,
    assigned: FxHashSet<Name>,
    locals: Vec<Name>,
}

struct Walk<'a> {
    is_global: &'a dyn Fn(&str) -> bool,
    first_use_decides: bool,
    /// The program's scope, then those of the functions that the walk is in.
    scopes: Vec<Scope>,
    /// For each name that a `Let` binds here, the depth of each scope that does so.
    lets: FxHashMap<Name, Vec<usize>>,
}

impl<'a> Walk<'a> {
    fn new(is_global: &'a dyn Fn(&str) -> bool, first_use_decides: bool) -> Walk<'a> {
        Walk {
            is_global,
            first_use_decides,
            scopes: vec![Scope::default()],
            lets: FxHashMap::default(),
        }
    }

    fn expression(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            Kind::Function(function) => self.function(function),
            Kind::Read(name) | Kind::Peek(name) if self.first_use_decides => {
                self.scope().decided.insert(name.clone());
            }
            // A function's own name counts as assigned above its body, which may call it.
            Kind::Assign(name, value) if matches!(value.kind, Kind::Function(_)) => {
                self.assign(name);
                self.expression(value);
            }
            Kind::Assign(name, value) => {
                self.expression(value);
                self.assign(name);
            }
            Kind::Let { name, value, body } => {
                self.expression(value);
                self.lets.entry(name.clone()).or_default().push(self.scopes.len());
                self.expression(body);
                self.lets.entry(name.clone()).or_default().pop();
            }
            Kind::Loop(it) => match &mut it.control {
                Control::Count { variable, start, end, step } => {
                    [start, end, step].into_iter().for_each(|part| self.expression(part));
                    self.assign(variable);
                    self.expression(&mut it.body);
                }
                Control::Each { variable, sequence } => {
                    self.expression(sequence);
                    self.assign(variable);
                    self.expression(&mut it.body);
                }
                _ => expr.for_each_part_mut(&mut |part| self.expression(part)),
            },
            _ => expr.for_each_part_mut(&mut |part| self.expression(part)),
        }
    }

    fn function(&mut self, function: &mut Function) {
        let parameters: FxHashSet<Name> = function.parameters.iter().cloned().collect();
        self.scopes.push(Scope {
            decided: parameters.clone(),
            assigned: parameters,
            locals: Vec::new(),
        });
        self.expression(&mut function.body);
        function.locals = std::mem::take(&mut self.scope().locals);
        self.scopes.pop();
    }

    fn assign(&mut self, name: &Name) {
        if self.lets.get(name).and_then(|depths| depths.last()) == Some(&self.scopes.len()) {
            return;
        }
        if self.scope().decided.insert(name.clone()) {
            let is_outer = self.first_use_decides
                && (self.scopes.iter().any(|scope| scope.assigned.contains(name))
                    || (self.is_global)(name));
            if !is_outer {
                self.scope().locals.push(name.clone());
            }
        }
        self.scope().assigned.insert(name.clone());
    }

    fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the program's scope is never left")
    }
}
