//! What the playground does for a page that it lets in.

use std::path::Path;

use serde_json::{Value, json};

use crate::client::{Client, assert_failed};
use crate::playground::Playground;

#[test]
fn a_program_reads_the_input_and_nothing_else() {
    let source = "#!/usr/bin/env dvr\r\npt(inpi() + inpi())\r\npt(\"語\")";
    for task in ["run", "compare"] {
        let job = json!({ "task": task, "language": "dvr", "source": source, "input": "40\n2" });
        assert_eq!(Client::start().post("/run", &job).outcome().0, "42\n語\n");
    }
}

#[test]
fn a_large_program_may_leave_its_input_unread() {
    let (source, input) = (format!("# {}\npt(1)", "a".repeat(400_000)), "b".repeat(400_000));
    let job = json!({ "task": "run", "language": "dvr", "source": source, "input": input });
    assert_eq!(Client::start().post("/run", &job).outcome().0, "1\n");
}

#[test]
fn an_error_has_its_line_in_every_task() {
    let client = Client::start();
    for task in ["run", "compare", "ir", "asm"] {
        assert_failed(&client.job(task, "pt(1)\npt(2 +* 3)").outcome().1, "expected", Some(2));
    }
    let (output, ending) = client.job("run", "pt(1)\n\npt(1 / 0)").outcome();
    assert_eq!(output, "1\n");
    assert_failed(&ending, "division by zero", Some(3));
}

#[test]
fn another_language_is_suggested_in_the_pages_terms() {
    let (_, ending) = Client::start().job("run", "for i = 1 to 3\n  print i\nnext\n").outcome();
    assert_failed(&ending, "if this is meant as Virth, choose that language", Some(1));
}

#[test]
fn pictures_have_a_limit_of_their_own() {
    let client = Client::start();
    let mut response = client.job("run", "a = fr i = 1 to 10^4 tn rand(); wl 1 tn scatter(a)");
    assert!(response.next_event()["picture"].as_str().unwrap().starts_with("<svg"));
    let mut events = std::iter::repeat_with(|| response.next_event());
    let last = events.find(|event| event.get("picture").is_none()).unwrap();
    assert_failed(&last["end"], "the pictures pass the limit of 16 MiB", None);
}

#[test]
fn colours_count_as_a_page_does() {
    let draft = json!({ "language": "dvr", "source": "if \"🙂\" tn 12 # é" });
    let expected = json!([
        [0, 2, "keyword"],
        [3, 7, "text"],
        [8, 10, "keyword"],
        [11, 13, "number"],
        [14, 17, "comment"]
    ]);
    assert_eq!(Client::start().post("/colours", &draft).json(), expected);
}

#[test]
fn in_is_coloured_only_where_it_is_a_keyword() {
    let draft = json!({ "language": "dvr", "source": "fr in in in tn in" });
    let expected = json!([[0, 2, "keyword"], [6, 8, "keyword"], [12, 14, "keyword"]]);
    assert_eq!(Client::start().post("/colours", &draft).json(), expected);
}

#[test]
fn every_example_is_offered_and_has_ir() {
    let client = Client::start();
    let catalogue = client.send(&client.request("GET", "/catalogue", "")).json();
    assert_eq!(catalogue.as_array().unwrap().len(), dvr::Language::all().count());
    for language in catalogue.as_array().unwrap() {
        let (name, examples) = (&language["name"], language["examples"].as_array().unwrap());
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
        let files = folder.join(name.as_str().unwrap()).read_dir().unwrap();
        let programs =
            files.filter(|it| it.as_ref().unwrap().path().extension().unwrap() != "html");
        assert_eq!(examples.len(), programs.count(), "{name}");
        for example in examples {
            let job = json!({ "task": "ir", "language": name, "source": example["source"] });
            let (listing, ending) = client.post("/run", &job).outcome();
            assert!(!listing.is_empty() && ending["error"] == Value::Null, "{ending}");
        }
    }
}

#[test]
fn with_no_thread_to_be_had_the_page_is_served_and_a_run_says_why_it_fails() {
    // No thread can have a stack of this size.
    let size = (1_u64 << 60).to_string();
    let client = Client::of(Playground::with_variables(&[("RUST_MIN_STACK", &size)]));
    assert!(client.send(&client.request("GET", "/", "")).text().contains("</html>"));
    assert_failed(&client.job("run", "pt(1)").outcome().1, "threads", None);
}
