//! Statements that do not loop: assignments, branches, exits, and the surprises of late passes.

use super::range::Range;
use super::{CLOCK, Change, Generator, Recipe, Type};
use crate::dialect::Feature;
use crate::program::{Kind, Node, block, name};

const MAX_NESTING: u32 = 3;

const STATEMENTS: &[Recipe<Vec<Node>>] = &[
    (8, |g| Some(vec![g.observation()])),
    (8, Generator::assignment),
    (4, Generator::temporary),
    (6, Generator::store),
    (2, Generator::grow),
    (2, Generator::shrink),
    (2, |g| g.nested(Generator::read_twice)),
    (1, |g| g.append_text().map(|it| vec![it])),
    (3, |g| g.nested(Generator::branch)),
    (3, |g| g.nested(Generator::narrowing_branch)),
    (2, Generator::small_branch),
    (2, Generator::swap),
    (3, Generator::early_exit),
    (4, |g| Some(vec![g.late().then(g.surprise())])),
    (7, |g| g.nested(Generator::inner_loop)),
    (4, |g| {
        let result = g.pick(&[Type::Int(Range::WIDE), Type::Number]);
        g.call(&result).map(|call| vec![g.observe(call, &result)])
    }),
];

impl Generator {
    pub(super) fn statement(&mut self) -> Vec<Node> {
        self.work += self.place.repeats;
        self.one_of(STATEMENTS)
    }

    /// From one to `most` statements. The caller ends their scope.
    pub(super) fn statements(&mut self, most: u32) -> Vec<Node> {
        (0..self.rng.u32(1..=most.min(self.size))).flat_map(|_| self.statement()).collect()
    }

    fn nested(&mut self, make: fn(&mut Generator) -> Option<Vec<Node>>) -> Option<Vec<Node>> {
        (self.place.nesting < MAX_NESTING).then_some(())?;
        self.scoped(|g| {
            g.place.nesting += 1;
            make(g)
        })
    }

    pub(super) fn observation(&mut self) -> Node {
        match self.some_type() {
            Type::Number => Some(self.number()).map(|it| self.observe(it, &Type::Number)).unwrap(),
            Type::Text => Kind::Print.of([self.text()]),
            Type::Any => Kind::Print.of([self.anything()]),
            _ => {
                let number = self.int();
                self.observe(number.node, &Type::Int(number.range))
            }
        }
    }

    /// Makes the program's output depend on a value. Printing is exact, but a loop that makes no
    /// call gets optimised further.
    pub(super) fn observe(&mut self, value: Node, holds: &Type) -> Node {
        let checksum = name(&self.place.checksum);
        match (holds, self.place.float_sum.clone()) {
            (Type::Int(_), _) if self.chance(85) => {
                let value =
                    if self.has(Feature::BigIntegers) { value } else { value.op("%", 999_983) };
                checksum.clone().set(checksum.op("*", 31).op("+", value).op("%", 1_000_003))
            }
            (Type::Number, Some(sum)) if self.chance(40) => Kind::Increase.of([name(&sum), value]),
            _ => Kind::Print.of([value]),
        }
    }

    fn assignment(&mut self) -> Option<Vec<Node>> {
        let variable = self.variable(|it| it.change == Change::Often)?;
        let target = name(&variable.name);
        let is_wide = variable.holds == Type::Int(Range::WIDE);
        if (is_wide || variable.holds == Type::Number) && self.chance(30) {
            return Some(vec![Kind::Increase.of([target, self.increment(&variable.holds)])]);
        }
        if is_wide && self.chance(40) {
            // The variable holds the whole result, and starts again when that is too large.
            let limit = 1 << self.pick(&[20, 40, 62, 65]);
            let is_large = target.clone().op(">", limit).op("or", target.clone().op("<", -limit));
            let restart = is_large.then([target.clone().set(name(CLOCK))]);
            let value = self.int();
            return Some(vec![
                target.clone().set(value.node),
                self.observe(target, &variable.holds),
                restart,
            ]);
        }
        Some(vec![target.set(self.value(&variable.holds))])
    }

    /// What may be added to a value again and again.
    pub(super) fn increment(&mut self, holds: &Type) -> Node {
        if *holds == Type::Number && self.has(Feature::Fractions) && self.chance(60) {
            return self.fraction_literal();
        }
        let most = 1 << self.pick(&[3, 10, 24, 46, 56]);
        self.int_in(Range::new(-most, most)).node
    }

    fn temporary(&mut self) -> Option<Vec<Node>> {
        let (holds, value) = match self.some_type() {
            Type::Int(_) => {
                let number = Some(self.int()).filter(|it| !it.range.is_huge())?;
                (Type::Int(number.range), number.node)
            }
            holds => (holds.clone(), self.value(&holds)),
        };
        Some(vec![self.declare(holds, Change::Never).set(value)])
    }

    /// Passes values round, so that a loop's variables depend on each other's last values.
    fn swap(&mut self) -> Option<Vec<Node>> {
        let first = self.variable(|it| it.change == Change::Often)?;
        let second = self.variable(|it| {
            it.change == Change::Often && it.holds == first.holds && it.name != first.name
        })?;
        let spare = self.declare(first.holds, Change::Never);
        let (first, second) = (name(&first.name), name(&second.name));
        Some(vec![spare.clone().set(first.clone()), first.set(second.clone()), second.set(spare)])
    }

    fn branch(&mut self) -> Option<Vec<Node>> {
        let (condition, yes) = (self.condition(), self.scoped(|g| g.statements(2)));
        let no = if self.chance(50) { self.statements(2) } else { Vec::new() };
        Some(vec![Kind::If.of([condition, block(yes), block(no)])])
    }

    fn narrowing_branch(&mut self) -> Option<Vec<Node>> {
        let split = self.split()?;
        let [yes, no] = [split.if_true, split.if_false].map(|range| {
            self.scoped(|g| {
                g.narrow(&split.variable, range);
                let narrowed = g.scope.iter().rfind(|it| it.name == split.variable).cloned();
                // A second entry makes it the likeliest variable to be read.
                g.scope.extend(narrowed);
                block(g.statements(2))
            })
        });
        Some(vec![Kind::If.of([split.condition, yes, no])])
    }

    /// A branch that is cheap enough to become a select.
    fn small_branch(&mut self) -> Option<Vec<Node>> {
        let variable = self.variable(|it| it.change == Change::Often)?;
        let condition = self.comparison();
        self.depth += 2;
        let [yes, no] = [100, 50].map(|percent| {
            let assignment = name(&variable.name).set(self.value(&variable.holds));
            block(Vec::from_iter(self.chance(percent).then_some(assignment)))
        });
        self.depth -= 2;
        Some(vec![
            Kind::If.of([condition, yes, no]),
            self.observe(name(&variable.name), &variable.holds),
        ])
    }

    fn early_exit(&mut self) -> Option<Vec<Node>> {
        let exit = match self.rng.u32(..3) {
            0 if self.place.in_inner_loop => {
                self.needs(Feature::FreeLoops).map(|()| Kind::Break.of([]))?
            }
            1 if self.place.in_inner_loop => {
                self.needs(Feature::Continue).map(|()| Kind::Continue.of([]))?
            }
            _ => self.needs(Feature::EarlyReturn).and_then(|()| self.return_statement())?,
        };
        let Some(split) = self.split().filter(|_| self.chance(60)) else {
            return Some(vec![self.condition().then([exit])]);
        };
        self.narrow(&split.variable, split.if_false);
        Some(vec![split.condition.then([exit])])
    }

    /// Breaks something that native code has come to rely on.
    pub(super) fn surprise(&mut self) -> Vec<Node> {
        vec![self.one_of(&[
            (8, |g| {
                let variable = g.variable(|it| it.change != Change::Never)?;
                let is_wrong = g.has(Feature::Structures) && g.hazard();
                let value = if is_wrong { g.anything() } else { g.odd_value(&variable.holds) };
                Some(name(&variable.name).set(value))
            }),
            (4, |g| {
                let content = g.needs(Feature::Store).map(|()| g.content())?;
                Some(g.element(content)?.set(g.odd_value(&content.element_type())))
            }),
            (2, Generator::redefinition),
            (1, |g| {
                g.needs(Feature::Execute)?;
                Some(Kind::Execute.of([name(&g.scope[0].name), g.near_an_edge().into()]))
            }),
            (1, |g| g.word(&["exit"]).filter(|_| g.hazard()).map(|it| Node::from(7).pass_to(it))),
        ])]
    }
}
