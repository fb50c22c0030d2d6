//! How dvr does without what the system refuses: executable memory, threads, or room on a disk.

use std::fs::File;
use std::io;
use std::os::unix::process::CommandExt;

use crate::command::{Folder, Outcome, dvr};
use crate::compiling::{SUM, SUM_OUTPUT};

/// Runs with a filter that makes these system calls fail when `argument & mask` is not 0.
fn refusing(calls: &[libc::c_long], (argument, mask): (u32, u32), arguments: &[&str]) -> Outcome {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_JSET, BPF_K, BPF_LD, BPF_RET, BPF_W};
    let step = |code: u32, k: u32, jf: u8| libc::sock_filter { code: code as u16, jt: 0, jf, k };
    let refusal = |&call: &libc::c_long| {
        [
            step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
            step(BPF_JMP | BPF_JEQ | BPF_K, call as u32, 3),
            step(BPF_LD | BPF_W | BPF_ABS, 16 + 8 * argument, 0),
            step(BPF_JMP | BPF_JSET | BPF_K, mask, 1),
            step(BPF_RET | BPF_K, libc::SECCOMP_RET_ERRNO | libc::EACCES as u32, 0),
        ]
    };
    let allowance = step(BPF_RET | BPF_K, libc::SECCOMP_RET_ALLOW, 0);
    let mut filter: Vec<_> = calls.iter().flat_map(refusal).chain([allowance]).collect();
    let folder = Folder::default();
    let mut command = folder.command(arguments);
    // SAFETY: the child makes two system calls, with a pointer to its own copy of the filter.
    unsafe {
        command.pre_exec(move || {
            let program =
                libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
            let has_failed = libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0
                || libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &raw const program)
                    != 0;
            if has_failed { Err(io::Error::last_os_error()) } else { Ok(()) }
        });
    }
    command.output().unwrap().into()
}

#[test]
fn without_executable_memory_the_program_is_interpreted_with_one_note() {
    for mode in [["--threads", "1"], ["--jit-threshold", "0"], ["--install-delay", "3"]] {
        let arguments = [mode[0], mode[1], "-e", SUM, "-e", SUM];
        let outcome = refusing(&[libc::SYS_mprotect], (2, libc::PROT_EXEC as u32), &arguments);
        assert_eq!((outcome.code, outcome.stdout), (Some(0), SUM_OUTPUT.repeat(2)));
        assert_eq!(
            outcome.stderr,
            "note: the system gives no executable memory, so the program was interpreted\n"
        );
    }
}

#[test]
fn without_a_thread_the_program_waits_for_its_compiles() {
    let arguments = ["--threads", "2", "--compare", "-e", SUM];
    let outcome = refusing(&[libc::SYS_clone, libc::SYS_clone3], (0, u32::MAX), &arguments);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), SUM_OUTPUT));
    let compiling = outcome.stderr.lines().find(|line| line.starts_with("compile time")).unwrap();
    assert!(
        compiling.contains("part of the jit's") && !compiling.contains(" 0.00 ms"),
        "{outcome:#?}"
    );
}

#[test]
fn without_a_thread_a_loop_is_not_shared_out() {
    let arguments = ["--threads", "3", "--share-always", "--jit-report", "-e", SUM];
    let outcome = refusing(&[libc::SYS_clone, libc::SYS_clone3], (0, u32::MAX), &arguments);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), SUM_OUTPUT));
    assert!(outcome.stderr.contains("not shared out: there is only one thread"), "{outcome:#?}");
}

#[test]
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
