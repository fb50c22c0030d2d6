//! The prompt at a terminal, and what else differs there.

use super::terminal::{CTRL_C, CTRL_D, LEFT, Terminal, UP};
use crate::command::Folder;

const PROMPT: &str = "dvr> ";

fn start(folder: &Folder, arguments: &[&str], no_color: &str) -> Terminal {
    let mut command = folder.command(arguments);
    command.env("TERM", "xterm").env("NO_COLOR", no_color);
    Terminal::start(command)
}

fn plain_prompt(folder: &Folder) -> Terminal {
    let mut terminal = start(folder, &[], "1");
    terminal.expect(&["Ctrl-D leaves", PROMPT]);
    terminal
}

#[test]
fn it_shows_values_edits_lines_and_leaves_on_ctrl_d() {
    let folder = Folder::default();
    let mut terminal = plain_prompt(&folder);
    terminal.press("[6 * 7, \"a\"]\r").expect(&["[42, \"a\"]\r\n", PROMPT]);
    terminal.press(format!("2^0{LEFT}1\r")).expect(&["1024\r\n", PROMPT]);
    assert_eq!(terminal.press(CTRL_D).exit_code(), Some(0));
}

#[test]
fn an_open_block_or_bracket_asks_for_more() {
    let folder = Folder::default();
    let mut terminal = plain_prompt(&folder);
    terminal.press("fn f(x)\r").expect(&["... "]).press("ret x * 11\r").expect(&["\n", "... "]);
    terminal.press("end\r").expect(&[PROMPT]).press("f(\r").expect(&["... "]);
    terminal.press("9)\r").expect(&["99\r\n"]);
}

#[test]
fn lines_typed_ahead_are_kept() {
    let folder = Folder::default();
    plain_prompt(&folder).press("a = 11\rb = 12\ra * b\r").expect(&["132\r\n"]);
}

#[test]
fn entries_and_input_that_come_at_once_keep_their_order() {
    let folder = Folder::default();
    plain_prompt(&folder).press("n = inpi()\r21\rn * 2\r").expect(&["42\r\n"]);
    let mut terminal = start(&folder, &["--lang", "virth"], "1");
    terminal.expect(&["virth> "]).press("n = input()\r21\rprint n * 2\r").expect(&["42\r\n"]);
}

#[test]
fn input_stays_out_of_the_history() {
    let folder = Folder::default();
    plain_prompt(&folder).press("n = inpi()\r21\rn * 2\r").expect(&["42\r\n", PROMPT]);
    assert_eq!(folder.read(".dvr_history"), "#V2\nn = inpi()\nn * 2\n");
}

#[test]
fn it_works_at_a_terminal_that_cannot_move_its_cursor() {
    for name in ["dumb", "emacs", "cons25"] {
        let folder = Folder::default();
        let mut command = folder.command(&[]);
        command.env("TERM", name).env("NO_COLOR", "1");
        let mut terminal = Terminal::start(command);
        terminal.expect(&[PROMPT]).press("1 + 1\r");
        assert_eq!(terminal.read_to(PROMPT), "1 + 1\r\n2\r\n");
        terminal.press("n = inpi()\r21\rn * 2\r").expect(&["42\r\n", PROMPT]);
        terminal.press("pt(n * 3); wl 1 tn; end\r").expect(&["63\r\n"]);
        terminal.press(CTRL_C).expect(&["interrupted", PROMPT]);
        terminal.press("wl 1 tn\r").expect(&["... "]).press(CTRL_C).expect(&[PROMPT]);
        terminal.press("n * 4\r").expect(&["84\r\n", PROMPT]);
        assert_eq!(terminal.press(CTRL_D).exit_code(), Some(0));
    }
}

#[test]
fn the_time_limit_ends_an_entry_that_waits_for_input() {
    let folder = Folder::default();
    let mut terminal = start(&folder, &["--timeout", "1"], "1");
    terminal.expect(&[PROMPT]).press("inp()\r").expect(&["time limit", PROMPT]);
    terminal.press("wl 1 tn; end\r").expect(&["time limit", PROMPT]);
    assert_eq!(terminal.press(CTRL_D).exit_code(), Some(0));
}

#[test]
fn the_state_survives_errors_and_ctrl_c() {
    let folder = Folder::default();
    let mut terminal = plain_prompt(&folder);
    terminal.press("a = 21; 1 / 0\r").expect(&["division by zero", PROMPT]);
    for busy in ["wl 1 tn; end", "inp()"] {
        terminal.press(format!("pt(a * 3); {busy}\r")).expect(&["63\r\n"]);
        terminal.press(CTRL_C).expect(&["interrupted", PROMPT]);
    }
    terminal.press("wl 1 tn\r").expect(&["... "]).press(CTRL_C).expect(&[PROMPT]);
    terminal.press("a * 2\r").expect(&["42\r\n"]);
}

#[test]
fn tab_completes_globals_and_builtins() {
    let folder = Folder::default();
    let mut terminal = plain_prompt(&folder);
    terminal.press("population = 144\r").expect(&["\n", PROMPT]);
    terminal.press("sq\t(popu\t)\r").expect(&["12.0\r\n"]);
}

#[test]
fn an_opened_call_shows_its_signature() {
    let folder = Folder::default();
    let mut terminal = plain_prompt(&folder);
    terminal.press("hypot").expect(&["hypot"]).press("(").expect(&["hypot(x, y): the distance"]);
    terminal.press("3, 4)\r").expect(&["5.0\r\n"]);
}

#[test]
fn the_history_outlasts_the_process() {
    let folder = Folder::default();
    plain_prompt(&folder).press("111 * 3\r").expect(&["333\r\n", PROMPT]).press(CTRL_D).exit_code();
    plain_prompt(&folder).press(UP).press("\r").expect(&["333\r\n"]);
}

#[test]
fn a_history_file_of_either_format_is_kept_whole() {
    for header in ["", "#V2\n"] {
        let folder = Folder::default().with(".dvr_history", format!("{header}111 * 3\n111 * 4\n"));
        plain_prompt(&folder).press(format!("{UP}{UP}\r")).expect(&["333\r\n", PROMPT]);
        assert_eq!(folder.read(".dvr_history"), "#V2\n111 * 3\n111 * 4\n111 * 3\n");
    }
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let folder = Folder::default();
    for (no_color, has_colour) in [("", true), ("1", false)] {
        let mut terminal = start(&folder, &[], no_color);
        let typed = terminal.expect(&[PROMPT]).press("if 1 tn 1 / 0\r").read_to("\n");
        assert_eq!(typed.contains("\x1b[1;35mif"), has_colour, "{typed:?}");
        assert_eq!(terminal.read_to("division by zero").contains("\x1b[1m"), has_colour);
    }
}

#[test]
fn a_terminal_gets_each_line_at_once() {
    let folder = Folder::default();
    let mut terminal = start(&folder, &["-e", "pt(42); wl 1 tn; end"], "1");
    assert_eq!(terminal.expect(&["42\r\n"]).press(CTRL_C).fatal_signal(), Some(libc::SIGINT));
}

#[test]
fn an_unfinished_line_of_output_is_not_overwritten() {
    let folder = Folder::default();
    let mut terminal = start(&folder, &["--lang", "decimal"], "1");
    terminal.expect(&["decimal> "]).press("write(6 * 7);\r").expect(&["42\r\n", "decimal> "]);
}

#[test]
fn a_terminal_gets_dots_in_colour() {
    let folder = Folder::default();
    let mut command = folder.command(&["-e", "plot([1, 3, 2]); pt(\"drawn\")"]);
    command.env("TERM", "xterm").env_remove("NO_COLOR");
    let shown = Terminal::start(command).read_to("drawn");
    assert!(shown.contains("\x1b[38;") && shown.contains(|dots| ('⠁'..='⣿').contains(&dots)));
}
