//! Programs of counted loops that are independent, or only look so. They aim at what is vectorised
//! and what is shared out.
//!
//! A program fills some lists and matrices, and runs one loop over them a few times. Before each run it
//! may plant a [hazard](Kernel::hazard), and after each it prints all that the loop can have changed.
//! Every loop counts to a constant, and every product has a factor from [`FACTORS`] or a small one, so
//! a program always ends soon.

mod bodies;
mod terms;

use fastrand::Rng;

use crate::dialect::{self, Dialect, Feature};
use crate::program::{Kind, Node, block, name};

/// The flat lists, and the matrices. The loop may store into any of them.
const LISTS: [&str; 3] = ["a", "b", "c"];
const MATRICES: [&str; 3] = ["m", "p", "q"];
/// A list and a matrix that nothing stores into.
const FACTORS: [&str; 2] = ["f", "g"];
const VARIABLES: [&str; 6] = ["sum", "real", "best", "spot", "seen", "residue"];
/// The length from which a list of bytes is packed.
const PACKED: i128 = 1 << 17;

/// The languages that can store into a list take turns.
pub fn dialect_of(seed: u64) -> &'static Dialect {
    [&dialect::DVR, &dialect::DVR, &dialect::VIRTH, &dialect::DVR, &dialect::DECIMAL, &dialect::DVR]
        [seed as usize % 6]
}

pub fn program(seed: u64) -> Node {
    let mut rng = Rng::with_seed(seed);
    let mut kernel = Kernel {
        dialect: dialect_of(seed),
        height: rng.i128(12..48),
        width: [2, 3, 10, 11, 19][rng.usize(..5)],
        content: Content::Ints,
        recklessness: [0, 0, 10, 30][rng.usize(..4)],
        is_nested: false,
        rng,
    };
    kernel.content = kernel.some_content();
    block(kernel.program())
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Ints,
    Floats,
    /// Integers that the loop may replace by floats.
    Zeros,
    Mixed,
    Bytes,
}

struct Kernel {
    dialect: &'static Dialect,
    rng: Rng,
    /// The iterations of the loop, and of one inside it. A flat list has room for both, and some more.
    height: i128,
    width: i128,
    /// What most of the lists hold.
    content: Content,
    /// The percentage of choices that make the iterations depend on each other.
    recklessness: u32,
    /// Whether the inner counter `j` is in scope.
    is_nested: bool,
}

fn count(counter: &str, [from, to, step]: [Node; 3], body: Vec<Node>) -> Node {
    let is_falling = matches!(step.kind, Kind::Int(..0));
    Kind::For { counter: counter.into(), is_falling }.of([from, to, step, block(body)])
}

fn count_up(counter: &str, to: i128, body: Vec<Node>) -> Node {
    count(counter, [0.into(), (to - 1).into(), 1.into()], body)
}

fn define(function: &str, parameters: &[&str], body: Vec<Node>) -> Node {
    let parameters = parameters.iter().map(|&it| it.into()).collect();
    Kind::Define { name: function.into(), parameters }.of([block(body)])
}

fn call(function: &str, arguments: impl IntoIterator<Item = Node>) -> Node {
    Kind::Call.of([name(function)].into_iter().chain(arguments).collect::<Vec<_>>())
}

impl Kernel {
    fn program(&mut self) -> Vec<Node> {
        let body = self.main_loop();
        let text = format!("{body:?}");
        let is_used = |it: &&str| text.contains(&format!("Name({it:?})"));
        let mut program: Vec<Node> =
            terms::functions().into_iter().filter(|it| is_used(&it.0)).map(|it| it.1).collect();
        let [lists, matrices, variables] = [&LISTS[..], &MATRICES, &VARIABLES]
            .map(|all| all.iter().copied().filter(is_used).collect::<Vec<_>>());
        for list in lists.iter().copied().chain(Some(FACTORS[0]).filter(is_used)) {
            program.extend(self.list(list));
        }
        for matrix in matrices.iter().copied().chain(Some(FACTORS[1]).filter(is_used)) {
            program.extend(self.matrix(matrix));
        }
        let mut run: Vec<Node> =
            variables.iter().map(|&it| name(it).set(self.start_of(it))).collect();
        run.push(body);
        run.extend(variables.iter().chain(&["i"]).map(|&it| Kind::Print.of([name(it)])));
        let stored = [&lists[..], &matrices].concat();
        if self.chance(60) {
            let parameters = [&stored[..], &["w"]].concat();
            program.push(define("kernel", &parameters, run));
            run = vec![call("kernel", parameters.into_iter().map(name))];
        }
        program.push(name("w").set(self.width));
        let (rounds, mut round) = (self.rng.i128(2..=3), Vec::new());
        for _ in 0..self.rng.usize(..3) {
            let when = name("round").op("==", self.rng.i128(0..rounds));
            round.push(when.then(self.hazard(&lists, &matrices)));
        }
        round.extend(run);
        round.extend(stored.iter().map(|&it| self.dump(it)));
        program.push(count_up("round", rounds, round));
        program
    }

    fn len(&self) -> i128 {
        (self.height + 3) * self.width
    }

    /// The side of a matrix that the outer or the inner counter may index.
    fn side(&self) -> i128 {
        self.height.max(self.width) + 3
    }

    fn some_content(&mut self) -> Content {
        let all = [
            Content::Ints,
            Content::Floats,
            Content::Floats,
            Content::Zeros,
            Content::Mixed,
            Content::Bytes,
        ];
        match self.pick(&all) {
            Content::Bytes if self.dialect.name != "dvr" => Content::Ints,
            _ if !self.has(Feature::Floats) && self.chance(90) => Content::Ints,
            content => content,
        }
    }

    /// Statements that make a list of so many elements.
    fn fill(&mut self, target: &Node, len: i128, content: Content, salt: Node) -> Vec<Node> {
        let spread = name("k")
            .op("*", self.rng.i128(1..40))
            .op("+", salt)
            .op("%", self.pick(&[2, 7, 23, 251]));
        let value = match content {
            Content::Zeros => {
                return vec![target.clone().set(Kind::Filled.of([len.into(), 0.into()]))];
            }
            Content::Bytes => spread,
            Content::Ints | Content::Mixed => spread.op("-", self.pick(&[0, 0, 3])),
            Content::Floats => spread.op("*", 0.1).op("-", self.pick(&[0.0, 0.35])),
        };
        let first: Node = if content == Content::Floats { 0.5.into() } else { 0.into() };
        let mut body = vec![target.clone().at(name("k")).set(value)];
        if content == Content::Mixed {
            body.push(
                name("k")
                    .op("%", 5)
                    .op(">", 0)
                    .then([target.clone().at(name("k")).set(name("k").op("*", 0.3))]),
            );
        }
        let room = if content == Content::Bytes && len == self.len() { PACKED } else { len };
        vec![target.clone().set(Kind::Filled.of([room.into(), first])), count_up("k", len, body)]
    }

    fn own_content(&mut self) -> Content {
        if self.chance(75) { self.content } else { self.some_content() }
    }

    fn list(&mut self, list: &str) -> Vec<Node> {
        let content = self.own_content();
        self.fill(&name(list), self.len(), content, 1.into())
    }

    fn matrix(&mut self, matrix: &str) -> Vec<Node> {
        let (content, side) = (self.own_content(), self.side());
        let mut row = self.fill(&name("row"), side, content, name("y"));
        row.push(name(matrix).at(name("y")).set(name("row")));
        vec![name(matrix).set(Kind::Filled.of([side.into(), 0.into()])), count_up("y", side, row)]
    }

    /// Prints a list. Of one that may be packed, it prints the elements that are in use.
    fn dump(&self, list: &str) -> Node {
        if self.dialect.name != "dvr" || MATRICES.contains(&list) {
            return Kind::Print.of([name(list)]);
        }
        let element = name(list).at(name("k").op("-", 3));
        Kind::Print.of([Kind::Collect("k".into()).of([(self.len() + 2).into(), element])])
    }

    fn start_of(&mut self, variable: &str) -> Node {
        match variable {
            "sum" if self.chance(25) => self
                .pick(&[(1 << 63) - 300, 1 << 70, (1 << 53) - 200, -(1 << 63) + 300, 1 << 61])
                .into(),
            "real" | "best" if self.chance(50) => self.pick(&[0.0, -0.0, 1.5, 1e16]).into(),
            "best" => self.pick(&[0, 3, 1000]).into(),
            "residue" => self.pick(&[1, 1, 2000]).into(),
            _ => 0.into(),
        }
    }

    /// Makes two lists one, or puts a value late in a list that the code so far has not seen.
    fn hazard(&mut self, lists: &[&str], matrices: &[&str]) -> Vec<Node> {
        let late = self.rng.i128(self.height / 2..self.height);
        let odd: Node = match self.rng.u32(..10) {
            0..4 => self
                .pick(&[1 << 62, (1 << 63) - 1, -(1 << 63), 1 << 53, 256, -1, 0, 1 << 64])
                .into(),
            4..7 => self.pick(&[0.5, -0.0, 0.0, -2.0, 1e200, 3.0]).into(),
            7 if self.has(Feature::Floats) => {
                Node::from(1e308).op("*", 10).op("*", self.pick(&[0, 1, -1]))
            }
            8 => Kind::Text("x").of([]),
            _ => self.rng.i128(0..9).into(),
        };
        let (group, is_flat) =
            if self.chance(50) && !lists.is_empty() { (lists, true) } else { (matrices, false) };
        let Some(last) = group.len().checked_sub(1) else {
            return vec![name("w").set(self.width - 1)];
        };
        let [one, other] = [(); 2].map(|()| name(group[self.rng.usize(..=last)]));
        vec![match self.rng.u32(..10) {
            0..3 => one.set(other),
            3 => name("w").set(self.width - self.rng.i128(1..=2)),
            4..7 if !is_flat => one.at(late).set(other.at(self.rng.i128(0..self.height))),
            _ if is_flat => one.at(late * self.pick(&[1, 1, self.width])).set(odd),
            _ => one.at(late).at(self.rng.i128(0..self.width)).set(odd),
        }]
    }

    fn has(&self, feature: Feature) -> bool {
        self.dialect.features.contains(&feature)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn is_reckless(&mut self) -> bool {
        self.chance(self.recklessness)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}
