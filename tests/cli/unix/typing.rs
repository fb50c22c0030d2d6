//! A program's input, typed at a terminal.

use super::terminal::{CTRL_C, CTRL_D, LEFT, Terminal};
use crate::command::Folder;
use crate::limits::MODES;

/// One terminal on which a line is edited, and one on which it is not.
const TERMINALS: [&str; 2] = ["xterm", "dumb"];

fn start(folder: &Folder, name: &str, arguments: &[&str]) -> Terminal {
    let mut command = folder.command(arguments);
    command.env("TERM", name).env("NO_COLOR", "1");
    Terminal::start(command)
}

fn decimal(folder: &Folder, program: &str) -> Terminal {
    start(folder, "xterm", &["--lang", "decimal", "-e", program])
}

#[test]
fn a_line_can_be_edited_in_every_mode() {
    let folder = Folder::default();
    for mode in MODES {
        let mut terminal = start(&folder, "xterm", &[mode, "-e", "pt(inpi() * 2)"]);
        terminal.await_reader().press(format!("13{LEFT}2\r")).expect(&["246\r\n"]);
        assert_eq!(terminal.exit_code(), Some(0));
    }
}

#[test]
fn a_line_can_be_edited_in_every_language() {
    let folder = Folder::default();
    // dpl has no way to read input.
    for (language, program, shown) in [
        ("dvr", "pt(inpi() * 2)", "246"),
        ("virth", "print input() * 2", "246"),
        ("decimal", r#"write("<" + read() + ">");"#, "<123>"),
        ("linecode", "vknrkw1vk", "\n123"),
    ] {
        let mut terminal = start(&folder, "xterm", &["--lang", language, "-e", program]);
        terminal.await_reader().press(format!("13{LEFT}2\r")).expect(&[shown]);
        assert_eq!(terminal.exit_code(), Some(0), "{language}");
    }
}

#[test]
fn editing_keeps_the_question_on_the_line() {
    let folder = Folder::default();
    let program = "print input(\"Age? \") * 2";
    let mut terminal = start(&folder, "xterm", &["--lang", "virth", "-e", program]);
    terminal.await_reader().press(format!("13{LEFT}2\r"));
    let shown = terminal.read_to("246\r\n");
    let after_last_erasure = shown.rsplit("\x1b[K").next().unwrap();
    assert!(after_last_erasure.starts_with("Age? 123"), "{shown:?}");
}

#[test]
fn a_question_from_a_command_is_not_erased() {
    let folder = Folder::default();
    let mut terminal = decimal(&folder, "system(\"printf Age?\"); write(read());");
    terminal.expect(&["Age?"]);
    assert!(terminal.read_to("\x1b[K").starts_with(&" ".repeat(100)));
}

#[test]
fn a_line_can_be_edited_while_the_output_is_redirected() {
    for redirection in ["> out", "| cat > out"] {
        let folder = Folder::default();
        let mut command = folder.shell("sh", &format!("\"$0\" -e 'pt(inpi())' {redirection}"));
        command.env("TERM", "xterm");
        let mut terminal = Terminal::start(command);
        assert_eq!(terminal.await_reader().press(format!("13{LEFT}2\r")).exit_code(), Some(0));
        assert_eq!(folder.read("out"), "123\n");
    }
}

#[test]
fn a_long_line_arrives_whole() {
    let folder = Folder::default();
    for name in TERMINALS {
        let mut terminal = start(&folder, name, &["-e", "pt(len(inp())); pt(len(inp()))"]);
        let lines = format!("{}\r{}\r", "a".repeat(5000), "語".repeat(2000));
        terminal.await_reader().press(lines).expect(&["5000\r\n", "2000\r\n"]);
    }
}

#[test]
fn a_long_line_that_comes_between_two_reads_arrives_whole() {
    // The program opens a pipe, and so is busy for as long as the test likes.
    let program = r#"read(); write("busy"); fopen("pipe", "r"); write("<" + read() + ">");"#;
    for name in TERMINALS {
        let folder = Folder::default();
        assert!(folder.shell("sh", "mkfifo pipe").status().unwrap().success());
        let mut terminal = start(&folder, name, &["--lang", "decimal", "-e", program]);
        let line = "a".repeat(5000);
        terminal.await_reader().press("1\r").expect(&["busy"]).press(format!("{line}\r"));
        terminal.expect(&[&line[..1000]]);
        let pipe = folder.path().join("pipe");
        std::thread::spawn(|| std::fs::write(pipe, ""));
        assert_eq!(terminal.expect(&["<"]).read_to(">").len(), line.len());
    }
}

#[test]
fn after_a_read_the_terminal_is_put_back_for_a_command_and_at_the_end() {
    let folder = Folder::default();
    for name in TERMINALS {
        let program = r#"read(); system("echo ready; read x"); write("again"); read();"#;
        let mut terminal = start(&folder, name, &["--lang", "decimal", "-e", program]);
        assert!(terminal.await_reader().press("1\r").expect(&["ready"]).collects_lines());
        terminal.press("2\r").expect(&["again"]).await_reader().press("3\r");
        assert_eq!((terminal.exit_code(), terminal.collects_lines()), (Some(0), true));

        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGQUIT] {
            let line = "ulimit -c 0; exec \"$0\" -e 'pt(inpi() * 2); wl 1 tn; end'";
            let mut command = folder.shell("sh", line);
            command.env("TERM", name);
            let mut terminal = Terminal::start(command);
            terminal.await_reader().press("21\r").expect(&["42\r\n"]).send(signal);
            assert_eq!((terminal.fatal_signal(), terminal.collects_lines()), (Some(signal), true));
        }
    }
}

#[test]
fn keys_erase_and_tab_is_text() {
    let folder = Folder::default();
    for name in TERMINALS {
        let mut terminal = start(&folder, name, &["-e", "pt(\"<\" + inp() + \">\")"]);
        terminal.await_reader().press("gone\x15a\tb word\x17c語\x7f\r").expect(&["<a\tb c>"]);
    }
}

#[test]
fn ctrl_d_ends_the_input_even_if_it_is_typed_ahead() {
    let folder = Folder::default();
    for name in TERMINALS {
        let arguments = ["-e", "pt(inpi() * 2); inp()"];
        let mut early = start(&folder, name, &arguments);
        early.press(format!("21\r{CTRL_D}")).expect(&["42\r\n", "end of input"]);
        let mut late = start(&folder, name, &arguments);
        late.press("21\r").expect(&["42\r\n"]).await_reader().press(CTRL_D);
        late.expect(&["end of input"]);
    }
}

#[test]
fn a_password_stays_hidden() {
    let folder = Folder::default();
    let mut terminal = decimal(&folder, "system(\"stty -echo\"); x = read(); write(\"<\" + x);");
    let shown = terminal.await_reader().press("qwqw\r").read_to("<qwqw");
    assert!(!shown.contains(['q', 'w']), "{shown:?}");
}

#[test]
fn a_terminal_in_another_encoding_still_gives_input() {
    let folder = Folder::default();
    let program = ["-e", "pt(\"<\" + inp() + \">\")"];
    let mut named = start(&folder, "xterm", &[&["--encoding", "shift_jis"], &program[..]].concat());
    named.await_reader().press(b"\x8c\xea\r").expect(&["<語>"]);
    let mut guessed = start(&folder, "xterm", &program);
    guessed.await_reader().press(b"\xff").expect(&["type it again"]);
    guessed.press(b"caf\xe9\r").expect(&["<café>"]);
}

#[test]
fn whatever_ends_a_wait_for_a_line_leaves_the_terminal_as_it_was() {
    let folder = Folder::default();
    for name in TERMINALS {
        let mut terminal = start(&folder, name, &["-e", "inp()"]);
        terminal.await_reader().press(CTRL_C).expect(&["interrupted"]);
        assert_eq!(terminal.fatal_signal(), Some(libc::SIGINT));
        assert!(terminal.collects_lines());

        for arguments in [&["-e", "inp()"][..], &[]] {
            let mut terminal = start(&folder, name, arguments);
            let signal = terminal.await_reader().send(libc::SIGTERM).fatal_signal();
            assert_eq!((signal, terminal.collects_lines()), (Some(libc::SIGTERM), true));
        }

        let mut terminal = start(&folder, name, &["--timeout", "0.3", "-e", "inp()"]);
        assert_eq!(terminal.expect(&["time limit"]).exit_code(), Some(1));
        assert!(terminal.collects_lines());
    }
}
