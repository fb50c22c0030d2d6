//! Naming a program and its language, and wrong usage.

use crate::command::{Folder, Outcome, dvr};

#[test]
fn a_program_comes_from_a_file_a_string_or_standard_input() {
    let folder = Folder::default().with("a.txt", "pt(1)");
    folder.run(&["a.txt"]).prints("1\n");
    folder.run(&["-e", "-2; pt(2)"]).prints("2\n");
    folder.run(&["-e", "a = 3", "-e", "pt(a)"]).prints("3\n");
    folder.feed(&["-"], "pt(4)").prints("4\n");
}

#[test]
fn words_after_the_file_belong_to_the_program() {
    let folder = Folder::default().with("a.dvr", "pt(str(args()))");
    folder.run(&["a.dvr", "--help", "-e", "x y"]).prints("[\"--help\", \"-e\", \"x y\"]\n");
    folder.run(&["-e", "pt(str(args()))", "a.dvr", "-1"]).prints("[\"a.dvr\", \"-1\"]\n");
    folder.feed(&["-", "7"], "pt(args())").prints("7\n");
}

#[test]
fn a_negative_number_after_the_code_is_an_argument() {
    for number in ["-5", "-0.25", "-.5", "-1e-3"] {
        dvr(&["-e", "pt(args())", number]).prints(&format!("{number}\n"));
    }
    dvr(&["-e", "pt(str(args()))", "--interp", "-5", "--jit"]).prints("[\"-5\", \"--jit\"]\n");
    dvr(&["-e", "1", "--intrep", "-5"]).fails(2, "--intrep");
    dvr(&["-e", "1", "--timeout", "-5"]).fails(2, "--timeout");
}

#[test]
fn a_usage_error_shows_control_characters_as_text() {
    let folder = Folder::default();
    for arguments in [&["--a\x1b[2J"][..], &["--lang", "a\x1b[2J"], &["--timeout=a\x1b[2J"]] {
        // Without colours, as into a pipe, escapes are dropped anyway.
        let mut command = folder.command(arguments);
        command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1");
        let outcome = Outcome::from(command.output().unwrap());
        assert_eq!(outcome.code, Some(2));
        assert!(outcome.stderr.contains("a␛[2J"), "{:?}", outcome.stderr);
        assert!(!outcome.stderr.contains("\x1b[2J"), "{:?}", outcome.stderr);
    }
}

#[test]
fn the_extension_picks_the_language_and_lang_overrides_it() {
    let folder = Folder::default().with("A.VIRTH", "print 6 / 3").with("b.virth", "pt(6 / 3)");
    folder.run(&["A.VIRTH"]).prints("2\n");
    folder.run(&["--lang", "dvr", "b.virth"]).prints("2.0\n");
    folder.with("c.unknown", "pt(1)").run(&["c.unknown"]).prints("1\n");
}

#[test]
fn a_file_in_another_language_gets_the_lang_to_use() {
    for (language, program) in [
        ("virth", "for i = 1 to 3\n  print i\nnext\n"),
        ("virth", "function pt(sp)\n  print sp, len(sp)\nend\npt([1])\n"),
        ("dpl", "(def a 1)\n(print a)\n"),
        ("decimal", "for (i = 0; i < 3; i += 1) { write(i); }\n"),
        ("linecode", "vinsin0ln1w2visssi+vin1c<vin5tn1\nA comment.\n"),
    ] {
        let outcome = Folder::default().with("a.txt", program).run(&["a.txt"]);
        assert!(outcome.stderr.contains(&format!("`--lang {language}`")), "{outcome:#?}");
    }
}

#[test]
fn a_program_that_needs_its_own_built_ins_gets_no_other_language() {
    for (language, program) in [
        ("dvr", "pt(1 and 2)"),
        ("dvr", "pt('a')"),
        ("virth", "print(1, 2)"),
        ("decimal", "write(1)\nwrite(2);"),
    ] {
        let outcome = dvr(&["--lang", language, "-e", program]);
        assert!(outcome.code == Some(1) && !outcome.stderr.contains("--lang"), "{outcome:#?}");
    }
}

#[test]
fn a_plain_slip_gets_no_other_language() {
    for program in [
        "a = 1 +\n",
        "1 +",
        "\npt(\n",
        "@",
        "\"a\" \"b\"",
        "pt(1 2)\n",
        "x = 5 5\n",
        "fr i = 1 to 3\n  pt(i)\nend\n",
    ] {
        let outcome = dvr(&["-e", program]);
        assert!(outcome.code == Some(1) && !outcome.stderr.contains("--lang"), "{outcome:#?}");
    }
}

#[test]
fn check_reports_without_running() {
    dvr(&["--check", "-e", "n = 0; pt(1 / n)"]).prints("");
    assert_eq!(dvr(&["--check", "-e", "pt(1); pt("]).fails(1, "error").stdout, "");
}

#[test]
fn emit_ir_lists_without_running() {
    let outcome = dvr(&["--emit", "ir", "-e", "fn twice(x) -> x * 2; exit(9)"]);
    assert!(outcome.code == Some(0) && outcome.stdout.contains("twice"), "{outcome:#?}");
}

#[test]
fn the_program_chooses_its_exit_code() {
    let outcome = dvr(&["-e", "pt(1); exit(7)"]);
    assert_eq!((outcome.code, &*outcome.stdout, &*outcome.stderr), (Some(7), "1\n", ""));
}

#[test]
fn help_and_version_go_to_standard_output() {
    dvr(&["--version"]).prints(concat!("dvr ", env!("CARGO_PKG_VERSION"), "\n"));
    let help = dvr(&["--help"]).stdout;
    assert!(help.contains("--jit-threshold") && !help.contains("--fail-guards"), "{help}");
}

#[test]
fn wrong_usage_exits_with_2() {
    dvr(&["--fast", "a.txt"]).fails(2, "--fast");
    dvr(&["--jit", "--interp", "-e", "1"]).fails(2, "cannot be used with");
    dvr(&["--lang", "cobol", "-e", "1"]).fails(2, "cobol");
    dvr(&["--encoding", "morse", "-e", "1"]).fails(2, "expected an encoding");
    dvr(&["--max-memory", "0", "-e", "1"]).fails(2, "above 0");
    dvr(&["--check"]).fails(2, "needs a program");
    for seconds in ["0", "-1", "nan", "soon"] {
        dvr(&[&format!("--timeout={seconds}"), "-e", "1"]).fails(2, "above 0");
    }
}

#[test]
fn emit_clif_and_asm_follow_the_output() {
    for (form, instruction) in [("clif", "fmul"), ("asm", "mul")] {
        let outcome =
            dvr(&["--emit", form, "-e", "fn square(x) -> x * x; pt(square(float(\"1.5\")))"]);
        assert!(
            outcome.stdout.starts_with("2.25\n") && outcome.stdout.contains(instruction),
            "{outcome:#?}"
        );
    }
}

#[test]
fn the_jit_report_goes_to_standard_error() {
    let outcome = dvr(&[
        "--jit-report",
        "-e",
        "total = 1\nfr i = 1 to 9999 tn\ntotal += total // 99 + 1\nend\npt(1)",
    ]);
    assert_eq!(outcome.stdout, "1\n");
    assert!(outcome.stderr.contains("`total` became a big integer at line 3"), "{outcome:#?}");
}
