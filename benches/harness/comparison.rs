//! One program in both of our tiers, in LuaJIT, Node, C and Lua 5.4: its measurement, the ratios
//! that targets are set on, and the tables that show them.

use super::engine::Engine;
use super::options::Section;
use super::runner::{Figure, Gap, Outcome, Program, Runner};
use super::table::{Table, cell};
use super::target::Limit::AtMost;
use super::target::{Summary, Target, least, ratio};

const ENGINES: [Engine; 6] =
    [Engine::Jit, Engine::LuaJit, Engine::Node, Engine::C, Engine::Interp, Engine::Lua];

/// A way to compare a program's figures.
type Comparison = fn(&Row) -> Figure;

const COMPARISONS: [(&str, Comparison); 4] = [
    ("dvr / faster JIT", Row::against_faster_jit),
    ("dvr / C", Row::against_c),
    ("--interp / Lua 5.4", Row::interp_against_lua),
    ("dvr / --interp", Row::against_interp),
];

pub struct Row {
    program: Program,
    /// In the order of `ENGINES`.
    outcomes: Vec<Outcome>,
}

impl Row {
    fn measure(runner: &mut Runner, program: Program) -> Self {
        let entrants =
            ENGINES.map(|engine| program.entrant(engine, runner.options.rounds_for(engine)));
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
    let mut times = Table::new(format!("{title}: time, in seconds"), &["Program"], &engines);
    let mut ratios = Table::new(format!("{title}: ratios of time"), &["Program"], &comparisons);
    let mut memory = Table::new(format!("{title}: peak memory, in MB"), &["Program"], &engines);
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

/// A limit on a summary of what `compare` gives for each of `rows`.
pub fn target(
    measure: &str,
    summary: Summary,
    limit: f64,
    rows: &[Row],
    compare: Comparison,
) -> Target {
    let figures = rows.iter().map(|row| (row.program.name, compare(row)));
    Target::new(measure, summary, AtMost(limit), figures)
}
