//! When and where the JIT compiles, and what it drops.

use crate::command::{Folder, dvr};

/// Long enough for a release build to compile it, after the wait at a program's start.
pub const SUM: &str = "s = 0; fr i = 1 to 3000000 tn s += i; pt(s)";
pub const SUM_OUTPUT: &str = "4500001500000\n";

/// The rows of a report that tell of a compile, without their times.
fn compiles(options: &[&str], program: &str) -> Vec<String> {
    let outcome = dvr(&[options, &["--jit-report", "-e", program]].concat());
    assert_eq!(outcome.code, Some(0), "{outcome:#?}");
    let rows = outcome.stderr.lines().filter_map(|row| row.split_once("compiled in"));
    rows.map(|(code, _)| code.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn a_nest_of_three_loops_is_compiled_once() {
    let nest =
        "s = 0\nfr i = 1 to 40 tn\nfr j = 1 to 8 tn\nfr k = 1 to 8 tn s += i * j * k\nend\nend";
    assert_eq!(compiles(&[], nest), ["2 loop (s: int, i: int, j: int, k: int)"]);
}

#[test]
fn a_long_wait_for_a_compile_does_not_change_what_is_inlined() {
    let program = "fn fib(n) -> if n < 2 tn n el fib(n - 1) + fib(n - 2); fib(24)";
    let [prompt, late] = ["200", "100000"].map(|threshold| {
        let outcome = dvr(&["--jit-threshold", threshold, "--emit", "graph", "-e", program]);
        outcome.stdout.lines().count()
    });
    assert!(prompt > 500 && late == prompt, "{prompt} lines, and {late} after the wait");
}

#[test]
fn a_changed_global_drops_only_the_code_that_relied_on_it() {
    let program = "\
fn one() -> 1
fn two() -> 2
pick = one
fn picked(); s = 0; fr i = 1 to 99 tn s += pick(); ret s; end
fn plain(); s = 0; fr i = 1 to 99 tn s += i; ret s; end
picked(); plain(); pick = two; pt(picked()); plain()";
    let rows = compiles(&["--jit-threshold", "20"], program);
    let count = |name: &str| rows.iter().filter(|row| row.contains(name)).count();
    assert!(count("loop in picked") > 1 && count("loop in plain") == 1, "{rows:#?}");
    dvr(&["--jit-threshold", "20", "-e", program]).prints("198\n");
}

#[test]
fn code_that_arrives_after_its_constant_has_changed_is_not_run() {
    let program = "\
fn one() -> 1
fn two() -> 2
pick = one
fn picked(n); s = 0; fr i = 1 to n tn s += pick(); ret s; end
pt(picked(20)); pick = two; pt(picked(200))";
    for delay in (1..60).step_by(3) {
        dvr(&["--jit-threshold", "5", "--install-delay", &delay.to_string(), "-e", program])
            .prints("20\n400\n");
    }
}

#[test]
fn a_program_ends_although_its_code_never_arrives() {
    let outcome = dvr(&["--install-delay", "4000000000", "--jit-report", "-e", SUM]);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), SUM_OUTPUT));
    assert!(outcome.stderr.contains("no native code"), "{outcome:#?}");
}

#[test]
fn only_more_than_one_thread_compiles_in_the_background() {
    for (threads, whose) in [("1", "part of the jit's"), ("2", "on another thread")] {
        let outcome = dvr(&["--threads", threads, "--compare", "-e", SUM]);
        assert_eq!((outcome.code, &*outcome.stdout), (Some(0), SUM_OUTPUT));
        assert!(outcome.stderr.contains(whose), "{outcome:#?}");
    }
    dvr(&["--threads", "0", "-e", SUM]).fails(2, "above 0");
}

#[test]
fn an_interrupt_after_a_vector_loop_leaves_the_globals_in_step() {
    // So many nodes and iterations keep the poll in the scalar loop that follows the vector loop.
    let entries = format!(
        "n = 4000000; a = [0.0] * (n + 1); b = [0.0] * (n + 1); fr k = n - 99 to n tn a.k = k * 1.0; n\n\
         wl 1 tn fr i = 0 to n tn b.i = u = a.i * 2.0{}\n\
         i < 2 or u == a.i * 2.0 or u == a.(i - 1) * 2.0\n",
        " + 0.0".repeat(40)
    );
    let outcome = Folder::default().feed(&["--jit-threshold", "200", "--timeout", "2"], entries);
    assert_eq!(outcome.stdout, "4000000\n1\n", "{outcome:#?}");
}
