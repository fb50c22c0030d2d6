//! Files as people save them run as the clean file does.

use encoding_rs::{Encoding, GBK, SHIFT_JIS, WINDOWS_1252};

use crate::command::{Folder, dvr};

/// For each language: a file's name, its text, and what it prints.
const PROGRAMS: [(&str, &str, &str); 5] = [
    ("a.txt", "a = \"é\" # note\npt(a)\n", "é\n"),
    ("a.virth", "a = \"é\" # note\nprint a\n", "é\n"),
    ("a.mylang", "(def a \"é\") ; note\na\n", "\"é\"\n"),
    ("a.lcd", "w1n7\nnoté\n", "7"),
    ("a.ds", "a = \"é\"; # note\nwrite(a);\n", "é"),
];

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn legacy(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    let (bytes, _, is_lossy) = encoding.encode(text);
    assert!(!is_lossy, "{text}");
    bytes.into_owned()
}

#[test]
fn line_ends_marks_and_unicode_forms_change_nothing() {
    for (name, text, output) in PROGRAMS {
        let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
        for content in [
            crlf.clone().into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \t\n").into_bytes(),
            text.trim_end().into(),
            format!("{crlf}\x1a").into_bytes(),
            format!("#!/usr/bin/env dvr\n{text}").into_bytes(),
            format!("\u{feff}#!/usr/bin/env dvr\r\n{crlf}").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&crlf, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            marked.into_bytes(),
        ] {
            Folder::default().with(name, content).run(&[name]).prints(output);
        }
    }
}

#[test]
fn a_legacy_encoding_is_guessed_and_named() {
    let samples: [(_, &[&str]); 3] = [
        (
            WINDOWS_1252,
            &["café", "Größe", "año", "£5", "20°", "€ 3", "naïve", "½", "São João", "a–b", "é"],
        ),
        (SHIFT_JIS, &["こんにちは", "身長", "合計", "素数です", "表示", "結果", "答え"]),
        (GBK, &["你好", "结果", "你好，世界", "总和", "质数", "计算完成", "身高"]),
    ];
    let mut misread = Vec::new();
    for (encoding, words) in samples {
        for word in words {
            let content = legacy(&format!("pt(\"{word}\")\n"), encoding);
            let outcome = Folder::default().with("a.txt", content).run(&["a.txt"]);
            let is_named = outcome.stderr.starts_with("note: a.txt")
                && outcome.stderr.contains(encoding.name());
            if outcome.stdout != format!("{word}\n") || !is_named {
                misread.push((word, outcome));
            }
        }
    }
    assert!(misread.is_empty(), "{misread:#?}");
}

#[test]
fn wide_spaces_survive_a_legacy_encoding() {
    for (encoding, space) in [(WINDOWS_1252, '\u{a0}'), (SHIFT_JIS, '\u{3000}'), (GBK, '\u{3000}')]
    {
        let content = legacy(&format!("a{space}={space}1\n{space}{space}pt(a)"), encoding);
        assert_eq!(Folder::default().with("a.txt", content).run(&["a.txt"]).stdout, "1\n");
    }
}

#[test]
fn the_encoding_option_overrides_the_guess() {
    let folder = Folder::default().with("a.txt", b"pt(\"caf\xe9\")\n");
    folder.run(&["--encoding", "windows-1251", "a.txt"]).prints("cafй\n");
    folder.run(&["--encoding", "utf-8", "a.txt"]).fails(2, "line 1 is not valid UTF-8");
}

#[test]
fn imports_data_and_input_are_decoded_too() {
    let folder = Folder::default()
        .with("lib.txt", utf16("\u{feff}a = \"é\"\r\n", u16::to_le_bytes))
        .with("data.txt", legacy("café\r\n", WINDOWS_1252));
    folder.run(&["-e", "run(\"lib.txt\"); pt(a)"]).prints("é\n");
    let outcome =
        folder.run(&["--lang", "decimal", "-e", "write(fread(fopen(\"data.txt\", \"r\")));"]);
    assert!(outcome.stdout == "café\n" && outcome.stderr.contains("data.txt"), "{outcome:#?}");
    folder.feed(&["-e", "pt(inpi() + len(inp()))"], "\u{feff}40\r\nab\r\n").prints("42\n");
}

#[test]
fn a_path_may_hold_spaces_and_accents() {
    Folder::default()
        .with("mes données/é t.TXT", "pt(1)")
        .run(&["mes données/é t.TXT"])
        .prints("1\n");
}

#[test]
fn a_shebang_keeps_the_line_numbers() {
    let outcome = Folder::default().with("a", "#!/bin/dvr\n1 / 0").run(&["a"]);
    assert!(outcome.stderr.contains("a:2:"), "{outcome:#?}");
}

#[test]
fn what_is_not_a_program_gets_one_line() {
    let folder =
        Folder::default().with("a.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").with("sub/b", "");
    for (name, message) in [("a.png", "binary file"), ("sub", "folder"), ("gone", "no such file")] {
        assert_eq!(folder.run(&[name]).fails(2, message).stderr.lines().count(), 1);
        folder.run(&["-e", &format!("run(\"{name}\")")]).fails(1, message);
    }
    dvr(&["-"]).prints("");
}
