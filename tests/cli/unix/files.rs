//! Links, devices, a limit on a file's size, and names that Windows does not allow.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::command::{Folder, Outcome, dvr};
use crate::messages::{CONTROLS, assert_shown_as_text};

#[test]
fn an_endless_file_passes_the_memory_limit() {
    dvr(&["--max-memory", "16", "-e", "read_file(\"/dev/zero\")"]).fails(1, "limit");
}

#[test]
fn a_write_keeps_links_and_permissions() {
    let folder = Folder::default().with("data", "old");
    let data = folder.path().join("data");
    fs::set_permissions(&data, Permissions::from_mode(0o640)).unwrap();
    symlink("data", folder.path().join("link")).unwrap();
    folder.run(&["-e", "write_file(\"link\", \"new\")"]).prints("");
    assert_eq!(folder.read("data"), "new");
    assert_eq!(data.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_write_that_fails_leaves_the_old_file_whole() {
    let folder = Folder::default().with("data", "old");
    let line = r#"ulimit -f 1; "$0" -e 'write_file("data", "x" * 10^5)'"#;
    Outcome::from(folder.shell("sh", line).output().unwrap()).fails(1, "cannot write `data`");
    assert_eq!(folder.read("data"), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_write_that_fails_leaves_an_untidy_file_whole() {
    let untidy = "x=1\n".repeat(2000);
    let folder = Folder::default().with("a.dvr", &untidy);
    let output = folder.shell("sh", "ulimit -f 1; exec \"$0\" --fmt a.dvr").output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    assert_eq!(folder.read("a.dvr"), untidy);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn control_characters_in_a_file_name_are_shown_as_text() {
    let name = format!("a{}.dvr", CONTROLS.0);
    let import = format!("run(\"{name}\")");
    let contents: [&[u8]; _] =
        [b"fn f() -> 1 / 0\nf()", b"pt(1 +)", b"pt(\"caf\xe9\")", b"\0", import.as_bytes()];
    for content in contents {
        let folder = Folder::default().with(&name, content);
        assert_shown_as_text(&folder.run(&[&name]).stderr);
        assert_shown_as_text(&folder.run(&["-e", &import]).stderr);
    }
    assert_shown_as_text(&dvr(&[&name]).stderr);
    let folder = Folder::default().with(&name, "fr i = 1 to 500 tn x = i");
    assert_shown_as_text(&folder.run(&["--jit-report", &name]).stderr);
    let folder = Folder::default().with("a\nb", "fn f() -> 1 / 0\nf()");
    assert_eq!(folder.run(&["a\nb"]).stderr.matches("a␊b:").count(), 2);
}
