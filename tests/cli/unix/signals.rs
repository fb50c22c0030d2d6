//! Signals, and what becomes of the output and of a shell's loop.

use std::io::Write;

use libc::{SIGHUP, SIGINT, SIGTERM};

use super::terminal::{CTRL_C, Terminal};
use super::{send, set_signals, stop};
use crate::command::{Folder, Outcome, dvr, next_line};
use crate::limits::{LONG_OPERATION, MODES};

#[test]
fn a_signal_to_end_is_fatal_although_nobody_reads_the_output() {
    let folder = Folder::default();
    let mut child = folder.command(&["-e", "pt(1); pt(\"x\" * 10^7)"]).spawn().unwrap();
    let mut unread = child.stdout.take();
    next_line(&mut unread);
    assert_eq!(stop(child, SIGTERM).signal(), Some(SIGTERM));
}

#[test]
fn ctrl_c_ends_a_loop_of_the_shell() {
    let folder = Folder::default();
    for is_reading in [false, true] {
        let busy = if is_reading { "inp()" } else { "wl 1 tn; end" };
        let line = format!("for i in 1 2; do \"$0\" -e 'pt(42); {busy}'; exit 7; done");
        let mut command = folder.shell("bash", &line);
        command.env("TERM", "xterm");
        let mut terminal = Terminal::start(command);
        terminal.expect(&["42\r\n"]);
        if is_reading {
            terminal.await_reader();
        }
        assert_eq!(terminal.press(CTRL_C).expect(&["interrupted"]).fatal_signal(), Some(SIGINT));
    }
}

#[test]
fn ctrl_c_is_fatal_to_a_piped_prompt_and_an_exit_code_of_130_is_no_signal() {
    let folder = Folder::default();
    let mut child = folder.command(&[]).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"6 * 7\n").unwrap();
    assert_eq!(next_line(&mut child.stdout), "42\n");
    assert_eq!(stop(child, SIGINT).signal(), Some(SIGINT));
    assert_eq!(dvr(&["-e", "exit(130)"]).code, Some(130));
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    const SIGNALS: &[i32] = &[SIGINT, SIGHUP, SIGTERM];
    let folder = Folder::default();
    for mode in MODES {
        let mut command = folder.command(&[mode, "-e", "pt(1); inp(); pt(inp())"]);
        set_signals(&mut command, SIGNALS, libc::SIG_IGN);
        let mut child = command.spawn().unwrap();
        assert_eq!(next_line(&mut child.stdout), "1\n");
        SIGNALS.iter().for_each(|&signal| send(&child, signal));
        child.stdin.take().unwrap().write_all(b"\non\n").unwrap();
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        assert_eq!((outcome.code, &*outcome.stdout), (Some(0), "on\n"));
    }
}

#[test]
fn ctrl_c_is_reported_and_fatal_whatever_the_program_is_doing() {
    for mode in MODES {
        for busy in ["wl 1 tn; end", "inp()", LONG_OPERATION] {
            let folder = Folder::default();
            let program = format!("pt(\"ready\"); inp(); {busy}");
            let mut child = folder.command(&[mode, "-e", &program]).spawn().unwrap();
            assert_eq!(next_line(&mut child.stdout), "ready\n");
            child.stdin.as_mut().unwrap().write_all(b"\n").unwrap();
            let outcome = stop(child, SIGINT);
            assert_eq!(outcome.signal(), Some(SIGINT), "{mode} {busy}");
            assert!(outcome.stderr.starts_with("error: interrupted"), "{mode} {busy}");
        }
    }
}

#[test]
fn ctrl_c_delivers_the_buffered_output() {
    // The first part fills the buffer, so its arrival shows that the loop has begun.
    let folder = Folder::default();
    let program = "s = \"x\" * 999; fr i = 1 to 40 tn pt(s); wl 1 tn; end";
    let mut child = folder.command(&["-e", program]).spawn().unwrap();
    next_line(&mut child.stdout);
    let outcome = stop(child, SIGINT);
    assert_eq!(outcome.signal(), Some(SIGINT));
    assert!(outcome.stdout.len() >= 32_000, "{}", outcome.stdout.len());
}
