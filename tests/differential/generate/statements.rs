//! Statements that do not loop: assignments, branches, exits, and the surprises of late iterations.

use super::probes::sign_of_zero;
use super::range::Range;
use super::{CLOCK, Change, Generator, Recipe, Type, Variable};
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
    (4, Generator::small_branch),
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
            (Type::Int(_) | Type::Number, _)
                if self.has(Feature::TotalArithmetic) && self.chance(30) =>
            {
                sign_of_zero(value)
            }
            _ => Kind::Print.of([value]),
        }
    }

    pub(super) fn assignment(&mut self) -> Option<Vec<Node>> {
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

    pub(super) fn narrowing_branch(&mut self) -> Option<Vec<Node>> {
        let split = self.split()?;
        let [yes, no] = [split.if_true, split.if_false].map(|range| {
            self.scoped(|g| {
                g.narrow(&split.variable, range);
                let end = g.pick(&[range.low, range.low + 1, range.high - 1, range.high]);
                let test = Kind::Bit.of([name(&split.variable).op(g.relation(), end)]);
                let shown = g.observe(test, &Type::Int(Range::BIT));
                block([vec![shown], g.statements(2)].concat())
            })
        });
        Some(vec![Kind::If.of([split.condition, yes, no])])
    }

    /// A branch that turns often, and is cheap enough to become selects.
    pub(super) fn small_branch(&mut self) -> Option<Vec<Node>> {
        let mut pick_target =
            || self.variable(|it| it.change == Change::Often && it.holds != Type::Text);
        let targets = [pick_target()?, pick_target()?];
        let condition = if self.chance(70) {
            let counter =
                self.int_variable().filter(|_| self.chance(40)).map_or(name(CLOCK), |it| it.node);
            counter
                .op("+", name(CLOCK))
                .op("%", self.pick(&[2, 3, 5]))
                .op(self.pick(&["<", "==", "!="]), 1)
        } else {
            self.comparison()
        };
        let arms = [1, 0].map(|least| {
            let assignments = (0..self.rng.u32(least..=2)).map(|_| {
                let target = self.pick(&targets);
                self.cheap_assignment(&target)
            });
            block(assignments.collect::<Vec<_>>())
        });
        let [yes, no] = arms;
        let observations = targets.map(|it| self.observe_briefly(&it));
        Some([vec![Kind::If.of([condition, yes, no])], observations.concat()].concat())
    }

    fn cheap_assignment(&mut self, variable: &Variable) -> Node {
        let (target, holds) = (name(&variable.name), &variable.holds);
        if (*holds == Type::Int(Range::WIDE) || *holds == Type::Number) && self.chance(50) {
            let step = self.pick(&[1, -1, 7, 1 << 55, -1 << 55]);
            return Kind::Increase.of([target, step.into()]);
        }
        let copy = self.read(holds).filter(|_| self.chance(50));
        target.set(copy.unwrap_or_else(|| self.initial(holds)))
    }

    fn observe_briefly(&mut self, variable: &Variable) -> Vec<Node> {
        let value = match variable.holds {
            Type::Int(_) | Type::Number | Type::Any => name(&variable.name),
            Type::List(_) => name(&variable.name).at(0),
            _ => return Vec::new(),
        };
        vec![self.observe(value, &variable.holds)]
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

    /// An operation on a value of any type, for an error that names the type.
    fn misuse(&mut self) -> Option<Node> {
        (self.has(Feature::Structures) && self.hazard()).then_some(())?;
        let value = self.number();
        Some(Kind::Print.of([match self.rng.u32(..4) {
            0 => value.at(0),
            1 => value.pass_to("len"),
            2 => value.op(self.pick(&["<", "-"]), self.text_literal()),
            _ => Kind::Call.of([self.read(&Type::Callback).unwrap_or(value), 1.into()]),
        }]))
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
                let (old, new) = g.pick(&[("floor", "ceil"), ("round", "int"), ("sin", "cos")]);
                g.word(&["int"]).map(|_| name(old).set(name(new)))
            }),
            (3, Generator::misuse),
            (1, |_| Some(Kind::Print.of([name(CLOCK)]))),
            (1, |g| {
                g.needs(Feature::Execute)?;
                let global = g.scope.first().filter(|it| it.change != Change::Never)?;
                Some(Kind::Execute.of([name(&global.name), g.near_an_edge().into()]))
            }),
            (1, |g| g.word(&["exit"]).filter(|_| g.hazard()).map(|it| Node::from(7).pass_to(it))),
        ])]
    }
}
