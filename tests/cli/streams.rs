//! Buffering, closed pipes, full disks and commands.

use std::fs::File;
use std::io::{Read, Write};

use crate::command::{Folder, Outcome, dvr, next_line};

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
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::default();
    for arguments in [
        &["-e", "pt(1)"][..],
        &["-e", "pt(1); exit(0)"],
        &["-e", "wl 1 tn; pt(1); end"],
        &["--compare", "-e", "pt(1)"],
        &["--emit", "ir", "-e", "1"],
    ] {
        let full = File::create("/dev/full").unwrap();
        Outcome::from(folder.command(arguments).stdout(full).output().unwrap())
            .fails(1, "no space left");
    }
    for ending in ["", "fclose(f);"] {
        let program = format!("f = fopen(\"/dev/full\", \"w\"); fwrite(f, \"x\"); {ending}");
        dvr(&["--lang", "decimal", "-e", &program]).fails(1, "no space left");
    }
}

#[test]
fn a_file_is_written_when_the_program_fails() {
    let folder = Folder::default();
    let program = "f = fopen(\"out\", \"w\"); fwrite(f, \"kept\"); 1 / 0;";
    folder.run(&["--lang", "decimal", "-e", program]).fails(1, "division by zero");
    assert_eq!(folder.read("out"), "kept");
}

#[test]
fn a_command_prints_in_order_and_gives_its_exit_code() {
    dvr(&["--lang", "decimal", "-e", "write(1); write(system(\"printf 2; exit 3\"));"])
        .prints("123");
}

#[test]
fn a_missing_python_is_named() {
    let folder = Folder::default();
    let mut command = folder.command(&["--lang", "decimal", "-e", "python(\"pass\");"]);
    let outcome = Outcome::from(command.env("PATH", folder.path()).output().unwrap());
    outcome.fails(1, "`python3` is not installed");
}
