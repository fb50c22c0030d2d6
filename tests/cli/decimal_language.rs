//! What no script can show of Decimal script: sources too large to keep, advice, and the prompt.

use crate::command::{Folder, Outcome};

fn run(source: &str) -> Outcome {
    Folder::default().with("main.ds", source).run(&["main.ds"])
}

#[test]
fn each_construct_nests_1000_levels_and_no_more() {
    for (start, before, inside, after, end) in [
        ("x = ", "(", "1", ")", ";"),
        ("x = ", "{", "1", "}", ";"),
        ("x = ", "num(", "1", ")", ";"),
        ("a = {0}; ", "a[", "0", "]", ";"),
        ("x = ", "- ", "1", "", ";"),
        ("x = ", "!", "1", "", ";"),
        ("", "x = ", "1", "", ";"),
        ("", "{", "x = (1);", "}", ""),
        ("", "if (1) {", "x = (1);", "}", ""),
        ("", "for (i = 0; i < 1; i += 1) ", "x = 1;", "", ""),
        ("", "define f() {", "x = 1;", "}", ""),
    ] {
        let nest = |levels| {
            let (before, after) = (before.repeat(levels), after.repeat(levels));
            run(&format!("{start}{before}{inside}{after}{end} write(7);"))
        };
        nest(1000).prints("7");
        nest(1001).fails(1, "nesting limit");
    }
}

#[test]
fn flat_chains_have_no_limit() {
    const LINKS: usize = 100_000;
    run(&format!("x = 1; write(0{});", " + x".repeat(LINKS))).prints("100000");
    run(&format!("x = 0; write(x{} | 5);", " | x".repeat(LINKS))).prints("1");
    let arms: String = (1..=LINKS).map(|n| format!("else if (x == {n}) write(-{n});\n")).collect();
    run(&format!("x = 99999; if (0);\n{arms}")).prints("-99999");
    run(&format!("write(len({{{}}}));", "7,".repeat(1_000_000))).prints("1000000");
}

#[test]
fn habits_of_other_languages_get_advice() {
    for (source, advice) in [
        ("if (1 && 2) x = 1;", "one `&`"),
        ("i = 0; i++;", "`x += 1`"),
        ("i = 0; ++i;", "`x += 1`"),
        ("x = 2 ** 3;", "`^`"),
        ("x = [1];", "in braces"),
        ("// note", "starts with `#`"),
        ("function f() {}", "`define f(a, b)"),
        ("for (int i = 0; i < 3; i += 1);", "no declaration"),
        ("WHILE (1) { }", "write `while`"),
        ("x = 1 and 2;", "write `&`"),
        ("print(1);", "`write(x)`"),
        ("write(\"a”);", "curly quote"),
        ("write(\"a”);\nwrite(\"b\");", "curly quote"),
    ] {
        let outcome = run(source);
        assert!(outcome.stderr.contains(advice), "{source}: {}", outcome.stderr);
        assert!(!outcome.stderr.contains("--lang dpl"), "{source}: {}", outcome.stderr);
    }
}

#[test]
fn a_file_is_written_although_an_error_ends_the_program() {
    let folder = Folder::default().with("main.ds", "fwrite(fopen('out', 'w'), 'kept'); 1 / 0;");
    folder.run(&["main.ds"]).fails(1, "division by zero");
    assert_eq!(folder.read("out"), "kept");
}

#[test]
fn the_prompt_shows_the_values_of_expressions() {
    let entries = "x = 1 / 4;\nx * 2\ndefine f() {\nx = 'a';\n}\nf();\n{x, 1}\nx\nwrite('w\\n');\n";
    Folder::default()
        .feed(&["--lang", "decimal"], entries)
        .prints("0.5\n0\n{\"a\", 1}\n\"a\"\nw\n");
}
