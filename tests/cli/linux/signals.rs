//! Signals to a program that is busy, and to a command's orphans. Both are found in `/proc`.

use std::io::Write;
use std::process::Child;
use std::time::Duration;

use libc::{SIGHUP, SIGINT, SIGTERM};

use crate::command::{Folder, dvr, next_line};
use crate::limits::{LONG_OPERATION, MODES};
use crate::sharing::{LONG_LOOP, STOPPED_MODES};
use crate::unix::stop;

/// A job that outlives its shell. If it survives, it holds the output open and then adds to it.
const ORPHAN: &str = "( (sleep 20; echo survived) & )";

/// Waits until a child has used a second of processor time, far more than starting takes even under
/// QEMU. A program with buffered output has no other way to show that it has got somewhere.
fn await_busy(child: &Child) {
    let ticks = || -> u64 {
        let line = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        let fields: Vec<_> = line.rsplit_once(')').unwrap().1.split_whitespace().collect();
        assert_ne!(fields[0], "Z", "the program has ended");
        fields[11].parse().unwrap()
    };
    while ticks() < 100 {
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_signal_to_end_delivers_the_output_and_is_then_fatal() {
    let folder = Folder::default();
    for (mode, signal) in MODES.into_iter().zip([SIGTERM, SIGHUP, SIGTERM]) {
        for busy in ["wl 1 tn; end", LONG_OPERATION] {
            let child = folder.command(&[mode, "-e", &format!("pt(1); {busy}")]).spawn().unwrap();
            await_busy(&child);
            let outcome = stop(child, signal);
            assert_eq!(
                (outcome.signal(), &*outcome.stdout, &*outcome.stderr),
                (Some(signal), "1\n", "")
            );
        }
    }
}

#[test]
fn a_signal_to_end_delivers_open_files_at_the_prompt_too() {
    let folder = Folder::default();
    let mut child = folder.command(&["--lang", "decimal"]).spawn().unwrap();
    let entry = "f = fopen(\"out\", \"w\"); fwrite(f, \"kept\"); write(1); while (1) {}\n";
    child.stdin.as_mut().unwrap().write_all(entry.as_bytes()).unwrap();
    await_busy(&child);
    let outcome = stop(child, SIGHUP);
    assert_eq!((outcome.signal(), &*outcome.stdout), (Some(SIGHUP), "1"));
    assert_eq!(folder.read("out"), "kept");
}

#[test]
fn ctrl_c_stops_a_shared_loop() {
    let folder = Folder::default();
    for mode in STOPPED_MODES {
        let child = folder.command(&[mode, &["-e", LONG_LOOP]].concat()).spawn().unwrap();
        await_busy(&child);
        let outcome = stop(child, SIGINT);
        assert_eq!(outcome.signal(), Some(SIGINT));
        assert!(outcome.stderr.contains(":2:"), "{outcome:#?}");
    }
}

#[test]
fn the_timeout_ends_a_commands_background_jobs() {
    let program = format!("system(\"{ORPHAN}; sleep 20\");");
    for mode in MODES {
        let outcome = dvr(&[mode, "--timeout", "0.5", "--lang", "decimal", "-e", &program]);
        assert_eq!(outcome.fails(1, "time limit").stdout, "");
    }
}

#[test]
fn a_signal_ends_a_commands_background_jobs() {
    let folder = Folder::default();
    let program = format!("system(\"{ORPHAN}; echo ready; sleep 20\");");
    for signal in [SIGINT, SIGTERM] {
        let mut child = folder.command(&["--lang", "decimal", "-e", &program]).spawn().unwrap();
        assert_eq!(next_line(&mut child.stdout), "ready\n");
        let outcome = stop(child, signal);
        assert_eq!((outcome.signal(), &*outcome.stdout), (Some(signal), ""));
    }
}
