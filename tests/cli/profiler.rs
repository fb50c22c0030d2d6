//! `--profile`. Each program runs for a set time, so that it gets enough samples on any machine.

use crate::command::{Folder, dvr};

/// The profile of a program that repeats `work` for a while.
fn profile(flags: &[&str], definitions: &str, work: &str) -> String {
    let program = format!("{definitions}\nstart = clock()\nwl clock() < start + 1 tn {work}");
    let folder = Folder::default().with("a.dvr", program);
    let outcome = folder.run(&[&["--profile"], flags, &["a.dvr"]].concat());
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), ""), "{outcome:#?}");
    outcome.stderr
}

/// The share of the first row that ends so.
fn share(table: &str, ending: &str) -> f64 {
    let row = table.lines().find(|row| row.ends_with(ending));
    row.map_or(0.0, |row| row.split_once('%').unwrap().0.trim().parse().unwrap())
}

const CHAIN: &str = "ret ((x / 1.1 + 1) / 1.2 + 1) / 1.3";

fn with_inlined_callee() -> String {
    let caller =
        "fn outer(x)\n    fr i = 1 to 1000000 tn\n        x = inner(x)\n    end\n    ret x\nend";
    format!("fn inner(x)\n    {CHAIN}\nend\n{caller}")
}

#[test]
fn inlined_code_is_credited_to_its_own_line_and_function() {
    let flags = ["--jit-threshold", "200", "--jit-report"];
    let table = profile(&flags, &with_inlined_callee(), "y = outer(0.5)");
    assert!(table.contains("with inner inlined"), "{table}");
    for row in ["%  native code", "a.dvr:1  inner", CHAIN] {
        assert!(share(&table, row) > 50.0, "{row} in {table}");
    }
}

#[test]
fn the_interpreter_is_sampled_by_line_too() {
    let table = profile(&["--interp"], &with_inlined_callee(), "outer(0.5)");
    assert!(share(&table, "%  interpreter") > 50.0 && share(&table, CHAIN) > 25.0, "{table}");
    assert_eq!(share(&table, "%  native code"), 0.0);
}

#[test]
fn a_built_in_is_credited_to_the_line_that_calls_it() {
    let definitions = "a = fr i = 1 to 3000 tn i * 7919 % 3001\nfn f()\n    ret sort(copy(a))\nend";
    for flags in [&["--interp"][..], &["--jit-threshold", "0"]] {
        let table = profile(flags, definitions, "f()");
        assert!(share(&table, "%  built-ins") > 50.0, "{table}");
        assert!(share(&table, "ret sort(copy(a))") > 50.0, "{table}");
    }
}

#[test]
fn the_collector_has_a_share_of_its_own() {
    let table =
        profile(&["--interp", "--collect-always"], "a = fr i = 1 to 1500 tn [i]", "b = [a]");
    assert!(share(&table, "%  collector") > 50.0, "{table}");
}

#[test]
fn a_shared_loop_is_credited_to_its_lines() {
    let definitions = "fn f()\n    s = 0\n    fr i = 1 to 400000 tn\n        x = tan(sin(cos(i)))\n        s += x > 0\n    end\n    ret s\nend";
    let table = profile(&["--threads", "2", "--jit-report"], definitions, "f()");
    assert!(table.contains("shared out"), "{table}");
    assert!(share(&table, "x = tan(sin(cos(i)))") > 20.0, "{table}");
}

#[test]
fn the_table_follows_an_error_and_keeps_its_exit_code() {
    let outcome = dvr(&["--profile", "--timeout", "0.5", "-e", "wl 1 tn x = \"\x1b[2J\""]);
    let table = &outcome.fails(1, "time limit").stderr;
    assert!(table.contains("\nby line\n") && !table.contains('\x1b'), "{table}");
    assert!(!dvr(&["--profile", "-e", "pt("]).fails(1, "error").stderr.contains("profile"));
}

#[test]
fn it_needs_a_program_that_runs() {
    dvr(&["--profile"]).fails(2, "needs a program");
    dvr(&["--profile", "--check", "-e", "1"]).fails(2, "cannot be used with");
}
