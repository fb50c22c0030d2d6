//! What errors say: snapshots of whole reports, hints, and how a user's text is quoted.
//!
//! `INSTA_UPDATE=always cargo test --test cli` rewrites the snapshots.

use crate::command::{Folder, dvr};

/// The report for `a.txt` in a folder, which must be the same from both tiers.
fn report_in(folder: Folder) -> String {
    let interpreted = folder.run(&["--interp", "a.txt"]);
    assert_eq!(interpreted, folder.run(&["--jit-threshold", "0", "a.txt"]));
    assert_eq!(interpreted.code, Some(1));
    interpreted.stderr
}

macro_rules! reports {
    ($($name:ident: $program:expr,)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(report_in(Folder::default().with("a.txt", $program)));
        }
    )*};
}

reports! {
    misspelled_global: "total = 1\npt(totl)\n",
    misspelled_local: "fn area(width, height)\n    ret width * hieght\nend\narea(1, 2)\n",
    misspelled_builtin: "pt(sqtr(2))\n",
    habit_print: "print(1)\n",
    habit_for: "for i = 1 to 3 tn pt(i)\n",
    habit_brackets: "a = [1]\npt(a[0])\n",
    curly_quotes: "pt(“hi”)\n",
    unclosed_block: "n = 0\nwl n < 3 tn\n    n += 1\n    pt(n)\n",
    unclosed_bracket: "pt((1 + 2)\npt(3)\n",
    wrong_types: "name = \"Ada\"\npt(name + 1)\n",
    index_out_of_range: "a = [1, 2, 3]\nfr i = 0 to 3 tn pt(a.i)\n",
    calls: "fn mean(sum, n) -> sum / n\nfn report(n)\n    pt(mean(10, n))\nend\nreport(0)\n",
    recursion: "fn f(n) -> 1 + f(n + 1)\nf(0)\n",
    mutual_recursion: "fn ping(n) -> 1 + pong(n - 1)\nfn pong(n) -> 1 / n + ping(n)\nping(500)\n",
    long_line: format!("a = {0}1 / 0{1}\n", "1 + ".repeat(5000), " + 1".repeat(5000)),
    wide_characters: "pt(\"身長\" + \"é\" - 1)\n",
    other_language: "x = 3\nif x > 2\n  print x\nendif\n",
}

#[test]
fn a_list_of_one_element_has_no_range_of_indexes() {
    let report = report_in(Folder::default().with("a.txt", "pt([7].1)"));
    assert!(report.contains("help: its only index is 0, or -1 from the end"), "{report}");
}

#[test]
fn error_in_an_import() {
    let folder = Folder::default().with("a.txt", "run(\"b.txt\")\n").with("b.txt", "pt(1 / 0)\n");
    insta::assert_snapshot!(report_in(folder));
}

#[test]
fn syntax_error_in_an_import() {
    let folder = Folder::default().with("a.txt", "run(\"b.txt\")\n").with("b.txt", "\npt(1 +)\n");
    insta::assert_snapshot!(report_in(folder));
}

/// The help in the report for some code, which must fail.
fn help_for(language: &str, code: &str) -> String {
    let outcome = dvr(&["--lang", language, "-e", code]);
    let lines = outcome.fails(1, "error").stderr.lines();
    let help = lines.filter_map(|line| Some(line.split_once("= help: ")?.1));
    help.filter(|help| !help.contains("--lang")).collect()
}

#[test]
fn a_well_known_function_is_no_typo() {
    for (language, code) in [
        ("dvr", "atanh(1)"),
        ("dvr", "ln(2)"),
        ("dvr", "log1p(8)"),
        ("dvr", "ASINH(1)"),
        ("dvr", "f = asinh"),
        ("dvr", "bean = 1; mean([bean])"),
        ("virth", "print atan(1)"),
        ("virth", "print sqr(3)"),
        ("virth", "print sign(3)"),
        ("decimal", "sum({1});"),
        ("decimal", "fseek(1); "),
        ("decimal", "odd(3);"),
        ("dpl", "(cons 1 (array))"),
        ("dpl", "(def sun 1) (sum 1 2)"),
    ] {
        assert_eq!(help_for(language, code), "", "{code}");
    }
}

#[test]
fn a_typo_of_a_well_known_name_is_still_one() {
    for (code, meant) in [
        ("SQRT(2)", "sqrt"),
        ("fn sort(a) -> a; srot(1)", "sort"),
        ("counts = 1; pt(count + 1)", "counts"),
    ] {
        assert_eq!(help_for("dvr", code), format!("did you mean `{meant}`?"));
    }
}

#[test]
fn no_hint_turns_an_operator_into_another() {
    for (language, [bits, shift, factorial]) in [
        ("dvr", ["`bit_and(a, b)`", "`x * 2^n` or `x // 2^n`", "`factorial(n)`"]),
        ("virth", ["no bitwise operators", "no bitwise operators", "no factorial"]),
    ] {
        for (code, help) in [
            ("x = 6 & 1", bits),
            ("x = 6 | 1", bits),
            ("x = ~6", bits),
            ("x = 6 << 1", shift),
            ("x = 6 >> 1", shift),
            ("x = 5!", factorial),
        ] {
            assert!(help_for(language, code).contains(help), "{code}");
        }
        assert!(help_for(language, "x = 5 ~= 6").ends_with("`!=`"));
    }
    for (language, code, help) in [
        ("dvr", "x = 1 || 0", "`or`"),
        ("dvr", "if!0 tn 1", "`nt`"),
        ("dvr", "x ///= 2", "`x = x /// y`"),
        ("dvr", "x ^= 2", "`^` is a power"),
        ("virth", "x = 1 || 0", "`or`"),
        ("virth", "if!0 endif", "`not`"),
        ("virth", "x *= 2", "`x = x * 2`"),
        ("decimal", "x = 7 // 2;", "`(a - a % b) / b`"),
        ("decimal", "x = 2 * 5 ** 2;", "in parentheses"),
    ] {
        assert!(help_for(language, code).contains(help), "{code}: {}", help_for(language, code));
    }
}

#[test]
fn a_formula_in_a_hint_gives_what_the_function_would() {
    for (language, program, function, result) in [
        ("decimal", "x = -1.5; write(F);", "floor", "-2"),
        ("decimal", "x = -1.5; write(F);", "trunc", "-1"),
        ("decimal", "x = -1.5; write(F);", "int", "-1"),
        ("virth", "x = -1.5 print F", "int", "-1\n"),
        ("virth", "x = 1.5 print F", "round", "2\n"),
    ] {
        let help = help_for(language, &program.replace('F', &format!("{function}(x)")));
        let formula = help.split('`').nth(1).unwrap();
        dvr(&["--lang", language, "-e", &program.replace('F', formula)]).prints(result);
    }
}

/// Characters that a terminal obeys, and how they are shown.
pub const CONTROLS: (&str, &str) = ("\x1b[2J\x07\u{9b}\u{202e}", "␛[2J␇\u{fffd}\u{fffd}");

#[track_caller]
pub fn assert_shown_as_text(text: &str) {
    let is_raw = text.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']);
    assert!(!is_raw && text.contains(CONTROLS.1), "{text:?}");
}

#[test]
fn control_characters_in_a_program_or_its_input_are_shown_as_text() {
    let code = format!("x = \"{}\"; exit(x)", CONTROLS.0);
    let report = dvr(&["-e", &code]).stderr;
    assert_shown_as_text(&report);
    assert!(report.contains("<string>:1:16\n"), "{report}");
    assert_shown_as_text(&dvr(&["--emit", "ir", "-e", &code]).stdout);
    let input = format!("{}\n1\n", CONTROLS.0);
    assert_shown_as_text(&Folder::default().feed(&["-e", "inpi()"], input).stdout);
    let error = dvr::Engine::new().run(&code).unwrap_err();
    assert_shown_as_text(&error.to_string());
    assert_eq!(error.message(), CONTROLS.0);
}
