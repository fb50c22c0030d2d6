//! Lists: making them, indexing them, and changing their length and the kind of their elements.

use super::range::Range;
use super::{Change, Content, Generator, Type};
use crate::dialect::Feature;
use crate::program::{Kind, Node};

/// About the most elements that a list gains.
const MAX_GROWTH: i128 = 60;

/// The length from which the runtime packs a list of bytes.
const PACKED_LENGTH: i128 = 1 << 17;

impl Content {
    pub(super) fn element_type(self) -> Type {
        match self {
            Content::Ints => Type::Int(Range::WIDE),
            Content::Bytes => Type::Int(Range::new(0, 255)),
            Content::Numbers => Type::Number,
            Content::Anything => Type::Any,
        }
    }
}

impl Generator {
    pub(super) fn new_content(&mut self) -> Content {
        use Content::{Anything, Bytes, Ints, Numbers};
        if self.chance(8) {
            return Bytes;
        }
        self.pick(&[Ints, Ints, Ints, Numbers, Numbers, Numbers, Anything])
    }

    /// That of some list in scope.
    pub(super) fn content(&mut self) -> Content {
        let holder = self.variable(|it| matches!(it.holds, Type::List(_) | Type::Grid(_)));
        match holder.map(|it| it.holds) {
            Some(Type::List(content) | Type::Grid(content)) => content,
            _ => Content::Ints,
        }
    }

    pub(super) fn new_list(&mut self, content: Content) -> Node {
        if content == Content::Bytes && self.place.repeats == 1 && self.chance(80) {
            let length = PACKED_LENGTH - self.pick(&[0, 0, 0, 20]);
            return Kind::Filled.of([length.into(), self.pick(&[0, 1, 200]).into()]);
        }
        let length = self.list_length + self.pick(&[0, 0, 0, 1, 5]);
        let element =
            self.pick(&[content.element_type(), content.element_type(), Type::Int(Range::WIDE)]);
        if self.has(Feature::Collect) && self.place.repeats < 300 && self.chance(30) {
            return self.scoped(|g| {
                g.place.repeats *= length;
                let counter = g.declare_name(Type::Int(Range::new(1, length)), Change::Never);
                Kind::Collect(counter).of([length.into(), g.value(&element)])
            });
        }
        if length > 16 || self.chance(30) {
            return Kind::Filled.of([length.into(), self.initial(&element)]);
        }
        Kind::List.of((0..length).map(|_| self.initial(&element)).collect::<Vec<_>>())
    }

    /// A list that exists, by an expression with no effect.
    pub(super) fn list(&mut self, content: Content) -> Option<Node> {
        if self.chance(40)
            && let Some(grid) = self.read(&Type::Grid(content))
        {
            let row = self.int_variable().map_or(0.into(), |it| self.fit(it, Range::BIT).node);
            return Some(grid.at(row));
        }
        self.read(&Type::List(content))
    }

    pub(super) fn some_list(&mut self) -> Option<(Node, Type)> {
        let content = self.content();
        Some((self.list(content)?, content.element_type()))
    }

    pub(super) fn element(&mut self, content: Content) -> Option<Node> {
        let list = self.list(content)?;
        let index = self.index_into(&list, self.list_length);
        Some(list.at(index))
    }

    /// An index into a list or a string with at least `length` elements.
    pub(super) fn index_into(&mut self, sequence: &Node, length: i128) -> Node {
        let own_length = sequence.clone().pass_to("len");
        let index = match self.rng.u32(..12) {
            0 => self.rng.i128(0..length).into(),
            1 => own_length.op("-", self.rng.i128(1..=length.min(2))),
            2 | 3 => {
                let number = self.int();
                self.for_remainder(number).node.op("%", own_length)
            }
            4 if self.has(Feature::NegativeIndexes) => {
                let last = self.pick(&[-1, length - 1]);
                self.int_in(Range::new(-length, last)).node
            }
            5 => self.int_in(Range::new(0, length - 1)).node,
            _ => self.affine_index(Range::new(0, length - 1)),
        };
        if self.hazard() {
            let step = self.pick(&[1, 1, -1, length, -length - 1, 1 << 32, 1 << 61]);
            return index.op("+", Kind::Bit.of([self.late()]).op("*", step));
        }
        if self.has(Feature::Fractions) && self.chance(4) { index.op("*", 1.0) } else { index }
    }

    /// A multiple of a counter plus a constant, where one fits.
    fn affine_index(&mut self, bounds: Range) -> Node {
        let counter = self
            .variable(|it| matches!(it.holds, Type::Int(range) if range.width() <= bounds.width()));
        let counter = counter.and_then(|it| {
            self.scoped(|g| {
                g.scope = vec![it];
                g.int_variable()
            })
        });
        let mut index = counter.or_else(|| self.int_variable()).unwrap_or(0.into());
        let factor = self.pick(&[1, 1, 1, -1, 2, 3, -2]);
        if factor != 1 && index.range.width() * i128::abs(factor) <= bounds.width() {
            index = self.combine(index, "*", factor.into());
        }
        self.fit(index, bounds).node
    }

    /// A value to put in a list. One for a list of bytes may leave their range on a late iteration.
    fn element_value(&mut self, content: Content) -> Node {
        let value = self.value(&content.element_type());
        if content != Content::Bytes || self.chance(50) {
            return value;
        }
        value.op("+", Kind::Bit.of([self.late()]).op("*", self.pick(&[1, -1, 256, -256, 1 << 63])))
    }

    pub(super) fn store(&mut self) -> Option<Vec<Node>> {
        self.needs(Feature::Store)?;
        let content = self.content();
        if self.chance(15)
            && let Some(grid) = self.read(&Type::Grid(content))
        {
            let row = self.int_in(Range::BIT).node;
            return Some(vec![grid.at(row).set(self.value(&Type::List(content)))]);
        }
        let element = self.element(content)?;
        if content != Content::Anything && self.chance(25) {
            return Some(vec![
                Kind::Increase.of([element, self.increment(&content.element_type())]),
            ]);
        }
        Some(vec![element.set(self.element_value(content))])
    }

    pub(super) fn grow(&mut self) -> Option<Vec<Node>> {
        self.needs(Feature::Push)?;
        let content = self.content();
        let (list, element) = (self.list(content)?, content.element_type());
        let length = list.clone().pass_to("len");
        let value = self.element_value(content);
        let growth = match self.rng.u32(..4) {
            0 if self.has(Feature::Holes) => {
                let mut steps = vec![list.clone().at(length.clone().op("+", 1)).set(value)];
                if element != Type::Any && !self.hazard() {
                    steps.push(list.at(length.clone().op("-", 2)).set(self.initial(&element)));
                }
                steps
            }
            0 if content != Content::Bytes && self.word(&["extend"]).is_some() => {
                let more = self.pick(&[list.clone(), Kind::List.of([value])]);
                vec![Kind::Builtin("extend").of([list, more])]
            }
            _ => vec![Kind::Push.of([list, value])],
        };
        let most = MAX_GROWTH + if content == Content::Bytes { PACKED_LENGTH } else { 0 };
        Some(vec![length.op("<", most).then(growth)])
    }

    pub(super) fn shrink(&mut self) -> Option<Vec<Node>> {
        self.needs(Feature::Pop)?;
        let (list, _) = self.some_list()?;
        let has_spare = if self.hazard() {
            self.late()
        } else {
            list.clone().pass_to("len").op(">", self.list_length)
        };
        let index = self.pick(&[-1, -1, 0, 1]).into();
        let is_shown = self.word(&["extend"]).is_some() && self.chance(30);
        let removal = if is_shown {
            Kind::Print.of([Kind::Builtin("pop").of([list, index])])
        } else {
            Kind::Pop.of([list, index])
        };
        Some(vec![has_spare.then([removal])])
    }

    /// Reads an element before and after a statement that may change it by another name.
    pub(super) fn read_twice(&mut self) -> Option<Vec<Node>> {
        let content = self.content();
        let (element, holds) = (self.element(content)?, content.element_type());
        let before = self.observe(element.clone(), &holds);
        let between = self.scoped(|g| {
            g.one_of(&[
                (3, Generator::store),
                (1, Generator::grow),
                (1, Generator::shrink),
                (3, |g| Some(g.statement())),
            ])
        });
        Some([vec![before], between, vec![self.observe(element, &holds)]].concat())
    }
}
