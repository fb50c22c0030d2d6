//! Loops that are shared out or vectorised: what the command says of them, and how they are stopped.

use crate::command::{Folder, Outcome, dvr};

/// Shares out whatever qualifies, so that no test depends on the clock or on the number of cores.
const SHARED: [&str; 5] = ["--threads", "3", "--share-always", "--jit-threshold", "20"];
/// An error has a place only if the loop itself has stopped, and chunks of either size must.
pub const STOPPED_MODES: [&[&str]; 2] = [&SHARED, &["--threads", "2"]];
const IS_PRIME: &str =
    "fn is_prime(n); fr d = 2 to int(sqrt(n)) tn if n % d == 0 tn ret 0; ret 1; end\n";
/// Its iterations are independent, and it outlasts any test.
pub const LONG_LOOP: &str = "total = 0\nfr i = 1 to 10^15 tn total += i % 7\n";

fn shared(options: &[&str], program: &str) -> Outcome {
    dvr(&[&SHARED, options, &["-e", program]].concat())
}

#[track_caller]
fn assert_tells(outcome: &Outcome, words: &str) {
    assert!(outcome.code == Some(0) && outcome.stderr.contains(words), "{words}: {outcome:#?}");
}

#[test]
fn a_loop_that_runs_once_is_shared_out_and_the_report_says_so() {
    let program =
        format!("{IS_PRIME}count = 0\nfr n = 2 to 3000 tn count += is_prime(n)\npt(count)");
    let outcome = shared(&["--jit-report"], &program);
    assert_eq!(outcome.stdout, "430\n");
    assert_tells(&outcome, "among 3 threads");
}

#[test]
fn a_loop_that_makes_a_list_is_shared_out_and_keeps_to_the_limit_on_memory() {
    let outcome = shared(&["--jit-report"], "pt(sum(fr n = 1 to 900 tn abs(n - 300)))");
    assert_eq!(outcome.stdout, "225150\n");
    assert_tells(&outcome, "among 3 threads");
    for mode in STOPPED_MODES {
        let program = "a = fr n = 1 to 10^9 tn sqrt(n)";
        let outcome = dvr(&[mode, &["--max-memory", "8", "-e", program]].concat());
        assert!(outcome.code == Some(1) && outcome.stderr.contains("memory"), "{outcome:#?}");
    }
}

#[test]
fn a_limit_may_be_a_power_or_a_quotient() {
    for (language, program) in [
        ("decimal", "s = 0; for (n = 1; n < 10 ^ 3; n += 1) s += n % 7;"),
        ("decimal", "s = 0; k = 3; for (n = 1; n < 10 ^ k; n += 1) s += n % 7;"),
        ("decimal", "s = 0; n = 0; until (n > 1000) { s += n % 7; n += 1; }"),
        ("virth", "m = 2001\ns = 0\nfor i = 1 to m / 2\ns = s + i % 7\nnext"),
    ] {
        assert_tells(&shared(&["--lang", language, "--jit-report"], program), "among 3 threads");
    }
}

#[test]
fn the_report_says_why_a_loop_is_not_shared_out() {
    for (body, reason) in [
        ("seed = (seed * 5 + i) % 99", "`seed` carries over from one iteration to the next"),
        ("a.i = a.(i - 1) + 1", "line 2 reads an element of `a` that another iteration may store"),
        ("a.(i % 7) = i", "line 2 stores an element of `a` that may not be its iteration's alone"),
        ("a.i = rows.0.(i - 1) + 1", "what one iteration stores, another can reach"),
        ("a.i = sin(i) + rand()", "line 2 draws a random number"),
        ("a + i", "line 2 makes a new value in memory, or changes a list's length"),
        ("pt(i)", "line 2 has input or output"),
    ] {
        let program = format!("seed = 1; a = [0] * 999; rows = [a]\nfr i = 1 to 998 tn {body}");
        assert_tells(&shared(&["--jit-report"], &program), &format!("not shared out: {reason}"));
    }
}

#[test]
fn the_report_says_whether_a_loop_is_vectorised() {
    for (head, body, verdict) in [
        ("1 to 998", "a.i = sqrt(abs(b.i)) * 2.0", "  vectorised"),
        ("1 to 998", "if b.i > 0.0 tn a.i = b.i el a.i = 0.5", "  vectorised"),
        ("1 to 998", "x = x * 0.5 + b.i", "not vectorised: `x` carries over"),
        ("1 to 998", "a.i = a.(i - 1) + b.i", "not vectorised: an iteration may read what the one"),
        ("998 to 1 sp -1", "a.i = b.i", "not vectorised: its counter does not rise by 1"),
        ("1 to 998", "a + b.i", "not vectorised: line 2 makes a new value in memory"),
        ("1 to 998", "x = sum(b)", "not vectorised: line 2 calls `sum`"),
        ("1 to 400", "a.(2 * i) = b.i", "not vectorised: it stores to elements that are not next"),
    ] {
        let program =
            format!("x = 1.5; a = [0.5] * 999; b = [1.5, -2.5] * 500\nfr i = {head} tn {body}");
        assert_tells(&dvr(&["--threads", "1", "--jit-report", "-e", &program]), verdict);
    }
}

#[test]
fn compare_states_the_threads_that_ran_the_program() {
    let program = "total = 0; fr i = 1 to 5000 tn total += i % 7";
    for threads in ["1", "3"] {
        let outcome = shared(&["--threads", threads, "--compare"], program);
        assert_tells(&outcome, &format!(" {threads}     for the jit, and 1 for the interpreter"));
    }
}

#[test]
fn the_time_limit_stops_a_shared_loop() {
    for mode in STOPPED_MODES {
        let outcome = dvr(&[mode, &["--timeout", "1", "-e", LONG_LOOP]].concat());
        assert!(outcome.fails(1, "time limit").stderr.contains(":2:"), "{outcome:#?}");
    }
}

/// Runs entries at the prompt, which keeps its state after an error.
fn at_prompt(options: &[&str], entries: &str) -> Outcome {
    Folder::default().feed(&[&SHARED, options].concat(), entries)
}

#[test]
fn an_error_leaves_nothing_of_the_later_iterations() {
    let entries = "a = [0] * 2000; total = 0\n\
        fr i = 0 to 1999 tn; total += 1; a.i = 1 + 0 // (i - 1500); end\n\
        pt([i, total, sum(a)])\n";
    let outcome = at_prompt(&[], entries);
    assert!(outcome.stdout.ends_with("1500, 1501, 1500\n"), "{outcome:#?}");
}

#[test]
fn an_interrupt_leaves_the_state_of_some_first_iterations() {
    let entries = "fn slow(n); x = 0; fr k = 1 to 300000 tn x = (x * 3 + n) % 1009; ret 1; end\n\
        a = [0] * 1000000; total = 0\n\
        fr i = 0 to 999999 tn; a.i = slow(i); total += 1; end\n\
        pt([i > 0, i - total <= 1, sum(a) - total <= 1, sum(a) == sum(slice(a, 0, i + 1))])\n";
    let outcome = at_prompt(&["--timeout", "3"], entries);
    assert!(outcome.stdout.ends_with("1, 1, 1, 1\n"), "{outcome:#?}");
    assert!(outcome.stderr.contains("time limit"), "{outcome:#?}");
}

#[test]
fn rows_that_keep_their_kind_take_no_more_memory_for_being_shared() {
    let program = "\
fn mark(m, n, limit)
    fr i = 0 to n - 1 tn fr j = 0 to 19999 tn if (i * 7 + j) % 13 == 0 ad i < limit tn m.i.j = 0.5
end
m = fr i = 1 to 200 tn [0] * 20000
mark(m, 200, 20)
pt(len([0.5] * 1000000))";
    shared(&["--max-memory", "40"], program).prints("1000000\n");
}
