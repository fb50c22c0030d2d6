//! The language server, used from headless Neovim. Each file in `cases/` is a test.
//!
//! Without Neovim they are skipped, unless `CI` is `true`: then they fail.

#[path = "../support/binary.rs"]
mod binary;
#[path = "../support/files.rs"]
mod files;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Failed, Trial};

fn main() -> ExitCode {
    let is_installed = Command::new("nvim").arg("--version").output().is_ok();
    let skips = !is_installed && std::env::var("CI").as_deref() != Ok("true");
    if skips {
        eprintln!("skipped the tests whose names start with `neovim::`: it is not installed");
    }
    let trial = |case: PathBuf| {
        let name = format!("neovim::{}", case.file_stem().unwrap().display());
        Trial::test(name, move || run(&case)).with_ignored_flag(skips)
    };
    let trials = files::files_under(&root().join("tests/editor/cases")).into_iter().map(trial);
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn run(case: &Path) -> Result<(), Failed> {
    let folder = tempfile::Builder::new().prefix("é ü#").tempdir()?;
    let binaries = binary::binary().parent().unwrap().to_owned();
    let path = std::env::var_os("PATH").unwrap_or_default();
    let output = Command::new("nvim")
        .args([
            "--headless",
            "--clean",
            "-n",
            "-c",
            "lua dofile(vim.env.ROOT .. '/tests/editor/drive.lua')",
        ])
        .env(
            "PATH",
            std::env::join_paths([binaries].into_iter().chain(std::env::split_paths(&path)))?,
        )
        .envs([
            ("ROOT", root()),
            ("CASE", case),
            ("XDG_CACHE_HOME", folder.path()),
            ("XDG_STATE_HOME", folder.path()),
        ])
        .current_dir(folder.path())
        .output()?;
    let has_passed = output.status.success() && output.stdout == b"passed";
    has_passed.then_some(()).ok_or_else(|| String::from_utf8_lossy(&output.stderr).into())
}
