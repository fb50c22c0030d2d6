//! Whom the playground turns away, and what it does not let a program do.

use std::net::TcpListener;
use std::process::Command;

use serde_json::json;

use crate::client::{Client, assert_failed};

const MEBIBYTE: usize = 1 << 20;
const JOB: &str = r#"{"task": "run", "language": "dvr", "source": "pt(1)"}"#;

/// One request that is served for each kind of path.
fn requests(client: &Client) -> [String; 5] {
    let get = |path| client.request("GET", path, "");
    let post = |path| client.request("POST", path, JOB);
    [get("/"), get("/main.js"), get("/catalogue"), post("/colours"), post("/run")]
}

/// Asserts the status of every kind of request, once `from` is replaced by `to` in it.
#[track_caller]
fn assert_status(client: &Client, from: &str, to: &str, status: u16) {
    for request in requests(client) {
        assert!(request.contains(from));
        let response = client.send(&request.replacen(from, to, 1));
        assert_eq!(response.status, status, "{to:?} in {request}");
        let whole = response.head.clone() + &response.text();
        assert!(status == 200 || !whole.contains(&client.token), "{whole}");
    }
}

#[test]
fn it_listens_on_loopback() {
    // The address is the one that the socket reports.
    assert!(Client::start().host.starts_with("127.0.0.1:"));
}

#[test]
fn every_request_needs_the_token() {
    let (client, other) = (Client::start(), Client::start());
    let token = &client.token;
    assert_eq!(token.len(), 32);
    assert_status(&client, token, token, 200);
    assert_status(&client, &format!("?token={token}"), "", 403);
    for wrong in ["", &token[..31], &format!("{token}0"), &other.token] {
        assert_status(&client, token, wrong, 403);
    }
}

#[test]
fn a_foreign_host_is_refused() {
    let client = Client::start();
    let (own, port) = (format!("Host: {}\r\n", client.host), client.port());
    assert_status(&client, &own, &format!("Host: localhost:{port}\r\n"), 200);
    for host in [
        format!("Host: example.test:{port}\r\n"),
        format!("Host: 127.0.0.1.example.test:{port}\r\n"),
        format!("Host: localhost.example.test:{port}\r\n"),
        format!("{own}Host: example.test\r\n"),
        "Host: 127.0.0.1\r\n".into(),
        String::new(),
    ] {
        assert_status(&client, &own, &host, 403);
    }
    assert_status(&client, " /", " http://example.test/", 403);
}

#[test]
fn a_foreign_origin_is_refused() {
    let client = Client::start();
    let own = format!("http://{}", client.host);
    let check = |origin: &str, status| {
        assert_status(&client, "Host:", &format!("Origin: {origin}\r\nHost:"), status);
    };
    check(&own, 200);
    let near_misses = [format!("{own}0"), format!("{own}.example.test"), own.replace("p:", "ps:")];
    near_misses.iter().for_each(|origin| check(origin, 403));
    for origin in ["http://example.test", "http://127.0.0.1", "null", ""] {
        check(origin, 403);
    }
}

#[test]
fn a_request_is_capped_at_a_mebibyte() {
    let client = Client::start();
    let padded = |size: usize| JOB.to_owned() + &" ".repeat(size - JOB.len());
    let status = |body: &str| client.send(&client.request("POST", "/run", body)).status;
    assert_eq!(status(&padded(MEBIBYTE - 200)), 200);
    assert_eq!(status(&padded(MEBIBYTE + 1)), 413);
    assert_eq!(status(&padded(8 * MEBIBYTE)), 413);

    let head = |header: &str| {
        let request = client.request("POST", "/run", "").replace("HTTP/1.0", "HTTP/1.1");
        request.replace("Content-Length: 0", header)
    };
    let in_chunks = |body: &str| {
        let head = head("Transfer-Encoding: chunked");
        client.send(&format!("{head}{:x}\r\n{body}\r\n0\r\n\r\n", body.len())).status
    };
    assert_eq!((in_chunks(JOB), in_chunks(&padded(MEBIBYTE + 1))), (200, 413));
    assert_eq!(client.send(&head("Content-Length: 999999999999")).status, 413);
    assert_eq!(client.send(&head(&format!("Cookie: {}", "a".repeat(MEBIBYTE)))).status, 413);
}

#[test]
fn nonsense_is_refused_and_the_server_goes_on() {
    let client = Client::start();
    assert_eq!(client.send("\u{1}\r\n\r\n").status, 400);
    for body in ["", "[", &JOB.replace("dvr", "--help"), &JOB.replace("run", "walk")] {
        assert_eq!(client.send(&client.request("POST", "/run", body)).status, 400, "{body}");
    }
    for path in ["/run", "/../Cargo.toml", "/index.html"] {
        assert_eq!(client.send(&client.request("GET", path, "")).status, 404, "{path}");
    }
    assert_eq!(client.job("run", "pt(1)").outcome().0, "1\n");
}

#[test]
fn a_program_reaches_no_file() {
    let (client, folder) = (Client::start(), tempfile::tempdir().unwrap());
    let path = folder.path().join("library.dvr");
    std::fs::write(&path, "pt(1)").unwrap();
    for task in ["run", "compare"] {
        let (output, ending) = client.job(task, &format!("run({path:?})")).outcome();
        assert_eq!(output, "");
        assert_failed(&ending, "the sandbox refuses files and commands", Some(1));
    }
}

#[test]
fn a_run_has_ten_seconds() {
    let (output, ending) = Client::start().job("run", "pt(1)\nwl 1 tn; end").outcome();
    assert_eq!(output, "1\n");
    assert!(ending["error"].as_str().unwrap().contains("limit of 10 s"), "{ending}");
}

#[test]
fn a_run_has_512_mebibytes() {
    let (_, ending) = Client::start().job("run", "pt(1)\na = [0.1] * 80000000").outcome();
    assert_failed(&ending, "512 MiB", Some(2));
}

#[test]
fn a_run_has_a_mebibyte_of_output() {
    let client = Client::start();
    let (output, ending) = client.job("run", r#"pt("a" * (2^20 - 1))"#).outcome();
    assert_eq!((output.len(), &ending["error"]), (MEBIBYTE, &json!(null)));

    // The limit falls inside a character, which is left out whole.
    let (output, ending) = client.job("run", r#"wl 1 tn pt("語" * 400000)"#).outcome();
    assert_eq!((output.len(), output.contains('\u{fffd}')), (MEBIBYTE - 1, false));
    assert_failed(&ending, "the output passes the limit of 1 MiB", None);
}

#[test]
fn two_programs_run_at_a_time_and_hanging_up_ends_one() {
    let client = Client::start();
    let start_endless = || {
        let mut run = client.job("run", "pt(1); wl 1 tn; end");
        assert!(run.next_event()["output"].is_string());
        run
    };
    let (first, _second) = (start_endless(), start_endless());
    assert_eq!(client.job("run", "pt(3)").status, 429);
    assert_eq!(client.send(&client.request("GET", "/", "")).status, 200);
    drop(first);
    // These few tries are over long before the time limit would free a slot.
    let mut tries = (0..10).map(|_| client.job("run", "pt(3)"));
    assert_eq!(tries.find(|response| response.status != 429).unwrap().outcome().0, "3\n");
}

#[test]
fn the_page_may_load_nothing_from_elsewhere() {
    let client = Client::start();
    let head = client.send(&client.request("GET", "/", "")).head;
    for rule in ["default-src 'none'", "connect-src 'self'", "frame-ancestors 'none'", "nosniff"] {
        assert!(head.contains(rule), "{head}");
    }
}

#[test]
fn wrong_usage_is_refused() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    for (arguments, message) in [
        (&["--playground", "--port", &port][..], "cannot listen on port"),
        (&["--playground", "--port", "65536"], "65536"),
        (&["--playground", "a.dvr"], "cannot be used with"),
        (&["--playground", "--timeout", "60"], "cannot be used with"),
        (&["--port", "0"], "--playground"),
        (&["--port", "0", "-e", "pt(1)"], "cannot be used with"),
    ] {
        let output = Command::new(crate::binary::binary()).args(arguments).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && stderr.contains(message), "{stderr}");
    }
}
