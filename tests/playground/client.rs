//! A client that sends exactly the bytes it is given, to a playground of its own.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::playground::Playground;

pub struct Client {
    /// The playground's address and port.
    pub host: String,
    pub token: String,
    _playground: Playground,
}

/// A response whose body is still to be read. Dropping it hangs up.
pub struct Response {
    pub status: u16,
    pub head: String,
    body: BufReader<TcpStream>,
}

impl Client {
    pub fn start() -> Client {
        Client::of(Playground::start())
    }

    pub fn of(playground: Playground) -> Client {
        let address = playground.url.strip_prefix("http://").unwrap();
        let (host, token) = address.split_once("/?token=").unwrap();
        Client { host: host.into(), token: token.into(), _playground: playground }
    }

    pub fn port(&self) -> &str {
        self.host.rsplit_once(':').unwrap().1
    }

    pub fn send(&self, request: &str) -> Response {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        let (mut body, mut head) = (BufReader::new(stream), String::new());
        while body.read_line(&mut head).unwrap() > "\r\n".len() {}
        Response { status: head.split(' ').nth(1).unwrap().parse().unwrap(), head, body }
    }

    /// A request that is let in. It is in HTTP/1.0, whose responses do not come in chunks.
    pub fn request(&self, method: &str, path: &str, body: &str) -> String {
        let (host, token, length) = (&self.host, &self.token, body.len());
        format!(
            "{method} {path}?token={token} HTTP/1.0\r\n\
             Host: {host}\r\nContent-Length: {length}\r\n\r\n{body}"
        )
    }

    pub fn post(&self, path: &str, message: &Value) -> Response {
        self.send(&self.request("POST", path, &message.to_string()))
    }

    /// Starts a task on a DVR program.
    pub fn job(&self, task: &str, source: &str) -> Response {
        self.post("/run", &json!({ "task": task, "language": "dvr", "source": source }))
    }
}

impl Response {
    pub fn text(mut self) -> String {
        let mut text = String::new();
        self.body.read_to_string(&mut text).unwrap();
        text
    }

    pub fn json(self) -> Value {
        serde_json::from_str(&self.text()).unwrap()
    }

    pub fn next_event(&mut self) -> Value {
        assert_eq!(self.status, 200);
        serde_json::from_str(&(&mut self.body).lines().next().unwrap().unwrap()).unwrap()
    }

    /// The rest of a job's output, and how it ended.
    pub fn outcome(mut self) -> (String, Value) {
        let mut output = String::new();
        loop {
            let mut event = self.next_event();
            match event["output"].as_str() {
                Some(text) => output += text,
                None => return (output, event["end"].take()),
            }
        }
    }
}

/// Asserts that a job ended with an error that contains `message`, at this line or at none.
#[track_caller]
pub fn assert_failed(ending: &Value, message: &str, line: Option<u64>) {
    assert!(ending["error"].as_str().is_some_and(|it| it.contains(message)), "{ending}");
    assert_eq!(ending["errorLine"].as_u64(), line, "{ending}");
}
