//! Signals, and what becomes of the output, of a shell's loop and of a program's commands.

use std::io::Write;
use std::process::Child;
use std::time::Duration;

use libc::{SIGHUP, SIGINT, SIGTERM};

use crate::command::{Folder, Outcome, dvr, next_line, send, set_signals, stop};
use crate::limits::{LONG_OPERATION, MODES};
use crate::terminal::{CTRL_C, Terminal};

/// A job that outlives its shell. If it survives, it holds the output open and then adds to it.
const ORPHAN: &str = "( (sleep 20; echo survived) & )";

/// Waits until a child has used a fifth of a second of processor time, far more than starting
/// takes. A program with buffered output has no other way to show that it has got somewhere.
#[cfg(target_os = "linux")]
pub fn await_busy(child: &Child) {
    let ticks = || -> u64 {
        let line = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        let fields: Vec<_> = line.rsplit_once(')').unwrap().1.split_whitespace().collect();
        assert_ne!(fields[0], "Z", "the program has ended");
        fields[11].parse().unwrap()
    };
    while ticks() < 20 {
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_to_end_delivers_the_output_and_is_then_fatal() {
    let folder = Folder::default();
    for (mode, signal) in MODES.into_iter().zip([SIGTERM, SIGHUP, SIGTERM]) {
        for busy in ["wl 1 tn; end", LONG_OPERATION] {
            let child = folder.command(&[mode, "-e", &format!("pt(1); {busy}")]).spawn().unwrap();
            await_busy(&child);
            let outcome = stop(child, signal);
            assert_eq!(
                (outcome.signal, &*outcome.stdout, &*outcome.stderr),
                (Some(signal), "1\n", "")
            );
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_to_end_delivers_open_files_at_the_prompt_too() {
    let folder = Folder::default();
    let mut child = folder.command(&["--lang", "decimal"]).spawn().unwrap();
    let entry = "f = fopen(\"out\", \"w\"); fwrite(f, \"kept\"); write(1); while (1) {}\n";
    child.stdin.as_mut().unwrap().write_all(entry.as_bytes()).unwrap();
    await_busy(&child);
    let outcome = stop(child, SIGHUP);
    assert_eq!((outcome.signal, &*outcome.stdout), (Some(SIGHUP), "1"));
    assert_eq!(folder.read("out"), "kept");
}

#[test]
fn a_signal_to_end_is_fatal_although_nobody_reads_the_output() {
    let folder = Folder::default();
    let mut child = folder.command(&["-e", "pt(1); pt(\"x\" * 10^7)"]).spawn().unwrap();
    let mut unread = child.stdout.take();
    next_line(&mut unread);
    assert_eq!(stop(child, SIGTERM).signal, Some(SIGTERM));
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
    assert_eq!(stop(child, SIGINT).signal, Some(SIGINT));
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
#[cfg(target_os = "linux")]
fn the_timeout_ends_a_commands_background_jobs() {
    let program = format!("system(\"{ORPHAN}; sleep 20\");");
    for mode in MODES {
        let outcome = dvr(&[mode, "--timeout", "0.5", "--lang", "decimal", "-e", &program]);
        assert_eq!(outcome.fails(1, "time limit").stdout, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_ends_a_commands_background_jobs() {
    let folder = Folder::default();
    let program = format!("system(\"{ORPHAN}; echo ready; sleep 20\");");
    for signal in [SIGINT, SIGTERM] {
        let mut child = folder.command(&["--lang", "decimal", "-e", &program]).spawn().unwrap();
        assert_eq!(next_line(&mut child.stdout), "ready\n");
        let outcome = stop(child, signal);
        assert_eq!((outcome.signal, &*outcome.stdout), (Some(signal), ""));
    }
}

#[test]
fn a_command_that_ends_by_itself_keeps_its_background_jobs() {
    dvr(&["--lang", "decimal", "-e", "system(\"(sleep 0.3; echo later) &\");"]).prints("later\n");
}
