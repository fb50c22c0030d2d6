//! Windows' console and its Ctrl-C, which Wine makes of a terminal and a signal of Linux.
//!
//! `.ci/cross` runs these against the binary for Windows. Wine's console redraws a space as a move of
//! the cursor, so no expected text has one. It takes Ctrl-Z for the key Pause.

use std::io::Write;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use crate::command::{Folder, next_line};
use crate::limits::{LONG_OPERATION, MODES};
use crate::sharing::{LONG_LOOP, STOPPED_MODES};
use crate::unix::stop;
use crate::unix::terminal::{CTRL_C, CTRL_D, LEFT, Terminal, UP};

const PROMPT: &str = "dvr>";
/// Wine's console obeys no escape sequences, but shows them.
const BOLD: &str = "[1m";

fn in_colour(mut command: Command) -> Terminal {
    command.env_remove("NO_COLOR").env_remove("TERM");
    Terminal::start(command)
}

fn at_console(mut command: Command) -> Terminal {
    command.env("NO_COLOR", "1").env_remove("TERM");
    Terminal::start(command)
}

fn at_prompt(folder: &Folder, arguments: &[&str]) -> Terminal {
    let mut console = at_console(folder.command(arguments));
    console.expect(&[PROMPT]).await_reader();
    console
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
            sleep(Duration::from_millis(500));
            let outcome = stop(child, libc::SIGINT);
            assert_eq!(outcome.fails(130, "interrupted").stdout, "x".repeat(99) + "\n");
        }
    }
}

#[test]
#[ignore = "for Windows"]
fn ctrl_c_stops_a_shared_loop_and_a_command() {
    let folder = Folder::default();
    let in_loop = |mode| [mode, &["-e", "pt(121)", "-e", LONG_LOOP][..]].concat();
    let in_command = "write(121); system('ping -n 200 127.0.0.1 >nul');";
    let runs = STOPPED_MODES.map(in_loop).into_iter();
    for arguments in runs.chain([vec!["--lang", "decimal", "-e", in_command]]) {
        let mut console = at_console(folder.command(&arguments));
        console.expect(&["121"]);
        sleep(Duration::from_millis(500));
        assert_eq!(console.press(CTRL_C).expect(&["interrupted"]).exit_code(), Some(130));
    }
}

#[test]
#[ignore = "for Windows"]
fn the_timeout_stops_a_wait_for_a_line() {
    let folder = Folder::default();
    for name in ["xterm", "dumb"] {
        let mut command = folder.command(&["--timeout", "0.5", "-e", "inp()"]);
        command.env("NO_COLOR", "1").env("TERM", name);
        assert_eq!(Terminal::start(command).expect(&["limit"]).exit_code(), Some(1));
    }
    let mut console = at_prompt(&folder, &["--timeout", "1"]);
    console.press("inp()\r").expect(&["limit", PROMPT]).press("11*11\r").expect(&["121"]);
}

#[test]
#[ignore = "for Windows"]
fn a_line_of_input_is_edited_whole_and_ctrl_d_ends_the_input() {
    let folder = Folder::default();
    let program = "pt(11*11); pt(inpi()*2); pt(len(inp())*3); pt(eof()*999)";
    let mut console = at_console(folder.command(&["-e", program]));
    console.expect(&["121"]).await_reader().press(format!("13{LEFT}2\r")).expect(&["246"]);
    console.press("é".repeat(500) + "\r").expect(&["1500"]);
    assert_eq!(console.press(CTRL_D).expect(&["999"]).exit_code(), Some(0));
}

#[test]
#[ignore = "for Windows"]
fn the_prompt_reads_unicode_completes_names_and_survives_ctrl_c() {
    let folder = Folder::default();
    let mut console = at_prompt(&folder, &[]);
    console.press("word=upper(\"é\")+\"語\";word\r").expect(&["É", PROMPT]);
    for (entry, shown) in [("pt(11*11);wl(1)tn;end\r", "121"), ("pt(12*12);inp()\r", "144")] {
        console.press(entry).expect(&[shown]).press(CTRL_C).expect(&["interrupted", PROMPT]);
    }
    console.press("len(wor\t)*4321\r").expect(&["8642", PROMPT]);
    console.press("n=inpi()\r4444\rn*2\r").expect(&["8888", PROMPT]);
    assert_eq!(console.press(CTRL_D).exit_code(), Some(0));
}

#[test]
#[ignore = "for Windows"]
fn the_prompt_works_with_no_line_editor() {
    let folder = Folder::default();
    let mut command = folder.command(&[]);
    command.env("TERM", "dumb");
    let mut console = Terminal::start(command);
    console.expect(&[PROMPT]).await_reader().press("pt(11*11);inp()\r").expect(&["121"]);
    sleep(Duration::from_millis(500));
    console.press(CTRL_C).expect(&["interrupted", PROMPT]).press("12*12\r").expect(&["144"]);
    assert_eq!(console.press(format!("{CTRL_D}\r")).exit_code(), Some(0));
}

#[test]
#[ignore = "for Windows"]
fn the_history_outlasts_the_process() {
    // Wine gives every process the same home, which has the history of earlier runs.
    let (folder, number) = (Folder::default(), u64::from(std::process::id()));
    let result = (number * 1001).to_string();
    let mut console = at_prompt(&folder, &[]);
    console.press(format!("{number}*1001\r")).expect(&[&result, PROMPT]);
    assert_eq!(console.press(CTRL_D).exit_code(), Some(0));
    at_prompt(&folder, &[]).press(format!("{UP}\r")).expect(&[&result]);
}

#[test]
#[ignore = "for Windows"]
fn an_error_has_colours_wherever_the_output_goes() {
    let folder = Folder::default();
    for line in ["\"$0\" -e 1/0", "\"$0\" -e 1/0 > out"] {
        let shown = in_colour(folder.shell("sh", line)).read_to("division");
        assert!(shown.contains(BOLD), "{line}: {shown:?}");
        let shown = at_console(folder.shell("sh", line)).read_to("division");
        assert!(!shown.contains(BOLD), "{line}: {shown:?}");
    }
}
