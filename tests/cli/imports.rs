//! Code that asks for more code: `run` and `exec`.

use crate::command::{Folder, dvr};

#[test]
fn run_looks_in_the_working_directory_and_then_beside_the_calling_file() {
    let folder = Folder::default()
        .with("app/main.txt", "run(\"both.txt\"); run(\"lib/near.txt\"); later()")
        .with("both.txt", "pt(\"working\")")
        .with("app/both.txt", "pt(\"beside\")")
        .with("app/lib/near.txt", "fn later() -> run(\"nearer.txt\")")
        .with("app/lib/nearer.txt", "pt(\"nearer\")");
    folder.run(&["app/main.txt"]).prints("working\nnearer\n");
}

#[test]
fn a_file_runs_each_time() {
    let folder = Folder::default().with("add.txt", "n += 1");
    folder.run(&["-e", "n = 0; fr i = 1 to 3000 tn run(\"add.txt\"); pt(n)"]).prints("3000\n");
}

#[test]
fn a_file_that_runs_itself_shows_the_chain() {
    let folder = Folder::default()
        .with("a.txt", "pt(1); run(\"b.txt\")")
        .with("b.txt", "fn f() -> run(\"./a.txt\"); f()");
    assert_eq!(folder.run(&["a.txt"]).fails(1, "a.txt -> b.txt -> ./a.txt").stdout, "1\n");
}

#[test]
fn a_function_may_run_its_own_finished_file() {
    let folder = Folder::default().with("lib.txt", "pt(1); fn reload() -> run(\"lib.txt\")");
    folder.run(&["-e", "run(\"lib.txt\"); reload()"]).prints("1\n1\n");
}

#[test]
fn a_loop_of_one_exec_does_not_grow() {
    let program = "n = 0; for (i = 0; i < 20000; i += 1) exec(\"n += 2;\"); write(n);";
    dvr(&["--lang", "decimal", "--max-memory", "2", "-e", program]).prints("40000");
}

#[test]
fn ever_new_code_meets_the_memory_limit() {
    let program = "for (i = 0; 1; i += 1) exec(\"n = \" + str(i) + \";\");";
    dvr(&["--lang", "decimal", "--max-memory", "2", "-e", program]).fails(1, "memory limit");
}

#[test]
fn exec_within_itself_meets_the_recursion_limit() {
    dvr(&["--lang", "decimal", "-e", "s = \"exec(s);\"; exec(s);"]).fails(1, "recursion");
}

#[test]
fn the_same_text_means_other_code_once_a_global_exists() {
    let program =
        "s = \"define f() { x = 5; }\"; exec(s); f(); exec(\"x = 1;\"); exec(s); f(); write(x);";
    dvr(&["--lang", "decimal", "-e", program]).prints("5");
}
