//! Generated programs give the same output, error and exit code in every mode.

use std::time::{Duration, Instant};

use crate::bound::Bounded;
use crate::dialect::{self, Dialect};
use crate::modes::{DEFAULT, OTHERS, Outcome, REFERENCE, Runner, SHARED};
use crate::program::Node;
use crate::{generate, seeds, shrink};

/// A run stops after this many, since most will have one cause.
const MAX_FAILURES: usize = 3;

/// How many programs did what the generator aims at, in the default mode.
#[derive(Debug, Default)]
struct Tally {
    programs: usize,
    stopped_by_the_meter: usize,
    finished: usize,
    compiled: usize,
    failed_a_guard: usize,
}

impl Tally {
    fn count(&mut self, outcome: &Outcome) {
        self.programs += 1;
        self.finished += usize::from(outcome.status.success());
        self.compiled += usize::from(outcome.report.contains("compiled in"));
        self.failed_a_guard += usize::from(outcome.report.contains("guard failed"));
    }
}

/// Runs the programs of the seeds that fall to a language.
pub fn agree(dialect: &'static Dialect) {
    let (runner, mut tally) = (Runner::new(), Tally::default());
    let (mut failures, mut endless) = (Vec::new(), Vec::new());
    for seed in seeds(200).filter(|&seed| dialect::of_seed(seed).name == dialect.name) {
        let Bounded { program, is_stopped } =
            Bounded::new(&runner, dialect, generate::program(dialect, seed));
        tally.stopped_by_the_meter += usize::from(is_stopped);
        let source = (dialect.print)(&program);
        let right = runner.reference(dialect, &source);
        if right.timed_out() {
            // Where it stops differs by mode. A long run goes on, and fails at its end.
            endless.push(seed);
            continue;
        }
        for &flags in modes_for(seed) {
            let outcome = runner.run(dialect, &source, flags);
            if flags == DEFAULT {
                tally.count(&outcome);
            }
            if runner.is_wrong(dialect, &source, &outcome, &right) {
                println!("seed {seed} fails with {flags}: {}", outcome.difference_from(&right));
                println!("seed {seed}: {}", explain(dialect, program, flags));
                failures.push(seed);
                break;
            }
        }
        if failures.len() == MAX_FAILURES {
            break;
        }
    }
    assert!(failures.is_empty(), "the modes disagree on the seeds {failures:?}");
    println!("{tally:?}");
    assert!(endless.is_empty(), "the interpreter hangs on the seeds {endless:?}");
    // A few programs, as when one seed is run again, say nothing about shares.
    if tally.programs >= 20 {
        assert!(tally.stopped_by_the_meter * 20 <= tally.programs, "too many programs are endless");
        assert!(tally.finished * 2 >= tally.programs, "too few programs run to their end");
        assert!(tally.compiled * 3 >= tally.programs * 2, "too few programs are compiled");
        assert!(tally.failed_a_guard * 4 >= tally.programs, "too few programs fail a guard");
    }
}

pub fn programs_are_valid() {
    for seed in seeds(1000) {
        let dialect = dialect::of_seed(seed);
        let source = (dialect.print)(&generate::program(dialect, seed));
        if let Err(error) = dialect.engine().build().check(&source) {
            panic!("seed {seed}: {}", error.report());
        }
    }
}

/// All the other modes. With `DVR_MODES=one`, which is for long runs, they take turns; with
/// `shared`, there is only that one.
fn modes_for(seed: u64) -> &'static [&'static str] {
    let turn = (seed / 10) as usize % OTHERS.len();
    match std::env::var("DVR_MODES").as_deref() {
        Ok("one") => &OTHERS[turn..=turn],
        Ok("shared") => &[SHARED],
        _ => &OTHERS,
    }
}

/// Shrinks a program that fails in a mode, and shows it with all the modes in which it then fails.
pub fn explain(dialect: &Dialect, program: Node, flags: &str) -> String {
    let mut runner = Runner::new();
    // Shrinking makes some loops endless, and those must not take long to drop.
    let (start, source) = (Instant::now(), (dialect.print)(&program));
    runner.run(dialect, &source, REFERENCE);
    let timeout = start.elapsed() * 5 + Duration::from_millis(200);
    let program = shrink::shrink(program, &mut |candidate| {
        let source = (dialect.print)(candidate);
        runner.timeout = timeout;
        let right = runner.run(dialect, &source, REFERENCE);
        runner.timeout = timeout * 20;
        !right.timed_out() && runner.run(dialect, &source, flags).contradicts(&right)
    });
    let source = (dialect.print)(&program);
    runner.timeout = timeout * 20;
    let right = runner.run(dialect, &source, REFERENCE);
    let mut text = format!("this program fails with --lang {}:\n\n{source}\n", dialect.name);
    let outcomes = OTHERS.iter().map(|flags| (flags, runner.run(dialect, &source, flags)));
    let mut last = String::new();
    for (flags, outcome) in outcomes.filter(|(_, outcome)| outcome.contradicts(&right)) {
        let difference = outcome.difference_from(&right);
        text += &format!(
            "with {flags}, {}\n",
            if difference == last { "likewise" } else { &difference }
        );
        last = difference;
    }
    text
}
