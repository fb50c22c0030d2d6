//! Labels and gotos.
//!
//! A label's place is the column of its `l`. In general `l` writes that into a table by number,
//! and `t` looks it up there and jumps to the [`Kind::Label`] of that place, all in native code.
//! Most gotos need none of this: where the labels that one can mean are few, constant, and surely
//! recorded, it compares its number with theirs, and a constant goto is a plain jump.

use dvr_runtime::builtins::{labels, stacks};
use dvr_runtime::{Compare, Indexing};
use rustc_hash::FxHashMap;

use super::syntax::{Action, Command, Shape, Value};
use super::types::{Type, raise};
use crate::front::build::At;
use crate::front::tree::{Expr, Kind, Literal, Step};
use crate::source::Span;

/// The hidden globals that hold the table. See [`labels`].
pub const TABLE: [&str; 2] = [NEAR, FAR];
const NEAR: &str = "the near labels";
const FAR: &str = "the far labels";
const NEAR_LENGTH: i64 = 10_001;
const FAR_BUCKETS: i64 = 4093;
const NUMBER: &str = "the label";
const PLACE: &str = "the place";
/// The most labels that a goto chooses among by itself. Those with more share one search, so that
/// the code stays linear in the size of the program.
const FEW: usize = 8;
/// The label of the shared search. No place is 0.
const SEARCH: u32 = 0;

/// An `l` command.
struct Site {
    span: Span,
    place: u32,
    /// Its number, if that is a constant.
    number: Option<i64>,
    has_condition: bool,
}

pub struct Jumps {
    sites: Vec<Site>,
    /// The indexes of the sites, by their number.
    by_number: FxHashMap<Option<i64>, Vec<usize>>,
    /// Whether anything reads the table.
    keeps_table: bool,
    shares_search: bool,
}

impl Jumps {
    pub fn new(source: &str, commands: &[Command]) -> Jumps {
        let (sites, by_number) = Default::default();
        let mut jumps = Jumps { sites, by_number, keeps_table: false, shares_search: false };
        let first = commands.first().map_or(0, |command| command.span.start as usize);
        let (mut offset, mut place) = (source[..first].rfind('\n').map_or(0, |end| end + 1), 1);
        for Command { condition, action, span } in commands {
            if let Action::Label(value) = action {
                place += source[offset..span.start as usize].chars().count() as u32;
                offset = span.start as usize;
                let (number, has_condition) = (constant(value), condition.is_some());
                jumps.by_number.entry(number).or_default().push(jumps.sites.len());
                jumps.sites.push(Site { span: *span, place, number, has_condition });
            }
        }
        jumps.keeps_table = commands.iter().any(|command| match &command.action {
            Action::Goto(value) => jumps.sure_targets(value).is_none(),
            action => matches!(action, Action::Debug),
        });
        jumps
    }

    /// Makes an empty table, if there is to be one.
    pub fn prelude(&self, at: At) -> Vec<Expr> {
        let table = [(NEAR, NEAR_LENGTH), (FAR, FAR_BUCKETS)].into_iter();
        let make = |(name, length)| at.assign(name, at.primitive(&stacks::ZEROS, [at.int(length)]));
        table.filter(|_| self.keeps_table).map(make).collect()
    }

    /// The shared search, if a goto uses it, and a jump over that.
    pub fn ending(&self, at: At) -> Vec<Expr> {
        const END: u32 = u32::MAX;
        if !self.shares_search {
            return Vec::new();
        }
        let search = search(at, &Vec::from_iter(&self.sites));
        let [over, start, end] = [Kind::Goto(END), Kind::Label(SEARCH), Kind::Label(END)];
        vec![over.at(at.0), start.at(at.0), search, end.at(at.0)]
    }

    /// Where the gotos to the `l` at this span arrive, which is just after it.
    pub fn arrival(&self, at: At) -> Expr {
        Kind::Label(self.place_of(at.0)).at(at.0)
    }

    pub fn record(&self, at: At, number: Expr) -> Expr {
        if !self.keeps_table {
            return number;
        }
        let parts = |list| [at.read(list), at.read(NUMBER), at.int(self.place_of(at.0).into())];
        let near = Kind::SetIndex(Indexing::Strict, Box::new(parts(NEAR))).at(at.0);
        near_or_far(at, number, near, at.primitive(&labels::RECORD_FAR, parts(FAR)))
    }

    /// `number` is the translation of `value`.
    pub fn goto(&mut self, at: At, value: &Value, number: Expr) -> Expr {
        if let Some(targets) = self.sure_targets(value) {
            if let ([only], Some(_)) = (targets.as_slice(), constant(value)) {
                return Kind::Goto(only.place).at(at.0);
            }
            let arms = targets.iter().filter_map(|site| {
                let is_meant = at.compare(at.read(NUMBER), Compare::Eq, at.int(site.number?));
                Some(at.when(is_meant, Kind::Goto(site.place).at(at.0)))
            });
            return at.bind(
                NUMBER,
                number,
                at.sequence(Vec::from_iter(arms.chain([unrecorded(at)]))),
            );
        }
        let place = |found: Expr| {
            let is_missing = at.compare(at.assign(PLACE, found), Compare::Eq, at.int(0));
            at.when(is_missing, unrecorded(at))
        };
        let near = place(at.element(at.read(NEAR), at.read(NUMBER)));
        let far = place(at.primitive(&labels::FIND_FAR, [at.read(FAR), at.read(NUMBER)]));
        let own_search = self.targets(value).map(|targets| search(at, &targets));
        self.shares_search |= own_search.is_none();
        let jump = own_search.unwrap_or_else(|| Kind::Goto(SEARCH).at(at.0));
        at.sequence([near_or_far(at, number, near, far), jump])
    }

    fn place_of(&self, label: Span) -> u32 {
        self.sites[self.sites.partition_point(|site| site.span.start < label.start)].place
    }

    /// The labels that a goto to this value can mean, in order, if they are few.
    fn targets(&self, value: &Value) -> Option<Vec<&Site>> {
        let with = |number| self.by_number.get(&number).into_iter().flatten();
        let mut targets: Vec<_> = match constant(value) {
            None => self.sites.iter().take(FEW + 1).collect(),
            number => {
                with(number).chain(with(None)).take(FEW + 1).map(|&it| &self.sites[it]).collect()
            }
        };
        targets.sort_by_key(|site| site.place);
        Some(targets).filter(|targets| targets.len() <= FEW)
    }

    /// Those labels, if each has a constant of its own and is surely recorded before the goto.
    fn sure_targets(&self, value: &Value) -> Option<Vec<&Site>> {
        let is_sure = |site: &&Site| {
            let is_unique = site.number.is_some() && self.by_number[&site.number].len() == 1;
            is_unique && !site.has_condition && site.span.start < value.span.start
        };
        self.targets(value).filter(|targets| targets.iter().all(is_sure))
    }
}

fn constant(value: &Value) -> Option<i64> {
    match value.shape {
        Shape::Constant(Literal::Int(number), Type::Integer) => Some(number),
        _ => None,
    }
}

/// Evaluates a label's number into [`NUMBER`], and then the part for the list that it belongs to.
fn near_or_far(at: At, number: Expr, near: Expr, far: Expr) -> Expr {
    let body = match number.kind {
        Kind::Literal(Literal::Int(0..NEAR_LENGTH)) => near,
        _ => {
            let is_below = at.compare(at.read(NUMBER), Compare::Lt, at.int(NEAR_LENGTH));
            let is_above = at.compare(at.read(NUMBER), Compare::Ge, at.int(0));
            at.choose(is_above.then(Step::And(is_below), at.0), near, far)
        }
    };
    at.bind(NUMBER, number, body)
}

/// Jumps to the one of these sites whose place is in [`PLACE`], by halving.
fn search(at: At, sites: &[&Site]) -> Expr {
    if let [only] = sites {
        return Kind::Goto(only.place).at(at.0);
    }
    let (before, after) = sites.split_at(sites.len() / 2);
    let Some(middle) = after.first() else {
        return Literal::None.at(at.0);
    };
    let is_before = at.compare(at.read(PLACE), Compare::Lt, at.int(middle.place.into()));
    at.choose(is_before, search(at, before), search(at, after))
}

fn unrecorded(at: At) -> Expr {
    let message = [at.text("label "), at.read(NUMBER), at.text(" is not recorded yet")];
    raise(at, message, "`t` only goes to a label whose `l` has run, on the same line")
}
