//! DVR's library: its help, its errors and limits, whole files, and `--seed`.

use std::fs;

use crate::command::{Folder, dvr};
use crate::limits::MODES;

#[track_caller]
fn assert_advises(program: &str, message: &str, advice: &str) {
    let outcome = dvr(&["-e", program]);
    let help = outcome.fails(1, message).stderr.split_once("help: ").unwrap_or_default().1;
    assert!(help.contains(advice), "{outcome:#?}");
}

#[test]
fn help_describes_one_function_or_lists_all() {
    let one = dvr(&["-e", "help(sort)"]).stdout;
    assert!(one.contains("sort(a, key)") && one.contains("sorts a list"), "{one}");
    assert_eq!(dvr(&["-e", "order = sort; help(order)"]).stdout, one);
    let all = dvr(&["-e", "help()"]).stdout;
    assert!(["Dictionaries", "read_csv", "bit_xor"].iter().all(|word| all.contains(word)), "{all}");
}

#[test]
fn a_built_in_that_is_read_as_a_variable_is_named() {
    for program in ["sum += 1", "fr i = 1 to 3 tn sum = sum + i", "fn f(x) -> sum = x + sum; f(1)"]
    {
        assert_advises(program, "", "built-in function");
        assert_advises(program, "", "sum = 0");
    }
}

#[test]
fn habits_from_elsewhere_are_shown_the_librarys_way() {
    for (program, advice) in [
        ("fr i in range(3) tn pt(i)", "fr i = 0 to n - 1"),
        ("a = []; append(a, 1)", "insert(list, i, x)"),
        ("a = [1]; b = a[0:1]", "slice(a, i, j)"),
        ("d = {}", "dict()"),
        ("d = dict(); d.keys()", "no methods: call `keys(d)`"),
        ("s = \"a b\"; s.split(\" \")", "no methods: call `split(s)"),
        ("d = dict(); fr k, v in d tn pt(k)", "`fr k in d tn`"),
        ("max = max([1, 2]); max([3])", "hides the built-in"),
        ("plot(sin)", "fr x in xs tn f(x)"),
        ("format(None, \">5\")", "an empty cell"),
        ("pt(6 & 3)", "bit_and(a, b)"),
        ("x = 1; x ^= 3", "bit_xor(x, y)"),
        ("table = dict(); pt(table.time)", "table.(\"time\")"),
        ("table = dict(); table.time = 1", "table.(\"time\")"),
        ("d = dict(); pt(d.\"a\")", "d.(\"name\")"),
    ] {
        assert_advises(program, "", advice);
    }
}

#[test]
fn a_wrong_argument_is_explained() {
    for (program, message, advice) in [
        ("d = dict(); d.1 = 2; d.(\"one\")", "no key `\"one\"`", "it has `1`"),
        ("d = dict(); d.(float(\"nan\")) = 1", "cannot use nan as a key", "a key is a number"),
        ("d = dict(); d.sum = 1", "as a key", ".(\"sum\")"),
        ("has([1], 1)", "takes a dictionary", "find(a, x)"),
        ("gcd(6 / 2, 9)", "takes integers", "`//`"),
        ("format(\".2f\", 1.5)", "a format is a string", "the value comes first"),
        ("join(\",\", [1])", "a separator is a string", "the list comes first"),
        ("randint(6, 1)", "no integer lies", "the lower end"),
    ] {
        assert_advises(program, message, advice);
    }
}

#[test]
fn a_sort_that_fails_leaves_the_list_as_it_was() {
    let entries =
        "a = [3, 1, float(\"nan\"), 2]\nsort(a)\npt(a)\nb = [2, 1, \"x\"]\nsort(b)\npt(b)\n";
    let outcome = Folder::default().feed(&[], entries);
    assert!(outcome.stdout.contains("3, 1, nan, 2\n") && outcome.stdout.contains("2, 1, x\n"));
    assert_eq!(outcome.stderr.matches("error:").count(), 2, "{outcome:#?}");
}

#[test]
fn what_would_pass_a_limit_is_refused() {
    let folder = Folder::default().with("large.csv", "1,2\n".repeat(6 << 20));
    for program in [
        "factorial(10^9)",
        "comb(10^12, 10^9)",
        "pow(3, 10^9)",
        "pow(3, 2^(10^6), 2^(10^6) + 1)",
        "format(1, \"99999999999d\")",
        "format(0.1, \".2000000000f\")",
        "replace(\"a\" * 10^5, \"a\", \"b\" * 10^5)",
        "join([\"a\" * 10^5] * 10^5, \"\")",
        "image([[0] * 10^5] * 10^5)",
        "d = dict(); fr i = 1 to 10^9 tn d.i = i",
        "a = [1]; a + [a]; d = dict(); d.a = 1",
        "read_file(\"large.csv\")",
        "read_csv(\"large.csv\")",
    ] {
        folder.run(&["--max-memory", "16", "-e", program]).fails(1, "limit");
    }
}

#[test]
fn a_seed_gives_one_sequence_in_every_language_and_mode() {
    for mode in MODES {
        for (language, program) in [("dvr", "pt(rand())"), ("virth", "print rnd()")] {
            let outcome = dvr(&[mode, "--seed", "7", "--lang", language, "-e", program]);
            assert_eq!(outcome.stdout, "0.05536043647833311\n", "{outcome:#?}");
        }
    }
    assert_ne!(dvr(&["-e", "pt(rand())"]), dvr(&["-e", "pt(rand())"]));
}

#[test]
fn a_file_is_decoded_as_a_program_is() {
    let utf16: Vec<u8> = "\u{feff}é\r\n字".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = Folder::default().with("in", utf16);
    folder.run(&["-e", "write_file(\"out\", read_file(\"in\"))"]).prints("");
    assert_eq!(folder.read("out"), "é\n字");
    folder.run(&["-e", "read_file(\"gone\")"]).fails(1, "cannot read `gone`");
}

#[test]
fn a_path_that_has_lost_a_backslash_to_an_escape_is_explained() {
    for call in ["read_file(P)", "read_csv(P)", "run(P)", "write_file(P, \"\")", "plot([1], P)"] {
        let program = call.replace('P', r#""data\new/a\table.svg""#);
        assert_advises(&program, r"`data\new/a\table.svg`", "`/` stands between folders");
    }
}

#[test]
fn a_folder_is_not_written_as_a_file() {
    let folder = Folder::default().with("data/a", "");
    for (language, program) in [
        ("dvr", "write_file(\"data\", \"\")"),
        ("decimal", "fopen('data', 'w');"),
        ("decimal", "fopen('data', 'a');"),
    ] {
        folder.run(&["--lang", language, "-e", program]).fails(1, "it is a folder");
    }
}

#[test]
fn the_sandbox_refuses_files_and_still_draws() {
    let folder = Folder::default().with("a.csv", "1,2\n");
    for program in [
        "read_file(\"a.csv\")",
        "read_csv(\"a.csv\")",
        "write_file(\"b\", \"\")",
        "plot([1, 2], \"b.svg\")",
        "image([[1]], \"b.png\")",
    ] {
        folder.run(&["--sandbox", "-e", program]).fails(1, "sandbox");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(folder.run(&["--sandbox", "-e", "plot([1, 2])"]), dvr(&["-e", "plot([1, 2])"]));
}

#[test]
fn compare_writes_and_draws_once() {
    let folder = Folder::default().with("log", "a");
    let program = "write_file(\"log\", read_file(\"log\") + \"b\"); plot([rand(), 2]); pt(eof())";
    let compared = folder.run(&["--seed", "1", "--compare", "-e", program]);
    assert_eq!((compared.code, &*folder.read("log")), (Some(0), "ab"));
    folder.run(&["--seed", "1", "-e", program]).prints(&compared.stdout);
}
