//! The prompt, with piped input.

use crate::command::Folder;

#[test]
fn piped_input_shows_the_values_alone() {
    let folder = Folder::default().with("lib.txt", "fn twice(x) -> 2 * x");
    let input = "run(\"lib.txt\")\na = twice(inpi())\n21\na\n\nif a tn\n  pt(1)\nend\n[1,\n2]\n";
    folder.feed(&[], input).prints("42\n1\n[1, 2]\n");
    folder.feed(&["--lang", "virth"], "a = 2\nprint a\n").prints("2\n");
    folder.feed(&["--lang", "dpl"], "(def a 2)\n(+ a\n1)\n").prints("3\n");
}

#[test]
fn piped_input_goes_on_after_an_error() {
    let outcome = Folder::default().feed(&[], "a = 1\n1 / 0\na\n(a +\n");
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), "1\n"));
    assert_eq!(outcome.stderr.matches("error: ").count(), 2);
    assert_eq!(Folder::default().feed(&[], "exit(4)\n1\n").code, Some(4));
}

#[test]
fn hot_code_is_compiled_and_sees_later_entries() {
    let input = "k = 1\nfn sum(n)\ns = 0\nfr i = 1 to n tn s += k\nret s\nend\nsum(5000)\nk = 0.5\nsum(5000)\n";
    let outcome = Folder::default().feed(&["--jit-report"], input);
    assert_eq!(outcome.stdout, "<function sum>\n5000\n2500.0\n");
    assert!(outcome.stderr.contains("compiled in"), "{outcome:#?}");
}
