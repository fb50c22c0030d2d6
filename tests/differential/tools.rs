//! The formatter and the warnings, on generated programs.

use fastrand::Rng;

use crate::dialect::{self, Dialect};
use crate::modes::Runner;
use crate::{generate, seeds};

/// Formatting leaves the IR as it is, and gives one result for any spaces, its own too.
pub fn format(dialect: &'static Dialect) {
    let runner = Runner::new();
    for seed in seeds(40) {
        let source = (dialect.print)(&generate::program(dialect, seed));
        let formatted = |source: &str| {
            let outcome = runner.run(dialect, source, "--fmt");
            assert!(outcome.status.success(), "seed {seed}: {}", outcome.stderr);
            runner.file()
        };
        let (tidy, untidy) = (formatted(&source), scramble(&source, &mut Rng::with_seed(seed)));
        let [old, new] = [&untidy, &tidy].map(|text| runner.run(dialect, text, "--emit ir").stdout);
        assert!(old == new && !old.is_empty(), "seed {seed} changes its IR");
        assert_eq!(formatted(&untidy), tidy, "seed {seed}");
        assert_eq!(formatted(&tidy), tidy, "seed {seed}");
    }
}

/// The same program with other indentation, and more space wherever it has some.
fn scramble(source: &str, rng: &mut Rng) -> String {
    let mut space = || [" ", "\t"][rng.usize(..2)].repeat(rng.usize(..4));
    let mut scrambled = String::new();
    for line in source.lines().map(str::trim) {
        scrambled += &space();
        for part in line.split_inclusive(' ') {
            scrambled += part;
            if part.ends_with(' ') && !line.contains(['"', '#']) {
                scrambled += &space();
            }
        }
        scrambled += "\n";
    }
    scrambled
}

/// The checks get through any program, and print nothing but warnings.
pub fn check() {
    let runner = Runner::new();
    for seed in seeds(100) {
        let dialect = dialect::of_seed(seed);
        let outcome =
            runner.run(dialect, &(dialect.print)(&generate::program(dialect, seed)), "--check");
        let is_only_warnings = outcome.stderr.is_empty() || outcome.stderr.starts_with("warning: ");
        assert!(outcome.status.success() && is_only_warnings, "seed {seed}: {}", outcome.stderr);
    }
}
