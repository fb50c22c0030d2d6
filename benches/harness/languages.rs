//! The other four languages against the same program in DVR, from `benches/languages/`. A folder
//! holds a port for each language that can express its program. Decimal script's fractions have
//! no DVR twin, and run against Python's `decimal`.

use super::engine::Engine;
use super::options::Section;
use super::runner::{Entrant, Figure, Gap, Program, Runner};
use super::table::{Table, cell, gap_cell};
use super::target::Limit::AtMost;
use super::target::Summary::{Count, Worst};
use super::target::{Target, ratio};

pub const SECTION: Section = Section {
    name: "languages",
    folder: "languages",
    programs: &[
        "count",
        "primes",
        "primes-recursive",
        "fib",
        "digit-sums",
        "sieve",
        "matrix-multiply",
        "computed-goto",
        "fractions",
    ],
};

/// Each language, and the file that holds its port.
const LANGUAGES: [(&str, &str); 4] = [
    ("Virth", "main.virth"),
    ("dpl", "main.mylang"),
    ("LineCode", "main.lcd"),
    ("Decimal script", "main.ds"),
];

/// DVR has no goto, so this program's twin is only a guide: it must be native, at any ratio.
const WITHOUT_SPEED_TARGET: &str = "computed-goto";

/// One program in one language.
struct Row {
    program: Program,
    language: &'static str,
    seconds: Figure,
    rival: Engine,
    rival_seconds: Figure,
    native: Result<bool, Gap>,
}

impl Row {
    fn ratio(&self) -> Figure {
        ratio(self.seconds, self.rival_seconds)
    }

    fn named(&self, figure: Figure) -> (String, Figure) {
        (format!("{} in {}", self.program.name, self.language), figure)
    }
}

pub fn run(runner: &mut Runner) -> Vec<Target> {
    let rows: Vec<Row> =
        Program::all(SECTION).flat_map(|program| measure(runner, program)).collect();
    print_table(rows.iter().filter(|row| runner.selects(row.program)));
    targets(&rows)
}

fn measure(runner: &mut Runner, program: Program) -> Vec<Row> {
    let (folder, rounds) = (program.folder(), runner.options.rounds);
    let rival = match Engine::Python.port(&folder) {
        Some(_) => Engine::Python,
        None => Engine::Jit,
    };
    let mut entrants = vec![program.entrant(rival, rounds)];
    entrants.extend(LANGUAGES.map(|(_, file)| Entrant {
        source: Some(folder.join(file)).filter(|path| path.exists()),
        ..program.entrant(Engine::Jit, rounds)
    }));
    let outcomes = runner.race(program, &entrants);

    let ports = entrants.iter().zip(&outcomes).skip(1).zip(LANGUAGES);
    ports
        .filter(|((entrant, _), _)| entrant.source.is_some())
        .map(|((entrant, outcome), (language, _))| Row {
            program,
            language,
            seconds: outcome.seconds,
            rival,
            rival_seconds: outcomes[0].seconds,
            native: outcome.seconds.and_then(|_| runner.runs_natively(program, entrant)),
        })
        .collect()
}

fn print_table<'a>(rows: impl Iterator<Item = &'a Row>) {
    let mut table = Table::new(
        "Languages",
        &["Program", "Language", "Rival"],
        &["Seconds", "Rival's seconds", "Ratio", "Native"],
    );
    let yes_or_no = |native| if native { "yes" } else { "no" }.to_owned();
    for row in rows {
        let rival = if row.rival == Engine::Jit { "DVR" } else { row.rival.label() };
        let cells = [
            row.language.to_owned(),
            rival.to_owned(),
            cell(row.seconds, 3),
            cell(row.rival_seconds, 3),
            cell(row.ratio(), 2),
            row.native.map_or_else(gap_cell, yes_or_no),
        ];
        table.push(row.program.name, cells);
    }
    table.print();
}

fn targets(rows: &[Row]) -> Vec<Target> {
    let against = |rival| rows.iter().filter(move |row| row.rival == rival);
    let against_dvr = against(Engine::Jit)
        .filter(|row| row.program.name != WITHOUT_SPEED_TARGET)
        .map(|row| row.named(row.ratio()));
    let against_python = against(Engine::Python).map(|row| row.named(row.ratio()));
    let interpreted =
        against(Engine::Jit).map(|row| row.named(row.native.map(|native| f64::from(!native))));
    vec![
        Target::new("another language / DVR, worst", Worst, AtMost(1.5), against_dvr),
        Target::new(
            "another language, programs not in native code",
            Count,
            AtMost(0.0),
            interpreted,
        ),
        Target::new("fractions / Python's `decimal`", Worst, AtMost(1.0), against_python),
    ]
}
