//! Small, tidy kernels from `benches/workloads/`, against their peers.

use super::comparison::{self, Row, target};
use super::options::Section;
use super::runner::Runner;
use super::target::Summary::{GeometricMean, Worst};
use super::target::Target;

pub const NUMERIC: Section = Section {
    name: "numeric",
    folder: "workloads",
    programs: &[
        "fib",
        "ackermann",
        "global-sum",
        "primes",
        "collatz",
        "mandelbrot",
        "n-body",
        "spectral-norm",
        "fannkuch",
        "sieve",
        "matrix-multiply",
        "quicksort",
        "fft",
        "newton",
    ],
};

pub const OTHER: Section = Section {
    name: "other",
    folder: "workloads",
    programs: &["binary-trees", "strings", "pi-digits"],
};

pub fn run(runner: &mut Runner) -> Vec<Target> {
    let all = &comparison::measure(runner, "Workloads", &[NUMERIC, OTHER]);
    let (numeric, other) = all.split_at(NUMERIC.programs.len());
    vec![
        target(
            "numeric / faster of LuaJIT and Node, mean",
            GeometricMean,
            0.75,
            numeric,
            Row::against_faster_jit,
        ),
        target(
            "numeric / faster of LuaJIT and Node, worst",
            Worst,
            1.3,
            numeric,
            Row::against_faster_jit,
        ),
        target("numeric / C, mean", GeometricMean, 1.5, numeric, Row::against_c),
        target(
            "other / faster of LuaJIT and Node, mean",
            GeometricMean,
            1.5,
            other,
            Row::against_faster_jit,
        ),
        target("`--interp` / Lua 5.4, mean", GeometricMean, 1.2, all, Row::interp_against_lua),
        target("`--jit` / `--interp`, worst", Worst, 1.0, all, Row::against_interp),
    ]
}
