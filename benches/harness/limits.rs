//! Costs that do not show in a long numeric loop, from `benches/limits/`: start-up time, peak
//! memory, and operations that must take constant time on average.

use super::engine::Engine;
use super::options::Section;
use super::runner::{Entrant, Program, Runner};
use super::table::{Table, cell};
use super::target::Limit::{AtMost, UnderMegabytes};
use super::target::Summary::Worst;
use super::target::{Target, ratio};

pub const START_UP: Section =
    Section { name: "start-up", folder: "limits", programs: &["one-line"] };

pub const MEMORY: Section = Section {
    name: "memory",
    folder: "limits",
    programs: &["int-list", "float-list", "short-lived-lists", "short-lived-strings"],
};

pub const SCALING: Section = Section {
    name: "scaling",
    folder: "limits",
    programs: &["string-append", "string-index", "string-index-unicode", "list-append", "list-pop"],
};

/// Enough that the iterations outweigh start-up, and few enough that ten times as many fit in memory.
const ITERATIONS: u64 = 4_000_000;

/// Ten times the iterations may take this many times as long. The margin is for the caches; an
/// operation that took linear time would give about 100.
const SCALING_LIMIT: f64 = 15.0;

pub fn run(runner: &mut Runner) -> Vec<Target> {
    let mut targets = vec![start_up(runner)];
    targets.extend(memory(runner));
    targets.push(scaling(runner));
    targets
}

fn start_up(runner: &mut Runner) -> Target {
    let engines = [Engine::Jit, Engine::Lua];
    let rounds = runner.options.rounds_for_short_runs();
    let mut table =
        Table::new("Start-up, in milliseconds", &["Program"], &engines.map(Engine::label));
    let mut ratios = Vec::new();
    for program in Program::all(START_UP) {
        let runs = runner.race(program, &engines.map(|engine| program.entrant(engine, rounds)));
        if runner.selects(program) {
            table.push(program.name, runs.iter().map(|run| cell(run.milliseconds(), 2)));
        }
        ratios.push((program.name, ratio(runs[0].seconds, runs[1].seconds)));
    }
    table.print();
    Target::new("a one-line program / Lua 5.4", Worst, AtMost(3.0), ratios)
}

fn memory(runner: &mut Runner) -> [Target; 2] {
    let mut table = Table::new("Memory", &["Program"], &["Peak MB", "Seconds"]);
    let mut peaks = Vec::new();
    for program in Program::all(MEMORY) {
        let run = runner.race(program, &[program.entrant(Engine::Jit, 1)])[0];
        if runner.selects(program) {
            table.push(program.name, [cell(run.megabytes, 1), cell(run.seconds, 3)]);
        }
        peaks.push((program.name, run.megabytes));
    }
    table.print();
    let (garbage, long_lists): (Vec<_>, Vec<_>) =
        peaks.into_iter().partition(|(name, _)| name.starts_with("short-lived"));
    [
        Target::new("a list of 10^7 numbers, peak", Worst, UnderMegabytes(100.0), long_lists),
        Target::new("10^8 short-lived values, peak", Worst, UnderMegabytes(64.0), garbage),
    ]
}

fn scaling(runner: &mut Runner) -> Target {
    let title = format!("Scaling, in seconds, with N = {ITERATIONS}");
    let mut table = Table::new(title, &["Program"], &["N iterations", "10 N iterations", "Ratio"]);
    let mut ratios = Vec::new();
    for program in Program::all(SCALING) {
        let entrants = [ITERATIONS, 10 * ITERATIONS].map(|iterations| Entrant {
            iterations: Some(iterations),
            ..program.entrant(Engine::Jit, runner.options.rounds)
        });
        let runs = runner.race(program, &entrants);
        let (few, many) = (runs[0].seconds, runs[1].seconds);
        let growth = ratio(many, few);
        if runner.selects(program) {
            table.push(program.name, [cell(few, 3), cell(many, 3), cell(growth, 1)]);
        }
        ratios.push((program.name, growth));
    }
    table.print();
    Target::new("10 N iterations / N iterations, worst", Worst, AtMost(SCALING_LIMIT), ratios)
}
