//! Tests in headless Chromium: the playground's page, and a page that `--emit js` translates.
//!
//! Without Chromium they are skipped, unless `CI` is `true`: then they fail.

#[path = "../support/binary.rs"]
mod binary;
mod chromium;
mod page;
#[path = "../support/playground.rs"]
mod playground;

use std::fs;
use std::process::{Command, ExitCode};
use std::sync::{Arc, Mutex, PoisonError};

use chromium::Browser;
use libtest_mimic::{Arguments, Trial};
use serde_json::json;

type Test = (&'static str, fn(&mut Browser));

fn main() -> ExitCode {
    let program = chromium::find();
    let skips = program.is_none() && std::env::var("CI").as_deref() != Ok("true");
    if skips {
        eprintln!("skipped the tests whose names start with `chromium::`: it is not installed");
    }
    // The tests take turns with one browser, which is slow to start. One that fails discards it.
    let idle = Arc::new(Mutex::new(None));
    let trial = |&(name, test): &Test| {
        let (program, idle) = (program.clone(), Arc::clone(&idle));
        let run = move || {
            let program = program.ok_or("`chromium` is not installed")?;
            let mut idle = idle.lock().unwrap_or_else(PoisonError::into_inner);
            let mut browser = idle.take().unwrap_or_else(|| Browser::launch(&program));
            test(&mut browser);
            assert_eq!(browser.complaints, [""; 0]);
            *idle = Some(browser);
            Ok(())
        };
        Trial::test(format!("chromium::{name}"), run).with_ignored_flag(skips)
    };
    let translation: Test = ("a_translated_page_shows_its_output", translated_page);
    let trials = page::TESTS.iter().chain([&translation]).map(trial).collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn translated_page(browser: &mut Browser) {
    let page = r#"<!doctype html><meta charset="utf-8"><script src="web.js"></script>
<p>before</p>
<script type="text/virth">
  function twice(x) return x + x end
  print twice(21), "</script>", "<b>語</b>"
</script>
<p>between</p>
<script type="text/virth">print twice("ab")</script>
<p>after</p>"#;
    let folder = tempfile::tempdir().unwrap();
    let [source, translated] = ["source.html", "page.html"].map(|it| folder.path().join(it));
    fs::write(&source, page).unwrap();
    let mut dvr = Command::new(crate::binary::binary());
    fs::write(&translated, dvr.args(["--emit", "js"]).arg(source).output().unwrap().stdout)
        .unwrap();

    browser.open(&format!("file://{}", translated.display()));
    let lines = browser.eval(r"document.body.innerText.split('\n').filter(Boolean)");
    assert_eq!(lines, json!(["before", "42 </script> <b>語</b>", "between", "abab", "after"]));
    assert_eq!(browser.eval("$$('b, script[src]').length"), 0);
}
