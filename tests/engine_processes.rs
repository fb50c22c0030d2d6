//! What the library does about threads and child processes.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::Command;
use std::time::Duration;

use dvr::{Engine, ErrorKind, Language};

/// The standard library gives each new thread a stack of the size that this variable names.
const STACK_VARIABLE: &str = "RUST_MIN_STACK";
const IMPOSSIBLE_SIZE: &str = "1152921504606846976";

fn with_commands() -> dvr::Builder {
    Engine::builder().language(Language::from_name("decimal").unwrap()).sandbox(false)
}

#[test]
fn with_no_thread_to_be_had_only_a_time_limit_is_an_error() {
    if std::env::var(STACK_VARIABLE).as_deref() != Ok(IMPOSSIBLE_SIZE) {
        let mut again = Command::new(std::env::current_exe().unwrap());
        again.args(["--test-threads=1", "with_no_thread"]).env(STACK_VARIABLE, IMPOSSIBLE_SIZE);
        let output = again.output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && report.contains("1 passed"), "{report}");
        return;
    }
    let mut engine = with_commands().build();
    engine.run("system(\"echo 1\");").unwrap();
    assert_eq!(engine.take_output(), "1\n");

    let mut engine = Engine::builder().timeout(Duration::from_secs(1)).build();
    let error = engine.run("wl 1 tn; end").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.message().contains("thread that keeps the time limit"), "{error}");
}

#[test]
fn an_interrupt_ends_a_job_whose_shell_has_gone() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let job = format!("(echo ready; sleep 20; echo survived) > {} &", pipe.display());

    let mut engine = with_commands().build();
    let interrupter = engine.interrupter();
    let reader = std::thread::spawn(move || {
        let lines = BufReader::new(std::fs::File::open(pipe).unwrap()).lines();
        lines.map(Result::unwrap).inspect(|_| interrupter.interrupt()).collect::<Vec<_>>()
    });
    let error = engine.run(&format!("system(\"({job})\");")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
    assert_eq!(reader.join().unwrap(), ["ready"]);
}
