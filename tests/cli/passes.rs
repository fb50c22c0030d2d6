//! Golden tests of the JIT's passes: what each changes in the graph of a small function.
//! `INSTA_UPDATE=always cargo test --test cli` rewrites the snapshots.

use similar::{ChangeTag, TextDiff};

use crate::command::Folder;

/// Each step that `--emit graph` shows for the function `f`, with the graph after it.
fn stages(program: &str) -> Vec<(String, String)> {
    let options = ["--threads", "1", "--jit-threshold", "50", "--emit", "graph", "a.dvr"];
    // Other code could bring any type, so inference leaves all the guards for the passes.
    let program = format!("{program}\nrun(\"b.dvr\")");
    let listing = Folder::default().with("a.dvr", program).with("b.dvr", "").run(&options).stdout;
    let (_, rest) = listing.split_once("; function f(").unwrap_or_else(|| panic!("{listing}"));
    let own = rest.split("\n\n").next().unwrap();
    let stage = |text: &str| {
        let (step, graph) = text.split_once('\n').unwrap();
        let code = graph.lines().filter(|line| !line.trim_start().starts_with("snapshot"));
        (step.to_owned(), code.map(|line| without_snapshot(line) + "\n").collect())
    };
    own.split("; after ").skip(1).map(stage).collect()
}

fn without_snapshot(line: &str) -> String {
    match line
        .split_once("; snapshot")
        .and_then(|(code, exit)| Some((code, exit.split_once(": ")?.1)))
    {
        Some((code, why)) => format!("{} ; {why}", code.trim()),
        None => line.trim().to_owned(),
    }
}

/// The lines that a pass removes and adds, the first time that it changes anything.
fn changes(pass: &str, program: &str) -> String {
    let stages = stages(program);
    let at = stages.iter().position(|stage| stage.0 == pass);
    let at = at.unwrap_or_else(|| panic!("{pass} changed nothing in {stages:#?}"));
    let diff = TextDiff::from_lines(&stages[at - 1].1, &stages[at].1);
    let changed = diff.iter_all_changes().filter(|change| change.tag() != ChangeTag::Equal);
    changed.map(|change| format!("{} {}", change.tag(), change.value())).collect()
}

/// Has `f` called often enough to be compiled, with no loop that it could be inlined into.
fn called(definition: &str, call: impl Fn(usize) -> String) -> String {
    (0..60).fold(format!("{definition}\n"), |program, round| program + &call(round) + "\n")
}

fn scaling() -> String {
    let definition = "fn f(a, k); fr i = 0 to len(a) - 1 tn a.i = a.i * k; end; row = [1.5] * 10";
    called(definition, |_| "f(row, 1.0)".into())
}

#[test]
fn specialising_leaves_lists_and_closures_whole() {
    let program = called("fn f(x); pair = [x, 2]; ret fn() -> pair; end", |_| "f(1)".into());
    insta::assert_snapshot!(stages(&program)[0].1);
}

#[test]
fn specialising_unrolls_a_loop_that_always_makes_two_iterations() {
    let program = called("fn f(x) -> fr i = 1 to 2 tn x * i", |_| "f(1.5)".into());
    insta::assert_snapshot!(stages(&program)[0].1);
}

#[test]
fn escape_analysis_leaves_out_a_list_that_is_only_read() {
    let program = called("fn f(x); pair = [x, 2.5]; ret pair.0 * pair.1; end", |_| "f(1.5)".into());
    insta::assert_snapshot!(changes("escape", &program));
}

#[test]
fn escape_analysis_carries_a_wide_integer_around_a_loop_as_its_halves() {
    let definition = "fn f(x); fr i = 1 to 10 tn x = x + x % 8; ret x > 0; end; big = 2^70";
    insta::assert_snapshot!(changes("escape", &called(definition, |_| "f(big)".into())));
}

#[test]
fn unswitching_chooses_the_loop_for_floats_before_it_starts() {
    let definition = "fn f(a); fr i = 0 to 9 tn x = a.i; end";
    let program = called(definition, |round| format!("f([1.5, {}] * 5)", ["2", "2.5"][round % 2]));
    insta::assert_snapshot!(changes("unswitch", &program));
}

#[test]
fn threading_lets_each_case_of_a_test_branch_by_itself() {
    let program = called("fn f(a); if a.0 tn ret 1; ret 2; end", |round| {
        format!("f([{}])", if round % 20 == 0 { "None" } else { "[1]" })
    });
    insta::assert_snapshot!(changes("threading", &program));
}

#[test]
fn lowering_takes_a_load_of_an_element_apart() {
    insta::assert_snapshot!(changes(
        "lower",
        &called("fn f(a) -> a.1", |_| "f([1.5, 2.5])".into())
    ));
}

#[test]
fn truncation_lets_a_hash_wrap() {
    let program = called("fn f(h, c) -> (h * 31 + c) % 2^32", |_| "f(5, 7)".into());
    insta::assert_snapshot!(changes("truncate", &program));
}

#[test]
fn truncation_drops_the_checks_of_an_unused_high_half() {
    let definition = "fn f(x) -> (x * 6364136223846793005 + 1) % 2^64 > 5; big = 2^64 + 5";
    insta::assert_snapshot!(changes("truncate", &called(definition, |_| "f(big)".into())));
}

#[test]
fn numbering_turns_a_negated_comparison_around() {
    let program = called("fn f(a, b); c = nt a > b; ret c; end", |_| "f(1, 2)".into());
    insta::assert_snapshot!(changes("numbering", &program));
}

#[test]
fn numbering_drops_a_repeated_load_and_its_guards() {
    let program = called("fn f(a) -> a.1 * a.1", |_| "f([1.5, 2.5])".into());
    insta::assert_snapshot!(changes("numbering", &program));
}

#[test]
fn dead_code_drops_an_unused_product() {
    let program = called("fn f(x); y = x * x; ret x; end", |_| "f(1.5)".into());
    insta::assert_snapshot!(changes("dead_code", &program));
}

#[test]
fn hoisting_moves_a_lists_header_out_of_a_loop() {
    insta::assert_snapshot!(changes("hoist", &scaling()));
}

#[test]
fn flattening_turns_an_erratic_branch_into_a_select() {
    let definition = "fn f(x, c); if c > 0 tn x = x + 1.0 el x = x - 1.0; ret x; end";
    insta::assert_snapshot!(changes(
        "flatten",
        &called(definition, |round| format!("f(1.5, {})", round % 2))
    ));
}

#[test]
fn forwarding_carries_an_updated_element_around_its_loop() {
    let definition = "fn f(a); fr i = 1 to 10 tn a.0 += 0.5; end";
    insta::assert_snapshot!(changes("forward", &called(definition, |_| "f([1.5])".into())));
}

#[test]
fn range_analysis_drops_an_overflow_check() {
    insta::assert_snapshot!(changes(
        "ranges",
        &called("fn f(x) -> x % 10 + 1", |_| "f(123)".into())
    ));
}

#[test]
fn predication_checks_an_index_at_the_ends_of_its_loop() {
    insta::assert_snapshot!(changes("predicate", &scaling()));
}

#[test]
fn disambiguation_hoists_a_load_that_no_store_meets() {
    let definition = "fn f(a, b); fr i = 1 to 19 tn a.i = a.i * b.0; end; row = [1.5] * 20";
    insta::assert_snapshot!(changes(
        "disambiguate",
        &called(definition, |_| "f(row, [1.0])".into())
    ));
}

#[test]
fn merging_lets_the_first_guard_stand_for_the_greatest_index() {
    let program = called("fn f(a) -> a.0 * a.1 * a.2", |_| "f([1.5, 2.5, 3.5])".into());
    insta::assert_snapshot!(changes("merge_guards", &program));
}

fn digit_sum() -> String {
    let definition = "fn f(n); s = 0; wl n > 0 tn; s += n % 10; n = n // 10; end; ret s; end";
    called(definition, |round| format!("f({})", 123_456 / (1 + round * round)))
}

#[test]
fn a_loop_over_digits_loses_its_poll() {
    insta::assert_snapshot!(changes("short_loops", &digit_sum()));
}

#[test]
fn a_sum_of_digits_loses_its_overflow_check() {
    insta::assert_snapshot!(changes("sums", &digit_sum()));
}

#[test]
fn a_quotient_and_its_remainder_share_a_division() {
    insta::assert_snapshot!(changes("quotients", &digit_sum()));
}

#[test]
fn jamming_works_out_the_sums_of_several_columns_at_once() {
    let definition = "fn f(a, b, c, n); fr j = 0 to n tn; t = 0.0; \
        fr k = 0 to n tn t += a.k * b.k.j; c.j = t; end; end; \
        b = fr i = 0 to 39 tn [0.5] * 40";
    let program = called(definition, |_| "f([1.5] * 40, b, [0.0] * 40, 39)".into());
    insta::assert_snapshot!(changes("jam", &program));
}

#[test]
fn vectorising_adds_a_loop_over_pairs() {
    insta::assert_snapshot!(changes("vectorize", &scaling()));
}

#[test]
fn sinking_moves_a_product_to_the_side_that_returns_it() {
    let definition = "fn f(x, c); y = x * x; if c tn ret y; ret x; end";
    let program = called(definition, |round| format!("f(1.5, {})", u8::from(round < 5)));
    insta::assert_snapshot!(changes("sink", &program));
}

#[test]
fn splitting_gives_an_inner_loop_its_own_copy_of_a_word() {
    let definition = "fn f(k); x = 0; fr i = 1 to 10 tn fr j = 1 to 10 tn x += k * j; ret x; end";
    insta::assert_snapshot!(changes("split", &called(definition, |_| "f(7)".into())));
}

#[test]
fn the_listing_is_the_same_on_every_run() {
    let program = "t = [1, 2]; fn g(x) -> sin(x) + t.0; fr i = 1 to 999 tn s = str(g(i)) + \"!\"";
    let list = || Folder::default().run(&["--emit", "graph", "-e", program]).stdout;
    let listing = list();
    assert!(
        ["&sin", "&to_text", "@t.", "\"!\""].iter().all(|name| listing.contains(name)),
        "{listing}"
    );
    assert_eq!(listing, list());
}
