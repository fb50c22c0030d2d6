//! What differs on Windows. `.ci/cross` runs these against that binary, under Wine.

use std::io::Write;

use crate::command::{Folder, Outcome, dvr, next_line, stop};
use crate::limits::{LONG_OPERATION, MODES};
use crate::terminal::{CTRL_C, CTRL_D, Terminal, UP};

fn system(options: &[&str], line: &str) -> Outcome {
    let program = format!("write(1); write(system('{line}'));");
    dvr(&[options, &["--lang", "decimal", "-e", &program]].concat())
}

/// Wine's console obeys no escape sequences, and redraws a space as a move of the cursor.
fn at_console(folder: &Folder, arguments: &[&str]) -> Terminal {
    let mut command = folder.command(arguments);
    command.env("NO_COLOR", "1").env("TERM", "xterm");
    Terminal::start(command)
}

#[test]
#[ignore = "for Windows"]
fn a_command_goes_to_cmd_as_it_is_written() {
    system(&[], r#"echo "a  b" %OS%& exit 3"#).prints("1\"a  b\" Windows_NT\r\n3");
}

#[test]
#[ignore = "for Windows"]
fn the_timeout_kills_what_a_command_has_started() {
    // A survivor would hold the output open, and then add to it.
    let outcome =
        system(&["--timeout", "2"], r#"cmd /c "ping -n 20 127.0.0.1 >nul & echo survived""#);
    assert_eq!(outcome.fails(1, "time limit").stdout, "1");
}

#[test]
#[ignore = "for Windows"]
fn the_timeout_stops_a_wait_for_input() {
    let folder = Folder::default();
    let mut child = folder.command(&["--timeout", "0.2", "-e", "inp()"]).spawn().unwrap();
    let _input = child.stdin.take();
    Outcome::from(child.wait_with_output().unwrap()).fails(1, "time limit");
    assert_eq!(
        at_console(&folder, &["--timeout", "0.5", "-e", "inp()"]).expect(&["limit"]).exit_code(),
        Some(1)
    );
}

#[test]
#[ignore = "for Windows"]
fn ctrl_c_delivers_the_output_and_exits_with_130() {
    for mode in MODES {
        for busy in ["wl 1 tn; end", "inp()", LONG_OPERATION] {
            let folder = Folder::default();
            let program = format!("pt(\"ready\"); inp(); pt(\"x\" * 99); inp(); {busy}");
            let mut child = folder.command(&[mode, "-e", &program]).spawn().unwrap();
            assert_eq!(next_line(&mut child.stdout), "ready\n");
            child.stdin.as_mut().unwrap().write_all(b"\n\n").unwrap();
            std::thread::sleep(std::time::Duration::from_millis(500));
            // Wine passes this on as the console's event.
            let outcome = stop(child, libc::SIGINT);
            assert_eq!(outcome.fails(130, "interrupted").stdout, "x".repeat(99) + "\n");
        }
    }
}

#[test]
#[ignore = "for Windows"]
fn a_path_may_have_any_letters_and_either_slash() {
    let folder = Folder::default().with("папка/語.dvr", "run(\"lib/é.dvr\")").with(
        "папка/lib/é.dvr",
        "write_file(\"ü.txt\", \"€\\n\"); write_file(\"NUL\", \"x\"); pt(args())",
    );
    folder.run(&["папка\\語.dvr", "名前"]).prints("名前\n");
    assert_eq!(folder.read("ü.txt"), "€\n");
}

#[test]
#[ignore = "for Windows"]
fn the_prompt_reads_unicode_survives_ctrl_c_and_keeps_its_history() {
    let folder = Folder::default();
    let mut console = at_console(&folder, &[]);
    console
        .expect(&["dvr>"])
        .await_reader()
        .press("word=upper(\"é\")+\"語\";word\r")
        .expect(&["É"])
        .expect(&["dvr>"]);
    console
        .press("pt(11*11);wl(1)tn;end\r")
        .expect(&["121"])
        .press(CTRL_C)
        .expect(&["interrupted", "dvr>"]);
    console
        .press("pt(12*12);inp()\r")
        .expect(&["144"])
        .press(CTRL_C)
        .expect(&["interrupted", "dvr>"]);
    console.press("len(word)*4321\r").expect(&["8642", "dvr>"]);
    assert_eq!(console.press(CTRL_D).exit_code(), Some(0));
    at_console(&folder, &[]).expect(&["dvr>"]).await_reader().press(UP).expect(&["4321"]);
}
