//! The `dvr` command: reads the options and the program, runs an [`Engine`], and gives an exit code.
//!
//! The program's output, and a listing that `--emit` asks for, go to standard output. All else
//! goes to standard error.

mod compare;
mod editor;
mod formatting;
mod keyboard;
#[cfg(feature = "lsp")]
mod lsp;
mod open_line;
mod options;
mod plain_line;
#[cfg(feature = "playground")]
mod playground;
mod prompt;
mod signals;
mod streams;

use std::borrow::Cow;
use std::ffi::OsStr;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use dvr_runtime::world::reason;

use crate::engine::Script;
use crate::front::web::{self, WEB};
use crate::world::decode::{self, Decoded, Hint, Limit};
use crate::{Engine, Error, ErrorKind};
use options::{Form, Options};
use signals::Patience;

/// An exit code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Status(u8);

impl Status {
    const SUCCESS: Status = Status(0);
    const FAILURE: Status = Status(1);
    const USAGE: Status = Status(2);
    const TIERS_DISAGREE: Status = Status(3);
    const INTERRUPTED: Status = Status(130);

    /// Says what is wrong in one line, and gives this status.
    fn because(self, message: String) -> Status {
        streams::report(&Error::new(ErrorKind::Runtime, message));
        self
    }
}

/// Runs the `dvr` command with this process's arguments and streams.
pub fn command_line() -> ExitCode {
    let options = Options::from_arguments();
    let status = match playground(&options) {
        Some(status) => status,
        None if options.lsp => language_server(),
        None if options.fmt => formatting::run(&options),
        None => program_or_prompt(&options),
    };
    signals::die_if_signalled();
    if options.collect_always {
        return ExitCode::from(status.0);
    }
    // The allocator would hand its pages back one by one, which a short run would notice.
    let _ = std::io::Write::flush(&mut std::io::stdout());
    dvr_platform::process::exit_at_once(status.0)
}

/// Serves the playground, or does a job for it, if the options ask for that.
#[cfg(feature = "playground")]
fn playground(options: &Options) -> Option<Status> {
    match options.playground_task {
        Some(task) => Some(playground::child::run(options, task)),
        None => options.playground.then(|| playground::serve(options.port)),
    }
}

#[cfg(not(feature = "playground"))]
fn playground(options: &Options) -> Option<Status> {
    let message = "this dvr was built without the Cargo feature `playground`";
    options.playground.then(|| Status::USAGE.because(message.into()))
}

fn language_server() -> Status {
    #[cfg(feature = "lsp")]
    return lsp::serve();
    #[cfg(not(feature = "lsp"))]
    Status::USAGE.because("this dvr was built without the Cargo feature `lsp`".into())
}

fn program_or_prompt(options: &Options) -> Status {
    match read_program(options) {
        Ok(Some(script)) if options.compare => compare::run(options, &script),
        Ok(Some(script)) => run(options, &script),
        Ok(None)
            if options.compare || options.check || options.profile || options.emit.is_some() =>
        {
            Status::USAGE.because(
                "this needs a program: give a FILE, `-e CODE`, or `-` for standard input".into(),
            )
        }
        Ok(None) => prompt::run(options),
        Err(status) => status,
    }
}

/// The program that the options name, if they name one.
fn read_program(options: &Options) -> Result<Option<Script>, Status> {
    let Some(file) = options.file() else {
        let code = (!options.code.is_empty()).then(|| options.code.join("\n"));
        return Ok(code.map(|code| Script::new("<string>", &code)));
    };
    let (path, name) = path_and_name(file);
    let decoded = read_source(options, path, &name)?.1;
    let identity = path.map(|path| dunce::canonicalize(path).unwrap_or_else(|_| path.into()));
    Ok(Some(Script::from_file(&name, identity, &decoded.text)))
}

/// The file that a word stands for, unless it is standard input, and what messages call it.
fn path_and_name(word: &OsStr) -> (Option<&Path>, Cow<'_, str>) {
    let path = Some(Path::new(word)).filter(|_| word != "-");
    (path, path.map_or("<stdin>".into(), Path::to_string_lossy))
}

/// The bytes and the text of a file, or of standard input.
fn read_source(
    options: &Options,
    path: Option<&Path>,
    name: &str,
) -> Result<(Vec<u8>, Decoded), Status> {
    let bytes = match path {
        Some(path) => decode::open(path).and_then(|file| Limit::SOURCE.read(file)),
        None => Limit::SOURCE.read(io::stdin()),
    };
    let page = bytes.as_ref().ok().filter(|_| web::is_page(name));
    let declared = page.and_then(|page| web::declared_encoding(page)).map(Hint::Declared);
    let hint = options.encoding.map(Hint::Certain).or(declared).unwrap_or(Hint::Detect);
    let read = bytes.and_then(|bytes| decode::decode(&bytes, hint).map(|decoded| (bytes, decoded)));
    let (bytes, decoded) = read.map_err(|error| {
        let is_limit =
            matches!(error.kind(), io::ErrorKind::FileTooLarge | io::ErrorKind::OutOfMemory);
        let status = if is_limit { Status::FAILURE } else { Status::USAGE };
        status.because(format!("cannot read `{name}`: {}", reason(&error)))
    })?;
    decoded.note(name).inspect(|note| streams::note(note));
    Ok((bytes, decoded))
}

fn run(options: &Options, script: &Script) -> Status {
    let mut engine = streams::connect(options.engine()).build();
    let mut profile = None;
    let result = match options.emit {
        Some(Form::Ir) => engine.list_ir(script).and_then(|listing| streams::print(&listing)),
        Some(Form::Js) => match engine.translate(script) {
            Some(result) => result.and_then(|javascript| streams::print(&javascript)),
            None => {
                let (only, given) = (WEB.front_end.title, options.language());
                return Status::USAGE
                    .because(format!("`--emit js` translates {only}, not {given}"));
            }
        },
        None if options.check => check(options, &mut engine, script),
        None if options.profile => {
            let (result, found) = engine.profile(|engine| execute(options, engine, script));
            let has_run = !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Syntax);
            profile = has_run.then_some(found);
            result
        }
        None => execute(options, &mut engine, script),
        Some(Form::Graph | Form::Clif | Form::Asm) => {
            let result = execute(options, &mut engine, script);
            result.and(print_listing(&engine))
        }
    };
    let status = conclude(&mut engine, script, result);
    report_jit(options, &mut engine);
    if let Some(profile) = profile {
        finish_line(&engine);
        match profile {
            Ok(profile) => streams::say(&profile.to_string()),
            Err(error) => streams::note(&format!("cannot start the profiler: {}", reason(&error))),
        }
    }
    // The process is about to end, which frees a large heap far faster.
    if !options.collect_always {
        std::mem::forget(engine);
    }
    status
}

fn check(options: &Options, engine: &mut Engine, script: &Script) -> Result<(), Error> {
    let kind = options.file().and_then(|file| Path::new(file).extension());
    if kind.is_some() && options.words[1..].iter().any(|word| Path::new(word).extension() == kind) {
        streams::note("only the first file is checked; the words after it are its arguments");
    }
    engine.warnings(script).map(|all| all.iter().for_each(streams::report))
}

fn execute(options: &Options, engine: &mut Engine, script: &Script) -> Result<(), Error> {
    signals::install(engine, options.timeout, Patience::Exit);
    signals::watch(|| engine.run_script(script))
}

fn print_listing(engine: &Engine) -> Result<(), Error> {
    let listing = engine.jit_listing();
    if listing.is_empty() {
        streams::note("there is no native code; `--jit-report` tells why");
    }
    streams::print(&listing)
}

/// Tells what the JIT has done, if the options ask for that.
fn report_jit(options: &Options, engine: &mut Engine) {
    note_jit_failure(engine);
    if options.jit_report {
        finish_line(engine);
        streams::say(&engine.jit_report());
    }
}

/// Tells once that the JIT cannot work here.
fn note_jit_failure(engine: &mut Engine) {
    if let Some(reason) = engine.take_jit_failure() {
        finish_line(engine);
        streams::note(&format!("{reason}, so the program was interpreted"));
    }
}

/// Reports how a program ended, and gives the exit code for it.
fn conclude(engine: &mut Engine, script: &Script, result: Result<(), Error>) -> Status {
    let Err(error) = result else { return Status::SUCCESS };
    let (status, error) = match error.kind() {
        ErrorKind::OutputClosed => return Status::SUCCESS,
        // The system keeps the low eight bits, for every program.
        ErrorKind::Exit(code) => return Status(code as u8),
        ErrorKind::Interrupted => (Status::INTERRUPTED, error),
        ErrorKind::Syntax => {
            let other = engine.other_language(script);
            let advice = other
                .map(|it| format!("if this is meant as {it}, run it with `--lang {}`", it.name()));
            (Status::FAILURE, error.with_help(advice))
        }
        _ => (Status::FAILURE, error),
    };
    finish_line(engine);
    streams::report(&error);
    status
}

/// Moves to a fresh line, if the program has left the terminal in the middle of one.
fn finish_line(engine: &Engine) {
    let is_mid_line = engine.outlets().lock().take_mid_line();
    if is_mid_line && io::stdout().is_terminal() && io::stderr().is_terminal() {
        streams::say("");
    }
}
