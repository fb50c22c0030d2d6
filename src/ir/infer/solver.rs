//! Variables whose types only grow, and the work that each growth causes.
//!
//! A store through one name shows through every other name of that list. So objects that meet in a
//! variable become one *class*, which has one variable for all their elements, as in Steensgaard's
//! analysis of pointers. Functions have classes too, and a call goes to each function of one.

use std::collections::VecDeque;
use std::ops::Index;

use dvr_runtime::{Tag, TagSet};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::ir::{FunctionId, Site, Static, index_type};

index_type! {
    /// Stands for all the values that come to some place.
    Variable, "t"
}
index_type! {
    /// Lists, dictionaries, cells and functions that are not told apart.
    Class, "c"
}

/// A class with more functions than these is given up, or calls times functions would be quadratic.
const MAX_CALLEES: usize = 16;
const HAS_CLASS: TagSet =
    TagSet::of(&[Tag::List, Tag::Dict, Tag::Cell, Tag::Closure, Tag::Builtin]);

/// What a value can be.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Type {
    pub tags: TagSet,
    /// Whether it can be false, and whether it can be true.
    pub(super) truths: [bool; 2],
    pub(super) class: Option<Class>,
}

impl Type {
    pub(super) fn of(tags: impl Into<TagSet>) -> Type {
        let tags = tags.into();
        let values = tags.without(Tag::Unset.into());
        Type {
            tags,
            truths: [!values.is_empty(), !values.is_within(Tag::None.into())],
            class: None,
        }
    }

    pub(super) fn object(tags: impl Into<TagSet>, class: Class) -> Type {
        Type { class: Some(class), ..Type::of(tags) }
    }

    /// The part of it that has these tags.
    pub(super) fn within(self, tags: impl Into<TagSet>) -> Type {
        let part = Type::of(self.tags & tags.into());
        Type { class: self.class.filter(|_| !(part.tags & HAS_CLASS).is_empty()), ..part }
    }

    /// Its tags where it is used, which a variable with no value never is.
    pub fn values(self) -> TagSet {
        self.tags.without(Tag::Unset.into())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Callee {
    Function(FunctionId),
    /// The built-in that this global or constant holds at the start.
    Builtin(Static),
}

impl Callee {
    pub fn function(self) -> Option<FunctionId> {
        if let Callee::Function(function) = self { Some(function) } else { None }
    }
}

/// What the solver leaves to the rules.
pub enum Task {
    Evaluate(Site),
    /// It is no longer known who calls this.
    Expose(Callee),
}

#[derive(Default)]
struct Node {
    ty: Type,
    flows_to: SmallVec<[Variable; 2]>,
    readers: SmallVec<[Site; 1]>,
}

struct Members {
    /// The class that it has been merged into, or else itself.
    parent: Class,
    depth: u8,
    elements: Variable,
    keys: Variable,
    /// `None` once anything may be among them.
    callees: Option<SmallVec<[Callee; 2]>>,
    calls: Vec<Site>,
}

pub struct Solver {
    nodes: Vec<Node>,
    classes: Vec<Members>,
    known_flows: FxHashSet<(Variable, Variable)>,
    known_readers: FxHashSet<(Variable, Site)>,
    known_calls: FxHashSet<(Variable, Site)>,
    stale_flows: Vec<(Variable, Variable)>,
    stale_sites: VecDeque<Site>,
    is_stale: FxHashSet<Site>,
    exposed: Vec<Callee>,
}

impl Solver {
    /// Holds every value. An object that flows there may be changed in any way, or called with anything.
    pub const ANY: Variable = Variable(0);
    const OPEN: Class = Class(0);

    pub fn new() -> Solver {
        let (elements, keys) = (Solver::ANY, Solver::ANY);
        let open = Members {
            parent: Solver::OPEN,
            depth: 0,
            elements,
            keys,
            callees: None,
            calls: vec![],
        };
        Solver {
            nodes: vec![Node { ty: Type::object(TagSet::ANY, Solver::OPEN), ..Node::default() }],
            classes: vec![open],
            known_flows: FxHashSet::default(),
            known_readers: FxHashSet::default(),
            known_calls: FxHashSet::default(),
            stale_flows: Vec::new(),
            stale_sites: VecDeque::new(),
            is_stale: FxHashSet::default(),
            exposed: Vec::new(),
        }
    }

    /// Adds so many variables in a row, and gives the first.
    pub fn add_variables(&mut self, count: usize) -> Variable {
        let first = self.nodes.len();
        self.nodes.resize_with(first + count, Node::default);
        Variable::new(first)
    }

    pub fn add_class(&mut self, callee: Option<Callee>) -> Class {
        let [elements, keys] = [(); 2].map(|()| self.add_variables(1));
        let (parent, callees) =
            (Class::new(self.classes.len()), Some(callee.into_iter().collect()));
        self.classes.push(Members { parent, depth: 0, elements, keys, callees, calls: Vec::new() });
        parent
    }

    /// The elements of a class's lists, the values of its dictionaries, and the content of its cells.
    pub fn elements(&self, class: Class) -> Variable {
        self.classes[self.root(class)].elements
    }

    pub fn keys(&self, class: Class) -> Variable {
        self.classes[self.root(class)].keys
    }

    pub fn callees(&self, class: Class) -> Option<&[Callee]> {
        self.classes[self.root(class)].callees.as_deref()
    }

    /// A variable's type so far. The reader is evaluated again whenever that grows.
    pub fn read(&mut self, variable: Variable, reader: Site) -> Type {
        if self.known_readers.insert((variable, reader)) {
            self.nodes[variable.index()].readers.push(reader);
        }
        self[variable]
    }

    /// As [`Solver::read`], for the functions that a variable can hold. `None` if they are not known.
    pub fn read_callees(&mut self, variable: Variable, call: Site) -> Option<Vec<Callee>> {
        let Some(class) = self.read(variable, call).class else { return Some(Vec::new()) };
        if self.known_calls.insert((variable, call)) {
            let root = self.root(class);
            self.classes[root].calls.push(call);
        }
        self.callees(class).map(<[Callee]>::to_vec)
    }

    /// Has one variable hold all that another does, now and later.
    pub fn flow(&mut self, from: Variable, to: Variable) {
        if from != to && self.known_flows.insert((from, to)) {
            self.nodes[from.index()].flows_to.push(to);
            self.stale_flows.push((from, to));
        }
    }

    pub fn equate(&mut self, one: Variable, other: Variable) {
        self.flow(one, other);
        self.flow(other, one);
    }

    pub fn add(&mut self, variable: Variable, more: Type) {
        let old = self[variable];
        if let Some((own, other)) = old.class.zip(more.class) {
            self.merge(own, other);
        }
        let truths = [0, 1].map(|truth| old.truths[truth] || more.truths[truth]);
        let new = Type { tags: old.tags | more.tags, truths, class: old.class.or(more.class) };
        if new != old {
            let node = &mut self.nodes[variable.index()];
            node.ty = new;
            self.stale_flows.extend(node.flows_to.iter().map(|&to| (variable, to)));
            node.readers.clone().into_iter().for_each(|reader| self.schedule(reader));
        }
    }

    pub fn schedule(&mut self, site: Site) {
        if self.is_stale.insert(site) {
            self.stale_sites.push_back(site);
        }
    }

    /// Lets the types flow as far as they can, and gives what the rules have to do next.
    pub fn next_task(&mut self) -> Option<Task> {
        while let Some((from, to)) = self.stale_flows.pop() {
            self.add(to, self[from]);
        }
        self.exposed.pop().map(Task::Expose).or_else(|| {
            let site = self.stale_sites.pop_front()?;
            self.is_stale.remove(&site);
            Some(Task::Evaluate(site))
        })
    }

    fn root(&self, mut class: Class) -> usize {
        while self.classes[class.index()].parent != class {
            class = self.classes[class.index()].parent;
        }
        class.index()
    }

    fn merge(&mut self, one: Class, other: Class) {
        let mut roots = [one, other].map(|class| self.root(class));
        roots.sort_by_key(|&root| self.classes[root].depth);
        let Ok([lesser, greater]) = self.classes.get_disjoint_mut(roots) else { return };
        (lesser.parent, greater.depth) = (greater.parent, greater.depth.max(lesser.depth + 1));
        let callees = lesser.callees.as_ref().zip(greater.callees.as_ref());
        let callees: Option<SmallVec<_>> =
            callees.map(|(a, b)| a.iter().chain(b).copied().collect());
        let mut stale = Vec::new();
        for side in [&mut *lesser, &mut *greater] {
            let Some(old) = &side.callees else { continue };
            if callees.as_ref().is_none_or(|all| all.len() > old.len()) {
                stale.extend_from_slice(&side.calls);
            }
            self.exposed.extend(old.iter().filter(|_| callees.is_none()));
        }
        greater.calls.append(&mut lesser.calls);
        let is_crowded = callees.as_ref().is_some_and(|all| all.len() > MAX_CALLEES);
        greater.callees = callees;
        for (one, other) in [(lesser.elements, greater.elements), (lesser.keys, greater.keys)] {
            self.equate(one, other);
        }
        stale.into_iter().for_each(|call| self.schedule(call));
        if is_crowded {
            self.merge(one, Solver::OPEN);
        }
    }
}

impl Index<Variable> for Solver {
    type Output = Type;

    fn index(&self, variable: Variable) -> &Type {
        &self.nodes[variable.index()].ty
    }
}
