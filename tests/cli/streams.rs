//! Buffering, and closed pipes.

use std::io::{Read, Write};

use crate::command::{Folder, Outcome, next_line};

#[test]
fn output_is_flushed_before_a_read() {
    let folder = Folder::default();
    let mut child = folder.command(&["-e", "pt(\"name?\"); pt(inp())"]).spawn().unwrap();
    assert_eq!(next_line(&mut child.stdout), "name?\n");
    child.stdin.take().unwrap().write_all(b"Ada\n").unwrap();
    Outcome::from(child.wait_with_output().unwrap()).prints("Ada\n");
}

#[test]
fn output_comes_before_the_error() {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let folder = Folder::default();
    let arguments = ["-e", "pt(1); 1 / 0"];
    folder.command(&arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
    let mut both = String::new();
    reader.read_to_string(&mut both).unwrap();
    assert!(both.starts_with("1\nerror: division by zero"), "{both}");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for mode in ["--interp", "--jit", "--compare"] {
        let folder = Folder::default();
        let mut child = folder.command(&[mode, "-e", "wl 1 tn; pt(1); end"]).spawn().unwrap();
        assert_eq!(next_line(&mut child.stdout.take()), "1\n");
        Outcome::from(child.wait_with_output().unwrap()).prints("");
    }
}

#[test]
fn a_file_is_written_when_the_program_fails() {
    let folder = Folder::default();
    let program = "f = fopen(\"out\", \"w\"); fwrite(f, \"kept\"); 1 / 0;";
    folder.run(&["--lang", "decimal", "-e", program]).fails(1, "division by zero");
    assert_eq!(folder.read("out"), "kept");
}
