//! What no script can show of DVR: sources too large to keep, and the values at the prompt.

use crate::command::{Folder, Outcome};

/// Each construct that nests, as the text before and after the value 1 that lies inside it.
const CONSTRUCTS: [(&str, &str); 12] = [
    ("(", ")"),
    ("[", "]"),
    ("abs(", ")"),
    ("-(", ")"),
    ("nt ", ""),
    ("1^", ""),
    ("[0, 1].(", ")"),
    ("if 1 tn\n", "\nend"),
    ("if 0 tn 0 el ", ""),
    ("fr i = 1 to 1 tn\n", "\nend"),
    ("fn() -> ", ""),
    ("a = ", ""),
];

fn run(source: &str) -> Outcome {
    Folder::default().with("main.dvr", source).run(&["main.dvr"])
}

fn nest((before, after): (&str, &str), levels: usize) -> String {
    format!("{}1{}\npt(\"done\")", before.repeat(levels), after.repeat(levels))
}

#[test]
fn each_construct_nests_1000_levels_and_no_more() {
    for construct in CONSTRUCTS {
        run(&nest(construct, 1000)).prints("done\n");
        run(&nest(construct, 1001)).fails(1, "nesting limit of 1000");
    }
    run(&"(".repeat(100_000)).fails(1, "nesting limit of 1000");
}

#[test]
fn one_construct_takes_nothing_from_the_limit_of_another() {
    run(&format!("x = pt({}7{})", "(".repeat(1000), ")".repeat(1000))).prints("7\n");
    let operators = "0 or 1 < 1 + 1 * ";
    let four_kinds = format!("({operators}len([{operators}if 1 tn {operators}");
    run(&nest((&four_kinds, "]))"), 1000)).prints("done\n");
    run(&nest((&format!("-{four_kinds}"), "]))"), 801)).fails(1, "nesting limit of 4000");
}

#[test]
fn flat_chains_have_no_limit() {
    const LINKS: usize = 100_000;
    run(&format!("x = 1; pt(0{})", " + x".repeat(LINKS))).prints("100000\n");
    run(&format!("x = 0; pt(x{} or 5)", " or x".repeat(LINKS))).prints("5\n");
    run(&format!("a = []; a + [a]; pt(len(a{}))", ".0".repeat(LINKS))).prints("1\n");
    let arms: String = (1..=LINKS).map(|n| format!("ef x == {n} tn\npt(-{n})\n")).collect();
    run(&format!("x = 99999\nif 0 tn\n{arms}end")).prints("-99999\n");
    run(&format!("pt(len([{}]))", "7,".repeat(1_000_000))).prints("1000000\n");
}

#[test]
fn long_tokens_take_no_stack() {
    let (letters, spaces) = ("é\\n".repeat(1_000_000), "\u{a0}".repeat(1_000_000));
    let name = "a".repeat(1_000_000);
    run(&format!("{name} = \"{letters}\"{spaces}# {letters}\npt(len({name}))")).prints("2000000\n");
    run(&"9".repeat(6_000_000)).fails(1, "limit of 2^24 bits");
}

#[test]
fn a_hot_function_of_50000_statements_gives_the_right_result() {
    let body = "x = (x + k) % 1000003\n".repeat(50_000);
    let source =
        format!("fn f(x, k)\n{body}ret x\nend\nx = 0\nfr i = 1 to 20 tn x = f(x, 1)\npt(x)");
    let folder = Folder::default().with("main.dvr", source);
    folder.run(&["--jit-threshold", "2", "main.dvr"]).prints("1000000\n");
}

#[test]
fn the_prompt_shows_a_loops_list_unless_it_holds_only_none() {
    for (entry, shown) in [
        ("fr i = 1 to 3 tn i * i", "[1, 4, 9]\n"),
        ("fr i = 1 to 2 tn if i == 2 tn i", "[None, 2]\n"),
        ("fr i = 1 to 2 tn x = i", ""),
        ("fr i = 1 to 2 tn fr j = 1 to 2 tn x = i", ""),
        ("fn f(); end; fr i = 1 to 2 tn f()", ""),
        ("if 1 tn fr i = 1 to 2 tn ptr(i)", "1\n2\n"),
        ("fr i = 2 to 1 tn x = i", "[]\n"),
        ("wl 1 tn brk", "[]\n"),
        ("wl 0 tn; end", ""),
        ("[None]", "[None]\n"),
    ] {
        Folder::default().feed(&[], entry).prints(shown);
    }
}

#[test]
fn the_prompt_builds_no_list_that_it_will_not_show() {
    let entries = "n = 0\nwl n < 3000000 tn n += 1\nn";
    Folder::default().feed(&["--max-memory", "8"], entries).prints("3000000\n");
}

#[test]
fn the_prompt_shows_values_as_code_spells_them() {
    let entries = "a = \"x\"\na\nptr(a)\nNone\nclr\ncls\nlen\nfn f() -> 1\n[a, [1.0]]";
    let shown = "\"x\"\nx\n<built-in function len>\n<function f>\n[\"x\", [1.0]]\n";
    Folder::default().feed(&[], entries).prints(shown);
}

#[test]
fn a_constant_stays_set_from_one_entry_to_the_next() {
    let outcome = Folder::default().feed(&[], "co A = 1\nco A = 2\nA");
    assert_eq!(outcome.fails(0, "`A` is already set").stdout, "1\n");
}
