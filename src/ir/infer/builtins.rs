//! What the built-ins do with lists, dictionaries and functions.
//!
//! One that is not named here gives what it declares. If it could give or change an object, nothing
//! more is known of its arguments either. So a new built-in is safe without a line here.

use dvr_runtime::builtins::math::{self, REAL};
use dvr_runtime::builtins::{
    commands, convert, dicts, lists, ordering, process, random, sequences, stacks, strings,
};
use dvr_runtime::{Effect, Intrinsic, Operation, Tag, TagSet};

use super::rules::Inference;
use super::solver::{Solver, Type, Variable};
use crate::ir::{Site, Static};

#[derive(Clone, Copy)]
enum Rule {
    /// Gives its first argument, or an object with the same content.
    Alike,
    /// Adds its last argument to the first, and gives the argument at this position.
    Adds(usize),
    Extends,
    /// Gives an element of its first argument, or a third argument, or perhaps no value.
    Takes {
        may_lack: bool,
    },
    Sorts,
    /// Gives the list of a dictionary's keys, or any other sequence as it is.
    Keys,
    Values,
    /// Makes a list of this tag, or else of its arguments.
    NewList(Option<Tag>),
    NewDict,
    /// Gives one of several arguments, or an element of the only one.
    Picks,
    Sums,
    /// Gives the kind of number that it is given; or an integer, with only so many arguments.
    KeepsKind(Option<usize>),
    RunsCode,
}

static RULES: &[(&Operation, Rule)] = &[
    (&sequences::COPY, Rule::Alike),
    (&sequences::SLICE, Rule::Alike),
    (&sequences::REVERSE, Rule::Alike),
    (&random::SHUFFLE, Rule::Alike),
    (&ordering::SORT_BY_KEYS, Rule::Alike),
    (&lists::PUSH, Rule::Adds(1)),
    (&lists::COLLECT, Rule::Adds(1)),
    (&sequences::INSERT, Rule::Adds(0)),
    (&lists::EXTEND, Rule::Extends),
    (&lists::POP_AT, Rule::Takes { may_lack: false }),
    (&stacks::POP_LAST, Rule::Takes { may_lack: false }),
    (&dicts::GET, Rule::Takes { may_lack: true }),
    (&ordering::SORT, Rule::Sorts),
    (&sequences::ITEMS, Rule::Keys),
    (&dicts::KEYS, Rule::Keys),
    (&dicts::VALUES, Rule::Values),
    (&strings::SPLIT, Rule::NewList(Some(Tag::Text))),
    (&process::ARGUMENTS, Rule::NewList(Some(Tag::Text))),
    (&stacks::ZEROS, Rule::NewList(Some(Tag::Int))),
    (&stacks::LIST_OF, Rule::NewList(None)),
    (&dicts::NEW, Rule::NewDict),
    (&ordering::MIN, Rule::Picks),
    (&ordering::MAX, Rule::Picks),
    (&sequences::SUM, Rule::Sums),
    (&math::ABS, Rule::KeepsKind(None)),
    (&convert::ROUND, Rule::KeepsKind(Some(1))),
    (&process::RUN_FILE, Rule::RunsCode),
    (&commands::RUN_TEXT, Rule::RunsCode),
];

fn rule_of(operation: &Operation) -> Option<Rule> {
    RULES.iter().find(|(known, _)| *known == operation).map(|&(_, rule)| rule)
}

pub fn runs_code(operation: &Operation) -> bool {
    matches!(rule_of(operation), Some(Rule::RunsCode))
}

/// The numbers that arithmetic on some can give, since an integer may outgrow its register.
fn same_kinds(numbers: TagSet) -> TagSet {
    let has_integers = !(numbers & TagSet::INTEGER).is_empty();
    (numbers & REAL) | if has_integers { TagSet::INTEGER } else { TagSet::EMPTY }
}

impl Inference<'_> {
    pub fn operation_of(&self, place: Static) -> &'static Operation {
        self.program[place].operation.expect("only an operation is a known callee")
    }

    /// Sets up the flows of a built-in's call, and gives what its result has besides.
    pub fn builtin(
        &mut self,
        operation: &Operation,
        arguments: &[Variable],
        result: Variable,
        site: Site,
    ) -> Type {
        if !(operation.arity.0..=operation.arity.1).contains(&arguments.len()) {
            return Type::default();
        }
        let declared = self.solver[Solver::ANY].within(operation.returns);
        if let Some(rule) = rule_of(operation) {
            return self.follow(rule, arguments, result, site).within(operation.returns);
        } else if let Some(Intrinsic::HasTag(wanted)) = operation.intrinsic {
            let tags = self.solver.read(arguments[0], site).values();
            return Type {
                truths: [!tags.is_within(wanted), !(tags & wanted).is_empty()],
                ..declared
            };
        } else if declared.class.is_some() || operation.effect == Effect::ChangesLists {
            arguments.iter().for_each(|&argument| self.solver.flow(argument, Solver::ANY));
        }
        declared
    }

    fn follow(&mut self, rule: Rule, arguments: &[Variable], result: Variable, site: Site) -> Type {
        let first =
            arguments.first().map(|&first| self.solver.read(first, site)).unwrap_or_default();
        let elements = first.class.map(|class| self.solver.elements(class));
        match rule {
            Rule::Alike => first,
            Rule::Adds(given) => {
                self.store(arguments[0], arguments[arguments.len() - 1], site);
                self.solver.read(arguments[given], site)
            }
            Rule::Extends => {
                elements.into_iter().for_each(|elements| self.load(arguments[1], elements, site));
                Type::of(Tag::None)
            }
            Rule::Takes { may_lack } => {
                elements
                    .iter()
                    .chain(arguments.get(2))
                    .for_each(|&from| self.solver.flow(from, result));
                if may_lack && arguments.len() < 3 { Type::of(Tag::None) } else { Type::default() }
            }
            Rule::Sorts => {
                if let Some((&key, element)) = arguments.get(1).zip(elements) {
                    // The keys are only compared, so they go where no list looks.
                    let class = self.class_at(site, None);
                    self.call(key, &[element], self.solver.keys(class), site);
                }
                first
            }
            Rule::Keys => {
                let keys = first.within(Tag::Dict).class.map(|class| self.solver.keys(class));
                if let Some(keys) = keys {
                    let list = self.new_object(Tag::List, &[keys], site);
                    self.solver.add(result, list);
                }
                first
            }
            Rule::Values => self.new_object(Tag::List, elements.as_slice(), site),
            Rule::NewList(None) => self.new_object(Tag::List, arguments, site),
            Rule::NewList(Some(tag)) => {
                let class = self.class_at(site, None);
                self.solver.add(self.solver.elements(class), Type::of(tag));
                Type::object(Tag::List, class)
            }
            Rule::NewDict => self.new_object(Tag::Dict, &[], site),
            Rule::Picks if arguments.len() > 1 => {
                arguments.iter().for_each(|&argument| self.solver.flow(argument, result));
                Type::default()
            }
            Rule::Picks => {
                let keys = first.class.map(|class| self.solver.keys(class));
                elements.into_iter().chain(keys).for_each(|from| self.solver.flow(from, result));
                first.within(Tag::Text)
            }
            Rule::Sums => {
                let keys = first.class.map(|class| self.solver.keys(class));
                let terms =
                    elements.into_iter().chain(keys).map(|it| self.solver.read(it, site).tags);
                Type::of(same_kinds(terms.fold(Tag::Int.into(), |all, tags| all | tags)))
            }
            Rule::KeepsKind(count) if count == Some(arguments.len()) => Type::of(TagSet::INTEGER),
            Rule::KeepsKind(_) => Type::of(same_kinds(first.tags)),
            Rule::RunsCode => {
                let import = self.surroundings.imports.get(&site).map(|&script| self.enter(script));
                if import.is_none() {
                    self.open();
                }
                self.solver.flow(import.unwrap_or(Solver::ANY), result);
                Type::default()
            }
        }
    }
}
