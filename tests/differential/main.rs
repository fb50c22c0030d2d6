//! Tests on generated input: the tiers against each other, the arithmetic against other
//! languages', and the parsers against damaged programs. `docs/testing.md` describes them.
//!
//! `DVR_SEED` is the first seed, `DVR_COUNT` the number of seeds, and `DVR` the binary to test.

mod dialect;
mod generate;
mod modes;
mod print;
mod program;
mod shrink;
mod tiers;

use std::ops::Range;

fn seeds(default_count: u64) -> Range<u64> {
    let setting = |name: &str| {
        let text = std::env::var(name).ok()?;
        Some(text.parse::<u64>().unwrap_or_else(|_| panic!("{name} must be a whole number")))
    };
    let first = setting("DVR_SEED").unwrap_or(0);
    first..first + setting("DVR_COUNT").unwrap_or(default_count)
}
