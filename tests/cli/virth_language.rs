//! What no script can show of Virth: sources too large to keep, and entries at the prompt.

use crate::command::{Folder, Outcome};

fn run(source: &str) -> Outcome {
    Folder::default().with("main.virth", source).run(&["main.virth"])
}

fn prompt(entries: &str) -> Outcome {
    Folder::default().feed(&["--lang", "virth"], entries)
}

fn nest(before: &str, inside: &str, after: &str, levels: usize) -> String {
    format!("{}{inside}{}", before.repeat(levels), after.repeat(levels))
}

#[test]
fn each_construct_nests_1000_levels_and_no_more() {
    let values = [("(", ")"), ("[", "]"), ("abs(", ")"), ("a[", "]"), ("-", ""), ("not ", "")];
    let blocks = [
        ("if 1 ", " endif"),
        ("for i = 1 to 1 step 1 + 0 ", " next"),
        ("do ", " until 1"),
        ("function f(f) ", " end"),
    ];
    let sources = |levels| {
        let value = move |(before, after)| format!("x = {}", nest(before, "0", after, levels));
        let block = move |(before, after)| nest(before, "x = (1)", after, levels);
        let all = values.map(value).into_iter().chain(blocks.map(block));
        all.map(|code| format!("a = [0] {code} print \"done\""))
    };
    sources(1000).for_each(|source| run(&source).prints("done\n"));
    sources(1001).for_each(|source| _ = run(&source).fails(1, "nesting limit of 1000"));
    run(&format!("f{}", "()".repeat(100_000))).fails(1, "nesting limit of 1000");
    let calls_around_calls = nest("(", "f", &format!("){}", "()".repeat(900)), 900);
    run(&format!("x = {calls_around_calls}")).fails(1, "nesting limit of 1000");
}

#[test]
fn one_construct_takes_nothing_from_the_limit_of_another() {
    let operators = "0 or 1 and 1 == 1 < 1 + 1 * ";
    let four_kinds = format!("({operators}len([{operators}a[{operators}");
    let source = |before: &str, levels| {
        format!("function f(a) return {} end print 1", nest(before, "0", "]]))", levels))
    };
    run(&source(&four_kinds, 999)).prints("1\n");
    run(&source(&format!("-{four_kinds}"), 800)).fails(1, "nesting limit of 4000");
}

#[test]
fn flat_chains_have_no_limit() {
    const LINKS: usize = 100_000;
    run(&format!("x = 1 print 0{}", " + x".repeat(LINKS))).prints("100000\n");
    run(&format!("a[0] = 0, a[0] = a print len(a{})", "[0]".repeat(LINKS))).prints("1\n");
    let arms: String = (1..=LINKS).map(|n| format!("elseif x == {n} print -{n}\n")).collect();
    run(&format!("x = 99999 if 0\n{arms}endif")).prints("-99999\n");
    run(&format!("print len([{}])", "7,".repeat(1_000_000))).prints("1000000\n");
}

#[test]
fn long_tokens_take_no_stack() {
    let (name, digits) = ("語".repeat(1_000_000), "9".repeat(1_000_000));
    run(&format!("{name} = \"{name}\" # {name}\nprint len({name}), {digits}"))
        .prints("1000000 Infinity\n");
}

#[test]
fn the_prompt_shows_the_values_of_expressions_alone() {
    prompt("x = 6\nx / 4\n[x, [2]]\nx > 1\nfunction f() end\nf()\n").prints("1.5\n6,2\ntrue\n");
}

#[test]
fn wirth_is_named_where_it_fails() {
    let names_wirth = |outcome: Outcome| {
        let help =
            outcome.stderr.lines().find(|line| line.contains("Wirth, Virth's later dialect"));
        assert!(help.is_some_and(|help| help.contains("`=`")), "{outcome:#?}");
        assert!(!outcome.stderr.contains("DVR"), "{outcome:#?}");
    };
    for source in
        ["a[b[0]][1] <- 2", "x = 1, y <- 2", "for i <- 1 to 3 next", "x <- not 1", "x<-1==2"]
    {
        names_wirth(run(source));
    }
    names_wirth(prompt("x <- 1\n"));
    for source in ["x <- 1", "x = 1\nprint x", "print(1)"] {
        names_wirth(Folder::default().with("a.WIRTH", source).run(&["a.WIRTH"]));
    }
    let folder = Folder::default().with("a.wirth", "function f from \"f.js\"");
    names_wirth(folder.run(&["--lang", "virth", "a.wirth"]));
}

#[test]
fn what_only_looks_like_wirth_runs() {
    prompt("x = -2\nx <- 1\n").prints("true\n");
    let folder = Folder::default().with("a.wirth", "print 1").with("b.wirth", "pt(2)");
    folder.run(&["--lang", "virth", "a.wirth"]).prints("1\n");
    folder.run(&["b.wirth"]).prints("2\n");
    assert!(!run("x < -1").fails(1, "expected a statement").stderr.contains("Wirth"));
}

#[test]
fn the_prompt_waits_for_what_is_open() {
    prompt("do\nx = 1 +\n2\nuntil 1\n#= one\ntwo =#\nabs(\n-x)\n").prints("3\n");
}

#[test]
fn earlier_entries_count_as_above() {
    prompt("x = 1\nfunction f() x = 2, y = 2 end\ny = 1\nf()\n[x, y]\n").prints("2,1\n");
}

#[test]
fn a_later_entry_can_take_the_name_of_a_built_in() {
    prompt("function f() return abs(-1) end\nf()\nfunction abs(x) return 7 end\nf()\n")
        .prints("1\n7\n");
}
