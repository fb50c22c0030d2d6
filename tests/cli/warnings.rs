//! What `--check` warns of, and what it leaves alone.

use std::path::Path;

use crate::command::{Folder, Outcome, dvr};
use crate::walk::files_under;

fn check(language: &str, program: &str) -> Outcome {
    dvr(&["--check", "--lang", language, "-e", program])
}

/// Asserts that a check has succeeded with just one warning, which has these words.
#[track_caller]
fn assert_warns(outcome: &Outcome, words: &str) {
    let count = outcome.stderr.lines().filter(|line| line.starts_with("warning: ")).count();
    let has_passed = outcome.code == Some(0) && outcome.stdout.is_empty();
    assert!(has_passed && count == 1 && outcome.stderr.contains(words), "{words}: {outcome:#?}");
}

#[test]
fn a_name_that_nothing_defines_gets_the_advice_of_its_error() {
    let outcome = check("dvr", "fn area(width, height) -> width * hieght");
    assert_warns(&outcome, "warning: `hieght` is not defined\n --> <string>:1:35");
    assert_warns(&outcome, "did you mean `height`?");
    assert_warns(&check("dvr", "total = 1; pt(totl)"), "did you mean `total`?");
    assert_warns(&check("dvr", "fn f(); n += 1; end"), "`n` is not defined");
    assert_warns(&check("dvr", "pt(f(1))\nfn f(x) -> x"), "it is assigned only later");
    assert_warns(&check("dvr", "co DEBUG = 0; if DEBUG tn pt(x)"), "`x` is not defined");
    assert_warns(&check("dvr", "ages = dict(); ages.ada = 36"), "write `ages.(\"ada\")`");
    assert_warns(&check("virth", "print y"), "`y` is not defined");
    assert_warns(&check("decimal", "x = y + 1;"), "`y` is not defined");
}

#[test]
fn a_file_that_is_run_defines_names_and_is_not_run() {
    let folder = Folder::default()
        .with("lib.dvr", "pt(\"loading\"); run(\"a.dvr\"); fn twice(x) -> x * 2")
        .with("a.dvr", "run(\"lib.dvr\"); pt(twice(1), thrice(1))")
        .with("b.dvr", "run(inp()); pt(thrice(1))");
    assert_warns(&folder.run(&["--check", "a.dvr"]), "`thrice` is not defined");
    folder.run(&["--check", "b.dvr"]).prints("");
    folder.run(&["--check", "b.dvr", "a.dvr"]).fails(0, "only the first file is checked");
}

#[test]
fn an_operation_that_must_fail_is_told_in_the_words_of_its_error() {
    for (language, program) in [
        ("dvr", "fn f(a, b) -> a + b; f(1)"),
        ("dvr", "sqrt(1, 2)"),
        ("dvr", "len()"),
        ("dvr", "n = 5; pt(\"n is \" + n)"),
        ("dvr", "fn f(x) -> x - 1; f(\"a\")"),
        ("dvr", "fn f(); pt; end; x = f() * 2"),
        ("dvr", "n = 5; n(2)"),
        ("dvr", "n = 5; x = n.0"),
        ("dvr", "s = \"abc\"; s.0 = \"x\""),
        ("dvr", "x = len(5)"),
        ("dvr", "x = sqrt(\"4\")"),
        ("dvr", "x = 1 % 0"),
        ("dvr", "x = -[1]"),
        ("dvr", "if \"a\" < 1 tn pt(1)"),
        ("dvr", "fr x in 10 tn pt(x)"),
        ("dvr", "fr i = 1 to \"9\" tn pt(i)"),
        ("virth", "function f(a)\nend\nx = f(1)"),
        ("virth", "function f(a)\nend\nf(1, 2)"),
        ("virth", "x = [1] * 2"),
    ] {
        let run = dvr(&["--lang", language, "-e", program]).stderr;
        let (message, place) = (run.lines().next().unwrap(), run.lines().nth(1).unwrap());
        assert_warns(&check(language, program), &format!("{}\n{place}", &message["error".len()..]));
    }
}

#[test]
fn an_update_of_an_outer_name_changes_only_a_local() {
    for program in [
        "state = 1\nfn next(); state = state * 5 % 97; ret state; end",
        "state = 1\nfn f(n); fr i = 1 to n tn if i % 2 tn state += i; end; f(2)",
        "state = 1\nfn f(x); if x > state tn state = x; end",
        "fn make(); state = 0; ret fn (); state += 1; end; end",
    ] {
        assert_warns(&check("dvr", program), "this assigns a local `state`");
    }
}

#[test]
fn a_plus_changes_the_list_on_its_left() {
    for program in [
        "a = [1]; b = a + [2]; pt(a)",
        "a = [1]; b = a + [2] + [3]; fn f() -> a; f()",
        "fn walk(a, n); if n > 0 tn fr i = 1 to 2 tn walk(a + [i], n - 1); end; walk([], 2)",
        "fn f(a); b = a + [1]; ret [a, b]; end",
        "a = [1]; fn f(x); b = a + [x]; ret b; end; f(2)",
        "a = [0]; rows = fr k = 1 to 2 tn a + [k]",
    ] {
        assert_warns(&check("dvr", program), "this `+` appends to `a` itself");
    }
}

#[test]
fn a_correct_program_that_looks_alike_gets_no_warning() {
    for program in [
        "fn f(c); if c tn x = 1; if c tn ret x; end; f(1)",
        "fn f(); fr i = 1 to 3 tn last = i; ret last; end; f()",
        "fr i = 1 to 2 tn; if i > 1 tn pt(before); before = i; end",
        "fn f() -> later; later = 1; f()",
        "fn size(x) -> if IS_LT(x) tn len(x) el 1; size(5)",
        "fn shout(s) -> upper(s); fn f(x) -> if IS_STR(x) tn shout(x) el x; f(1)",
        "fn first(node) -> if node == None tn 0 el node.0; first(None)",
        "d = dict(); d.1 = 2; pt(d.1, pop(d, 1), log(8, 2), asin(0.5))",
        "fn max(a, b, c) -> a; max(1, 2, 3); sum = 0; sum += 1",
        "fn sort(a, less) -> less(a.0, a.1); sort([1, 2], fn (x, y) -> x < y)",
        "n = 9\nfn f(); n = 0; n += 1; ret n; end",
        "n = 9\nfn f(); n = n; n -= 1; ret n; end",
        "log = []\nfn note(x); log += x; log = log + [x]; end; note(1)",
        "fn area(r) -> r * r\nfn f(r); area = area(r); ret area; end",
        "last = 0\nfn f(); fr i = 1 to 3 tn; if i > 1 tn pt(last); last = i; end; end",
        "a = [1]; a = a + [2] + [3]; a + 4; pt(a)",
        "a = [1]; b = a + [2]; a = [3]; pt(a, b)",
        "a = [1]; b = copy(a) + [2]; pt(a, b)",
        "fn f(a, n); if n tn fr i = 1 to 2 tn; f(a + [i], n - 1); pop(a, -1); end; end; f([], 2)",
        "fn f(a, n); if n tn f(a + [n], n - 1); ret a; end; f([], 2)",
        "a = []; fn push_all(b) -> fr x in b tn a + x; push_all([1]); pt(a)",
        "fn each(a, then) -> fr x in a tn if then tn then(x); each([1], FALSE)",
        "fn first(node) -> if node != 0 tn node.0 el 0; first(0)",
        "a = []; fn push(x) -> a + x; push(1); pt(a)",
    ] {
        let outcomes = [check("dvr", program), dvr(&["-e", program])];
        assert!(
            outcomes.iter().all(|it| it.code == Some(0) && it.stderr.is_empty()),
            "{outcomes:#?}"
        );
    }
}

#[test]
fn a_variable_may_have_the_name_of_a_built_in() {
    check("virth", "function f(a)\nmax = a\nreturn max\nend\nprint f(1), max(5, 6)").prints("");
    check("dpl", "(def (last a) ((def size (size a)) (get a (- size 1))))").prints("");
}

#[test]
fn the_examples_and_the_benchmarks_get_no_warning() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut files =
        [root.join("examples"), root.join("benches")].map(|it| files_under(&it)).concat();
    files.retain(|file| {
        let is_data =
            file.extension() == Some("txt".as_ref()) && file.starts_with(root.join("benches"));
        dvr::Language::from_path(file).is_some() && !is_data
    });
    assert!(files.len() > 100);
    for file in files {
        dvr(&["--check", file.to_str().unwrap()]).prints("");
    }
}
