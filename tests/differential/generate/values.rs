//! Values of a wanted type, strings, and values of no fixed type.

use super::range::Range;
use super::{Change, Content, Generator, Recipe, Type};
use crate::dialect::Feature;
use crate::program::{Kind, Node, name};

/// Of one, two and four bytes to a character.
const WORDS: &[&str] = &["a", "b", "abc", "12", "hello", "é", "naïve", "日本語", "aЖ", "x😀y"];

const TEXT_LEAVES: &[Recipe<Node>] =
    &[(3, |g| g.read(&Type::Text)), (1, |g| Some(g.text_literal()))];

const TEXT_BRANCHES: &[Recipe<Node>] = &[
    (2, |g| Some(g.text().op("+", g.text()))),
    (3, |g| Some(g.character())),
    (2, |g| g.word(&["str", "str", "ptr"]).map(|it| g.number().pass_to(it))),
    (1, |g| g.word(&["ptr"]).map(|_| g.character().op("*", g.int_in(Range::new(1, 3)).node))),
];

const ANYTHING: &[Recipe<Node>] = &[
    (4, |g| g.read(&Type::Any)),
    (3, |g| Some(g.int_in(Range::WIDE).node)),
    (3, |g| Some(g.lasting_number())),
    (2, |g| Some(if g.has(Feature::Strings) { g.character() } else { g.text_literal() })),
    (1, |g| Some(g.comparison())),
    (1, |g| g.read(&Type::Callback)),
    (1, |g| g.pick(&[Some(Content::Ints), Some(Content::Numbers)]).and_then(|it| g.list(it))),
    (4, |g| g.element(Content::Anything)),
];

impl Generator {
    pub(super) fn some_type(&mut self) -> Type {
        self.one_of(&[
            (4, |_| Some(Type::Int(Range::WIDE))),
            (2, |g| {
                Some(Type::Int(Range::new(g.pick(&[0, 0, 1, -5]), g.pick(&[6, 100, 1 << 31]))))
            }),
            (4, |g| g.needs(Feature::Fractions).map(|()| Type::Number)),
            (1, |g| g.needs(Feature::Strings).map(|()| Type::Text)),
            (4, |g| g.needs(Feature::Structures).map(|()| Type::List(g.new_content()))),
            (1, |g| g.needs(Feature::Structures).map(|()| Type::Grid(g.new_content()))),
            (1, |g| g.needs(Feature::Structures).map(|()| Type::Any)),
        ])
    }

    /// A value that reads no variable, but may share a list.
    pub(super) fn initial(&mut self, wanted: &Type) -> Node {
        match wanted {
            Type::Int(range) => self.int_literal().clamp(range.low, range.high).into(),
            Type::Number if !self.has(Feature::Structures) => self.fraction_literal(),
            Type::Number if self.has(Feature::Fractions) && self.chance(65) => {
                self.fraction_literal()
            }
            Type::Number | Type::Any => self.int_literal().into(),
            Type::Text => self.text_literal(),
            Type::List(content) => {
                let alias = self.read(wanted).filter(|_| self.chance(40));
                alias.unwrap_or_else(|| self.new_list(*content))
            }
            Type::Grid(content) => {
                Kind::List.of([(); 2].map(|()| self.initial(&Type::List(*content))))
            }
            Type::Callback | Type::Function { .. } => self.callback(),
        }
    }

    /// A value that a variable of a type may be given any number of times.
    pub(super) fn value(&mut self, wanted: &Type) -> Node {
        match wanted {
            Type::Int(range) => self.int_in(*range).node,
            Type::Number => self.lasting_number(),
            Type::Text => {
                self.read(wanted).filter(|_| self.chance(30)).unwrap_or_else(|| self.character())
            }
            Type::List(content) => {
                let shared = self.list(*content).filter(|_| self.chance(75));
                shared.unwrap_or_else(|| self.new_list(*content))
            }
            Type::Grid(_) => self.read(wanted).unwrap_or_else(|| self.initial(wanted)),
            Type::Callback | Type::Function { .. } => self.callback(),
            Type::Any => self.anything(),
        }
    }

    /// A value of a type that the program has probably not met in its place.
    pub(super) fn odd_value(&mut self, wanted: &Type) -> Node {
        match wanted {
            Type::Int(range) => self.near_an_edge().clamp(range.low, range.high).into(),
            Type::Number if self.has(Feature::Structures) && self.chance(30) => {
                self.near_an_edge().into()
            }
            Type::Number if self.has(Feature::Fractions) => self.odd_fraction(),
            _ => self.value(wanted),
        }
    }

    /// Never a list that holds lists, so that nesting has a bound.
    pub(super) fn anything(&mut self) -> Node {
        self.expression(&ANYTHING[..2], ANYTHING)
    }

    pub(super) fn text(&mut self) -> Node {
        self.expression(TEXT_LEAVES, TEXT_BRANCHES)
    }

    pub(super) fn text_literal(&mut self) -> Node {
        Kind::Text(self.pick(WORDS)).of([])
    }

    pub(super) fn character(&mut self) -> Node {
        if self.chance(30) && self.word(&["chr"]).is_some() {
            let first = self.pick(&[97, 97, 120, 250, 0x3041, 0xfff8]);
            return self.int_in(Range::new(first, first + 12)).node.pass_to("chr");
        }
        let text = self.read(&Type::Text).unwrap_or_else(|| self.text_literal());
        let index = self.index_into(&text, 1);
        text.at(index)
    }

    pub(super) fn append_text(&mut self) -> Option<Node> {
        let text = self.variable(|it| it.holds == Type::Text && it.change == Change::Often)?;
        let more = if self.chance(50) { self.character() } else { self.text_literal() };
        let has_room = name(&text.name).pass_to("len").op("<", 400);
        Some(has_room.then([Kind::Increase.of([name(&text.name), more])]))
    }
}
