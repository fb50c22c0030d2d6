//! One program in both of our tiers, in LuaJIT, Node, C and Lua 5.4: its measurement, the ratios
//! that targets are set on, and the tables that show them.

use super::engine::Engine;
use super::options::Section;
use super::runner::{Figure, Gap, Outcome, Program, Runner};
use super::table::{Table, cell};
use super::target::Limit::AtMost;
use super::target::{Summary, Target, least, ratio};

const ENGINES: [Engine; 10] = [
    Engine::Jit,
    Engine::JitOneThread,
    Engine::LuaJit,
    Engine::Node,
    Engine::C,
    Engine::NativeC,
    Engine::Interp,
    Engine::Lua,
    Engine::JitCrowded,
    Engine::JitOneThreadCrowded,
];

/// A way to compare a program's figures.
type Comparison = fn(&Row) -> Figure;

const COMPARISONS: [(&str, Comparison); 7] = [
    ("dvr / faster JIT", Row::against_faster_jit),
    ("--threads 1 / gcc -O2", Row::one_thread_against_c),
    ("dvr / gcc -O3", Row::against_native_c),
    ("dvr / --threads 1", Row::against_one_thread),
    ("the same, a core busy", Row::crowded_against_one_thread),
    ("--interp / Lua 5.4", Row::interp_against_lua),
    ("dvr / --interp", Row::against_interp),
];

pub struct Row {
    pub program: Program,
    /// In the order of `ENGINES`.
    outcomes: Vec<Outcome>,
}

impl Row {
    fn measure(runner: &mut Runner, program: Program) -> Self {
        let entrants = ENGINES
            .map(|engine| program.entrant(engine, runner.options.rounds_for_close_races(engine)));
        let outcomes = runner.race(program, &entrants);
        Self { program, outcomes }
    }

    fn outcome(&self, engine: Engine) -> Outcome {
        let column = ENGINES.iter().position(|&other| other == engine);
        column.map_or(Gap::NoPort.into(), |column| self.outcomes[column])
    }

    fn seconds(&self, engine: Engine) -> Figure {
        self.outcome(engine).seconds
    }

    pub fn against_faster_jit(&self) -> Figure {
        let faster = least([self.seconds(Engine::LuaJit), self.seconds(Engine::Node)]);
        ratio(self.seconds(Engine::Jit), faster)
    }

    pub fn against_c(&self) -> Figure {
        ratio(self.seconds(Engine::Jit), self.seconds(Engine::C))
    }

    pub fn one_thread_against_c(&self) -> Figure {
        ratio(self.seconds(Engine::JitOneThread), self.seconds(Engine::C))
    }

    pub fn against_native_c(&self) -> Figure {
        ratio(self.seconds(Engine::Jit), self.seconds(Engine::NativeC))
    }

    pub fn against_one_thread(&self) -> Figure {
        ratio(self.seconds(Engine::Jit), self.seconds(Engine::JitOneThread))
    }

    pub fn crowded_against_one_thread(&self) -> Figure {
        ratio(self.seconds(Engine::JitCrowded), self.seconds(Engine::JitOneThreadCrowded))
    }

    pub fn interp_against_lua(&self) -> Figure {
        ratio(self.seconds(Engine::Interp), self.seconds(Engine::Lua))
    }

    pub fn against_interp(&self) -> Figure {
        ratio(self.seconds(Engine::Jit), self.seconds(Engine::Interp))
    }

    pub fn memory_against_node(&self) -> Figure {
        ratio(self.outcome(Engine::Jit).megabytes, self.outcome(Engine::Node).megabytes)
    }
}

/// Measures the programs of `sections` in order, and prints their tables under `title`.
pub fn measure(runner: &mut Runner, title: &str, sections: &[Section]) -> Vec<Row> {
    let programs = sections.iter().copied().flat_map(Program::all);
    let rows: Vec<Row> = programs.map(|program| Row::measure(runner, program)).collect();
    print_tables(title, rows.iter().filter(|row| runner.selects(row.program)));
    rows
}

fn print_tables<'a>(title: &str, rows: impl Iterator<Item = &'a Row>) {
    let engines = ENGINES.map(Engine::label);
    let comparisons = COMPARISONS.map(|(label, _)| label);
    let mut times = Table::new(
        format!("{title}: wall time (processor time), in seconds"),
        &["Program"],
        &engines,
    );
    let mut ratios = Table::new(format!("{title}: ratios of time"), &["Program"], &comparisons);
    let mut memory = Table::new(format!("{title}: peak memory, in MB"), &["Program"], &engines);
    for row in rows {
        let name = row.program.name;
        let both = |run: &Outcome| match run.cpu_seconds {
            Ok(_) => format!("{} ({})", cell(run.seconds, 3), cell(run.cpu_seconds, 3)),
            Err(_) => cell(run.seconds, 3),
        };
        times.push(name, row.outcomes.iter().map(both));
        ratios.push(name, COMPARISONS.map(|(_, compare)| cell(compare(row), 2)));
        memory.push(name, row.outcomes.iter().map(|run| cell(run.megabytes, 0)));
    }
    for table in [times, ratios, memory] {
        table.print();
    }
}

/// A limit on a summary of what `compare` gives for each of `rows`.
pub fn target<'a>(
    measure: &str,
    summary: Summary,
    limit: f64,
    rows: impl IntoIterator<Item = &'a Row>,
    compare: Comparison,
) -> Target {
    let figures = rows.into_iter().map(|row| (row.program.name, compare(row)));
    Target::new(measure, summary, AtMost(limit), figures)
}
