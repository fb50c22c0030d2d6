//! The tests that need Windows. Those that also need a console are in `linux/wine.rs`.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::command::{Folder, Outcome, dvr};

/// Gives a command a home of its own.
pub fn isolate(command: &mut Command, home: &Path) {
    command.env("USERPROFILE", home);
}

fn system(options: &[&str], line: &str) -> Outcome {
    let program = format!("write(1); write(system('{line}'));");
    dvr(&[options, &["--lang", "decimal", "-e", &program]].concat())
}

#[test]
fn a_command_goes_to_cmd_as_it_is_written() {
    system(&[], r#"echo "a  b" %OS%& exit 3"#).prints("1\"a  b\" Windows_NT\r\n3");
}

#[test]
fn the_timeout_kills_what_a_command_has_started() {
    // A survivor would hold the output open, and then add to it.
    let outcome =
        system(&["--timeout", "2"], r#"cmd /c "ping -n 20 127.0.0.1 >nul & echo survived""#);
    assert_eq!(outcome.fails(1, "time limit").stdout, "1");
}

#[test]
fn a_path_may_have_any_letters_and_either_slash() {
    let folder = Folder::default().with("папка/語.dvr", "run(\"lib/é.dvr\")").with(
        "папка/lib/é.dvr",
        "write_file(\"ü.txt\", \"€\\n\"); write_file(\"NUL\", \"x\"); pt(args())",
    );
    folder.run(&["папка\\語.dvr", "名前"]).prints("名前\n");
    assert_eq!(folder.read("ü.txt"), "€\n");
}

#[test]
fn a_command_may_have_any_letters() {
    let folder = Folder::default();
    folder.run(&["--lang", "decimal", "-e", "system('echo x> é語');"]).prints("");
    assert_eq!(folder.read("é語"), "x\r\n");
}

#[test]
fn a_command_of_several_lines_is_refused_and_not_cut_short() {
    assert_eq!(system(&[], r"echo a\necho b").fails(1, "join commands with `&`").stdout, "1");
    system(&[], r"\necho a\n").prints("1a\r\n0");
}

#[test]
fn a_file_with_a_long_path_is_replaced() {
    let path = format!("{0}/{0}/a.txt", "x".repeat(150));
    let folder = Folder::default().with(&path, "old");
    folder.run(&["-e", &format!("write_file(\"{path}\", \"new\")")]).prints("");
    assert_eq!(folder.read(&path), "new");
}

#[test]
fn a_missing_python_is_named() {
    let folder = Folder::default();
    let mut command = folder.command(&["--lang", "decimal", "-e", "python(\"pass\");"]);
    let outcome = Outcome::from(command.env("PATH", folder.path()).output().unwrap());
    outcome.fails(1, "`python` is not installed");
}

#[test]
fn the_formatter_takes_wildcards() {
    let names = ["a.dvr", "B.DVR", "[1]/c.dvr", "d.virth"];
    let folder = names.iter().fold(Folder::default(), |folder, name| folder.with(name, "x=1"));
    folder.run(&["--fmt", "*.dvr", r"[1]\?.dvr"]).prints("");
    assert_eq!(names.map(|name| folder.read(name)), ["x = 1", "x = 1", "x = 1", "x=1"]);
    folder.run(&["--fmt", "e*.dvr"]).fails(2, "cannot read `e*.dvr`");
}

#[test]
fn the_language_server_finds_a_definition_in_another_file() {
    let folder = Folder::default().with("é lib.dvr", "\r\nfn twice(x) -> x * 2");
    // As VS Code spells it.
    let path = folder.path().to_str().unwrap().replace('\\', "/").replace(':', "%3A");
    let uri = format!("file:///{}/a.dvr", path.replace(' ', "%20"));
    let text = "run(\"é lib.dvr\")\r\ntwice(1)";
    let document = json!({ "uri": uri, "languageId": "dvr", "version": 1, "text": text });
    let place = json!({ "textDocument": document, "position": { "line": 1, "character": 1 } });
    let messages = [
        json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
        json!({ "method": "initialized" }),
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        json!({ "id": 2, "method": "textDocument/definition", "params": place }),
        json!({ "id": 3, "method": "shutdown" }),
        json!({ "method": "exit" }),
    ];
    let framed = |body: String| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let outcome = folder.feed(&["--lsp"], messages.map(|it| framed(it.to_string())).concat());
    let bodies = outcome.stdout.split("Content-Length").filter_map(|it| it.split_once("\r\n\r\n"));
    let mut answers = bodies.map(|(_, body)| serde_json::from_str::<Value>(body).unwrap());
    let found = answers.find(|answer| answer["id"] == 2).unwrap()["result"].take();
    assert_eq!(found["range"]["start"], json!({ "line": 1, "character": 3 }));
    let (start, end) = (&uri[.."file:///C%3A/".len()], "/%C3%A9%20lib.dvr");
    assert!(found["uri"].as_str().is_some_and(|it| it.starts_with(start) && it.ends_with(end)));
}
