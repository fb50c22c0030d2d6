//! Files as people save them run as the clean file does.

use encoding_rs::{EUC_JP, Encoding, GBK, ISO_2022_JP, SHIFT_JIS, WINDOWS_1252};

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

/// A page that prints a word, after some markup.
fn page(markup: &str, word: &str) -> String {
    format!("{markup}<script type=\"text/virth\">print \"{word}\"</script>")
}

#[test]
fn a_page_is_read_in_the_encoding_that_it_declares() {
    let late = format!("<!--{}--><meta charset=euc-jp>", " ".repeat(5000));
    for markup in [
        "<meta charset=\"EUC-JP\">",
        "<META CHARSET=' x-euc-jp '/>",
        "<meta http-equiv=\"Content-Type\" content=\"text/html; charset=euc-jp\">",
        "<meta content=\"text/html;CHARSET = 'euc-jp';\" http-equiv=content-type>",
        "<?xml version=\"1.0\" encoding=\"EUC-JP\"?>",
        "<?xml version='1.0' encoding='gbk'?><meta charset=euc-jp><meta charset=gbk>",
        "<!-- <meta charset=gbk> --><meta charset=unknown><meta charset=euc-jp>",
        "<title>身長</title><meta name=about content=\"charset=gbk\"><meta charset=euc-jp>",
        &late,
    ] {
        let folder = Folder::default().with("a.html", legacy(&page(markup, "合計"), EUC_JP));
        folder.run(&["a.html"]).prints("合計\n");
        let translated = folder.run(&["--emit", "js", "a.html"]).stdout;
        assert!(translated.starts_with('\u{feff}') && translated.contains("合計"), "{markup}");
    }
    for (label, encoding, word) in [
        ("iso-2022-jp", ISO_2022_JP, "合計"),
        ("shift_jis", SHIFT_JIS, "表"),
        ("x-user-defined", WINDOWS_1252, "é"),
        ("utf-16", encoding_rs::UTF_8, "é"),
    ] {
        let content = legacy(&page(&format!("<meta charset={label}>"), word), encoding);
        Folder::default().with("a.HTM", content).run(&["a.HTM"]).prints(&format!("{word}\n"));
    }
}

#[test]
fn a_mark_and_the_option_outrank_what_a_page_declares() {
    let text = page("<meta charset=windows-1251>", "é");
    let folder = Folder::default()
        .with("marked.html", format!("\u{feff}{text}"))
        .with("wide.html", utf16(&format!("\u{feff}{text}"), u16::to_le_bytes))
        .with("a.html", legacy(&text, WINDOWS_1252));
    folder.run(&["marked.html"]).prints("é\n");
    folder.run(&["wide.html"]).prints("é\n");
    folder.run(&["--encoding", "latin1", "a.html"]).prints("é\n");
    folder.run(&["a.html"]).prints("й\n");
}

#[test]
fn a_doubtful_declaration_gets_a_note() {
    for (label, encoding, word, note) in [
        ("euc-jp", encoding_rs::UTF_8, "合計", "is not the EUC-JP that it declares"),
        ("utf-8", SHIFT_JIS, "合計", "so it was read as Shift_JIS"),
        ("euc-jp", EUC_JP, "年", "may be UTF-8, but was read as the EUC-JP"),
    ] {
        let content = legacy(&page(&format!("<meta charset={label}>"), word), encoding);
        let outcome = Folder::default().with("a.html", content).run(&["a.html"]);
        assert_eq!(outcome.fails(0, note).stdout, format!("{word}\n"));
    }
}

#[test]
fn a_stray_byte_does_not_garble_a_page_in_utf8() {
    let text = page("<meta charset=utf-8>", "Zoé à Noël");
    let content = [text.as_bytes(), b"\n<p>\x92</p>"].concat();
    let outcome = Folder::default().with("a.html", content).run(&["a.html"]);
    assert_eq!(outcome.fails(0, "bytes in line 2 that are not the UTF-8").stdout, "Zoé à Noël\n");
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
