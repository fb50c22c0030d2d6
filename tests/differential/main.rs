//! Tests on generated input: the tiers against each other, the arithmetic against other
//! languages', and the parsers against damaged programs. `docs/testing.md` describes them.
//!
//! `DVR_SEED` is the first seed, `DVR_COUNT` the number of seeds, and `DVR` the binary to test.

#[path = "../support/binary.rs"]
mod binary;
mod bound;
mod dialect;
#[path = "../support/files.rs"]
mod files;
mod generate;
mod kernels;
mod modes;
mod mutants;
mod oracles;
mod print;
mod program;
mod sharing;
mod shrink;
mod tiers;
mod tools;

use std::ops::Range;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

fn main() -> ExitCode {
    let mut trials = vec![
        trial("generator::writes_valid_programs", tiers::programs_are_valid),
        trial("bound::stops_what_would_not_end", bound::stops_what_would_not_end),
        trial("bound::meter_changes_nothing_else", bound::meter_changes_nothing_else),
        trial("shrinker::leaves_only_what_fails", shrink::leaves_only_what_fails),
    ];
    for dialect in dialect::ALL {
        trials.push(trial(&format!("tiers::{}", dialect.name), || tiers::agree(dialect)));
        trials.push(trial(&format!("mutants::{}", dialect.name), || mutants::check(dialect)));
    }
    for dialect in [&dialect::DVR, &dialect::VIRTH] {
        trials.push(trial(&format!("tools::format_{}", dialect.name), || tools::format(dialect)));
    }
    trials.push(trial("tools::check", tools::check));
    for part in 0..sharing::PARTS {
        trials.push(trial(&format!("kernels::part_{part}"), move || sharing::agree(part)));
    }
    for oracle in &oracles::ALL {
        let name = format!("oracles::{}", oracle.name());
        let is_skipped = !oracle.is_installed() && std::env::var("CI").as_deref() != Ok("true");
        if is_skipped {
            eprintln!("skipped {name}: `{}` is not installed", oracle.peer);
        }
        trials.push(trial(&name, || oracle.check()).with_ignored_flag(is_skipped));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn trial(name: &str, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        test();
        Ok(())
    })
}

fn seeds(default_count: u64) -> Range<u64> {
    let setting = |name: &str| {
        let text = std::env::var(name).ok()?;
        Some(text.parse::<u64>().unwrap_or_else(|_| panic!("{name} must be a whole number")))
    };
    let first = setting("DVR_SEED").unwrap_or(0);
    first..first + setting("DVR_COUNT").unwrap_or(default_count)
}
