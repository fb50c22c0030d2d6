//! Runs a program in each mode, and tells where the results differ.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::Duration;

use tempfile::TempDir;

use crate::binary::binary;
use crate::dialect::Dialect;

/// The flags of the mode that the others must agree with.
pub const REFERENCE: &str = "--interp";

pub const DEFAULT: &str = "--jit";

/// Every hot loop that qualifies is shared out, among more threads than a small machine has cores.
pub const SHARED: &str = "--jit-threshold 4 --share-always --threads 5";
/// Some chunks are also undone although they have finished.
pub const SHARED_AND_UNDONE: &str = "--jit-threshold 2 --share-always --threads 3 --fail-guards";

/// The flags of the other modes. A low threshold compiles on a thin profile, so many guesses fail.
pub static OTHERS: [&str; 9] = [
    DEFAULT,
    "--jit-threshold 3",
    "--jit-threshold 5 --install-delay 9",
    "--jit-threshold 0",
    "--jit-threshold 10 --fail-guards",
    "--jit-threshold 20 --collect-always",
    SHARED,
    "--check-types",
    "--interp --type-at-once",
];

/// Ends a program that a fault has made endless. It is far more than any needs.
const TIMEOUT: Duration = Duration::from_secs(60);

/// In MiB. A store at a wild index grows a list in Virth, and a step on a huge one would take long.
const MAX_MEMORY: &str = "256";

/// All that a user can see of a run.
pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
    pub status: ExitStatus,
    /// What `--jit-report` added to standard error.
    pub report: String,
}

impl Outcome {
    /// Whether the process ended by a panic or a signal.
    fn crashed(&self) -> bool {
        matches!(self.status.code(), None | Some(101))
    }

    pub fn contradicts(&self, right: &Outcome) -> bool {
        (&self.stdout, &self.stderr, self.status) != (&right.stdout, &right.stderr, right.status)
            || self.crashed()
    }

    pub fn timed_out(&self) -> bool {
        self.stderr.contains("passed the time limit")
    }

    /// How this differs from the reference's outcome.
    pub fn difference_from(&self, right: &Outcome) -> String {
        if (&self.stderr, self.status) != (&right.stderr, right.status) || self.crashed() {
            let tell = |it: &Outcome| format!("{}\n{}", it.status, it.stderr);
            return format!("it ends with {}in place of {}", tell(self), tell(right));
        }
        let pairs = self.stdout.lines().zip(right.stdout.lines());
        let index = pairs.take_while(|(found, right)| found == right).count();
        let [found, right] = [self, right].map(|it| it.stdout.lines().nth(index).unwrap_or(""));
        format!("line {} is `{found:.200}` in place of `{right:.200}`", index + 1)
    }
}

pub struct Runner {
    binary: PathBuf,
    folder: TempDir,
    pub timeout: Duration,
}

impl Runner {
    pub fn new() -> Runner {
        let folder = tempfile::tempdir().unwrap();
        let input: String = (0..5000).map(|line| format!("{}\n", line * 37 % 101 - 50)).collect();
        fs::write(folder.path().join("input"), input).unwrap();
        Runner { binary: binary(), folder, timeout: TIMEOUT }
    }

    /// The program's file, as the last run has left it.
    pub fn file(&self) -> String {
        fs::read_to_string(self.folder.path().join("program")).unwrap()
    }

    /// What a program must give. It comes from this platform's build, whichever binary is tested.
    pub fn reference(&self, dialect: &Dialect, source: &str) -> Outcome {
        self.run_with(env!("CARGO_BIN_EXE_dvr").as_ref(), dialect, source, REFERENCE)
    }

    /// Whether an outcome contradicts the reference's. Another platform may round the library's functions
    /// otherwise, so for a program that has one, its own interpreter has the last word.
    pub fn is_wrong(
        &self,
        dialect: &Dialect,
        source: &str,
        found: &Outcome,
        right: &Outcome,
    ) -> bool {
        let uses_library =
            || ["sin", "cos", "tan", "exp", "log", "^"].iter().any(|it| source.contains(it));
        found.contradicts(right)
            && (!uses_library() || found.contradicts(&self.run(dialect, source, REFERENCE)))
    }

    pub fn run(&self, dialect: &Dialect, source: &str, flags: &str) -> Outcome {
        self.run_with(&self.binary, dialect, source, flags)
    }

    fn run_with(&self, binary: &Path, dialect: &Dialect, source: &str, flags: &str) -> Outcome {
        let path = self.folder.path().join("program");
        fs::write(&path, source).unwrap();
        let output = Command::new(binary)
            .args(["--lang", dialect.name, "--timeout", &self.timeout.as_secs_f64().to_string()])
            .args(["--max-memory", MAX_MEMORY])
            .args(flags.split(' '))
            .args((flags == DEFAULT).then_some("--jit-report"))
            .arg(path)
            .env("RUST_BACKTRACE", "0")
            .stdin(File::open(self.folder.path().join("input")).unwrap())
            .output()
            .unwrap_or_else(|error| panic!("cannot run {}: {error}", binary.display()));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut stderr = text(&output.stderr);
        let report_start = stderr.find("JIT report for").or_else(|| stderr.find("no native code"));
        let report = stderr.split_off(report_start.unwrap_or(stderr.len()));
        Outcome { stdout: text(&output.stdout), stderr, status: output.status, report }
    }
}
