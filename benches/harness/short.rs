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

const ENGINES: [Engine; 3] = [Engine::Interp, Engine::Jit, Engine::JitOneThread];

/// Taken off the JIT's time, since its fixed costs would outweigh the shortest programs.
const GRACE_MILLISECONDS: f64 = 1.0;

pub fn run(runner: &mut Runner) -> [Target; 2] {
    let mut table = Table::new(
        "Short programs, in milliseconds; the ratios allow 1 ms of grace",
        &["Program"],
        &["--interp", "--jit", "--jit --threads 1", "Ratio", "Ratio, one thread"],
    );
    let rounds = runner.options.rounds_for_short_runs();
    let (mut ratios, mut one_thread_ratios) = (Vec::new(), Vec::new());
    for program in Program::all(SECTION) {
        let runs = runner.race(program, &ENGINES.map(|engine| program.entrant(engine, rounds)));
        let [interp, jit, one_thread] = [runs[0], runs[1], runs[2]].map(Outcome::milliseconds);
        let (jit_ratio, one_thread_ratio) = (slowdown(jit, interp), slowdown(one_thread, interp));
        if runner.selects(program) {
            let figures = [interp, jit, one_thread, jit_ratio, one_thread_ratio];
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
    ]
}

fn slowdown(jit_milliseconds: Figure, interp_milliseconds: Figure) -> Figure {
    let after_grace = jit_milliseconds.map(|time| (time - GRACE_MILLISECONDS).max(0.0));
    ratio(after_grace, interp_milliseconds)
}
