//! One way of writing something in each folder of `benches/idioms/`, so that a slow one cannot
//! hide in a larger program. An idiom has ports only to the peers that give the same exact
//! result, and to C only where the aim is C's machine code for an index.

use super::engine::Engine;
use super::options::Section;
use super::runner::{Entrant, Figure, Program, Runner};
use super::table::{Table, cell};
use super::target::Limit::AtMost;
use super::target::Summary::Worst;
use super::target::{Target, least, ratio};

pub const SECTION: Section = Section {
    name: "idioms",
    folder: "idioms",
    programs: &[
        // Integers among floats
        "grid-edges",
        "integer-vectors",
        "ones-then-floats",
        "float-infinity",
        // Temporary lists and closures
        "vector-steps",
        "returned-pairs",
        "pair-comparison",
        "constant-table",
        "loop-closures",
        // Records
        "record-fields",
        "none-tests",
        "list-copies",
        // Allocation
        "small-trees",
        "none-lists",
        "short-strings",
        // Strings
        "string-opcodes",
        "character-ranges",
        "digit-characters",
        "cyrillic-index",
        "string-prepend",
        // Powers
        "squares",
        "square-roots",
        "logarithms",
        // Just past 64 bits
        "modular-product",
        "wide-generator",
        "wide-sum",
        "big-infinity",
        "inverse-cubes",
        // Queues and stacks
        "queue",
        "stack",
        // Nested indexes
        "column-walk",
        "gather",
        // Input
        "read-and-print",
        // Decimal script
        "decimal-half",
        "decimal-tenths",
        // Exits from deep recursion
        "deep-recursion",
    ],
};

const PEERS: [Engine; 4] = [Engine::LuaJit, Engine::Node, Engine::C, Engine::Python];

/// A second comparison, which only a few idioms have.
#[derive(Clone, Copy, PartialEq)]
enum Contrast {
    FloatSpelling,
    IntegerSpelling,
    InterpAgainstLua,
    JitAgainstInterp,
}

impl Contrast {
    fn of(program: Program) -> Option<Self> {
        match program.name {
            "grid-edges" | "integer-vectors" | "ones-then-floats" | "float-infinity" => {
                Some(Self::FloatSpelling)
            }
            "decimal-half" | "decimal-tenths" => Some(Self::IntegerSpelling),
            "record-fields" | "none-tests" => Some(Self::InterpAgainstLua),
            "deep-recursion" => Some(Self::JitAgainstInterp),
            _ => None,
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::FloatSpelling => "integer literals / float spelling",
            Self::IntegerSpelling => "fractions / integer spelling",
            Self::InterpAgainstLua => "`--interp` / Lua 5.4",
            Self::JitAgainstInterp => "`--jit` / `--interp`",
        }
    }

    /// Gives the seconds of the two sides, in the order of the label.
    fn race(self, runner: &mut Runner, program: Program) -> [Figure; 2] {
        let port = |engine| program.entrant(engine, runner.options.rounds_for(engine));
        let spelling =
            |file| Entrant { source: Some(program.folder().join(file)), ..port(Engine::Jit) };
        let entrants = match self {
            Self::FloatSpelling => [port(Engine::Jit), spelling("floats.dvr")],
            Self::IntegerSpelling => [port(Engine::Jit), spelling("integers.ds")],
            Self::InterpAgainstLua => [port(Engine::Interp), port(Engine::Lua)],
            Self::JitAgainstInterp => [port(Engine::Jit), port(Engine::Interp)],
        };
        let runs = runner.race(program, &entrants);
        [runs[0].seconds, runs[1].seconds]
    }
}

pub fn run(runner: &mut Runner) -> Vec<Target> {
    let ratios = against_peers(runner, "Idioms, in seconds", SECTION);
    let mut targets = vec![Target::new("idioms / fastest peer, worst", Worst, AtMost(1.5), ratios)];
    targets.extend(contrasts(runner));
    targets
}

/// Prints a section's table, and gives each program's time against its fastest peer's.
pub fn against_peers(
    runner: &mut Runner,
    title: &str,
    section: Section,
) -> Vec<(&'static str, Figure)> {
    let engines: Vec<Engine> = [Engine::Jit].into_iter().chain(PEERS).collect();
    let labels = engines.iter().map(|engine| engine.label());
    let columns: Vec<&str> = labels.chain(["dvr / fastest peer"]).collect();
    let mut table = Table::new(title, &["Program"], &columns);
    let rounds = runner.options.rounds;
    let mut ratios = Vec::new();
    for program in Program::all(section) {
        let entrants: Vec<_> =
            engines.iter().map(|&engine| program.entrant(engine, rounds)).collect();
        let runs = runner.race(program, &entrants);
        let slowdown = ratio(runs[0].seconds, least(runs[1..].iter().map(|run| run.seconds)));
        if runner.selects(program) {
            let times = runs.iter().map(|run| cell(run.seconds, 3));
            table.push(program.name, times.chain([cell(slowdown, 2)]));
        }
        ratios.push((program.name, slowdown));
    }
    table.print();
    ratios
}

fn contrasts(runner: &mut Runner) -> [Target; 3] {
    let mut table = Table::new(
        "Idioms against other spellings and tiers, in seconds",
        &["Idiom", "Comparison"],
        &["First", "Second", "Ratio"],
    );
    let mut ratios = Vec::new();
    for program in Program::all(SECTION) {
        let Some(contrast) = Contrast::of(program) else { continue };
        let [first, second] = contrast.race(runner, program);
        let slowdown = ratio(first, second);
        if runner.selects(program) {
            let label = contrast.label().to_owned();
            table.push(program.name, [label, cell(first, 3), cell(second, 3), cell(slowdown, 2)]);
        }
        ratios.push((contrast, program.name, slowdown));
    }
    table.print();
    let target = |contrast: Contrast, limit| {
        let own = ratios.iter().filter(|row| row.0 == contrast);
        let measure = format!("idioms, {}, worst", contrast.label());
        Target::new(&measure, Worst, AtMost(limit), own.map(|&(_, name, figure)| (name, figure)))
    };
    [
        target(Contrast::FloatSpelling, 1.2),
        target(Contrast::InterpAgainstLua, 1.5),
        target(Contrast::JitAgainstInterp, 1.0),
    ]
}
