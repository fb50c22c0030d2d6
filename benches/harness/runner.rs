//! Measures rival programs in turns, so that a change in the machine's load falls on all of them
//! alike. It keeps each one's best time, checks every output, and collects what went wrong.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::engine::{Engine, Toolbox};
use super::input::Input;
use super::options::{Options, Section};
use super::process::{self, Finished, with_a_core_busy};

/// Why there is no figure. The later the variant, the more it matters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    /// The program is not written for this engine; targets do not expect it.
    NoPort,
    /// An option or a filter left it out.
    Skipped,
    /// The peer is not installed.
    Missing,
    /// The program failed, or printed the wrong thing.
    Failed,
}

/// A time, a size or a ratio, or the reason why there is none.
pub type Figure = Result<f64, Gap>;

/// A program's best time and highest peak over its rounds.
#[derive(Clone, Copy)]
pub struct Outcome {
    pub seconds: Figure,
    /// The processor time of all its threads, in the round that was best.
    pub cpu_seconds: Figure,
    pub megabytes: Figure,
}

impl Outcome {
    pub fn milliseconds(self) -> Figure {
        self.seconds.map(|seconds| seconds * 1e3)
    }
}

impl From<Gap> for Outcome {
    fn from(gap: Gap) -> Self {
        Self { seconds: Err(gap), cpu_seconds: Err(gap), megabytes: Err(gap) }
    }
}

/// One folder of a section: a program, its ports and their expected output.
#[derive(Clone, Copy)]
pub struct Program {
    pub section: Section,
    pub name: &'static str,
}

impl Program {
    pub fn all(section: Section) -> impl Iterator<Item = Self> {
        section.programs.iter().map(move |&name| Self { section, name })
    }

    pub fn folder(self) -> PathBuf {
        let root = env!("CARGO_MANIFEST_DIR");
        [root, "benches", self.section.folder, self.name].iter().collect()
    }

    /// The program's port for `engine`, to run once in each of `rounds`.
    pub fn entrant(self, engine: Engine, rounds: u32) -> Entrant {
        Entrant { engine, source: engine.port(&self.folder()), rounds, iterations: None }
    }
}

/// One rival in a race.
pub struct Entrant {
    pub engine: Engine,
    pub source: Option<PathBuf>,
    pub rounds: u32,
    /// An argument for the program, which must then print it back in place of `expected.txt`.
    pub iterations: Option<u64>,
}

/// An entrant that is ready to run.
struct Job {
    command: Command,
    input: Input,
    expected: String,
    is_crowded: bool,
    best_seconds: f64,
    cpu_seconds: f64,
    peak_megabytes: f64,
}

impl Job {
    fn run_checked(&mut self) -> Result<Finished, String> {
        let finished = (self.input.open())
            .and_then(|input| process::run_with_input(&mut self.command, input))
            .map_err(|error| error.to_string())?;
        if !finished.status.success() {
            let complaint = finished.stderr.lines().find(|line| !line.is_empty());
            return Err(format!("{}; {}", finished.status, complaint.unwrap_or("no message")));
        }
        if finished.stdout != self.expected {
            let start = |text: &str| text.chars().take(200).collect::<String>();
            let (printed, expected) = (start(&finished.stdout), start(&self.expected));
            return Err(format!("printed {printed:?}, not {expected:?}"));
        }
        Ok(finished)
    }

    fn outcome(self) -> Outcome {
        Outcome {
            seconds: Ok(self.best_seconds),
            cpu_seconds: Ok(self.cpu_seconds),
            megabytes: Ok(self.peak_megabytes),
        }
    }
}

pub struct Runner {
    pub options: Options,
    toolbox: Toolbox,
    failures: Vec<String>,
}

impl Runner {
    pub fn new(options: Options, toolbox: Toolbox) -> Self {
        Self { options, toolbox, failures: Vec::new() }
    }

    pub fn failures(&self) -> &[String] {
        &self.failures
    }

    pub fn selects(&self, program: Program) -> bool {
        self.options.selects(program.section, program.name)
    }

    /// Runs the entrants in turns, and gives their outcomes in the same order.
    pub fn race(&mut self, program: Program, entrants: &[Entrant]) -> Vec<Outcome> {
        if self.selects(program) {
            eprintln!("measuring {}/{}", program.section.name, program.name);
        }
        let mut jobs: Vec<_> =
            entrants.iter().map(|entrant| self.prepare(program, entrant, &[])).collect();
        let rounds = entrants.iter().map(|entrant| entrant.rounds).max();
        for round in 0..rounds.unwrap_or(0) {
            for (entrant, slot) in entrants.iter().zip(&mut jobs) {
                if round < entrant.rounds
                    && let Ok(job) = slot
                    && let Err(problem) = self.time(job)
                {
                    *slot = Err(self.fail(program, entrant, &problem));
                }
            }
        }
        jobs.into_iter().map(|job| job.map_or_else(Outcome::from, Job::outcome)).collect()
    }

    /// Whether `--jit-report` says that some of the program was compiled. This run is not timed.
    pub fn runs_natively(&mut self, program: Program, entrant: &Entrant) -> Result<bool, Gap> {
        let mut job = self.prepare(program, entrant, &["--jit-report"])?;
        match job.run_checked() {
            Ok(finished) => Ok(finished.stderr.lines().any(reports_compiled_code)),
            Err(problem) => Err(self.fail(program, entrant, &problem)),
        }
    }

    fn prepare(&mut self, program: Program, entrant: &Entrant, flags: &[&str]) -> Result<Job, Gap> {
        let source = entrant.source.as_deref().ok_or(Gap::NoPort)?;
        if entrant.rounds == 0 || !self.selects(program) {
            return Err(Gap::Skipped);
        }
        self.toolbox.version(entrant.engine).ok_or(Gap::Missing)?;
        self.job(entrant, flags, source).map_err(|problem| self.fail(program, entrant, &problem))
    }

    fn job(&self, entrant: &Entrant, flags: &[&str], source: &Path) -> Result<Job, String> {
        let mut command = self.toolbox.command(entrant.engine, flags, source)?;
        command.args(entrant.iterations.map(|iterations| iterations.to_string()));
        let expected = match entrant.iterations {
            Some(iterations) => format!("{iterations}\n"),
            None => fs::read_to_string(source.with_file_name("expected.txt"))
                .map_err(|error| format!("cannot read expected.txt: {error}"))?,
        };
        let input = Input::prepare(&source.with_file_name("input.txt"))
            .map_err(|error| format!("cannot prepare the input: {error}"))?;
        let expected = expected.repeat(input.copies());
        Ok(Job {
            command,
            input,
            expected,
            is_crowded: entrant.engine.is_crowded(),
            best_seconds: f64::INFINITY,
            cpu_seconds: 0.0,
            peak_megabytes: 0.0,
        })
    }

    fn time(&self, job: &mut Job) -> Result<(), String> {
        let finished = if job.is_crowded {
            with_a_core_busy(|| job.run_checked())
        } else {
            job.run_checked()
        }?;
        let seconds =
            if self.options.cpu_time { finished.cpu_seconds } else { finished.wall_seconds };
        if seconds < job.best_seconds {
            (job.best_seconds, job.cpu_seconds) = (seconds, finished.cpu_seconds);
        }
        job.peak_megabytes = job.peak_megabytes.max(finished.peak_megabytes);
        Ok(())
    }

    fn fail(&mut self, program: Program, entrant: &Entrant, problem: &str) -> Gap {
        let file = entrant.source.as_deref().and_then(Path::file_name);
        let failure = format!(
            "{}/{}/{} in {}: {problem}",
            program.section.folder,
            program.name,
            file.unwrap_or_default().display(),
            entrant.engine.label(),
        );
        eprintln!("failed: {failure}");
        self.failures.push(failure);
        Gap::Failed
    }
}

fn reports_compiled_code(line: &str) -> bool {
    let mut words = line.split(|character: char| !character.is_alphanumeric());
    words.any(|word| word == "compiled") && !line.contains("not compiled")
}
