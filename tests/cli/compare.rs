//! `--compare` runs twice, and nothing happens twice.

use crate::command::{Folder, Outcome, dvr};

#[track_caller]
pub fn assert_agree(outcome: &Outcome, code: i32) {
    let labels = ["interpreter", "jit", "compile time", "speed-up", "█", "the tiers agree"];
    let is_complete = labels.iter().all(|label| outcome.stderr.contains(label));
    assert!(outcome.code == Some(code) && is_complete, "{outcome:#?}");
}

#[test]
fn input_is_read_once_and_output_is_printed_once() {
    let program = "n = inpi(); s = 0; fr i = 1 to n tn s += i; pt(s)";
    let outcome = Folder::default().feed(&["--compare", "-e", program], "10000\n");
    assert_agree(&outcome, 0);
    assert_eq!(outcome.stdout, "50005000\n");
}

#[test]
fn both_runs_see_the_same_clock_and_random_numbers() {
    assert_agree(&dvr(&["--compare", "-e", "fr i = 1 to 3000 tn pt([rand(), clock()])"]), 0);
}

#[test]
fn an_error_or_an_exit_code_is_given_once() {
    let outcome = dvr(&["--compare", "-e", "run(\"gone.txt\")"]);
    assert_agree(&outcome, 1);
    assert_eq!(outcome.stderr.matches("no such file").count(), 1);
    assert_agree(&dvr(&["--compare", "-e", "exit(9)"]), 9);
}
