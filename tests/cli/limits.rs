//! The limits that options set, and the sandbox.

use std::fs::File;

use crate::command::{Folder, Outcome, dvr};

pub const MODES: [&str; 3] = ["--interp", "--jit", "--compare"];
/// One operation of many seconds: the text of a list that holds its half twice, 60 levels deep.
pub const LONG_OPERATION: &str = "a = [1]; fr i = 1 to 60 tn; a = [a, a]; end; s = str(a)";

#[test]
fn the_timeout_stops_loops_and_recursion_and_keeps_the_output() {
    for mode in MODES {
        for endless in
            ["wl 1 tn; end", "fn f(n) -> if n tn f(n-1) + f(n-1) el 0; f(99)", LONG_OPERATION]
        {
            let outcome = dvr(&[mode, "--timeout", "0.3", "-e", &format!("pt(1); {endless}")]);
            assert_eq!(outcome.fails(1, "time limit of 0.3 seconds").stdout, "1\n");
        }
    }
}

#[test]
fn the_timeout_needs_no_thread() {
    let folder = Folder::default();
    for mode in MODES {
        let mut command = folder.command(&[mode, "--timeout", "0.3", "-e", "wl 1 tn; end"]);
        // No thread can have a stack of this size.
        command.env("RUST_MIN_STACK", (1_u64 << 60).to_string());
        Outcome::from(command.output().unwrap()).fails(1, "time limit of 0.3 seconds");
    }
}

#[test]
fn the_timeout_stops_a_wait_for_input() {
    let folder = Folder::default();
    let mut child = folder.command(&["--timeout", "0.2", "-e", "inp()"]).spawn().unwrap();
    let _input = child.stdin.take();
    Outcome::from(child.wait_with_output().unwrap()).fails(1, "time limit");
}

#[test]
fn the_memory_limit_is_named() {
    for program in ["\"a\" * 10^12", "[0] * 10^12", "a = []; wl 1 tn; a + [[1]]; end"] {
        dvr(&["--max-memory", "8", "-e", program]).fails(1, "memory limit of 8 MiB");
    }
    let outcome = dvr(&["-e", "[0] * 10^12"]);
    // On a machine with less than 8 GiB the default is lower, and the help says so.
    if outcome.stderr.contains("half of what the system allows") {
        assert!(outcome.fails(1, "out of memory").memory_limit() < 4096);
    } else {
        outcome.fails(1, "memory limit of 4096 MiB");
    }
}

#[test]
fn a_source_past_64_mib_is_refused() {
    let folder = Folder::default();
    File::create(folder.path().join("huge.txt")).unwrap().set_len((64 << 20) + 1).unwrap();
    folder.run(&["huge.txt"]).fails(1, "source limit of 64 MiB");
}

#[test]
fn the_sandbox_refuses_files_and_commands() {
    let folder = Folder::default().with("a.txt", "1");
    for (language, program) in [
        ("dvr", "run(\"a.txt\")"),
        ("dpl", "(readfile \"a.txt\")"),
        ("decimal", "fopen(\"a.txt\", \"r\");"),
        ("decimal", "fopen(\"a.txt\", \"w\");"),
        ("decimal", "exec(\"system('echo 2 > a.txt');\");"),
        ("decimal", "python(\"print(1)\");"),
    ] {
        let outcome = folder.run(&["--sandbox", "--lang", language, "-e", program]);
        assert_eq!(outcome.fails(1, "sandbox").stdout, "");
    }
    assert_eq!(folder.read("a.txt"), "1");
    folder.feed(&["--sandbox", "-e", "pt(inp())"], "in\n").prints("in\n");
}
