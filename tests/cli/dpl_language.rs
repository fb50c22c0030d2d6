//! What no script can show of dpl: sources too large to keep, advice, and the prompt.

use crate::command::{Folder, Outcome};

fn run(source: &str) -> Outcome {
    Folder::default().with("main.mylang", source).run(&["main.mylang"])
}

#[test]
fn each_form_nests_1000_levels_and_no_more() {
    for (before, after) in [("(+ 0 ", ")"), ("(", ")"), ("(if 1 ", " 0)"), ("(x 2 3 4 5 6 ", ")")] {
        let nest =
            |levels| run(&format!("(def x 0) {}1{}", before.repeat(levels), after.repeat(levels)));
        nest(1000).prints("1\n");
        nest(1001).fails(1, "nesting limit");
    }
    run(&"(".repeat(100_000)).fails(1, "nesting limit");
}

#[test]
fn long_lists_have_no_limit() {
    run(&format!("(def x 1) (+ {})", "x ".repeat(100_000))).prints("100000\n");
    run(&format!("(def x 1) (x {}2)", "x ".repeat(100_000))).prints("2\n");
    run(&format!("(size (array {}))", "7 ".repeat(1_000_000))).prints("1000000\n");
}

#[test]
fn habits_of_other_languages_get_advice() {
    for (source, advice) in [
        ("(define x 1)", "`(def x 1)`"),
        ("(<= 1 2)", "the comparisons are"),
        ("(PRINT 1)", "write `print`"),
        ("(spush (Stack) 1)", "write `Spush`"),
        ("(print 'a')", "double quotes"),
        ("(print \"a”)", "curly quote"),
        ("(print \"a”)\n(print \"b\")", "curly quote"),
        ("(- 3 −1)", "Unicode minus"),
        ("x = 1\npt(x)", "--lang dvr"),
    ] {
        let outcome = run(source);
        assert!(outcome.stderr.contains(advice), "{source}: {}", outcome.stderr);
    }
}

#[test]
fn the_prompt_keeps_names_and_words() {
    let entries =
        "(def (f x)\n(* x 2))\n(f 4)\n(def size 3)\n(size (array))\n(readfile \"w\")\n(fget 1)\n";
    Folder::default().with("w", "a b").feed(&["--lang", "dpl"], entries).prints("8\n0\na b \nb\n");
}
