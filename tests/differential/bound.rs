//! Makes every generated program end, by counting its steps.
//!
//! The generator keeps loops short by the ranges of their limits, but a planted error can make a
//! range false without ending the program. Virth, for one, divides by zero and counts to infinity.
//!
//! So a program first runs with a meter, which counts each iteration and each call and stops it at
//! a limit. A meter would also keep the JIT from its best code, so a program that ends in time is
//! tested without it, and takes the same steps. Any other is tested with it.

use crate::dialect::{self, Dialect, Feature};
use crate::generate;
use crate::modes::{OTHERS, Outcome, REFERENCE, Runner};
use crate::program::{Kind, Node, block, name};

/// Several times what the generator aims at.
const MAX_STEPS: i128 = 100_000;

/// The last thing that a program prints when its meter stops it.
const STOP_MARK: i128 = 404_040_404_040_404;

const STEPS: &str = "steps";

/// A program that is sure to end.
pub struct Bounded {
    pub program: Node,
    /// Whether it has a meter, and ends only by that.
    pub is_stopped: bool,
}

impl Bounded {
    pub fn new(runner: &Runner, dialect: &Dialect, program: Node) -> Bounded {
        let metered = with_meter(dialect, program.clone());
        let outcome = runner.reference(dialect, &(dialect.print)(&metered));
        // If a fault keeps even this from ending, the test of it will say so.
        let is_stopped = was_stopped(&outcome) || outcome.timed_out();
        Bounded { program: if is_stopped { metered } else { program }, is_stopped }
    }
}

fn was_stopped(outcome: &Outcome) -> bool {
    outcome.stdout.ends_with(&format!("{STOP_MARK}\n"))
}

fn with_meter(dialect: &Dialect, mut program: Node) -> Node {
    let has = |feature| dialect.features.contains(&feature);
    // The count is in a list if there are functions, since not all of them can assign a global.
    let (start, advance, count) = if has(Feature::Store) {
        let count = name(STEPS).at(0);
        (Kind::List.of([0.into()]), Kind::Increase.of([count.clone(), 1.into()]), count)
    } else if has(Feature::Push) {
        (Kind::List.of([]), Kind::Push.of([name(STEPS), 0.into()]), name(STEPS).pass_to("len"))
    } else {
        (0.into(), Kind::Increase.of([name(STEPS), 1.into()]), name(STEPS))
    };
    // Reading an unset variable is an error in every language.
    let stop = [STOP_MARK.into(), name("unset")].map(|value| Kind::Print.of([value]));
    let step = block([advance, count.op(">", MAX_STEPS).then(stop)]);
    add_steps(&mut program, &step, has(Feature::Structures));
    block([&[name(STEPS).set(start)], &program.parts[..]].concat())
}

/// Puts a step in the body of each loop and function.
///
/// It goes first, ahead of any `continue` or call. LineCode has neither, but its printer looks at
/// a body's shape and may jump over the first statement, so there the step joins the last.
fn add_steps(node: &mut Node, step: &Node, goes_first: bool) {
    node.parts.iter_mut().for_each(|part| add_steps(part, step, goes_first));
    if !matches!(node.kind, Kind::For { .. } | Kind::While | Kind::Repeat | Kind::Define { .. }) {
        return;
    }
    let body = node.parts.iter_mut().find(|part| part.kind == Kind::Block).unwrap();
    match body.parts.last_mut().filter(|_| !goes_first) {
        Some(last) => *last = block([last.clone(), step.clone()]),
        None => body.parts.insert(0, step.clone()),
    }
}

pub fn stops_what_would_not_end() {
    let runner = Runner::new();
    let mut programs = Vec::new();
    for dialect in dialect::ALL {
        programs.extend(endless_programs(dialect).into_iter().map(|program| (dialect, program)));
    }
    // In Virth, a zero divisor makes a limit infinite.
    let count = Kind::For { counter: "i".into(), is_falling: false };
    let to_infinity =
        count.of([0.into(), Node::from(1).op("/", 0), 1.into(), block([name("n").set(1)])]);
    programs.push((&dialect::VIRTH, block([to_infinity])));
    for (dialect, program) in programs {
        let source = (dialect.print)(&Bounded::new(&runner, dialect, program).program);
        let right = runner.run(dialect, &source, REFERENCE);
        assert!(was_stopped(&right) && right.status.code() == Some(1), "{source}{}", right.stderr);
        assert!(!runner.run(dialect, &source, OTHERS[0]).contradicts(&right), "{source}");
    }
}

/// A program for each way to repeat that a language has, none of which would end in a lifetime.
fn endless_programs(dialect: &Dialect) -> Vec<Node> {
    let has = |feature| dialect.features.contains(&feature);
    let mut body = vec![name("n").set(1), name("n").set(2)];
    body.extend(has(Feature::Continue).then(|| Kind::Continue.of([])));
    let count = Kind::For { counter: "i".into(), is_falling: false };
    let mut programs =
        vec![block([count.of([0.into(), (1 << 62).into(), 1.into(), block(&*body)])])];
    if has(Feature::FreeLoops) {
        programs.push(block([Kind::While.of([1.into(), block(&*body)])]));
        programs.push(block([Kind::Repeat.of([block(body), 0.into()])]));
    }
    if has(Feature::Structures) {
        let call = |level| Kind::Call.of([name("f"), level]);
        let twice = name("n").op(">", 0).then([(); 2].map(|()| call(name("n").op("-", 1))));
        let define = Kind::Define { name: "f".into(), parameters: vec!["n".into()] };
        programs.push(block([define.of([block([twice])]), call(100.into())]));
    }
    programs
}

/// Otherwise a program that ends with a meter might not without it.
pub fn meter_changes_nothing_else() {
    let runner = Runner::new();
    for seed in 0..100 {
        let dialect = dialect::of_seed(seed);
        let program = generate::program(dialect, seed);
        let [metered, plain] = [with_meter(dialect, program.clone()), program]
            .map(|program| runner.run(dialect, &(dialect.print)(&program), REFERENCE));
        assert!((metered.stdout, metered.status) == (plain.stdout, plain.status), "seed {seed}");
    }
}
