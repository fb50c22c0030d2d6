//! Snapshots of whole error reports. `INSTA_UPDATE=always cargo test --test cli` rewrites them.

use crate::command::Folder;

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
