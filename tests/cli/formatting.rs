//! `--fmt`.

use std::fs;

use encoding_rs::SHIFT_JIS;

use crate::command::{Folder, dvr};

#[track_caller]
fn assert_formats(language: &str, untidy: &str, tidy: &str) {
    for text in [untidy, tidy] {
        Folder::default().feed(&["--fmt", "--lang", language, "-"], text).prints(tidy);
    }
}

#[test]
fn dvr_gets_its_blocks_indented_and_its_operators_spaced() {
    let untidy = r#"#!/usr/bin/env dvr
fn f( a,b ) # adds
  fr x in(a)tn
if x>-1 tn
 # a  comment
      if b tn pt( "a  b" )el b=-x ^ 2
ef x==a . 0 .1-1 tn;b+=1
   el
ret [ 1,
 - 2 ,[3]
   ]
end
end      # lined up

ret sort(a,fn(p)
ret p .b*-1
end)
end
"#;
    let tidy = r#"#!/usr/bin/env dvr
fn f(a, b)  # adds
    fr x in (a) tn
        if x > -1 tn
            # a  comment
            if b tn pt("a  b") el b = -x^2
        ef x == a.0.1 - 1 tn; b += 1
        el
            ret [1,
                -2, [3]
            ]
        end
    end      # lined up

    ret sort(a, fn (p)
        ret p.b * -1
    end)
end
"#;
    assert_formats("dvr", untidy, tidy);
}

#[test]
fn virth_gets_two_spaces_for_a_level() {
    let untidy = "function f (a)\nif a>1 and\nnot a==3\nprint(a)\nelse  x=a [0]-  1,y=-1\nendif\n\
        #= two\n   lines =#\ndo\na=input( )\nuntil a\nend";
    let tidy = "function f(a)\n  if a > 1 and\n      not a == 3\n    print(a)\n  else x = a[0] - 1, y = -1\n  \
        endif\n  #= two\n   lines =#\n  do\n    a = input()\n  until a\nend";
    assert_formats("virth", untidy, tidy);
}

#[test]
fn a_file_keeps_its_encoding_its_marks_and_its_line_ends() {
    let encoders: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}\x1a").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| SHIFT_JIS.encode(text).0.into(),
    ];
    for encode in encoders {
        let folder =
            Folder::default().with("a.dvr", encode("x=1\r\ns=\"こんにちは\r\n  世界\"\n y=2\rz=3"));
        assert_eq!(folder.run(&["--fmt", "a.dvr"]).code, Some(0));
        let tidy = encode("x = 1\r\ns = \"こんにちは\r\n  世界\"\ny = 2\rz = 3");
        assert_eq!(fs::read(folder.path().join("a.dvr")).unwrap(), tidy);
    }
}

#[test]
fn check_changes_nothing_before_or_after_the_files() {
    let folder = Folder::default().with("a.dvr", "x=1\n").with("b.virth", "x = 1\n");
    folder.run(&["--fmt", "--check", "b.virth", "a.dvr"]).fails(1, "a.dvr would change");
    folder.run(&["--fmt", "b.virth", "a.dvr", "--check"]).fails(1, "a.dvr would change");
    folder.run(&["--check", "--fmt", "b.virth"]).prints("");
    assert_eq!(folder.feed(&["--fmt", "-", "--check"], "x=1").fails(1, "would change").stdout, "");
    assert_eq!(folder.read("a.dvr"), "x=1\n");
}

#[test]
fn a_file_that_cannot_be_formatted_is_left_whole_and_the_rest_are_done() {
    let folder =
        Folder::default().with("bad.dvr", "x=(1\n").with("good.dvr", "x=1\n").with("c.ds", "x=1;");
    folder.run(&["--fmt", "bad.dvr", "good.dvr"]).fails(1, "expected `)`");
    folder.run(&["--fmt", "c.ds"]).fails(2, "knows DVR and Virth, not Decimal script");
    assert_eq!(
        ["bad.dvr", "good.dvr", "c.ds"].map(|it| folder.read(it)),
        ["x=(1\n", "x = 1\n", "x=1;"]
    );
    folder.run(&["--fmt", "none.dvr"]).fails(2, "cannot read `none.dvr`");
    folder.with("a.md", "well-known").run(&["--fmt", "a.md"]).fails(2, "`--lang` names one");
    dvr(&["--fmt"]).fails(2, "needs a FILE");
}
