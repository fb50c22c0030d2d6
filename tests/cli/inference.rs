//! The types that `--emit ir` shows, and that the tiers rely on.

use crate::command::{Folder, dvr};

/// The first line of each function's listing, from its name on.
fn signatures(program: &str) -> Vec<String> {
    let listing = dvr(&["--emit", "ir", "-e", program]).stdout;
    let heads = listing.lines().filter_map(|line| line.strip_prefix("function ")?.split_once(' '));
    heads.map(|(_, head)| head.to_owned()).filter(|head| !head.starts_with("<top")).collect()
}

#[test]
fn parameters_have_the_types_of_their_arguments() {
    for (program, signature) in [
        ("fn fib(n) -> if n < 2 tn n el fib(n - 1) + fib(n - 2); fib(9)", "fib(%n: int) -> int"),
        ("fn half(x) -> x / 2; half(1); half(0.5)", "half(%x: int|float) -> float"),
        ("fn unused(x) -> len(x)", "unused(%x: any) -> int"),
        ("fn f(x) -> abs(x)^2; g = [f].0; g(3)", "f(%x: int) -> int"),
        ("fn key(w) -> len(w); sort(split(inp()), key)", "key(%w: string) -> int"),
        ("fn f(x) -> if IS_STR(x) tn upper(x) el x; f(1)", "f(%x: int) -> int"),
    ] {
        assert_eq!(signatures(program), [signature]);
    }
}

#[test]
fn elements_have_all_that_is_stored_through_any_name() {
    for (program, signature) in [
        ("m = fr i = 1 to 3 tn [0.0] * 3; f(m)", "f(%a: list of list of float) -> list of float"),
        ("a = [1]; b = a; b.0 = \"x\"; f(a)", "f(%a: list of (int|string)) -> int|string"),
        ("a = []; a + 0.5; f(slice(a, 0))", "f(%a: list of float) -> float"),
        ("d = dict(); d.(\"k\") = 1; f(keys(d))", "f(%a: list of string) -> string"),
    ] {
        assert_eq!(signatures(&format!("fn f(a) -> a.0; {program}")), [signature]);
    }
}

#[test]
fn code_that_is_not_seen_may_bring_any_value() {
    let program = "fn twice(x) -> x * 2\na = [twice(1)]\nrun(\"other.dvr\")\npt(a.0)";
    assert!(signatures(program)[0].starts_with("twice(%x: any)"));
    let folder = Folder::default().with("a.dvr", program).with("other.dvr", "a.0 = twice(\"x\")");
    folder.run(&["--check-types", "a.dvr"]).prints("xx\n");
    let entries = "fn twice(x) -> x * 2\ntwice(1)\ntwice(\"x\")\n";
    folder.feed(&["--check-types"], entries).prints("<function twice>\n2\n\"xx\"\n");
}

/// The graphs of all that is compiled.
fn graph(program: &str) -> String {
    dvr(&["--threads", "1", "--jit-threshold", "50", "--emit", "graph", "-e", program]).stdout
}

#[test]
fn native_code_has_no_guard_for_what_is_proved() {
    let sum = "fn f(a); s = 0.0; fr i = 0 to 99 tn s += a.i; ret s; end; f([0.5] * 100)";
    assert!(graph(sum).contains("load_element") && !graph(sum).contains(".kind]"));
    assert!(graph(&format!("{sum}; f([1] * 100)")).contains(".kind]"));

    let calls = "f(); x = 1.5; ".repeat(60);
    let global = format!("x = 0.5; fn f() -> x * 2; fr i = 1 to 2 tn x = 2.5; {calls}");
    assert!(graph(&global).contains("fmul") && !graph(&global).contains(": type"));
    assert!(graph(&format!("{global} x = 1")).contains(": type"));
}

#[test]
fn later_code_cannot_make_a_proof_false() {
    let first = "a = [0.5] * 3; x = 0.5; fr i = 1 to 2 tn x = 1.5\n\
        fn f(); s = 0.0; fr i = 1 to 300 tn s = a.1 + x; ret s; end; pt(f())\n";
    let second = "a.1 = \"a\"; x = \"b\"; pt(f())\n";
    let folder =
        Folder::default().with("a.dvr", format!("{first}run(\"b.dvr\")")).with("b.dvr", second);
    for flags in
        [["--interp", "--type-at-once"], ["--jit-threshold", "0"], ["--jit-threshold", "9"]]
    {
        folder.run(&[&flags[..], &["a.dvr"]].concat()).prints("2.0\nab\n");
        let entered = folder.feed(&flags, format!("{first}{second}"));
        assert!(entered.stdout.ends_with("2.0\nab\n"), "{entered:#?}");
    }
}
