//! DVR's library, in `benches/library/`, against each peer's own tables and built-ins.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::idioms::against_peers;
use super::options::Section;
use super::runner::{Program, Runner};
use super::target::Limit::AtMost;
use super::target::Summary::Worst;
use super::target::Target;

pub const SECTION: Section = Section {
    name: "library",
    folder: "library",
    programs: &[
        "memoised-recursion",
        "word-counts",
        "sort-floats",
        "sort-records",
        "xorshift",
        "format-lines",
        "read-csv",
    ],
};

/// So many make 100 MB.
const ROWS: u64 = 2_600_000;

pub fn run(runner: &mut Runner) -> io::Result<Target> {
    if runner.selects(Program { section: SECTION, name: "read-csv" }) {
        write_measurements()?;
    }
    let ratios = against_peers(runner, "The library, in seconds", SECTION);
    Ok(Target::new("library / fastest peer, worst", Worst, AtMost(1.0), ratios))
}

/// Writes the table into the programs' working directory. The pressures add up exactly.
fn write_measurements() -> io::Result<()> {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("measurements.csv");
    let (mut file, mut state) = (BufWriter::new(File::create(path)?), 1);
    writeln!(file, "time,pressure,x,y")?;
    for time in 0..ROWS {
        state = state * 48_271 % 2_147_483_647_u64;
        let [pressure, x, y] =
            [(state % 16_000) as f64 / 16.0, state as f64 / 1e7, (state % 99_991) as f64 / -7.0];
        writeln!(file, "{time},{pressure:.4},{x:.6},{y:.4}")?;
    }
    file.flush()
}
