//! The playground's page, used with a mouse and a keyboard.

use serde_json::{Value, json};

use crate::Test;
use crate::chromium::{Browser, CONTROL, SHIFT};
use crate::playground::Playground;

pub const TESTS: &[Test] = &[
    ("a_program_runs_with_its_input", a_program_runs_with_its_input),
    ("every_language_has_an_example_that_runs", every_language_has_an_example_that_runs),
    ("an_error_marks_its_line", an_error_marks_its_line),
    ("a_warning_follows_the_output", a_warning_follows_the_output),
    ("a_run_shades_the_lines_that_took_its_time", a_run_shades_the_lines_that_took_its_time),
    ("stop_ends_an_endless_loop", stop_ends_an_endless_loop),
    ("a_flood_of_output_is_cut_and_followed", a_flood_of_output_is_cut_and_followed),
    ("compare_draws_bars_and_marks_native_lines", compare_draws_bars_and_marks_native_lines),
    ("tabs_show_the_ir_and_the_machine_code", tabs_show_the_ir_and_the_machine_code),
    ("markup_stays_text", markup_stays_text),
    ("a_picture_stands_in_the_output", a_picture_stands_in_the_output),
    ("a_draft_survives_a_reload_and_an_example", a_draft_survives_a_reload_and_an_example),
    ("the_keyboard_reaches_everything", the_keyboard_reaches_everything),
    ("it_is_light_or_dark", it_is_light_or_dark),
    ("it_fits_a_phone", it_fits_a_phone),
    ("a_refusal_and_a_lost_server_are_explained", a_refusal_and_a_lost_server_are_explained),
];

const HOT_LOOP: &str =
    "total = 0\nfr i = 1 to 300000 tn\n    total += i % 7\nend\n# cold\npt(total)";

/// A new playground, with its page open and its storage empty.
fn visit(browser: &mut Browser) -> Playground {
    let playground = Playground::start();
    // An earlier playground may have had the same port.
    let origin = playground.url.split_once("/?").unwrap().0;
    browser.call("Storage.clearDataForOrigin", json!({ "origin": origin, "storageTypes": "all" }));
    browser.resize(1280, 800);
    load(browser, &playground);
    playground
}

fn load(browser: &mut Browser, playground: &Playground) {
    browser.open(&playground.url);
    browser.wait_until("$$('.line .keyword').length > 0");
}

/// Clicks a button, and gives the status in which its job ends.
fn finish(browser: &mut Browser, button: &str) -> String {
    browser.click(button);
    await_end(browser)
}

fn await_end(browser: &mut Browser) -> String {
    browser.wait_until("$('#stop').disabled");
    browser.text("#status")
}

fn choose(browser: &mut Browser, list: &str, value: &str) {
    let change = "dispatchEvent(new Event('change'))";
    browser.eval(&format!("$({list:?}).value = {value:?}, $({list:?}).{change}"));
}

fn lines_marked(browser: &mut Browser, class: &str) -> Value {
    browser.eval(&format!("$$('.line.{class}').map((line) => +line.dataset.number)"))
}

fn a_program_runs_with_its_input(browser: &mut Browser) {
    let _playground = visit(browser);
    browser.fill("#input", "6\n7");
    browser.fill("#source", "a = inpi()\npt(a * inpi())");
    assert_eq!(browser.eval("$$('.line').map((line) => line.dataset.number)"), json!(["1", "2"]));
    browser.press(CONTROL, "Enter");
    assert!(await_end(browser).starts_with("Finished in"));
    assert_eq!(browser.text("#output"), "42\n");
}

fn every_language_has_an_example_that_runs(browser: &mut Browser) {
    let _playground = visit(browser);
    for (language, example, expected) in [
        ("virth", "virth/statistics.virth", "mean: 14.5"),
        ("dpl", "dpl/closures.mylang", "1330"),
        ("linecode", "linecode/triangle.lcd", "1 9 36 84 126"),
        ("decimal", "decimal/constants.ds", "3.14159265358979323846"),
        ("dvr", "dvr/factorials.txt", "20! = 2432902008176640000"),
    ] {
        choose(browser, "#language", language);
        choose(browser, "#example", example);
        assert!(finish(browser, "#run").starts_with("Finished in"));
        assert!(browser.text("#output").contains(expected), "{example}");
    }
}

fn an_error_marks_its_line(browser: &mut Browser) {
    let _playground = visit(browser);
    let blank = "\n".repeat(100);
    browser.fill("#source", &format!("pt(1){blank}pt(1 / 0){blank}"));
    assert_eq!(finish(browser, "#run"), "Error at line 101");
    assert_eq!(browser.text("#output"), "1\n");
    assert!(browser.text("#error").starts_with("error: division by zero"));
    assert_eq!(lines_marked(browser, "failed"), json!([101]));

    browser.click("#go-to-error");
    browser.type_text("# ");
    assert_eq!(lines_marked(browser, "failed"), json!([]));
    assert!(finish(browser, "#run").starts_with("Finished in"));
}

fn a_warning_follows_the_output(browser: &mut Browser) {
    let _playground = visit(browser);
    browser.fill("#source", "a = [1]\nb = a + [2]  # <b>\npt(a)");
    assert!(finish(browser, "#run").starts_with("Finished in"));
    assert_eq!(browser.text("#output"), "1, 2\n");
    let warnings = browser.text("#warnings");
    assert!(warnings.starts_with("warning: this `+` appends to `a`") && warnings.contains("# <b>"));

    browser.fill("#source", "pt(1)");
    assert!(finish(browser, "#run").starts_with("Finished in"));
    browser.wait_until("$('#warnings').hidden");
}

fn a_run_shades_the_lines_that_took_its_time(browser: &mut Browser) {
    let _playground = visit(browser);
    browser.fill("#source", "# cold\nwl clock() < 0.5 tn x = 7^20000\n# cold");
    finish(browser, "#run");
    assert_eq!(lines_marked(browser, "hot"), json!([2]));
    assert_eq!(browser.eval("$('#share-legend').hidden"), json!(false));
    browser.fill("#source", "pt(1)");
    assert_eq!(lines_marked(browser, "hot"), json!([]));
}

fn stop_ends_an_endless_loop(browser: &mut Browser) {
    let _playground = visit(browser);
    browser.fill("#source", "pt(\"going\")\nwl 1 tn; end");
    // A third run would be refused if the first two went on.
    for _ in 0..3 {
        browser.click("#run");
        browser.wait_until("$('#output').textContent === 'going\\n' || $('#stop').disabled");
        assert_eq!(finish(browser, "#stop"), "Stopped");
        assert_eq!(browser.text("#output"), "going\n");
    }
}

fn a_flood_of_output_is_cut_and_followed(browser: &mut Browser) {
    let _playground = visit(browser);
    browser.fill("#source", "fr i = 1 to 10^9 tn pt(\"this is line \" + str(i))");
    assert_eq!(finish(browser, "#run"), "Error");
    assert_eq!(browser.text("#error"), "error: the output passes the limit of 1 MiB");
    let expected: String = (1..100_000).map(|number| format!("this is line {number}\n")).collect();
    assert!(browser.text("#output") == expected[..1 << 20]);
    let below = "$('#output').scrollHeight - $('#output').scrollTop - $('#output').clientHeight";
    browser.wait_until(&format!("{below} < 2"));
}

fn compare_draws_bars_and_marks_native_lines(browser: &mut Browser) {
    let _playground = visit(browser);
    browser.fill("#source", HOT_LOOP);
    assert_eq!(finish(browser, "#compare"), "The tiers agree");
    assert_eq!(browser.text("#output"), "899998\n");
    let [interpreter, jit] = ["interpreter", "jit"].map(|tier| {
        let time = browser.text(&format!("#{tier}-time"));
        let (number, unit) = time.split_once(' ').unwrap();
        let time = number.parse::<f64>().unwrap() * if unit == "s" { 1e3 } else { 1.0 };
        (time, browser.eval(&format!("$('#{tier}-bar').offsetWidth")).as_f64().unwrap())
    });
    let scale = interpreter.1.max(jit.1) / interpreter.0.max(jit.0);
    for (time, width) in [interpreter, jit] {
        assert!((time * scale - width).abs() < 15.0, "{interpreter:?} {jit:?}");
    }
    assert_eq!(lines_marked(browser, "native"), json!([2, 3]));

    browser.fill("#source", "pt(1)");
    finish(browser, "#compare");
    assert_eq!(browser.text("#verdict"), "Nothing was compiled");
    assert_eq!(lines_marked(browser, "native"), json!([]));
}

fn tabs_show_the_ir_and_the_machine_code(browser: &mut Browser) {
    let _playground = visit(browser);
    browser.fill("#source", HOT_LOOP);
    finish(browser, "#ir-tab");
    assert!(browser.text("#ir").contains("300000"));
    browser.fill("#source", &HOT_LOOP.replace("300000", "54321"));
    browser.wait_until("$('#ir').textContent.includes('54321')");
    finish(browser, "#asm-tab");
    let listing = browser.text("#asm");
    assert!(listing.contains("ret") && listing.contains("mov"), "{listing}");
}

fn markup_stays_text(browser: &mut Browser) {
    let _playground = visit(browser);
    let markup = "</textarea></pre><b>bold</b><img src=x>&amp;";
    let source = format!("if 1 tn pt(\"{markup}\")\n\"{markup}\" / 2");
    browser.fill("#source", &source);
    finish(browser, "#run");
    assert_eq!(browser.text("#output"), format!("{markup}\n"));
    assert!(browser.text("#error").contains(markup));
    finish(browser, "#ir-tab");
    assert!(browser.text("#ir").contains("<b>bold</b>"));
    assert_eq!(browser.text("#lines"), source.replace('\n', ""));
    assert_eq!(browser.eval("$$('b, img').length"), 0);
}

fn a_picture_stands_in_the_output(browser: &mut Browser) {
    let _playground = visit(browser);
    let program = "pt(1); labels(\"</svg><b>&\"); plot([1, 2]); pt(2); image([[1, 2]]); pt(3)";
    browser.fill("#source", program);
    for button in ["#run", "#compare"] {
        finish(browser, button);
        assert_eq!(browser.text("#output"), "1\n2\n3\n");
        // A picture whose markup is broken has no size.
        browser.wait_until("$$('#output img').every((picture) => picture.complete)");
        let loaded = browser.eval("$$('#output img').map((picture) => picture.naturalWidth > 0)");
        assert_eq!(loaded, json!([true, true]));
        assert_eq!(browser.eval("$$('b').length"), 0);
    }
}

fn a_draft_survives_a_reload_and_an_example(browser: &mut Browser) {
    let playground = visit(browser);
    let state = "[$('#language').value, $('#source').value, $('#input').value]";
    let expected = json!(["virth", "print input() + 1", "41"]);
    browser.fill("#source", "print input() + 1");
    browser.fill("#input", "41");
    choose(browser, "#language", "virth");
    load(browser, &playground);
    assert_eq!(browser.eval(state), expected);

    let draft = browser.eval("$('#example').value");
    choose(browser, "#example", "virth/collatz.virth");
    browser.fill("#source", "print 2");
    load(browser, &playground);
    assert_eq!(browser.eval(state), json!(["virth", "print 2", ""]));
    choose(browser, "#example", draft.as_str().unwrap());
    assert_eq!(browser.eval(state), expected);
}

fn the_keyboard_reaches_everything(browser: &mut Browser) {
    let _playground = visit(browser);
    let press = |browser: &mut Browser, modifiers, key| {
        browser.press(modifiers, key);
        browser.eval("document.activeElement.id")
    };
    for id in "language example run compare theme source input output-tab".split(' ') {
        assert_eq!(press(browser, 0, "Tab"), id);
    }
    assert_eq!(press(browser, 0, "ArrowRight"), "ir-tab");
    assert_eq!(press(browser, 0, "Tab"), "ir");

    browser.fill("#source", "wl 1 tn");
    for key in ["Enter", "Tab", "Enter"] {
        assert_eq!(press(browser, 0, key), "source");
    }
    browser.type_text("end");
    browser.press(SHIFT, "Tab");
    assert_eq!(browser.eval("$('#source').value"), "wl 1 tn\n    \nend");
    browser.press(CONTROL, "Enter");
    browser.press(0, "Escape");
    assert_eq!(await_end(browser), "Stopped");
    assert_eq!(press(browser, 0, "Tab"), "input");
}

fn it_is_light_or_dark(browser: &mut Browser) {
    let playground = visit(browser);
    let is_dark = r"getComputedStyle(document.body).backgroundColor.match(/\d+/g)[0] < 128";
    for scheme in ["dark", "light"] {
        let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
        browser.call("Emulation.setEmulatedMedia", json!({ "features": features }));
        assert_eq!(browser.eval(is_dark), scheme == "dark");
    }
    browser.click("#theme");
    load(browser, &playground);
    assert_eq!(browser.eval(is_dark), true);
}

fn it_fits_a_phone(browser: &mut Browser) {
    let _playground = visit(browser);
    browser.resize(320, 640);
    browser.fill("#source", "pt(\"wide \" * 100)\npt(1 / 0)");
    assert_eq!(finish(browser, "#compare"), "Error at line 2");
    let overhangs = "(it) => it.getBoundingClientRect().right > innerWidth";
    let controls = "$$('html, button, select, textarea, pre, .time')";
    assert_eq!(
        browser.eval(&format!("{controls}.filter({overhangs}).map((it) => it.id)")),
        json!([])
    );
    assert_eq!(browser.eval("document.documentElement.scrollWidth <= innerWidth"), true);
}

fn a_refusal_and_a_lost_server_are_explained(browser: &mut Browser) {
    let playground = visit(browser);
    browser.eval("$('#input').value = 'a'.repeat(2 ** 20)");
    finish(browser, "#run");
    assert_eq!(browser.text("#error"), "The request passes the limit of 1 MiB.");
    drop(playground);
    finish(browser, "#run");
    assert!(browser.text("#error").starts_with("The server does not answer"));
}
