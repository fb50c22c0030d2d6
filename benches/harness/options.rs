//! The harness's command line, and the filters that choose which programs run.

use std::num::NonZeroU32;

use super::engine::Engine;

pub const USAGE: &str = "\
Usage: cargo bench -- [OPTIONS] [FILTER...]

A filter is a section (numeric, other, programs, languages, short, start-up,
memory, scaling, library, idioms), a program (fib), or both (numeric/fib).
With no filter, everything runs.

Options:
  --rounds N   keep the best of N runs of each program (default 3); the
               interpreters get a third as many, the others twice as many in the
               workloads and the programs, and short runs 30 times as many
  --quick      skip the interpreters: `dvr --interp` and Lua 5.4
  --cpu-time   measure CPU time, which a busy machine disturbs less than wall time

Set DVR to measure another build of the dvr binary.
";

/// A named group of programs, which share a table and a parent folder under `benches/`.
#[derive(Clone, Copy)]
pub struct Section {
    pub name: &'static str,
    pub folder: &'static str,
    pub programs: &'static [&'static str],
}

impl Section {
    fn matches(self, filter: &str, program: &str) -> bool {
        filter == self.name
            || filter == program
            || filter.split_once('/') == Some((self.name, program))
    }
}

pub struct Options {
    pub rounds: u32,
    pub quick: bool,
    pub cpu_time: bool,
    filters: Vec<String>,
}

impl Options {
    pub fn parse(arguments: Vec<String>) -> Result<Self, String> {
        let mut options = Self { rounds: 3, quick: false, cpu_time: false, filters: Vec::new() };
        let mut arguments = arguments.into_iter();
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                "--bench" => {}
                "--quick" => options.quick = true,
                "--cpu-time" => options.cpu_time = true,
                "--rounds" => {
                    let count: Option<NonZeroU32> = arguments.next().and_then(|n| n.parse().ok());
                    options.rounds = count.ok_or("--rounds takes a number of 1 or more")?.get();
                }
                flag if flag.starts_with('-') => {
                    return Err(format!("unknown option `{flag}`\n\n{USAGE}"));
                }
                _ => options.filters.push(argument),
            }
        }
        Ok(options)
    }

    /// The slow engines get fewer rounds, or none in a quick run.
    pub fn rounds_for(&self, engine: Engine) -> u32 {
        match engine.is_slow() {
            true if self.quick => 0,
            true => self.rounds.div_ceil(3),
            false => self.rounds,
        }
    }

    /// Two runs of the same code are compared here, which only more rounds bring close.
    pub fn rounds_for_close_races(&self, engine: Engine) -> u32 {
        self.rounds_for(engine).saturating_mul(if engine.is_slow() { 1 } else { 2 })
    }

    /// A run of a millisecond needs many more rounds than one of a second to settle.
    pub fn rounds_for_short_runs(&self) -> u32 {
        self.rounds.saturating_mul(30)
    }

    /// Rejects a filter that selects nothing, so that a typo does not pass for a clean run.
    pub fn check_filters(&self, sections: &[Section]) -> Result<(), String> {
        for filter in &self.filters {
            let selects = |section: &Section| {
                let mut programs = section.programs.iter();
                programs.any(|program| section.matches(filter, program))
            };
            if !sections.iter().any(selects) {
                let known: Vec<String> = sections
                    .iter()
                    .map(|section| format!("  {}: {}", section.name, section.programs.join(" ")))
                    .collect();
                return Err(format!(
                    "no section or program is named `{filter}`; there are:\n{}",
                    known.join("\n")
                ));
            }
        }
        Ok(())
    }

    pub fn selects(&self, section: Section, program: &str) -> bool {
        let mut filters = self.filters.iter();
        self.filters.is_empty() || filters.any(|filter| section.matches(filter, program))
    }
}
