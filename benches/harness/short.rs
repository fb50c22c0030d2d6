//! Programs from `benches/short/` that the interpreter ends in 1 to 50 ms. Compiling can cost more
//! than it saves here, so the JIT only has to keep up with the interpreter.

use super::engine::Engine;
use super::options::Section;
use super::runner::{Figure, Outcome, Program, Runner};
use super::table::{Table, cell};
use super::target::Limit::AtMost;
use super::target::Summary::Worst;
use super::target::{Target, ratio};

pub const SECTION: Section = Section {
    name: "short",
    folder: "short",
    programs: &[
        "queens",
        "search-tree",
        "fib",
        "hanoi",
        "permutations",
        "many-functions",
        "function-chains",
        "loop-nest",
        "phases",
        "strings",
        "changing-types",
    ],
};

const ENGINES: [Engine; 5] = [
    Engine::Interp,
    Engine::Jit,
    Engine::JitOneThread,
    Engine::JitCrowded,
    Engine::JitOneThreadCrowded,
];

/// Taken off the JIT's time, since its fixed costs would outweigh the shortest programs.
const GRACE_MILLISECONDS: f64 = 1.0;

pub fn run(runner: &mut Runner) -> [Target; 4] {
    let mut table = Table::new(
        "Short programs, in milliseconds; the ratios to `--interp` allow 1 ms of grace",
        &["Program"],
        &[
            "--interp",
            "--jit",
            "--jit --threads 1",
            "Ratio",
            "Ratio, one thread",
            "All cores / one",
            "The same, a core busy",
        ],
    );
    let rounds = runner.options.rounds_for_short_runs();
    let (mut ratios, mut one_thread_ratios) = (Vec::new(), Vec::new());
    let (mut by_threads, mut crowded_by_threads) = (Vec::new(), Vec::new());
    for program in Program::all(SECTION) {
        let runs = runner.race(program, &ENGINES.map(|engine| program.entrant(engine, rounds)));
        let [interp, jit, one_thread] = [runs[0], runs[1], runs[2]].map(Outcome::milliseconds);
        let (jit_ratio, one_thread_ratio) = (slowdown(jit, interp), slowdown(one_thread, interp));
        let (threads, crowded) = (ratio(jit, one_thread), ratio(runs[3].seconds, runs[4].seconds));
        by_threads.push((program.name, threads));
        crowded_by_threads.push((program.name, crowded));
        if runner.selects(program) {
            let figures = [interp, jit, one_thread, jit_ratio, one_thread_ratio, threads, crowded];
            table.push(program.name, figures.map(|figure| cell(figure, 2)));
        }
        ratios.push((program.name, jit_ratio));
        one_thread_ratios.push((program.name, one_thread_ratio));
    }
    table.print();
    [
        Target::new("short, (`--jit` - 1 ms) / `--interp`, worst", Worst, AtMost(1.1), ratios),
        Target::new(
            "short, (`--jit --threads 1` - 1 ms) / `--interp`, worst",
            Worst,
            AtMost(1.5),
            one_thread_ratios,
        ),
        Target::new("short, all cores / one, worst", Worst, AtMost(1.05), by_threads),
        Target::new(
            "short, the same with a core busy, worst",
            Worst,
            AtMost(1.2),
            crowded_by_threads,
        ),
    ]
}

fn slowdown(jit_milliseconds: Figure, interp_milliseconds: Figure) -> Figure {
    let after_grace = jit_milliseconds.map(|time| (time - GRACE_MILLISECONDS).max(0.0));
    ratio(after_grace, interp_milliseconds)
}
