//! Runs every script under `tests/scripts/`, and every example in the manual, in every mode.
//!
//! A script states what it expects in [directives](support::directives). An example is a fenced
//! block in `README.md` or under `docs/` whose info string is a language's `--lang` name.
//!
//! `cargo test --test scripts -- dvr/lists` picks tests by name, and a name ends in its mode.
//! `DVR_TEST_WRAPPER` holds a command to put before the binary, such as `valgrind -q`.

mod support;

use std::fs::{self, File};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::process::{Command, ExitCode, Output};
use std::sync::Arc;

use dvr::Language;
use libtest_mimic::{Arguments, Failed, Trial};
use support::directives::Directives;
use support::files_under;

/// A way to run a script. Each must give the same result.
struct Mode {
    name: &'static str,
    flags: &'static str,
    /// Whether hot code runs natively here, so that `expect-jit` holds.
    checks_report: bool,
}

const MODES: [Mode; 10] = [
    Mode { name: "interp", flags: "--interp", checks_report: false },
    Mode { name: "checked", flags: "--check-types", checks_report: false },
    Mode { name: "typed", flags: "--interp --type-at-once", checks_report: false },
    Mode { name: "jit", flags: "--jit", checks_report: false },
    Mode { name: "hot", flags: "--jit-threshold 200", checks_report: true },
    Mode { name: "delayed", flags: "--jit-threshold 1 --install-delay 7", checks_report: false },
    Mode { name: "eager", flags: "--jit --jit-threshold 0", checks_report: true },
    Mode {
        name: "collect-always",
        flags: "--jit-threshold 0 --collect-always",
        checks_report: false,
    },
    Mode { name: "fail-guards", flags: "--jit-threshold 0 --fail-guards", checks_report: false },
    Mode {
        name: "shared",
        flags: "--jit-threshold 4 --share-always --threads 5",
        checks_report: false,
    },
];

/// Ends a script that a fault has made endless. It is far more than any script needs.
const TIMEOUT_SECONDS: &str = "600";

struct Script {
    name: String,
    origin: Origin,
    directives: Result<Directives, String>,
}

enum Origin {
    File(PathBuf),
    Example { language: Language, text: String },
}

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut scripts = script_files(&root.join("tests/scripts"));
    let pages = files_under(&root.join("docs")).into_iter().chain([root.join("README.md")]);
    for page in pages.filter(|page| page.is_file() && page.extension() == Some("md".as_ref())) {
        scripts.extend(examples(&page, root));
    }
    let trials = scripts.into_iter().flat_map(trials).collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn script_files(folder: &Path) -> Vec<Script> {
    let script = |path: PathBuf| {
        let name =
            path.strip_prefix(folder).unwrap().to_str().unwrap().replace(MAIN_SEPARATOR, "/");
        let directives = Directives::parse(&String::from_utf8_lossy(&fs::read(&path).unwrap()))
            .and_then(|all| {
                all.has_expectation().then_some(all).ok_or("it expects nothing".into())
            });
        Script { name, origin: Origin::File(path), directives }
    };
    let scripts = files_under(folder).into_iter().map(script);
    scripts.filter(|script| !script.name.contains("support/")).collect()
}

fn examples(page: &Path, root: &Path) -> Vec<Script> {
    let content = fs::read_to_string(page).unwrap();
    let mut lines = content.lines().zip(1..);
    let mut found = Vec::new();
    while let Some((line, number)) = lines.next() {
        let Some(info) = line.strip_prefix("```") else { continue };
        let body = lines.by_ref().take_while(|(line, _)| !line.starts_with("```"));
        let text: String = body.flat_map(|(line, _)| [line, "\n"]).collect();
        if let Some(language) = Language::from_name(info.trim()) {
            found.push(Script {
                name: format!("{}:{number}", page.strip_prefix(root).unwrap().display()),
                directives: Directives::parse(&text),
                origin: Origin::Example { language, text },
            });
        }
    }
    found
}

fn trials(script: Script) -> Vec<Trial> {
    let is_heavy = script.name.contains("/limits/")
        || script.directives.as_ref().is_ok_and(|all| all.no_stress);
    let script = Arc::new(script);
    let modes = MODES.iter().filter(|mode| !(is_heavy && mode.name == "collect-always"));
    let trial = |mode: &'static Mode| {
        let script = Arc::clone(&script);
        Trial::test(format!("{}::{}", script.name, mode.name), move || test(&script, mode))
    };
    modes.map(trial).collect()
}

fn test(script: &Script, mode: &Mode) -> Result<(), Failed> {
    let directives = script.directives.as_ref()?;
    let output = run(script, directives, mode)?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    check(directives, mode, &output, &stderr)
        .map_err(|problem| format!("{problem}\n--- stderr\n{stderr}").into())
}

/// Runs a script in a scratch copy of its folder.
fn run(script: &Script, directives: &Directives, mode: &Mode) -> std::io::Result<Output> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path().join("script");
    fs::create_dir(&folder)?;
    let input = scratch.path().join("input");
    fs::write(&input, &directives.input)?;

    let wrapper = std::env::var("DVR_TEST_WRAPPER").unwrap_or_default();
    let binary = support::binary();
    let mut words = wrapper.split_whitespace().chain(binary.to_str());
    let mut command = Command::new(words.next().unwrap());
    command.args(words).args(["--timeout", TIMEOUT_SECONDS]).args(mode.flags.split(' '));
    if mode.checks_report && !directives.jit.is_empty() {
        command.arg("--jit-report");
    }
    command.args(&directives.flags);
    match &script.origin {
        Origin::File(path) => {
            copy_folder(path.parent().unwrap(), &folder)?;
            command.arg(path.file_name().unwrap());
        }
        Origin::Example { language, text } => {
            fs::write(folder.join("example"), text)?;
            command.args(["--lang", language.name(), "example"]);
        }
    }
    command.args(&directives.args).current_dir(&folder).stdin(File::open(input)?).output()
}

fn copy_folder(from: &Path, to: &Path) -> std::io::Result<()> {
    for file in files_under(from) {
        let copy = to.join(file.strip_prefix(from).unwrap());
        fs::create_dir_all(copy.parent().unwrap())?;
        fs::copy(&file, copy)?;
    }
    Ok(())
}

fn check(
    directives: &Directives,
    mode: &Mode,
    output: &Output,
    stderr: &str,
) -> Result<(), String> {
    let stdout = String::from_utf8_lossy(&output.stdout);
    if stdout != directives.output {
        return Err(first_difference(&directives.output, &stdout));
    }
    if output.status.code() != Some(directives.exit_code()) {
        return Err(format!(
            "expected exit code {}, got {}",
            directives.exit_code(),
            output.status
        ));
    }
    if let Some(error) = &directives.error {
        let place = format!(":{}:{}", error.line, error.column);
        if !stderr.lines().find(|line| line.contains("--> ")).is_some_and(|it| it.ends_with(&place))
        {
            return Err(format!("expected the error at {place}"));
        }
        if !stderr.lines().any(|line| !is_quoted_source(line) && line.contains(&error.text)) {
            return Err(format!("expected the error to contain {:?}", error.text));
        }
    }
    let is_reported = |text: &str| match text {
        "compiled" => stderr.matches(text).count() > stderr.matches("not compiled").count(),
        _ => stderr.contains(text),
    };
    match directives.jit.iter().find(|text| mode.checks_report && !is_reported(text)) {
        Some(text) => Err(format!("expected the JIT's report to contain {text:?}")),
        None => Ok(()),
    }
}

/// Whether a line of an error shows the script, whose own directive must not satisfy the check.
fn is_quoted_source(line: &str) -> bool {
    line.split_once('|').is_some_and(|(margin, _)| margin.trim().parse::<usize>().is_ok())
}

fn first_difference(expected: &str, actual: &str) -> String {
    let line = |text, index| str::split_inclusive(text, '\n').nth(index);
    let pairs = expected.split_inclusive('\n').zip(actual.split_inclusive('\n'));
    let index = pairs.take_while(|(expected, actual)| expected == actual).count();
    let (expected, actual) = (line(expected, index), line(actual, index));
    format!("line {} of the output: expected {expected:?}, got {actual:?}", index + 1)
}
