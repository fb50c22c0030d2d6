//! Programs of counted loops that are independent, or only look so. They aim at what is vectorised
//! and what is shared out.
//!
//! A program fills some lists and matrices, and runs one loop over them a few times. Before each run it
//! may plant a [hazard](Kernel::hazard), and after each it prints all that the loop can have changed.
//! Every loop counts to a constant, and every product has a factor from [`FACTORS`] or a small one, so
//! a program always ends soon.

mod bodies;
mod terms;
mod traps;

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
        height: rng.i128(12..36),
        width: [2, 3, 10, 11, 19][rng.usize(..5)],
        content: Content::Ints,
        recklessness: [0, 0, 10, 30][rng.usize(..4)],
        is_nested: false,
        is_trap: rng.u32(..4) == 0,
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
    /// Whether the loop is one of the [traps].
    is_trap: bool,
}

fn count(counter: &str, [from, to, step]: [Node; 3], body: Vec<Node>) -> Node {
    let is_falling = matches!(step.kind, Kind::Int(..0));
    Kind::For { counter: counter.into(), is_falling }.of([from, to, step, block(body)])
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
        let trap = self.is_trap.then(|| self.trap());
        let body = match &trap {
            Some(trap) => count("i", [1.into(), self.height.into(), 1.into()], trap.body.clone()),
            None => self.main_loop(),
        };
        let text = format!("{body:?}");
        let is_used = |it: &&str| text.contains(&format!("Name({it:?})"));
        let mut program: Vec<Node> =
            terms::functions().into_iter().filter(|it| is_used(&it.0)).map(|it| it.1).collect();
        let [lists, matrices, variables] = [&LISTS[..], &MATRICES, &VARIABLES]
            .map(|all| all.iter().copied().filter(is_used).collect::<Vec<_>>());
        for list in lists.iter().copied().chain(Some(FACTORS[0]).filter(is_used)) {
            program.push(name(list).set(self.list()));
        }
        for matrix in matrices.iter().copied().chain(Some(FACTORS[1]).filter(is_used)) {
            program.push(name(matrix).set(self.matrix()));
        }
        if is_used(&"lengths") {
            program.push(name("lengths").set(self.literal(self.len(), Content::Zeros)));
        }
        // A trap's sum starts from this.
        program.push(name("base").set(0));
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
        round.extend(trap.map(|trap| name("round").op("==", rounds - 1).then(trap.hazard)));
        for _ in 0..if self.is_trap { 0 } else { self.rng.usize(..3) } {
            let when = name("round").op("==", self.rng.i128(0..rounds));
            round.push(when.then(self.hazard(&lists, &matrices)));
        }
        round.extend(run);
        round.extend(stored.iter().map(|&it| self.dump(it)));
        program.push(count("round", [0.into(), (rounds - 1).into(), 1.into()], round));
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

    /// A list of at least so many elements. No loop makes it, since that would take a compile.
    fn literal(&mut self, len: i128, content: Content) -> Node {
        let repeats = self.dialect.name == "dvr";
        let written = if repeats { self.pick(&[7, 11, 23]) } else { len };
        let (modulus, least) = (self.pick(&[2, 7, 23, 251]), self.pick(&[0, 0, -3]));
        let element = |index| match (content, self.rng.i128(0..modulus)) {
            (Content::Zeros, _) => 0.into(),
            (Content::Bytes, number) => number.into(),
            (Content::Ints, number) => (number + least).into(),
            (Content::Mixed, number) if index % 5 == 0 => number.into(),
            (_, number) => Node::from((number + least) as f64 / 10.0),
        };
        let list = Kind::List.of((0..written).map(element).collect::<Vec<Node>>());
        if repeats { list.op("*", len / written + 1) } else { list }
    }

    fn own_content(&mut self) -> Content {
        if self.is_trap || self.chance(75) { self.content } else { self.some_content() }
    }

    fn list(&mut self) -> Node {
        let content = self.own_content();
        self.literal(if content == Content::Bytes { PACKED } else { self.len() }, content)
    }

    fn matrix(&mut self) -> Node {
        let (content, side) = (self.own_content(), self.side());
        Kind::List.of((0..side).map(|_| self.literal(side, content)).collect::<Vec<_>>())
    }

    /// Prints a list. Of one that may be packed, it prints the elements at its ends, which are in use.
    fn dump(&self, list: &str) -> Node {
        if self.dialect.name != "dvr" || MATRICES.contains(&list) {
            return Kind::Print.of([name(list)]);
        }
        let start = Kind::Builtin("slice").of([name(list), 0.into(), self.len().into()]);
        let end = Kind::Builtin("slice").of([name(list), (-4 * self.width).into()]);
        Kind::Print.of([Kind::List.of([start, end])])
    }

    fn start_of(&mut self, variable: &str) -> Node {
        match variable {
            "best" if self.is_trap => 1.into(),
            "sum" if self.is_trap => name("base"),
            _ if self.is_trap => 0.into(),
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
