//! Larger programs from `benches/programs/`, against their peers. They are written as people
//! write them, with integers among floats and small lists as vectors and records. Never tune one
//! to suit `dvr`: it would then stop standing for the programs that users bring.

use super::comparison::{self, Row, target};
use super::options::Section;
use super::runner::Runner;
use super::target::Summary::{GeometricMean, Worst};
use super::target::Target;

pub const SECTION: Section = Section {
    name: "programs",
    folder: "programs",
    programs: &[
        "ray-tracer",
        "bouncing-balls",
        "monte-carlo",
        "k-means",
        "heat-grid",
        "sparse-solver",
        "lu-solver",
        "correlation",
        "floyd-warshall",
        "dijkstra",
        "maze",
        "life",
        "sudoku",
        "balanced-tree",
        "scheduler",
        "sales-report",
        "stack-machine",
        "tokenizer",
        "spell-checker",
        "miller-rabin",
        "digit-puzzles",
    ],
};

pub fn run(runner: &mut Runner) -> Vec<Target> {
    let rows = &comparison::measure(runner, "Programs", &[SECTION]);
    vec![
        target(
            "programs / faster of LuaJIT and Node, mean",
            GeometricMean,
            0.55,
            rows,
            Row::against_faster_jit,
        ),
        target(
            "programs / faster of LuaJIT and Node, worst",
            Worst,
            1.2,
            rows,
            Row::against_faster_jit,
        ),
        target("programs / `gcc -O2`, mean", GeometricMean, 1.3, rows, Row::against_c),
        target("programs, all cores / one, worst", Worst, 1.05, rows, Row::against_one_thread),
        target(
            "programs, the same with a core busy, worst",
            Worst,
            1.2,
            rows,
            Row::crowded_against_one_thread,
        ),
        target(
            "programs, `--interp` / Lua 5.4, mean",
            GeometricMean,
            0.9,
            rows,
            Row::interp_against_lua,
        ),
        target("programs, `--interp` / Lua 5.4, worst", Worst, 1.5, rows, Row::interp_against_lua),
        target("programs, peak memory / Node's, worst", Worst, 1.0, rows, Row::memory_against_node),
    ]
}
