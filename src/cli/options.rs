//! The options of the command line, and the engine that they describe.

use std::ffi::OsString;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::{ContextKind, ContextValue};
use clap::{ArgGroup, CommandFactory, FromArgMatches, Parser, ValueEnum};
use dvr_runtime::format::printable;
use encoding_rs::Encoding;

use super::signals;
use crate::jit::Listing;
use crate::{Builder, Engine, Language, Mode};

const USAGE: &str = "\
dvr [OPTIONS] FILE [ARGS]...     run a file; `-` is standard input
       dvr [OPTIONS] -e CODE [ARGS]...  run a string
       dvr [OPTIONS]                    start the prompt
       dvr --fmt [--check] FILE...      tidy the spaces of programs
       dvr --lsp                        serve an editor
       dvr --playground [--port N]      serve the playground to a browser";

const EXIT_CODES: &str = "\
Exit codes: 0 success, 1 an error in the program, 2 wrong usage or an unreadable file,
3 the tiers disagree, 130 Ctrl-C, or what the program gives to `exit` or `quit`.";

/// The page chooses the program and the mode, and the limits are fixed.
const NOT_FOR_THE_PLAYGROUND: [&str; 14] = [
    "words",
    "code",
    "lang",
    "encoding",
    "seed",
    "check",
    "emit",
    "mode",
    "jit_threshold",
    "jit_report",
    "profile",
    "threads",
    "timeout",
    "max_memory",
];

/// Runs DVR, Virth, dpl, LineCode and Decimal script, with hot code compiled to native code.
#[derive(Parser)]
#[command(name = "dvr", version, override_usage = USAGE, after_help = EXIT_CODES)]
#[command(args_override_self = true, group(ArgGroup::new("mode").args(["jit", "interp", "compare"])))]
pub struct Options {
    /// The program's file, whose extension picks the language, then the program's arguments
    #[arg(value_name = "FILE", trailing_var_arg = true)]
    pub words: Vec<OsString>,

    /// Run CODE in place of a file
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true, action = clap::ArgAction::Append)]
    pub code: Vec<String>,

    /// The language, whatever the extension
    #[arg(long, value_name = "NAME", value_parser = language_parser(), ignore_case = true)]
    pub lang: Option<Language>,

    /// The encoding of the program and of the files that it reads, such as shift_jis, gbk or windows-1252
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    pub encoding: Option<&'static Encoding>,

    /// Give the random numbers that belong to N, the same in every run
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<i64>,

    /// Report a syntax error or warnings, and run nothing; with --fmt, only tell if a file would change
    #[arg(long, conflicts_with_all = ["emit", "compare"])]
    pub check: bool,

    /// Tidy the indentation and the spaces of each FILE, in DVR or Virth; `-` prints standard input so
    #[arg(long, conflicts_with_all = ["code", "emit", "mode", "jit_report", "playground"])]
    pub fmt: bool,

    /// Be a language server for an editor, on standard input and output
    #[arg(long, exclusive = true)]
    pub lsp: bool,

    /// Print the program in another form
    #[arg(long, value_name = "FORM", conflicts_with = "compare")]
    pub emit: Option<Form>,

    /// Compile hot functions and loops to native code (the default)
    #[arg(long, help_heading = "Modes")]
    jit: bool,

    /// Interpret everything
    #[arg(long, help_heading = "Modes")]
    pub interp: bool,

    /// Run in both tiers, check that they agree, and show their times
    #[arg(long, help_heading = "Modes")]
    pub compare: bool,

    /// Compile after N calls or iterations, and wait for it; 0 compiles at first use
    #[arg(long, value_name = "N", help_heading = "Modes")]
    pub jit_threshold: Option<u32>,

    /// Tell what was compiled, for which types, what was not, and why
    #[arg(long, help_heading = "Modes")]
    pub jit_report: bool,

    /// Tell where the time goes, by function and by line
    #[arg(long, conflicts_with_all = ["check", "compare", "emit", "fmt"], help_heading = "Modes")]
    pub profile: bool,

    /// Run the program on at most N threads; with 1, compiling pauses the program [default: one for each core]
    #[arg(long, value_name = "N", value_parser = parse_threads, help_heading = "Limits")]
    threads: Option<usize>,

    /// Stop the program after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Limits")]
    pub timeout: Option<Duration>,

    /// The most memory that the program's values may take [default: 4096, or less on a small system]
    #[arg(long, value_name = "MIB", value_parser = parse_mebibytes, help_heading = "Limits")]
    max_memory: Option<usize>,

    /// Refuse the program all files and commands
    #[arg(long, help_heading = "Limits")]
    sandbox: bool,

    /// Serve a page that runs programs, and print its address
    #[arg(long, conflicts_with_all = NOT_FOR_THE_PLAYGROUND, help_heading = "Playground")]
    pub playground: bool,

    /// The playground's port; 0 picks a free one
    #[arg(long, value_name = "N", requires = "playground", help_heading = "Playground")]
    #[arg(conflicts_with_all = NOT_FOR_THE_PLAYGROUND)]
    pub port: Option<u16>,

    /// Do one job for the playground, as its child process
    #[cfg(feature = "playground")]
    #[arg(long, hide = true)]
    pub playground_task: Option<super::playground::Task>,

    /// Collect garbage at every allocation, to test the runtime
    #[arg(long, hide = true)]
    pub collect_always: bool,

    /// Check every value against its inferred type, to test the runtime
    #[arg(long, hide = true)]
    check_types: bool,

    /// Have the interpreter pick its typed instructions before anything runs, to test the runtime
    #[arg(long, hide = true)]
    type_at_once: bool,

    /// Make native code's guards fail, to test the runtime
    #[arg(long, hide = true)]
    fail_guards: bool,

    /// Compile on another thread, and take its code after exactly N pauses, to test the runtime
    #[arg(long, hide = true)]
    install_delay: Option<u32>,

    /// Vectorise every hot loop that qualifies, and share it out in tiny chunks, to test the runtime
    #[arg(long, hide = true)]
    share_always: bool,
}

/// What `--emit` prints.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Form {
    /// The typed IR; the program does not run
    Ir,
    /// The JIT's graph after each pass that changed it, after the program has run
    Graph,
    /// Cranelift's IR of all that is compiled, after the program has run
    Clif,
    /// The machine code of all that is compiled, after the program has run
    Asm,
    /// JavaScript, for a Virth program or page; the program does not run
    Js,
}

impl Options {
    /// Reads this process's arguments. For wrong usage, `--help` and `--version` it exits.
    pub fn from_arguments() -> Options {
        let words: Vec<_> = std::env::args_os().collect();
        Options::from_words(&words).unwrap_or_else(|error| {
            // The error quotes words as they are, and a terminal would obey an escape in one.
            let shown = words.iter().map(|word| printable(&word.to_string_lossy()).into());
            Options::from_words(&shown.collect::<Vec<_>>()).err().unwrap_or(error).exit()
        })
    }

    fn from_words(words: &[OsString]) -> Result<Options, clap::Error> {
        let options = Options::try_parse_from(words).or_else(|error| {
            if !is_about_a_negative_number(&error) {
                return Err(error);
            }
            // Only now, or a misspelled option would become the program's argument.
            let command = Options::command().mut_arg("words", |arg| arg.allow_hyphen_values(true));
            Options::from_arg_matches(&command.try_get_matches_from(words)?)
        })?;
        if !options.fmt {
            return Ok(options);
        }
        // No program runs, so options may follow the files.
        let command = Options::command().mut_arg("words", |arg| arg.trailing_var_arg(false));
        Options::from_arg_matches(&command.try_get_matches_from(words)?)
    }

    /// The program's file, unless `-e` gives the program or there is none.
    pub fn file(&self) -> Option<&OsString> {
        self.words.first().filter(|_| self.code.is_empty())
    }

    pub fn language(&self) -> Language {
        self.lang.or_else(|| Language::from_path(self.file()?)).unwrap_or_default()
    }

    /// An engine with these settings, not yet connected to any stream. Its time limit holds only
    /// under [`signals::watch`].
    pub fn engine(&self) -> Builder {
        let arguments = self.words.iter().skip(usize::from(self.file().is_some()));
        let mut builder = Engine::builder()
            .language(self.language())
            .mode(if self.interp || self.check_types { Mode::Interpreter } else { Mode::Jit })
            .threads(self.threads.unwrap_or(usize::MAX))
            .sandbox(self.sandbox)
            .arguments(arguments.map(|word| word.to_string_lossy()));
        if let Some(mebibytes) = self.max_memory {
            builder = builder.max_memory(mebibytes.saturating_mul(1 << 20));
        }
        if let Some(count) = self.jit_threshold {
            builder = builder.jit_threshold(count);
        }
        if let Some(limit) = self.timeout {
            builder = builder.timeout(limit);
        }
        builder.outside_timer = Some(&signals::IS_TIME_UP);
        builder.connections.encoding = self.encoding;
        builder.connections.seed = self.seed.map(i64::cast_unsigned);
        builder.collect_always = self.collect_always;
        builder.checks_types = self.check_types;
        builder.types_at_once = self.type_at_once;
        builder.jit.keeps_to_cores = self.threads.is_none();
        builder.jit.share_always = self.share_always;
        builder.jit.fail_guards = self.fail_guards;
        builder.jit.install_delay = self.install_delay;
        builder.jit.is_reported = self.jit_report;
        builder.jit.listing = match self.emit {
            Some(Form::Graph) => Some(Listing::Graph),
            Some(Form::Clif) => Some(Listing::Clif),
            Some(Form::Asm) => Some(Listing::Asm),
            _ => None,
        };
        builder
    }
}

/// Whether a word such as `-5` or `-.5e-3` was taken for an unknown option.
fn is_about_a_negative_number(error: &clap::Error) -> bool {
    let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidArg) else { return false };
    error.kind() == clap::error::ErrorKind::UnknownArgument
        && matches!(word.as_bytes(), [b'-', b'0'..=b'9' | b'.', ..])
}

fn language_parser() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::all().map(Language::name))
        .try_map(|name| Language::from_name(&name).ok_or("no such language"))
}

fn parse_encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    // The web's labels, and what Windows and Python call the same encodings.
    let label = match name.to_ascii_lowercase().replace('_', "-").as_str() {
        "cp932" => "shift_jis".into(),
        "cp936" => "gbk".into(),
        "cp949" => "euc-kr".into(),
        "cp950" => "big5".into(),
        "latin-1" => "latin1".into(),
        "utf16" | "utf-16-le" => "utf-16le".into(),
        "utf-16-be" => "utf-16be".into(),
        "utf-8-sig" => "utf-8".into(),
        other => other.to_owned(),
    };
    [name, &label]
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or("expected an encoding such as utf-8, utf-16le, windows-1252, shift_jis or gbk")
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds > 0.0);
    let seconds = seconds.ok_or("expected a number of seconds above 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn parse_threads(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("expected a whole number above 0")
}

fn parse_mebibytes(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&size| size > 0).ok_or("expected a whole number of MiB above 0")
}
