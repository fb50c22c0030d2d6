//! DVR against its peers: each program of `benches/workloads/` in both of our tiers, in LuaJIT,
//! Node, C and Lua 5.4.

use super::engine::Engine;
use super::options::Section;
use super::runner::{Figure, Gap, Outcome, Program, Runner};
use super::table::{Table, cell};
use super::target::Limit::AtMost;
use super::target::Summary::{GeometricMean, Worst};
use super::target::{Target, ratio};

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

const ENGINES: [Engine; 6] =
    [Engine::Jit, Engine::LuaJit, Engine::Node, Engine::C, Engine::Interp, Engine::Lua];

/// A way to compare a workload's times.
type Comparison = fn(&Row) -> Figure;

const COMPARISONS: [(&str, Comparison); 4] = [
    ("dvr / faster JIT", Row::against_faster_jit),
    ("dvr / C", Row::against_c),
    ("--interp / Lua 5.4", Row::interp_against_lua),
    ("dvr / --interp", Row::against_interp),
];

struct Row {
    program: Program,
    /// In the order of `ENGINES`.
    outcomes: Vec<Outcome>,
}

impl Row {
    fn measure(runner: &mut Runner, program: Program) -> Self {
        let options = &runner.options;
        let entrants = ENGINES.map(|engine| {
            let rounds = match engine.is_slow() {
                true if options.quick => 0,
                true => options.rounds.div_ceil(3),
                false => options.rounds,
            };
            program.entrant(engine, rounds)
        });
        let outcomes = runner.race(program, &entrants);
        Self { program, outcomes }
    }

    fn seconds(&self, engine: Engine) -> Figure {
        let column = ENGINES.iter().position(|&other| other == engine);
        self.outcomes[column.ok_or(Gap::NoPort)?].seconds
    }

    fn against_faster_jit(&self) -> Figure {
        let faster = match (self.seconds(Engine::LuaJit), self.seconds(Engine::Node)) {
            (Err(Gap::NoPort), node) => node,
            (Ok(luajit), Ok(node)) => Ok(luajit.min(node)),
            (Err(gap), _) | (_, Err(gap)) => Err(gap),
        };
        ratio(self.seconds(Engine::Jit), faster)
    }

    fn against_c(&self) -> Figure {
        ratio(self.seconds(Engine::Jit), self.seconds(Engine::C))
    }

    fn interp_against_lua(&self) -> Figure {
        ratio(self.seconds(Engine::Interp), self.seconds(Engine::Lua))
    }

    fn against_interp(&self) -> Figure {
        ratio(self.seconds(Engine::Jit), self.seconds(Engine::Interp))
    }
}

pub fn run(runner: &mut Runner) -> Vec<Target> {
    let rows: Vec<Row> = Program::all(NUMERIC)
        .chain(Program::all(OTHER))
        .map(|program| Row::measure(runner, program))
        .collect();
    print_tables(rows.iter().filter(|row| runner.selects(row.program)));
    targets(&rows)
}

fn print_tables<'a>(rows: impl Iterator<Item = &'a Row>) {
    let engines = ENGINES.map(Engine::label);
    let comparisons = COMPARISONS.map(|(label, _)| label);
    let mut times = Table::new("Time, in seconds", &["Workload"], &engines);
    let mut ratios = Table::new("Ratios of time", &["Workload"], &comparisons);
    let mut memory = Table::new("Peak memory, in MB", &["Workload"], &engines);
    for row in rows {
        let name = row.program.name;
        times.push(name, row.outcomes.iter().map(|run| cell(run.seconds, 3)));
        ratios.push(name, COMPARISONS.map(|(_, compare)| cell(compare(row), 2)));
        memory.push(name, row.outcomes.iter().map(|run| cell(run.megabytes, 0)));
    }
    for table in [times, ratios, memory] {
        table.print();
    }
}

fn targets(all: &[Row]) -> Vec<Target> {
    let (numeric, other) = all.split_at(NUMERIC.programs.len());
    let target = |measure, summary, limit, rows: &[Row], compare: Comparison| {
        let figures = rows.iter().map(|row| (row.program.name, compare(row)));
        Target::new(measure, summary, AtMost(limit), figures)
    };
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
