//! What each instruction gives, and which blocks and functions it leads to.

use dvr_runtime::{Arith, Compare, Indexing, Model, Tag, TagSet};
use rustc_hash::FxHashMap;

use super::layout::{Layout, of_static};
use super::solver::{Callee, Class, Solver, Task, Type, Variable};
use super::{Outline, Surroundings, Types, arith_result, builtins};
use crate::ir::{Block, Condition, FunctionId, Inst, Operand, Site, Test};

pub struct Inference<'a> {
    pub program: &'a Outline,
    pub surroundings: &'a Surroundings,
    pub solver: Solver,
    layouts: Vec<Option<Layout>>,
    /// The class of the objects that each instruction makes.
    classes: FxHashMap<Site, Class>,
    /// The branches that have been reached before their operands had a type.
    undecided: Vec<Site>,
    is_open: bool,
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a Outline, surroundings: &'a Surroundings) -> Inference<'a> {
        let mut solver = Solver::new();
        solver.add_variables(program.statics().len());
        for place in program.statics() {
            let initial = program[place];
            let ty = if initial.operation.is_some() {
                Type::object(Tag::Builtin, solver.add_class(Some(Callee::Builtin(place))))
            } else if initial.integer == Some(0) {
                Type { truths: [true, false], ..Type::of(Tag::Int) }
            } else {
                solver[Solver::ANY].within(initial.tag)
            };
            solver.add(of_static(place), ty);
        }
        Inference {
            program,
            surroundings,
            solver,
            layouts: program.functions().map(|_| None).collect(),
            classes: FxHashMap::default(),
            undecided: Vec::new(),
            is_open: false,
        }
    }

    pub fn run(mut self, script: FunctionId) -> Types {
        let program = self.program;
        self.enter(script);
        if self.surroundings.has_other_code {
            self.open();
            program
                .functions()
                .filter(|&id| program.is_script(id))
                .for_each(|id| _ = self.enter(id));
        }
        self.settle();
        // A function mostly stands below those that it calls, which then get their types from it.
        for function in program.functions().rev().filter(|&id| !program.is_script(id)) {
            if !self.layout(function).reached.contains(0) {
                self.expose(Callee::Function(function));
                self.settle();
            }
        }
        Types { solver: self.solver, layouts: self.layouts, is_open: self.is_open }
    }

    fn settle(&mut self) {
        loop {
            match self.solver.next_task() {
                Some(Task::Evaluate(site)) => self.evaluate(site),
                Some(Task::Expose(callee)) => self.expose(callee),
                // What comes after an operation that must fail still deserves its types.
                None if let Some(Site { function, pc }) = self.undecided.pop() => {
                    let body = &self.program[function];
                    let reached =
                        &self.layouts[function.index()].as_ref().expect("it has run").reached;
                    let ways = || body.successors(body.block_at(pc));
                    if !ways().any(|block| reached.contains(block.index())) {
                        ways().for_each(|block| self.reach(function, block));
                    }
                }
                None => return,
            }
        }
    }

    fn layout(&mut self, function: FunctionId) -> &mut Layout {
        let make = || Layout::of(&self.program[function], &mut self.solver);
        self.layouts[function.index()].get_or_insert_with(make)
    }

    /// Notes that a function runs, and gives its result.
    pub fn enter(&mut self, function: FunctionId) -> Variable {
        self.reach(function, Block(0));
        self.layout(function).returned
    }

    fn reach(&mut self, function: FunctionId, block: Block) {
        if !self.layout(function).reached.put(block.index()) {
            self.program[function]
                .pcs(block)
                .for_each(|pc| self.solver.schedule(Site { function, pc }));
        }
    }

    /// Allows for code that is not known, which can reach every global.
    pub fn open(&mut self) {
        if !std::mem::replace(&mut self.is_open, true) {
            for global in self.program.statics().filter(|&place| self.program[place].is_global) {
                self.solver.equate(of_static(global), Solver::ANY);
            }
        }
    }

    fn expose(&mut self, callee: Callee) {
        match callee {
            Callee::Function(function) => {
                let arguments = vec![Solver::ANY; self.program[function].parameter_count];
                self.call_function(function, &arguments, Solver::ANY);
            }
            Callee::Builtin(place) if builtins::runs_code(self.operation_of(place)) => self.open(),
            Callee::Builtin(_) => {}
        }
    }

    /// The class of what an instruction makes.
    pub fn class_at(&mut self, site: Site, callee: Option<Callee>) -> Class {
        *self.classes.entry(site).or_insert_with(|| self.solver.add_class(callee))
    }

    /// The variable for the elements of a list or the values of a dictionary, once it can be one.
    pub fn elements(&mut self, container: Variable, reader: Site) -> Option<Variable> {
        self.solver.read(container, reader).class.map(|class| self.solver.elements(class))
    }

    pub fn load(&mut self, container: Variable, to: Variable, site: Site) {
        self.elements(container, site).into_iter().for_each(|from| self.solver.flow(from, to));
    }

    pub fn store(&mut self, container: Variable, value: Variable, site: Site) {
        self.elements(container, site).into_iter().for_each(|to| self.solver.flow(value, to));
    }

    fn evaluate(&mut self, site: Site) {
        let (function, body) = (site.function, &self.program[site.function]);
        let (block, inst) = (body.block_at(site.pc), &body.insts[site.pc]);
        let layout = self.layout(function);
        if !layout.reached.contains(block.index()) {
            return;
        }
        let (operands, result) = (layout.operands(site.pc).to_vec(), layout.result(site.pc));
        if let Inst::Branch { condition, target } = *inst {
            let [fails, holds] = self.outcomes(condition, &operands, site);
            self.undecided.extend((!fails && !holds).then_some(site));
            let ways = [fails.then_some(Block(block.0 + 1)), holds.then_some(target)];
            return ways.into_iter().flatten().for_each(|way| self.reach(function, way));
        }
        let ty = self.apply(inst, &operands, result, site);
        self.solver.add(result, ty);
        if site.pc + 1 == body.pcs(block).end {
            body.successors(block).for_each(|next| self.reach(function, next));
        }
    }

    /// Sets up an instruction's flows, and gives what its result has besides.
    fn apply(&mut self, inst: &Inst, operands: &[Variable], result: Variable, site: Site) -> Type {
        let mut read = |position: usize| self.solver.read(operands[position], site);
        match *inst {
            Inst::Require { .. } => {
                let value = read(0);
                return Type { tags: value.values(), ..value };
            }
            Inst::Arith { model, op, rhs, .. } => {
                return self.arith(model, op, operands, rhs, site);
            }
            Inst::Negate { model, .. } => {
                let number = read(0).values();
                return Type::of(
                    tags_of(model, Arith::Sub, Tag::Int.into(), number) & TagSet::NUMBER,
                );
            }
            Inst::Decide { condition, .. } => {
                let truths = self.outcomes(condition, operands, site);
                return Type { truths, ..Type::of(condition.value(true).tag()) };
            }
            Inst::CountFrom { .. } => return read(0).within(TagSet::NUMBER),
            Inst::CountNext { .. } => {
                let [counter, step] = [0, 2].map(|position| read(position).tags & TagSet::NUMBER);
                return Type::of(tags_of(Model::Exact, Arith::Add, counter, step));
            }
            Inst::Index { indexing, .. } => {
                let base = read(0).tags;
                self.load(operands[0], result, site);
                let has_holes = indexing == Indexing::Sparse && base.contains(Tag::List);
                let hole = if has_holes { Tag::None.into() } else { TagSet::EMPTY };
                return Type::of((base & Tag::Text.into()) | hole);
            }
            Inst::SetIndex { .. } => {
                if let Some(class) = read(0).within(Tag::Dict).class {
                    self.solver.flow(operands[1], self.solver.keys(class));
                }
                self.store(operands[0], operands[2], site);
            }
            Inst::NewList { .. } => return self.new_object(Tag::List, operands, site),
            Inst::NewCell { .. } => return self.new_object(Tag::Cell, operands, site),
            Inst::NewClosure { function, .. } => {
                for (index, &cell) in operands.iter().enumerate() {
                    let capture = self.layout(function).capture(index);
                    self.solver.flow(cell, capture);
                }
                return Type::object(
                    Tag::Closure,
                    self.class_at(site, Some(Callee::Function(function))),
                );
            }
            Inst::Move { .. } => self.solver.flow(operands[0], result),
            Inst::LoadCapture { index, .. } => {
                let capture = self.layout(site.function).capture(index as usize);
                self.solver.flow(capture, result);
            }
            Inst::LoadCell { .. } => self.load(operands[0], result, site),
            Inst::StoreCell { .. } => self.store(operands[0], operands[1], site),
            Inst::Primitive { operation, .. } => {
                return self.builtin(operation, operands, result, site);
            }
            Inst::Call { .. } => self.call(operands[0], &operands[1..], result, site),
            Inst::Return { .. } => {
                let returned = self.layout(site.function).returned;
                self.solver.flow(operands[0], returned);
            }
            Inst::Jump { .. } | Inst::Branch { .. } | Inst::Fail { .. } => {}
        }
        Type::default()
    }

    pub fn new_object(&mut self, tag: Tag, content: &[Variable], site: Site) -> Type {
        let class = self.class_at(site, None);
        content.iter().for_each(|&part| self.solver.flow(part, self.solver.elements(class)));
        Type::object(tag, class)
    }

    fn arith(
        &mut self,
        model: Model,
        op: Arith,
        sides: &[Variable],
        right: Operand,
        site: Site,
    ) -> Type {
        let [lhs, rhs] = [0, 1].map(|side| self.solver.read(sides[side], site));
        let mut tags = tags_of(model, op, lhs.values(), rhs.values());
        let is_natural = matches!(right, Operand::Const(it) if self.program[it].integer >= Some(0));
        if op == Arith::Pow && model == Model::Exact && is_natural && !lhs.tags.contains(Tag::Float)
        {
            tags = tags.without(Tag::Float.into());
        }
        let Some(list) = lhs.within(tags & Tag::List.into()).class else { return Type::of(tags) };
        if op == Arith::Add {
            let elements = self.solver.elements(list);
            self.solver.add(elements, rhs.within(rhs.values().without(Tag::List.into())));
            if rhs.tags.contains(Tag::List) {
                self.load(sides[1], elements, site);
            }
        }
        Type::object(tags, list)
    }

    /// Whether a condition can fail, and whether it can hold.
    fn outcomes(&mut self, condition: Condition, operands: &[Variable], site: Site) -> [bool; 2] {
        let mut read = |position: usize| self.solver.read(operands[position], site);
        let [is_false, is_true] = match condition.test {
            Test::IsTrue(_) => read(0).truths,
            Test::IsSet(_) => [read(0).tags.contains(Tag::Unset), !read(0).values().is_empty()],
            Test::Compare(op, ..) if op.is_equality() && condition.model != Model::Whole => {
                let (lhs, rhs) = (read(0), read(1));
                let sides = [lhs.values(), rhs.values()];
                let are_zeros = [lhs, rhs]
                    .iter()
                    .all(|side| side.values().is_within(Tag::Int.into()) && !side.truths[1]);
                let nones = sides.map(|tags| tags.contains(Tag::None));
                let others = sides.map(|tags| !tags.is_within(Tag::None.into()));
                let (may_differ, may_be_equal) = (
                    others.contains(&true) && !are_zeros,
                    nones == [true; 2] || others == [true; 2],
                );
                if op == Compare::Eq {
                    [may_differ, may_be_equal]
                } else {
                    [may_be_equal, may_differ]
                }
            }
            Test::Compare(..) => [true; 2],
        };
        if condition.expected { [is_false, is_true] } else { [is_true, is_false] }
    }

    pub fn call(&mut self, callee: Variable, arguments: &[Variable], result: Variable, site: Site) {
        let Some(callees) = self.solver.read_callees(callee, site) else {
            arguments.iter().for_each(|&argument| self.solver.flow(argument, Solver::ANY));
            return self.solver.flow(Solver::ANY, result);
        };
        for callee in callees {
            match callee {
                Callee::Function(function) => self.call_function(function, arguments, result),
                Callee::Builtin(place) => {
                    let ty = self.builtin(self.operation_of(place), arguments, result, site);
                    self.solver.add(result, ty);
                }
            }
        }
    }

    fn call_function(&mut self, function: FunctionId, arguments: &[Variable], result: Variable) {
        if arguments.len() == self.program[function].parameter_count {
            for (index, &argument) in arguments.iter().enumerate() {
                let parameter = self.layout(function).parameter(index);
                self.solver.flow(argument, parameter);
            }
            let returned = self.enter(function);
            self.solver.flow(returned, result);
        }
    }
}

/// As [`arith_result`], and nothing while an operand has no type.
fn tags_of(model: Model, op: Arith, lhs: TagSet, rhs: TagSet) -> TagSet {
    if lhs.is_empty() || rhs.is_empty() { TagSet::EMPTY } else { arith_result(model, op, lhs, rhs) }
}
