//! Generated [kernels](crate::kernels) give the same results when their loops are shared out in tiny
//! chunks, and when they are vectorised.

use crate::modes::{Runner, SHARED, SHARED_AND_UNDONE};
use crate::{kernels, seeds, tiers};

/// The tests that divide the seeds among them, so that they run side by side.
pub const PARTS: u64 = 4;
const MAX_FAILURES: usize = 3;
/// With one thread, this flag vectorises all that can be, whatever that costs.
const VECTORISED: &str = "--jit-threshold 6 --share-always --threads 1";

pub fn agree(part: u64) {
    let (runner, mut failures) = (Runner::new(), Vec::new());
    let [mut programs, mut finished, mut shared, mut vectorised] = [0; 4];
    let is_shared_alone = std::env::var("DVR_MODES").as_deref() == Ok("shared");
    let modes = [SHARED, SHARED_AND_UNDONE, VECTORISED];
    for seed in seeds(400).filter(|seed| seed % PARTS == part) {
        let (dialect, program) = (kernels::dialect_of(seed), kernels::program(seed));
        let source = (dialect.print)(&program);
        let right = runner.reference(dialect, &source);
        assert!(!right.timed_out(), "the interpreter hangs on seed {seed}");
        programs += 1;
        finished += usize::from(right.status.success());
        let mut report = String::new();
        for flags in &modes[..if is_shared_alone { 1 } else { modes.len() }] {
            let outcome = runner.run(dialect, &source, &format!("{flags} --jit-report"));
            if runner.is_wrong(dialect, &source, &outcome, &right) {
                println!("seed {seed} fails with {flags}: {}", outcome.difference_from(&right));
                println!("seed {seed}: {}", tiers::explain(dialect, program, flags));
                failures.push(seed);
                break;
            }
            report += &outcome.report;
        }
        shared += usize::from(report.contains("  shared out"));
        vectorised += usize::from(report.contains("  vectorised"));
        if failures.len() == MAX_FAILURES {
            break;
        }
    }
    assert!(failures.is_empty(), "the modes disagree on the seeds {failures:?}");
    println!(
        "{programs} programs: {finished} finished, {shared} shared out, {vectorised} vectorised"
    );
    if programs >= 50 {
        assert!(finished * 2 >= programs, "too few programs run to their end");
        assert!(shared * 3 >= programs, "too few programs are shared out");
        assert!(is_shared_alone || vectorised * 4 >= programs, "too few programs are vectorised");
    }
}
