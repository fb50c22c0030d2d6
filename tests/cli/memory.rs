//! What the memory limit counts, and where its error points.

use crate::command::{Folder, Outcome};

const MODES: [&[&str]; 3] = [&["--interp"], &["--jit"], &["--jit-threshold", "0"]];

/// Runs a program in each mode, with a limit in MiB.
fn in_each_mode(folder: &Folder, limit: &str, language: &str, program: &str) -> [Outcome; 3] {
    let arguments = ["--max-memory", limit, "--lang", language, "-e", program];
    MODES.map(|mode| folder.run(&[mode, &arguments].concat()))
}

#[track_caller]
fn assert_prints(limit: &str, language: &str, program: &str, expected: &str) {
    for outcome in in_each_mode(&Folder::default(), limit, language, program) {
        outcome.prints(expected);
    }
}

#[test]
fn a_list_that_will_not_be_read_again_does_not_count() {
    for (language, program) in [
        ("dvr", "fn f() -> len([0.5] * 700000)\npt(f() + f())"),
        ("dvr", "fn f()\n a = [0.5] * 700000\n ret len(a)\nend\npt(f() + f())"),
        ("dvr", "fn f(n)\n a = [0.5] * 700000\n ret len(a) + (if n tn f(0) el 0)\nend\npt(f(1))"),
        ("dvr", "fn f() -> len(\"ab\" * 2500000)\npt((f() + f()) // 50 * 7)"),
        ("virth", "function f() a[699999] = 0.5 return len(a) end print f() + f()"),
        (
            "decimal",
            "define f() { a = arr(700000); return len(a); } write(f() + f()); write('\\n');",
        ),
    ] {
        assert_prints("8", language, program, "1400000\n");
    }
}

#[test]
fn garbage_does_not_get_input_refused() {
    let line = "x".repeat(700_000);
    let folder = Folder::default().with("long.txt", &line);
    let twice = "define f() return len(fread(fopen('long.txt', 'r'))); write(f() + f());";
    for outcome in in_each_mode(&folder, "1", "decimal", twice) {
        outcome.prints("1400000");
    }
    for (language, program) in [
        ("dvr", "pt(len(inp()) + len(inp()))"),
        ("virth", "print len(input()) + len(input())"),
        ("decimal", "write(len(read()) + len(read())); write('\\n');"),
    ] {
        for mode in MODES {
            let arguments = [mode, &["--max-memory", "1", "--lang", language, "-e", program]];
            folder.feed(&arguments.concat(), format!("{line}\n{line}\n")).prints("1400000\n");
        }
    }
}

#[test]
fn input_that_is_kept_meets_the_limit() {
    let input = format!("{}\n", "x".repeat(300_000)).repeat(20);
    for mode in MODES {
        let arguments = [mode, &["--max-memory", "1", "-e", "a = []; wl 1 tn a + [inp()]"]];
        Folder::default().feed(&arguments.concat(), &input).fails(1, "memory limit of 1 MiB");
    }
}

#[test]
fn calls_do_not_count_against_the_limit_on_values() {
    for (language, program) in [
        ("dvr", "fn f(n) -> if n tn 1 + f(n - 1) el 0\npt(f(190000))"),
        ("virth", "function f(n) if n return 1 + f(n - 1) endif return 0 end print f(190000)"),
        ("dpl", "(def (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 190000)"),
        ("decimal", "define f(n) if (n) return 1 + f(n - 1); write(f(190000)); write('\\n');"),
    ] {
        assert_prints("12", language, program, "190000\n");
        assert_prints("1", language, program, "190000\n");
    }
}

#[test]
fn calls_have_a_limit_of_their_own_which_every_mode_meets_at_one_depth() {
    let variables: String = (0..300).map(|index| format!(" v{index} = n\n")).collect();
    let program = format!("fn f(n)\n{variables} pt(n)\n ret 1 + f(n + 1)\nend\nf(0)");
    let [first, others @ ..] = in_each_mode(&Folder::default(), "12", "dvr", &program);
    first.fails(1, "the calls in progress pass the memory limit of 256 MiB");
    assert!(others.iter().all(|other| *other == first), "{}", others[0].stderr);
}

#[test]
fn the_error_points_at_an_allocation() {
    // Only the second line of each loop allocates.
    for (language, program) in [
        ("dvr", "a = 0; wl 1 tn\n a = [a]\n pt(1)\nend"),
        ("dvr", "a = 0; fn p() -> pt(1); wl 1 tn\n a = [a, 2^70]\n p()\nend"),
        ("virth", "a = 0 while 1\n a = [a]\n print 1\nnext"),
        ("dpl", "(def a 0) (for (i 0 100000000 1) (\n (def a (array a))\n (print 1)))"),
        ("decimal", "a = 0; while (1) {\n a = {a};\n write(1);\n}"),
    ] {
        for limit in ["1", "2", "3"] {
            for outcome in in_each_mode(&Folder::default(), limit, language, program) {
                let place = outcome.fails(1, "memory limit").stderr.lines().nth(1).unwrap();
                assert!(place.contains(":2:"), "{program}\n{}", outcome.stderr);
            }
        }
    }
}

#[test]
fn tiers_that_run_out_at_different_points_do_not_disagree() {
    let program = "a = []; wl 1 tn; a + [[1]]; t = [[a], [a]]; pt(len(t) + len(a)); end";
    for limit in ["1", "2", "3"] {
        let outcome = Folder::default().run(&["--compare", "--max-memory", limit, "-e", program]);
        assert!(!outcome.fails(1, "memory limit").stderr.contains("disagree"));
    }
}
