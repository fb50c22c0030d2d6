//! Finds a function that reads an outer variable and then assigns its name. That makes a local, and
//! the outer variable keeps its value:
//!
//! ```text
//! state = 1
//! fn next()
//!     state = state * 5 % 97      each call gives 5
//!     ret state
//! end
//! ```

use dvr_runtime::{Arith, Fault, Tag, TagSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Subject, Warning};
use crate::front::tree::{Control, Expr, Function, Kind, Name, Step};
use crate::ir::{Inst, Site};
use crate::source::Span;

pub fn lost_updates(subject: &Subject) -> Vec<Warning> {
    if !subject.front_end.reads_fall_outward {
        return Vec::new();
    }
    let changes_list = |&(site, inst): &(Site, &Inst)| {
        matches!(inst, Inst::Arith { op: Arith::Add | Arith::Sub, .. })
            && subject.types.first_operand(site).tags.contains(Tag::List)
    };
    let in_place =
        subject.insts().filter(changes_list).map(|(site, _)| subject.span(site)).collect();
    let mut walk = Walk { subject, in_place, scopes: Vec::new(), warnings: Vec::new() };
    walk.expression(subject.tree, Standing::Always);
    walk.warnings
}

/// What a function has done with a local so far, in the order of the text.
#[derive(Clone, Copy, PartialEq)]
enum Local {
    Unmet,
    /// It has been read with no value, and so the outer variable has.
    ReadFirst(Standing),
    Settled,
}

/// Where an expression stands in its function.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Always,
    InLoop,
    /// It may first run in a later iteration, when the text below it has run.
    InBranchOfLoop,
}

struct Walk<'a> {
    subject: &'a Subject<'a>,
    /// The operators that may change their list, for which the name need not be assigned.
    in_place: FxHashSet<Span>,
    /// The variables of the functions that the walk is in.
    scopes: Vec<FxHashMap<Name, Local>>,
    warnings: Vec<Warning>,
}

impl Walk<'_> {
    fn expression(&mut self, expr: &Expr, standing: Standing) {
        match &expr.kind {
            Kind::Function(function) => self.function(function),
            Kind::Read(name) if self.local(name) == Local::Unmet => {
                self.set(name, Local::ReadFirst(standing))
            }
            Kind::Assign(name, value) => self.assignment(name, value, expr.span, standing),
            // `area = area(r)` calls the outer function, and keeps its result.
            Kind::Chain(first, links)
                if matches!(first.kind, Kind::Read(_))
                    && links.first().is_some_and(|link| matches!(link.step, Step::Call(_))) =>
            {
                expr.for_each_part(&mut |part| {
                    if !std::ptr::eq(part, &**first) {
                        self.expression(part, standing);
                    }
                });
            }
            Kind::If { arms, .. } if standing == Standing::InLoop => {
                expr.for_each_part(&mut |part| {
                    let is_test = arms.first().is_some_and(|(test, _)| std::ptr::eq(part, test));
                    self.expression(
                        part,
                        if is_test { standing } else { Standing::InBranchOfLoop },
                    );
                });
            }
            Kind::Loop(repetition) => {
                if let Control::Count { variable, .. } | Control::Each { variable, .. } =
                    &repetition.control
                {
                    self.set(variable, Local::Settled);
                }
                let inside = if standing == Standing::Always { Standing::InLoop } else { standing };
                expr.for_each_part(&mut |part| self.expression(part, inside));
            }
            _ => expr.for_each_part(&mut |part| self.expression(part, standing)),
        }
    }

    fn function(&mut self, function: &Function) {
        let parameters = function.parameters.iter().map(|name| (name.clone(), Local::Settled));
        let locals = function.locals.iter().map(|name| (name.clone(), Local::Unmet));
        self.scopes.push(parameters.chain(locals).collect());
        self.expression(&function.body, Standing::Always);
        self.scopes.pop();
    }

    fn assignment(&mut self, name: &Name, value: &Expr, span: Span, standing: Standing) {
        let was_unmet = self.local(name) == Local::Unmet;
        self.expression(value, standing);
        let is_itself = |expr: &Expr| matches!(&expr.kind, Kind::Read(read) if read == name);
        let keeps_value = match &value.kind {
            Kind::Chain(first, links) => {
                is_itself(first) && links.iter().all(|link| self.in_place.contains(&link.span))
            }
            _ => is_itself(value),
        };
        if let Local::ReadFirst(first) = self.local(name)
            && (was_unmet || first != Standing::InBranchOfLoop)
            && !keeps_value
            && let Some(outer) = self.outer_variable(name)
        {
            let message = format!("this assigns a local `{name}`, so {outer} keeps its value");
            let help = "a function cannot assign an outer variable: return the new value, \
                or keep it in a list and assign that element";
            let help = format!(
                "{help}\nif a local is what you want, first assign it as it is: `{name} = {name}`"
            );
            let fault = Fault::with_help(message, help);
            self.warnings.push(Warning { span, fault, site: None, related: None });
        }
        self.set(name, Local::Settled);
    }

    /// What to call the variable of this name outside the current function, if there is one.
    fn outer_variable(&self, name: &Name) -> Option<&'static str> {
        let program = self.subject.program;
        if self.scopes.iter().rev().skip(1).any(|scope| scope.contains_key(name)) {
            return Some("that of the function around it");
        }
        let (global, functions) =
            (program.find_global(name)?, TagSet::of(&[Tag::Closure, Tag::Builtin]));
        let holds_data = !self.subject.types.global(global).values().is_within(functions);
        (program.usage(global).writes > 0 && holds_data).then_some("the global")
    }

    fn local(&self, name: &Name) -> Local {
        self.scopes.last().and_then(|scope| scope.get(name)).copied().unwrap_or(Local::Settled)
    }

    fn set(&mut self, name: &Name, state: Local) {
        if let Some(local) = self.scopes.last_mut().and_then(|scope| scope.get_mut(name)) {
            *local = state;
        }
    }
}
