//! Programs under `ulimit -v` and `ulimit -d`, where allocations fail.

use std::io;
use std::os::unix::process::CommandExt;

use crate::command::{Folder, Outcome};

const MODES: [&str; 2] = ["--interp", "--jit"];
/// Low enough for a debug build to use up in a moment.
const SMALL: Ulimit = Ulimit::Mapped(200_000);

/// A resource limit, in KiB.
#[derive(Clone, Copy, Debug)]
enum Ulimit {
    Mapped(libc::rlim_t),
    Data(libc::rlim_t),
}

impl Ulimit {
    fn run(self, arguments: &[&str]) -> Outcome {
        self.run_in(&Folder::default(), arguments)
    }

    fn run_in(self, folder: &Folder, arguments: &[&str]) -> Outcome {
        let (resource, bytes) = match self {
            Ulimit::Mapped(size) => (libc::RLIMIT_AS, size << 10),
            Ulimit::Data(size) => (libc::RLIMIT_DATA, size << 10),
        };
        let limit = libc::rlimit { rlim_cur: bytes, rlim_max: bytes };
        let mut command = folder.command(arguments);
        // SAFETY: the child makes one system call, with a pointer to its own copy of the limit.
        unsafe {
            command.pre_exec(move || match libc::setrlimit(resource, &limit) {
                0 => Ok(()),
                _ => Err(io::Error::last_os_error()),
            });
        }
        command.output().unwrap().into()
    }
}

/// Asserts the error, and that the line printed before it has arrived.
#[track_caller]
fn assert_runs_out(outcome: &Outcome) {
    assert_eq!(outcome.fails(1, "out of memory").stdout, "7\n");
}

#[test]
fn small_lists_and_big_integers_run_out_of_memory_with_an_error() {
    for growth in ["wl 1 tn a + [[1, 2]]", "n = 2^9999; wl 1 tn a + [n + len(a)]"] {
        assert_runs_out(&Ulimit::Mapped(800_000).run(&["-e", &format!("pt(7); a = []; {growth}")]));
    }
}

#[test]
fn every_kind_of_growth_ends_in_an_error_whatever_the_limit_on_values() {
    for (language, program) in [
        ("dvr", "pt(7); a = 0; wl 1 tn a = [a]"),
        ("dvr", "pt(7); a = [0.5]; wl 1 tn a + 0.5"),
        ("dvr", "pt(7); s = \"ab\"; wl 1 tn s = s + s"),
        ("dvr", "pt(7); a = []; n = 2^9999999; wl 1 tn a + [n + len(a)]"),
        ("dvr", "pt(7); a = [\"x\" * 99999]; fr i = 1 to 60 tn; a = [a, a]; end; pt(a)"),
        ("virth", "print 7 a = 0 while 1 a = [a, 1, 2, 3, 4, 5, 6, 7, 8] next"),
        (
            "dpl",
            "(print 7) (def (f g) (lambda () g)) (def a 0) (for (i 0 99999999 1) (def a (f a)))",
        ),
        ("decimal", "write('7\\n'); a = 0; n = 10 ^ 999; while (1) { n += 1; a = {a, n}; }"),
    ] {
        for mode in MODES {
            for limit in [&[][..], &["--max-memory", "4096"]] {
                let arguments = [limit, &[mode, "--lang", language, "-e", program]].concat();
                assert_runs_out(&SMALL.run(&arguments));
            }
        }
    }
}

#[test]
fn the_default_limit_follows_the_resource_limits_and_a_given_one_does_not() {
    let huge = ["-e", "pt(7); [0] * 10^12"];
    for ulimit in [Ulimit::Mapped(800_000), Ulimit::Data(800_000)] {
        let outcome = ulimit.run(&huge);
        assert_runs_out(&outcome);
        assert!((256..400).contains(&outcome.memory_limit()), "{outcome:?}");
        let given = ulimit.run(&[&["--max-memory", "4096"][..], &huge].concat());
        assert_eq!(given.memory_limit(), 4096);
    }
}

#[test]
fn deep_calls_a_long_source_and_a_long_recording_end_in_an_error() {
    let variables: String = (0..100).map(|index| format!(" v{index} = n\n")).collect();
    let deep = format!("fn f(n)\n{variables} ret 1 + f(n + 1)\nend\nf(0)");
    for mode in MODES {
        SMALL.run(&[mode, "-e", &deep]).fails(1, "the calls in progress pass the memory limit");
    }
    for source in ["a = 1\n".repeat(2_000_000), format!("\"{}\"", "a".repeat(60_000_000))] {
        let folder = Folder::default().with("long.dvr", source);
        SMALL.run_in(&folder, &["long.dvr"]).fails(1, "out of memory");
        SMALL.run_in(&folder, &["-e", "run(\"long.dvr\")"]).fails(1, "out of memory");
    }
    let talkative = "s = \"x\" * 999999; fr i = 1 to 200 tn pt(s)";
    SMALL.run(&["--compare", "-e", talkative]).fails(1, "the recording passes the memory limit");
}

#[test]
fn a_program_runs_and_is_compiled_under_any_roomy_limit() {
    let program = "fn f(n) -> if n tn 1 + f(n - 1) el 0; pt(f(9999) + len([0.5] * 10^6))";
    for size in [200_000, 300_000, 400_000, 600_000, 1_048_576, 1_200_000, 1_400_000, 2_400_000] {
        for ulimit in [Ulimit::Mapped(size), Ulimit::Data(size)] {
            ulimit.run(&["--interp", "--timeout", "99", "-e", program]).prints("1009999\n");
            let outcome = ulimit.run(&["--jit-threshold", "9", "--jit-report", "-e", program]);
            assert_eq!((outcome.code, &*outcome.stdout), (Some(0), "1009999\n"), "{ulimit:?}");
            assert!(outcome.stderr.contains("compiled in"), "{ulimit:?}: {outcome:?}");
        }
    }
}

#[test]
fn the_smallest_stack_holds_the_deepest_source() {
    let nested = |open: &str, close: &str| format!("{}1{}", open.repeat(990), close.repeat(990));
    for (language, program) in [
        ("dvr", format!("pt({})", nested("(", ")"))),
        ("virth", format!("print {}", nested("(", ")"))),
        ("dpl", nested("(* 1 ", ")")),
        ("linecode", format!("w2{}n1sl", "*n1".repeat(990))),
        ("decimal", format!("write({}); write('\\n');", nested("(", ")"))),
    ] {
        SMALL.run(&["--jit-threshold", "0", "--lang", language, "-e", &program]).prints("1\n");
    }
}
