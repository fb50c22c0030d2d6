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
        "digit-sums",
        "heapsort",
        "wrapped-grid",
        "integral",
        "stencil",
    ],
};

/// Those whose iterations are independent and bound by computing. The two grids are bound by memory.
const INDEPENDENT: [&str; 9] = [
    "global-sum",
    "primes",
    "collatz",
    "mandelbrot",
    "spectral-norm",
    "matrix-multiply",
    "newton",
    "digit-sums",
    "integral",
];

pub const OTHER: Section = Section {
    name: "other",
    folder: "workloads",
    programs: &["binary-trees", "strings", "pi-digits"],
};

pub fn run(runner: &mut Runner) -> Vec<Target> {
    let all = &comparison::measure(runner, "Workloads", &[NUMERIC, OTHER]);
    let (numeric, other) = all.split_at(NUMERIC.programs.len());
    let independent = numeric.iter().filter(|row| INDEPENDENT.contains(&row.program.name));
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
        target(
            "numeric, one thread / `gcc -O2`, mean",
            GeometricMean,
            1.1,
            numeric,
            Row::one_thread_against_c,
        ),
        target(
            "numeric, one thread / `gcc -O2`, worst",
            Worst,
            1.5,
            numeric,
            Row::one_thread_against_c,
        ),
        target(
            "numeric, all cores / `gcc -O3` on one, mean",
            GeometricMean,
            1.0,
            numeric,
            Row::against_native_c,
        ),
        target(
            "independent iterations, all cores / one, worst",
            Worst,
            0.6,
            independent,
            Row::against_one_thread,
        ),
        target("workloads, all cores / one, worst", Worst, 1.05, all, Row::against_one_thread),
        target(
            "workloads, the same with a core busy, worst",
            Worst,
            1.2,
            all,
            Row::crowded_against_one_thread,
        ),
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
