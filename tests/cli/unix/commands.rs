//! `system` and `python`.

use crate::command::{Folder, Outcome, dvr};
use crate::compare::assert_agree;

#[test]
fn a_command_prints_in_order_and_gives_its_exit_code() {
    let program = "write(1); write(system(\"printf 2; exit 3\"));";
    for mode in ["--interp", "--jit-threshold=0"] {
        dvr(&[mode, "--lang", "decimal", "-e", program]).prints("123");
    }
}

#[test]
fn the_timeout_stops_a_wait_for_a_command() {
    dvr(&["--timeout", "0.2", "--lang", "decimal", "-e", "system(\"exec sleep 1000\");"])
        .fails(1, "time limit");
}

#[test]
fn the_timeout_kills_what_a_command_has_started() {
    // A survivor would hold the output open, and then add to it.
    let program = "system(\"(sleep 20; echo survived); true\");";
    let outcome = dvr(&["--timeout", "0.5", "--lang", "decimal", "-e", program]);
    assert_eq!(outcome.fails(1, "time limit").stdout, "");
}

#[test]
fn a_command_that_ends_by_itself_keeps_its_background_jobs() {
    dvr(&["--lang", "decimal", "-e", "system(\"(sleep 0.3; echo later) &\");"]).prints("later\n");
}

#[test]
fn compare_touches_files_and_runs_commands_once() {
    let folder = Folder::default();
    let program = "f = fopen(\"log\", \"a\"); fwrite(f, \"a\"); fclose(f); system(\"printf b >> log\"); \
                   write(fread(fopen(\"log\", \"r\")));";
    let outcome = folder.run(&["--compare", "--lang", "decimal", "-e", program]);
    assert_agree(&outcome, 0);
    assert_eq!((&*outcome.stdout, &*folder.read("log")), ("ab", "ab"));
}

#[test]
fn a_missing_python_is_named() {
    let folder = Folder::default();
    let mut command = folder.command(&["--lang", "decimal", "-e", "python(\"pass\");"]);
    let outcome = Outcome::from(command.env("PATH", folder.path()).output().unwrap());
    outcome.fails(1, "`python3` is not installed");
}
