//! Tests `--emit js`: every Virth script, limits aside, must do under Node.js what it expects of dvr.
//!
//! Without `node` those tests are skipped, unless `CI` is `true`: then they fail.

#[expect(dead_code, reason = "some directives concern dvr alone")]
mod support;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output};

use libtest_mimic::{Arguments, Failed, Trial};
use support::directives::Directives;
use support::files_under;

type Test = fn() -> Result<(), Failed>;

fn main() -> ExitCode {
    let has_node = Command::new("node").arg("--version").output().is_ok();
    let skips = !has_node && std::env::var("CI").as_deref() != Ok("true");
    if skips {
        eprintln!("skipped the tests whose names start with `node::`: `node` is not installed");
    }
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scripts/virth");
    let mut trials = Vec::new();
    for path in files_under(&folder) {
        let name = path.strip_prefix(&folder).unwrap().display().to_string();
        if !name.starts_with("limits") {
            trials.push(Trial::test(format!("node::{name}"), move || script_agrees(&path)));
        }
    }
    let tests: [(&str, Test); _] = [
        ("node::runs_as_a_module", runs_as_a_module),
        ("node::arithmetic_has_the_same_digits", arithmetic_has_the_same_digits),
        ("node::math_differs_in_the_last_bit_at_most", math_differs_in_the_last_bit_at_most),
        ("node::endless_recursion_is_an_error", endless_recursion_is_an_error),
        ("node::other_digits_are_blamed_alike", other_digits_are_blamed_alike),
        ("keeps_the_shape_of_the_program", keeps_the_shape_of_the_program),
        ("leaves_out_unused_support", leaves_out_unused_support),
        ("is_a_usage_error_for_other_languages", is_a_usage_error_for_other_languages),
        ("page_keeps_all_but_virths_scripts", page_keeps_all_but_virths_scripts),
        ("page_declares_its_new_encoding", page_declares_its_new_encoding),
        ("page_keeps_blocks_that_do_not_run", page_keeps_blocks_that_do_not_run),
    ];
    trials.extend(tests.map(|(name, test)| Trial::test(name, test)));
    let skip_if_needed = |trial: Trial| {
        let needs_node = trial.name().starts_with("node::");
        trial.with_ignored_flag(skips && needs_node)
    };
    let trials = trials.into_iter().map(skip_if_needed).collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// A file in a folder of its own, which lasts as long as this does.
struct Scratch {
    path: PathBuf,
    _folder: tempfile::TempDir,
}

fn scratch(name: &str, content: &str) -> Scratch {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, content).unwrap();
    Scratch { path, _folder: folder }
}

fn dvr(flags: &[&str], name: &str, source: &str) -> Output {
    let file = scratch(name, source);
    Command::new(support::binary()).args(flags).arg(&file.path).output().unwrap()
}

fn translate(name: &str, source: &str) -> String {
    let output = dvr(&["--emit", "js"], name, source);
    assert!(output.status.success(), "{}", text(&output.stderr));
    text(&output.stdout)
}

fn node(name: &str, script: &str, input: &str) -> Result<Output, Failed> {
    let (script, input) = (scratch(name, script), scratch("input", input));
    let output = Command::new("node").arg(&script.path).stdin(File::open(&input.path)?).output();
    output.map_err(|error| format!("cannot run `node`: {error}").into())
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn script_agrees(path: &Path) -> Result<(), Failed> {
    let (name, source) = (path.file_name().unwrap().to_str().unwrap(), fs::read_to_string(path)?);
    let expected = Directives::parse(&source)?;
    let mut output = dvr(&["--emit", "js"], name, &source);
    if output.status.success() {
        let mut script = text(&output.stdout);
        if let Some((_, last_block)) = script.rsplit_once("<script data-virth-block>") {
            script = last_block.split_once("</script>").unwrap().0.to_owned();
        }
        output = node("program.js", &script, &expected.input)?;
    } else {
        assert!(!dvr(&["--check"], name, &source).status.success(), "only a syntax error stops it");
    }
    let stderr = text(&output.stderr);
    assert_eq!(text(&output.stdout), expected.output, "{stderr}");
    assert_eq!(output.status.code(), Some(expected.exit_code()), "{stderr}");
    assert_eq!(stderr.starts_with("error"), expected.error.is_some(), "{stderr}");
    Ok(())
}

fn runs_as_a_module() -> Result<(), Failed> {
    let script = translate("a.virth", "function twice(x) return x + x end print twice(input())");
    assert_eq!(text(&node("program.mjs", &script, "21\r\n")?.stdout), "42\n");
    Ok(())
}

/// What a program prints when it runs, and when its translation does.
fn both_outputs(source: &str) -> Result<[String; 2], Failed> {
    let translated = node("program.js", &translate("a.virth", source), "")?;
    Ok([text(&dvr(&[], "a.virth", source).stdout), text(&translated.stdout)])
}

fn arithmetic_has_the_same_digits() -> Result<(), Failed> {
    let [ours, theirs] = both_outputs(
        "edges = [0, -0, 1, -1, 2, -7, 0.1, -2.5, 1 / 3, 4294967296, 9007199254740991, 1 / 0, 0 / 0]
        for i = 0 to 12 edges[13 + i] = edges[i] * -9007199254740991 next
        for i = 0 to 25 for j = 0 to 25
            a = edges[i], b = edges[j]
            print a + b, a - b, a * b, a / b, a // b, a % b, 1 / (a % b), 1 / (a // b), a < b, a == b
            print min(a, b), 1 / max(a, b), 1 / floor(a / b), 1 / ceil(a / b), sqrt(abs(a * b))
        next next",
    )?;
    assert_eq!((ours.lines().count(), theirs.lines().count()), (2 * 26 * 26, 2 * 26 * 26));
    assert_eq!(ours.lines().zip(theirs.lines()).find(|(ours, theirs)| ours != theirs), None);
    Ok(())
}

/// JavaScript leaves the last bit of these functions to each engine.
fn math_differs_in_the_last_bit_at_most() -> Result<(), Failed> {
    let source = "for x = 0.01 to 20 step 0.01 print sin(x), cos(x), tan(x), exp(x), log(x) next";
    let [ours, theirs] = both_outputs(source)?.map(|output| {
        output.split_whitespace().map(|it| it.parse::<f64>().unwrap().to_bits()).collect::<Vec<_>>()
    });
    assert!(ours.len() > 9000 && ours.len() == theirs.len());
    assert_eq!(ours.iter().zip(theirs).find(|(ours, theirs)| ours.abs_diff(*theirs) > 1), None);
    Ok(())
}

fn endless_recursion_is_an_error() -> Result<(), Failed> {
    let script = translate("a.virth", "function f(n) return 1 + f(n) end print 1 print f(0)");
    let output = node("program.js", &script, "")?;
    assert_eq!((text(&output.stdout).as_str(), output.status.code()), ("1\n", Some(1)));
    Ok(())
}

fn other_digits_are_blamed_alike() -> Result<(), Failed> {
    let uses = ["y = 2 * x", "y = -x", "y = 1 < x", "y = sqrt(x)", "y = max(1, x)", "a[x] = 1"];
    let loops = ["for i = 1 to x next", "for i = 1 to 2 step x next", "y = \"ab\"[x]"];
    let words =
        [("ー１。５", true), ("1．5", true), ("٤٢", true), ("１２月", false), ("12", false)];
    let of_digits = uses.iter().chain(&loops).map(|&code| (code, "１２", true));
    for (code, word, is_blamed) in of_digits.chain(words.map(|(word, is)| (uses[0], word, is))) {
        let source = format!("x = \"{word}\" {code}");
        let outputs =
            [dvr(&[], "a.virth", &source), node("a.js", &translate("a.virth", &source), "")?];
        let [ours, theirs] = outputs.map(|output| {
            assert_eq!(output.status.code(), Some(1), "{source}");
            Some(text(&output.stderr).split_once("help: ")?.1.trim().to_owned())
        });
        assert_eq!(ours.as_ref().is_some_and(|it| it.contains("not ASCII")), is_blamed, "{source}");
        assert_eq!(ours, theirs, "{source}");
    }
    Ok(())
}

fn keeps_the_shape_of_the_program() -> Result<(), Failed> {
    let source = "\
# Halves until little is left.
function halvings(n)
  if n < 2 return 0 endif
  return 1 + halvings(n // 2) # one more
end

for size = 1 to 3
  print halvings(size * 10) * input()
next
";
    let expected = "
  function main() {
    let size;
    // Halves until little is left.
    function halvings(n) {
      if (n < 2) {
        return 0;
      }
      return 1 + halvings(Math.floor(n / 2)); // one more
    }

    for (size = 1; size <= 3; size += 1) {
      print(times(halvings(size * 10), input()));
    }
  }
";
    let script = translate("a.virth", source);
    assert!(script.contains(expected), "{script}");
    Ok(())
}

fn leaves_out_unused_support() -> Result<(), Failed> {
    let script = translate("a.virth", "print 1 + 2");
    assert!(script.contains("function print("));
    for unused in ["plus", "elementOf", "invoke", "Worker", "@param", "export"] {
        assert!(!script.contains(unused), "{unused}");
    }
    Ok(())
}

fn is_a_usage_error_for_other_languages() -> Result<(), Failed> {
    let output = dvr(&["--emit", "js"], "a.dvr", "pt(1)");
    assert_eq!((output.stdout.len(), output.status.code()), (0, Some(2)));
    Ok(())
}

fn page_keeps_all_but_virths_scripts() -> Result<(), Failed> {
    let page = r#"<head><script type="module" src="https://example.org/Virth/web.js"></script>
<script src="lib/web.js"></script></head>
<script type="text/virth">x = "</script><b><!--"</script><p>between</p>
<script type="text/virth">print x #= <i> =#</script><p>after</p>"#;
    let translated = translate("page.HTML", page);
    let (before, rest) = translated.split_once("// Translated").unwrap();
    let (script, after) = rest.split_once("</script>").unwrap();
    let expected = r#"<head>
<script src="lib/web.js"></script></head>
<script data-virth-block></script><p>between</p>
<script data-virth-block>
"#;
    assert_eq!((before, after), (expected, "<p>after</p>"));
    assert!(["<b>", "<i>", "<!--"].iter().all(|markup| !script.contains(markup)), "{script}");
    Ok(())
}

fn page_declares_its_new_encoding() -> Result<(), Failed> {
    let has_mark = |charset: &str| {
        let page =
            format!(r#"<meta charset={charset}><script type="text/virth">print "語"</script>"#);
        translate("page.html", &page).starts_with('\u{feff}')
    };
    assert_eq!((has_mark("Shift_JIS"), has_mark("UTF-8")), (true, false));
    Ok(())
}

fn page_keeps_blocks_that_do_not_run() -> Result<(), Failed> {
    let block = r#"<script type="text/virth">print 1</script>"#;
    let idle = format!("<template>{block}</template><noframes>{block}</noframes>");
    let translated = translate("page.html", &format!("{block}{idle}"));
    assert!(translated.starts_with("<script data-virth-block>\n// Translated"), "{translated}");
    assert!(translated.ends_with(&idle), "{translated}");
    Ok(())
}
