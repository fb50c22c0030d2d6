//! [Probes](super::probes) of the passes that move or drop code: loads that seem to repeat, guards
//! that seem to hold for a whole loop, and branches that become selects.

use super::operands::{Domain, Tables};
use super::probes::Probe;
use super::range::Range;
use super::{CLOCK, Change, Content, Generator, Type};
use crate::dialect::Feature;
use crate::program::{Kind, Node, block, name};

impl Generator {
    /// Reads all of some state before and after a change, which may come by an alias or in a callee.
    pub(super) fn memory_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Structures)?;
        let content = self.pick(&[Content::Ints, Content::Numbers, Content::Anything]);
        let scalar = self.pick(&[Type::Int(Range::WIDE), Type::Number]);
        let (list, first) = (self.new_list(content), self.initial(&scalar));
        let [own, alias] = [(); 2].map(|()| self.declare(Type::List(content), Change::Often));
        let variable = self.declare(scalar.clone(), Change::Often);
        let mut setup = vec![
            own.clone().set(list),
            alias.clone().set(own.clone()),
            variable.clone().set(first),
        ];
        // A global that has been assigned twice is no constant.
        setup.extend(self.chance(70).then(|| alias.set(own.clone())));

        self.place.repeats = self.iterations;
        let mut change = self.scoped(|g| {
            g.one_of_evenly(&[
                (4, Generator::store),
                (2, Generator::grow),
                (1, Generator::shrink),
                (3, Generator::assignment),
            ])
        });
        if self.chance(30) {
            change = vec![self.condition().then(change)];
        }
        if self.chance(60) {
            // A recursive callee is not inlined.
            let (function, level) = (self.fresh_name("f"), self.fresh_name("n"));
            let call = |level: Node| Kind::Call.of([name(&function), name(CLOCK), level]);
            if self.chance(60) {
                let deeper = block([call(name(&level).op("-", 1))]);
                change = vec![Kind::If.of([name(&level).op(">", 0), deeper, block(change)])];
            }
            let definition =
                Kind::Define { name: function.clone(), parameters: vec![CLOCK.into(), level] };
            setup.push(definition.of([block(change)]));
            change = vec![call(1.into())];
        }
        let [before, after] = [(); 2].map(|()| {
            let elements =
                [0, 1].map(|index| self.observe(own.clone().at(index), &content.element_type()));
            let length = self.observe(own.clone().pass_to("len"), &Type::Int(Range::WIDE));
            [&elements[..], &[length, self.observe(variable.clone(), &scalar)]].concat()
        });
        Some((setup, [before, change, after].concat()))
    }

    /// A loop whose start, limit and step change their signs and their types.
    pub(super) fn loop_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Structures).and(self.needs(Feature::Floats))?;
        let mut tables = Tables::default();
        let [to, step, from] = [Domain::Bound, Domain::Step, Domain::Bound]
            .map(|domain| self.operand(&mut tables, domain));
        let counter = self.fresh_name("x");
        let body = block([Kind::Print.of([name(&counter)])]);
        // Only Decimal script and LineCode need to be told the direction.
        tables.reads.push(Kind::For { counter, is_falling: false }.of([from, to, step, body]));
        Some((tables.setup, tables.reads))
    }

    /// Stores values that change a list's kind, and reads them back.
    pub(super) fn store_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Store)?;
        let (content, domain) = self.pick(&[
            (Content::Bytes, Domain::Code),
            (Content::Ints, Domain::Int),
            (Content::Numbers, Domain::Anything),
        ]);
        let (mut tables, list) = (Tables::default(), name(&self.fresh_name("a")));
        let value = self.operand(&mut tables, domain);
        tables.setup.push(list.clone().set(self.new_list(content)));
        tables.reads.push(list.clone().at(name(CLOCK).op("%", 2)).set(value));
        tables.reads.extend([0, 1].map(|index| Kind::Print.of([list.clone().at(index)])));
        Some((tables.setup, tables.reads))
    }

    /// A cheap choice whose arms meet the edges, after effects that an exit must not repeat.
    pub(super) fn choice_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Structures)?;
        let (mut tables, domain) =
            (Tables::default(), self.pick(&[Domain::Int, Domain::Int, Domain::Number]));
        let operands = [(); 2].map(|()| self.operand(&mut tables, domain));
        let [result, count] = ["v", "n"].map(|prefix| name(&self.fresh_name(prefix)));
        let (function, flag) = (self.fresh_name("f"), self.fresh_name("n"));
        let answers = [1, 2].map(|answer| block([Kind::Return.of([answer.into()])]));
        let choice = Kind::If.of([&[name(&flag).op("==", 1)][..], &answers].concat());
        let definition = Kind::Define { name: function.clone(), parameters: vec![flag] };
        tables.setup.extend([
            definition.of([block([choice])]),
            result.clone().set(0),
            count.clone().set(0),
        ]);
        for _ in 0..self.rng.u32(1..=3) {
            let flag = self.pick(&[0.into(), 1.into(), name(CLOCK).op("%", 2)]);
            let step = self.pick(&[Kind::Call.of([name(&function), flag]), 1.into()]);
            tables.reads.push(Kind::Increase.of([count.clone(), step]));
        }
        let [yes, no] = [100, 50].map(|percent| {
            let [a, b] = operands.clone();
            let assignment = result.clone().set(a.op(self.pick(&["+", "-", "*"]), b));
            block(Vec::from_iter(self.chance(percent).then_some(assignment)))
        });
        let condition = name(CLOCK).op(self.pick(&["%", "%", "-"]), self.pick(&[2, 3])).op(">", 0);
        tables.reads.push(Kind::If.of([condition, yes, no]));
        tables.reads.extend([result, count].map(|it| Kind::Print.of([it])));
        Some((tables.setup, tables.reads))
    }

    /// An inner loop uses a value in a way that suits its type only where a test has let it through.
    pub(super) fn tested_type_probe(&mut self) -> Option<Probe> {
        self.needs(Feature::Structures)?;
        let [table, place, value, counter] =
            ["a", "n", "v", "n"].map(|prefix| self.fresh_name(prefix));
        let values = [self.int_literal().into(), self.new_list(Content::Ints), self.text_literal()];
        let setup = vec![name(&table).set(Kind::List.of(values))];
        let element = name(&table).at(name(&place));
        let mut uses = Vec::new();
        for _ in 0..self.rng.u32(1..=2) {
            let read = self.pick(&[element.clone(), name(&value)]);
            let (index, test, result) = self.pick(&[
                (0, "IS_NUM", read.clone().op("*", 3)),
                (1, "IS_LT", read.clone().pass_to("len")),
                (1, "IS_LT", read.clone().at(name(&counter))),
                (2, "IS_STR", read.pass_to("len")),
            ]);
            (index != 2 || self.has(Feature::Strings)).then_some(())?;
            let by_type = self.word(&[test]).filter(|_| self.chance(60));
            let condition =
                by_type.map_or(name(&place).op("==", index), |it| name(&value).pass_to(it));
            uses.push(condition.then([self.observe(result, &Type::Int(Range::WIDE))]));
        }
        let inner = Kind::For { counter, is_falling: false }.of([
            0.into(),
            1.into(),
            1.into(),
            block(uses),
        ]);
        let turn = name(CLOCK).op("%", 3);
        Some((setup, vec![name(&place).set(turn), name(&value).set(element), inner]))
    }
}
