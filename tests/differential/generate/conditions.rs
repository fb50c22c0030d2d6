//! Conditions: unpredictable ones, ones that change late, and ones that narrow a range.

use super::range::Range;
use super::{CLOCK, Change, Generator, Recipe, Type};
use crate::dialect::Feature;
use crate::program::{Kind, Node, name};

const COMPARISONS: &[Recipe<Node>] = &[
    (6, |g| Some(g.int().node.op(g.relation(), g.int().node))),
    (4, |g| Some(g.number().op(g.relation(), g.number()))),
    (4, |g| {
        Some(
            g.int()
                .node
                .op("%", g.pick(&[2, 2, 3, 4, 7, -2]))
                .op(g.pick(&["==", "!="]), g.pick(&[0, 0, 1, -1])),
        )
    }),
    (3, |g| {
        let number = g.int();
        let Range { low, high } = number.range;
        Some(number.node.op(g.relation(), g.pick(&[low, low + 1, high - 1, high])))
    }),
    (2, |g| g.has_clock().then(|| g.late())),
    (1, |g| {
        // An integer against the float that is nearest to it.
        g.needs(Feature::Fractions)?;
        let number = g.int_in(Range::WIDE).node;
        Some(number.clone().op(g.relation(), number.op("*", 1.0)))
    }),
    (1, |g| {
        g.needs(Feature::Strings)?;
        let is_ordered = g.word(&["ord"]).is_some();
        let relation = if is_ordered { g.relation() } else { g.pick(&["==", "!="]) };
        Some(g.text().op(relation, g.text()))
    }),
    (1, |g| {
        g.needs(Feature::Structures).map(|()| g.anything().op(g.pick(&["==", "!="]), g.anything()))
    }),
    (1, |g| g.word(&["IS_NUM", "IS_STR", "IS_LT", "IS_FN"]).map(|it| g.anything().pass_to(it))),
    (1, |g| g.word(&["rand", "clock"]).map(|it| Kind::Builtin(it).of([]).op(">=", 0))),
];

const CONDITIONS: &[Recipe<Node>] = &[
    (10, |g| Some(g.comparison())),
    (3, |g| Some(g.comparison().op(g.pick(&["ad", "or"]), g.comparison()))),
    (2, |g| Some(Kind::Not.of([g.comparison()]))),
    (1, |g| Some(g.int().node)),
    (1, |g| g.needs(Feature::Structures).map(|()| g.anything())),
];

/// A comparison of a variable with a constant, and what it says about the variable.
pub struct Split {
    pub condition: Node,
    pub variable: String,
    pub if_true: Range,
    pub if_false: Range,
}

impl Generator {
    pub(super) fn condition(&mut self) -> Node {
        self.one_of(CONDITIONS)
    }

    /// A condition whose value is 1 or 0.
    pub(super) fn comparison(&mut self) -> Node {
        self.depth += 1;
        let comparison = self.one_of(COMPARISONS);
        self.depth -= 1;
        comparison
    }

    pub(super) fn relation(&mut self) -> &'static str {
        self.pick(&["<", "<=", ">", ">=", "==", "!="])
    }

    /// A condition that is false until the main loop is hot.
    pub(super) fn late(&mut self) -> Node {
        name(CLOCK).op(self.pick(&["==", ">="]), self.late_iteration())
    }

    pub(super) fn split(&mut self) -> Option<Split> {
        let variable = self.variable(|it| {
            it.change == Change::Never && matches!(it.holds, Type::Int(range) if range.width() > 0)
        })?;
        let Type::Int(range) = variable.holds else { return None };
        let limits =
            [0, 1, self.list_length, self.near_an_edge(), self.rng.i128(range.low..=range.high)];
        let limit = self.pick(&limits).clamp(range.low + 1, range.high);
        if !self.has(Feature::BigIntegers) && limit.abs() > 1 << 53 {
            return None;
        }
        let (below, above) = (Range::new(range.low, limit - 1), Range::new(limit, range.high));
        let (relation, mirrored, limit, if_true, if_false) = self.pick(&[
            ("<", ">", limit, below, above),
            ("<=", ">=", limit - 1, below, above),
            (">", "<", limit - 1, above, below),
            (">=", "<=", limit, above, below),
            ("==", "==", limit, Range::new(limit, limit), range),
            (
                "!=",
                "!=",
                range.low,
                Range::new(range.low + 1, range.high),
                Range::new(range.low, range.low),
            ),
        ]);
        let read = name(&variable.name);
        let condition = if self.chance(70) {
            read.op(relation, limit)
        } else {
            Node::from(limit).op(mirrored, read)
        };
        Some(Split { condition, variable: variable.name, if_true, if_false })
    }

    pub(super) fn narrow(&mut self, name: &str, range: Range) {
        let variable = self.scope.iter_mut().rfind(|variable| variable.name == name);
        variable.unwrap().holds = Type::Int(range);
    }
}
