//! The process that does one job for the playground: `dvr --playground-task TASK`.
//!
//! The first line of its standard input is the program, as a JSON string, and the rest is the
//! program's input. The output, with its pictures, or the listing goes to standard output. An [`Ending`] goes to
//! standard error.

use std::io::{self, BufRead};
use std::time::{Duration, Instant};

use super::protocol::{Comparison, Ending, Task, Warning, encode};
use crate::cli::compare::{self, Verdict};
use crate::cli::options::Options;
use crate::cli::{Status, execute, streams};
use crate::engine::Script;
use crate::jit::Listing;
use crate::world::drawing::Display;
use crate::{Builder, Engine, Error, ErrorKind};

/// What errors call the program.
const NAME: &str = "program";

pub fn run(options: &Options, task: Task) -> Status {
    let line = io::stdin().lock().lines().next().and_then(Result::ok).unwrap_or_default();
    let Ok(source) = serde_json::from_str::<String>(&line) else {
        return Status::USAGE.because("the first line of input must be a JSON string".into());
    };
    let script = Script::new(NAME, &source);
    let ending = match task {
        Task::Run => Ending { warnings: warnings(options, &script), ..run_timed(options, &script) },
        Task::Compare => {
            Ending { warnings: warnings(options, &script), ..compare(options, &script) }
        }
        Task::Ir => {
            let mut engine = options.engine().build();
            let result = engine.list_ir(&script).and_then(|listing| streams::print(&listing));
            conclude(&mut engine, &script, result)
        }
        Task::Asm => list_machine_code(options, &script),
    };
    streams::say(&encode(&ending));
    Status::SUCCESS
}

fn warnings(options: &Options, script: &Script) -> Vec<Warning> {
    let found = options.engine().build().warnings(script).unwrap_or_default();
    let tell = |warning: &Error| Warning {
        report: warning.report(),
        line: warning.place().map(|place| place.line),
    };
    found.iter().map(tell).collect()
}

/// An engine whose output reaches the page at once, so that Stop loses none of it.
fn connected(options: &Options) -> Builder {
    let mut builder = streams::connect(options.engine());
    builder.connections.is_unbuffered = true;
    builder.connections.display = Display::Page;
    builder.connections.note = |_| {};
    builder
}

fn run_timed(options: &Options, script: &Script) -> Ending {
    let mut engine = connected(options).build();
    let ((result, time), profile) = engine.profile(|engine| {
        let started = Instant::now();
        (execute(options, engine, script), started.elapsed())
    });
    Ending {
        milliseconds: Some(milliseconds(time)),
        shares: profile.map(|profile| profile.shares_of_lines(NAME)).unwrap_or_default(),
        ..conclude(&mut engine, script, result)
    }
}

fn compare(options: &Options, script: &Script) -> Ending {
    let conclude = |engine: &mut Engine, result| conclude(engine, script, result);
    let (ending, verdict) = compare::tiers(options, script, connected(options), conclude);
    match verdict {
        Verdict::Unfinished => ending,
        Verdict::Impossible(why) => Ending::failure(why.into()),
        Verdict::Differ(report) => Ending { error: Some(report), ..Ending::default() },
        Verdict::Agree { interpreted, compiled, engine } => {
            let comparison = Comparison {
                interpreter: milliseconds(interpreted),
                jit: milliseconds(compiled),
                compiling: milliseconds(engine.compile_time()),
                native_lines: engine.native_lines(script),
            };
            Ending { comparison: Some(comparison), ..ending }
        }
    }
}

fn list_machine_code(options: &Options, script: &Script) -> Ending {
    let mut builder = options.engine().input(io::stdin().lock()).output(io::sink());
    builder.jit.listing = Some(Listing::Asm);
    let mut engine = builder.build();
    let result = execute(options, &mut engine, script);
    let (listing, ending) = (engine.jit_listing(), conclude(&mut engine, script, result));
    streams::print(&listing).map_or_else(|error| Ending::failure(error.to_string()), |()| ending)
}

fn conclude(engine: &mut Engine, script: &Script, result: Result<(), Error>) -> Ending {
    let Err(mut error) = result else { return Ending::default() };
    match error.kind() {
        ErrorKind::Exit(exit_code) => return Ending { exit_code, ..Ending::default() },
        ErrorKind::Syntax => {
            let other = engine.other_language(script);
            let advice = other.map(|it| format!("if this is meant as {it}, choose that language"));
            error = error.with_help(advice);
        }
        _ => {}
    }
    let error_line = error.place().filter(|place| place.file == NAME).map(|place| place.line);
    Ending { error: Some(error.report()), error_line, ..Ending::default() }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}
