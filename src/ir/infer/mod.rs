//! Type inference over the whole program: what each value can be, before anything has run.
//!
//! Every value of the IR gets a *variable*, and so do each global, parameter and result. Types start
//! empty and flow along the program until nothing changes, so a parameter has the types of its
//! callers' arguments. A type can grow only a few times, which keeps the time linear.
//!
//! | Part | Its job |
//! |---|---|
//! | [`outline`] | the program, as far as it matters here |
//! | [`solver`] | variables, the flows between them, and *classes* of objects that may be each other |
//! | [`layout`] | which variable each operand reads |
//! | [`rules`], [`arithmetic`], [`builtins`] | what each instruction gives |
//! | [`show`] | a type in words |
//!
//! The result is a promise, which `--check-types` tests. Code that inference cannot see may put
//! anything into a global, and into all that a global leads to, so with such code those are `any`.

mod arithmetic;
mod builtins;
mod layout;
mod outline;
mod rules;
mod show;
mod solver;

pub use arithmetic::arith_result;
use dvr_runtime::{Tag, Value};
use layout::Layout;
pub use outline::Outline;
use rules::Inference;
use rustc_hash::FxHashMap;
use solver::Solver;
pub use solver::{Callee, Type};

use super::{Block, FunctionId, Site, Static};

/// What runs besides a script and the functions that it calls.
#[derive(Default)]
pub struct Surroundings {
    /// Whether a host or the prompt may run other code before or after it.
    pub has_other_code: bool,
    /// The script that each of these instructions is taken to run. Any other that runs code may do anything.
    pub imports: FxHashMap<Site, FunctionId>,
}

pub struct Types {
    solver: Solver,
    layouts: Vec<Option<Layout>>,
    /// Whether code that was not seen may run.
    pub is_open: bool,
}

impl Types {
    /// Infers the types of a script and of all the program's functions. One that nothing calls is
    /// taken to get any arguments.
    pub fn of(program: &Outline, script: FunctionId, surroundings: &Surroundings) -> Types {
        Inference::new(program, surroundings).run(script)
    }

    /// Whether a block may run. The types of its tests can rule that out.
    pub fn reaches(&self, function: FunctionId, block: Block) -> bool {
        self.layout(function).is_some_and(|layout| layout.reached.contains(block.index()))
    }

    /// What an instruction gives.
    pub fn result(&self, Site { function, pc }: Site) -> Type {
        self.layout(function).map(|layout| self.solver[layout.result(pc)]).unwrap_or_default()
    }

    /// The types of an instruction's operands, in the order in which it reads them.
    pub fn operands(&self, Site { function, pc }: Site) -> impl Iterator<Item = Type> {
        let variables = self.layout(function).map_or(&[][..], |layout| layout.operands(pc));
        variables.iter().map(|&variable| self.solver[variable])
    }

    /// It has no tags if the instruction reads nothing.
    pub fn first_operand(&self, site: Site) -> Type {
        self.operands(site).next().unwrap_or_default()
    }

    pub fn parameter(&self, function: FunctionId, index: usize) -> Type {
        self.layout(function).map(|layout| self.solver[layout.parameter(index)]).unwrap_or_default()
    }

    pub fn global(&self, global: Static) -> Type {
        self.solver[layout::of_static(global)]
    }

    pub fn returned(&self, function: FunctionId) -> Type {
        self.layout(function).map(|layout| self.solver[layout.returned]).unwrap_or_default()
    }

    /// The elements of a list, or the values of a dictionary. A sparse list's holes are not among them.
    pub fn elements(&self, container: Type) -> Type {
        container.class.map(|class| self.solver[self.solver.elements(class)]).unwrap_or_default()
    }

    /// All the functions that a value can be, if those are known.
    pub fn callees(&self, function: Type) -> Option<&[Callee]> {
        function.class.map_or(Some(&[]), |class| self.solver.callees(class))
    }

    /// Whether a value has a type. Of a list's elements, the first and the last stand for all.
    pub fn admits(&self, ty: Type, value: Value) -> bool {
        let ends = value.as_list().into_iter().flat_map(|list| {
            [0, list.len().saturating_sub(1)].into_iter().filter_map(move |at| list.get(at))
        });
        let is_callee = |function: u32| {
            let callee = Callee::Function(FunctionId(function));
            self.callees(ty).is_none_or(|callees| callees.contains(&callee))
        };
        ty.tags.contains(value.tag())
            && ends.into_iter().all(|end| (self.elements(ty).tags | Tag::None).contains(end.tag()))
            && value.as_closure().is_none_or(|closure| is_callee(closure.function))
    }

    /// Whether a function was part of the program when its types were inferred.
    pub fn covers(&self, function: FunctionId) -> bool {
        function.index() < self.layouts.len()
    }

    fn layout(&self, function: FunctionId) -> Option<&Layout> {
        self.layouts.get(function.index())?.as_ref()
    }
}
