//! `--playground`: a page in the browser that runs programs, served from this binary.
//!
//! Each connection gets a thread and carries one request. [`http`] reads it, the [`gate`] lets it
//! in or not, and `answer` routes it. No program runs in this process: the [`runner`] starts a
//! [`child`] under limits, and passes on what it prints. [`protocol`] has the messages between
//! the three.

mod assets;
mod catalogue;
pub mod child;
mod colours;
mod gate;
mod http;
mod output;
mod protocol;
mod runner;

use std::io;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use dvr_runtime::world::reason;
use ureq_proto::http::{Request, StatusCode};

use super::{Status, streams};
use gate::Gate;
use http::{Refusable, Refusal, Responder};
pub use protocol::Task;
use protocol::{Draft, Job};
use runner::Runner;

/// A browser keeps drafts by port, so the playground tries the same one each time.
const USUAL_PORT: u16 = 8642;
const JSON: &str = "application/json";

/// Serves the playground until the process is ended.
pub fn serve(port: Option<u16>) -> Status {
    let listen = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = match port {
        Some(port) => listen(port).map_err(|error| {
            format!("cannot listen on port {port}: {}; `--port 0` picks a free one", reason(&error))
        }),
        None => (listen(USUAL_PORT).or_else(|_| listen(0)))
            .map_err(|error| format!("cannot listen: {}", reason(&error))),
    };
    match listener.map(|listener| accept_for_ever(&listener)) {
        Ok(Ok(())) => Status::SUCCESS,
        Ok(Err(error)) => {
            Status::FAILURE.because(format!("cannot start the playground: {}", reason(&error)))
        }
        Err(message) => Status::USAGE.because(message),
    }
}

fn accept_for_ever(listener: &TcpListener) -> io::Result<()> {
    let server = Server { gate: Gate::new(listener.local_addr()?)?, runner: Runner::new()? };
    streams::print(&format!("{}\n", server.gate.url())).map_err(io::Error::other)?;
    streams::say("Open this address in a browser. Ctrl-C ends the playground.");
    thread::scope(|scope| {
        for stream in listener.incoming() {
            let Ok(stream) = stream else {
                // Descriptors have run out. They come back as connections end.
                thread::sleep(Duration::from_millis(100));
                continue;
            };
            let spawn = |stream| thread::Builder::new().spawn_scoped(scope, || server.talk(stream));
            if stream.try_clone().and_then(spawn).is_err() {
                // With no thread to be had, the other connections wait for this one.
                let _ = server.talk(stream);
            }
        }
    });
    Ok(())
}

struct Server {
    gate: Gate,
    runner: Runner,
}

/// What a request is answered with.
enum Answer<'a> {
    Document { media_type: &'static str, text: String },
    Run(Job, runner::Slot<'a>),
}

impl Server {
    /// An error means that the client has gone, which concerns nobody else.
    fn talk(&self, stream: TcpStream) -> io::Result<()> {
        http::exchange(stream, |head| self.gate.admit(head), |it, to| self.respond(it, to))
    }

    fn respond(&self, request: Refusable<Request<Vec<u8>>>, to: Responder) -> io::Result<()> {
        match request.and_then(|request| self.answer(&request)) {
            Ok(Answer::Document { media_type, text }) => {
                to.send(self.gate.response(media_type), &text)
            }
            Ok(Answer::Run(job, slot)) => {
                slot.run(&job, to.start(self.gate.response("application/x-ndjson"))?)
            }
            Err(Refusal(status, why)) => to.send(Gate::refusal(status), &format!("{why}\n")),
        }
    }

    fn answer(&self, request: &Request<Vec<u8>>) -> Refusable<Answer<'_>> {
        let document = |media_type, text| Ok(Answer::Document { media_type, text });
        match (request.method().as_str(), request.uri().path()) {
            ("GET", "/") => document("text/html; charset=utf-8", assets::page(self.gate.token())),
            ("GET", "/catalogue") => document(JSON, protocol::encode(&catalogue::languages())),
            ("GET", path) if let Some(text) = assets::module(path) => {
                document("text/javascript; charset=utf-8", text.into())
            }
            ("POST", "/colours") => {
                let Draft { language, source } = decode(request)?;
                document(JSON, protocol::encode(&colours::of(language, &source)))
            }
            ("POST", "/run") => Ok(Answer::Run(decode(request)?, self.runner.reserve()?)),
            _ => Err(Refusal(StatusCode::NOT_FOUND, "The playground has no such page.".into())),
        }
    }
}

fn decode<T: serde::de::DeserializeOwned>(request: &Request<Vec<u8>>) -> Refusable<T> {
    serde_json::from_slice(request.body()).map_err(Refusal::malformed)
}
