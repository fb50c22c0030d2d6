//! One HTTP exchange on one socket, within limits on size and time.
//!
//! `ureq_proto` knows the protocol and does no input or output. This moves the bytes, with blocking
//! calls, which spares the binary an asynchronous runtime.

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::thread;
use std::time::{Duration, Instant};

use ureq_proto::http::{Request, Response, StatusCode, header, response};
use ureq_proto::server::state::{ProvideResponse, RecvBody, SendBody};
use ureq_proto::server::{RecvRequestResult, Reply, SendResponseResult};

/// The most bytes of a request, head included.
const LARGEST_REQUEST: usize = 1 << 20;
const LARGEST_HEAD: usize = 64 << 10;
/// How long a client may take to send its request, or to take a part of the response.
const PATIENCE: Duration = Duration::from_secs(10);
/// How long the rest of a refused request is read and dropped.
const LINGER: Duration = Duration::from_secs(2);
const BUFFER: usize = 16 << 10;

/// A request that is not served: the status, and a sentence for the user.
pub struct Refusal(pub StatusCode, pub String);

pub type Refusable<T> = Result<T, Refusal>;

impl Refusal {
    pub fn malformed(error: impl Display) -> Refusal {
        Refusal(StatusCode::BAD_REQUEST, format!("The request is malformed: {error}."))
    }

    fn too_large() -> Refusal {
        let why = format!("The request passes the limit of {} MiB.", LARGEST_REQUEST >> 20);
        Refusal(StatusCode::PAYLOAD_TOO_LARGE, why)
    }
}

/// Reads a request and has it answered. Its body is read only if `admit` accepts its head.
pub fn exchange(
    stream: TcpStream,
    admit: impl FnOnce(&Request<()>) -> Refusable<()>,
    respond: impl FnOnce(Refusable<Request<Vec<u8>>>, Responder) -> io::Result<()>,
) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let mut inbox = Inbox::new(&stream, PATIENCE);
    let result = match inbox.head() {
        Ok((head, next)) => {
            let (body, reply) = inbox.body(next, admit(&head))?;
            respond(body.map(|body| head.map(|()| body)), Responder { stream: &stream, reply })
        }
        Err(Refusal(status, _)) => {
            write!(&stream, "HTTP/1.1 {status}\r\nconnection: close\r\n\r\n")
        }
    };
    // Closing with bytes unread would reset the connection, and the client would miss the response.
    let _ = stream.shutdown(Shutdown::Write);
    let _ = io::copy(&mut Inbox::new(&stream, LINGER), &mut io::sink());
    result.and(stream.shutdown(Shutdown::Read))
}

/// What a client sends, until a deadline.
struct Inbox<'a> {
    stream: &'a TcpStream,
    deadline: Instant,
    /// What has arrived and is not parsed yet.
    unread: Vec<u8>,
    total: usize,
}

impl Read for Inbox<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A timeout of zero is an error, which is right once the deadline has passed.
        let left = self.deadline.saturating_duration_since(Instant::now());
        self.stream.set_read_timeout(Some(left))?;
        self.stream.read(buffer)
    }
}

impl Inbox<'_> {
    fn new(stream: &TcpStream, patience: Duration) -> Inbox<'_> {
        Inbox { stream, deadline: Instant::now() + patience, unread: Vec::new(), total: 0 }
    }

    fn wait_for_more(&mut self) -> Refusable<()> {
        let mut buffer = [0; BUFFER];
        let Ok(count @ 1..) = self.read(&mut buffer) else {
            return Err(Refusal(StatusCode::REQUEST_TIMEOUT, "The request is unfinished.".into()));
        };
        self.unread.extend(&buffer[..count]);
        self.total += count;
        if self.total > LARGEST_REQUEST { Err(Refusal::too_large()) } else { Ok(()) }
    }

    fn head(&mut self) -> Refusable<(Request<()>, RecvRequestResult)> {
        let mut reply = Reply::new().map_err(Refusal::malformed)?;
        while self.total < LARGEST_HEAD {
            self.wait_for_more()?;
            if let (used, Some(head)) =
                reply.try_request(&self.unread).map_err(Refusal::malformed)?
            {
                self.unread.drain(..used);
                return Ok((head, reply.proceed().expect("the head is complete")));
            }
        }
        Err(Refusal::too_large())
    }

    fn body(
        &mut self,
        next: RecvRequestResult,
        admission: Refusable<()>,
    ) -> io::Result<(Refusable<Vec<u8>>, Reply<ProvideResponse>)> {
        let mut reply = match next {
            RecvRequestResult::RecvBody(reply) => reply,
            RecvRequestResult::Send100(reply) if admission.is_ok() => {
                let mut buffer = [0; 64];
                let (length, reply) = reply.accept(&mut buffer).map_err(io::Error::other)?;
                self.stream.write_all(&buffer[..length])?;
                reply
            }
            RecvRequestResult::Send100(reply) => {
                return Ok((admission.map(|()| Vec::new()), reply.reject()));
            }
            RecvRequestResult::ProvideResponse(reply) => {
                return Ok((admission.map(|()| Vec::new()), reply));
            }
        };
        Ok((admission.and_then(|()| self.read_body(&mut reply)), reply.abandon()))
    }

    fn read_body(&mut self, reply: &mut Reply<RecvBody>) -> Refusable<Vec<u8>> {
        if reply.remaining().is_some_and(|length| length > LARGEST_REQUEST as u64) {
            return Err(Refusal::too_large());
        }
        let (mut body, mut buffer) = (Vec::new(), [0; BUFFER]);
        while !reply.is_ended() {
            let (used, made) = reply.read(&self.unread, &mut buffer).map_err(Refusal::malformed)?;
            self.unread.drain(..used);
            body.extend(&buffer[..made]);
            if used == 0 {
                self.wait_for_more()?;
            }
        }
        Ok(body)
    }
}

/// The way to answer a request.
pub struct Responder<'a> {
    stream: &'a TcpStream,
    reply: Reply<ProvideResponse>,
}

impl<'a> Responder<'a> {
    /// Sends a whole response.
    pub fn send(self, head: response::Builder, text: &str) -> io::Result<()> {
        let mut body = self.start(head.header(header::CONTENT_LENGTH, text.len()))?;
        body.send(text)?;
        body.finish()
    }

    /// Sends the head of a response whose body follows in parts.
    pub fn start(mut self, head: response::Builder) -> io::Result<Body<'a>> {
        let head: Response<()> =
            head.header(header::CONNECTION, "close").body(()).map_err(io::Error::other)?;
        let mut reply = self.reply.provide(head).map_err(io::Error::other)?;
        let mut buffer = [0; BUFFER];
        while !reply.is_finished() {
            let length = reply.write(&mut buffer).map_err(io::Error::other)?;
            self.stream.write_all(&buffer[..length])?;
        }
        let reply = match reply.proceed() {
            SendResponseResult::SendBody(reply) => Some(reply),
            SendResponseResult::Cleanup(_) => None,
        };
        Ok(Body { stream: self.stream, reply })
    }
}

/// The body of a response that is under way.
pub struct Body<'a> {
    stream: &'a TcpStream,
    /// Absent if the request's method wants no body.
    reply: Option<Reply<SendBody>>,
}

impl Body<'_> {
    pub fn send(&mut self, text: &str) -> io::Result<()> {
        let mut rest = text.as_bytes();
        while !rest.is_empty() {
            rest = &rest[self.send_some(rest)?..];
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.send_some(&[]).map(drop)
    }

    /// Calls `notify`, on another thread, when the client hangs up or the exchange is over.
    pub fn on_hang_up(&self, notify: impl FnOnce() + Send + 'static) -> io::Result<()> {
        let mut stream = self.stream.try_clone()?;
        stream.set_read_timeout(None)?;
        let watch = move || {
            let _ = io::copy(&mut stream, &mut io::sink());
            notify();
        };
        thread::Builder::new().spawn(watch).map(drop)
    }

    fn send_some(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(reply) = &mut self.reply else { return Ok(bytes.len()) };
        let mut buffer = [0; BUFFER];
        let (used, length) = reply.write(bytes, &mut buffer).map_err(io::Error::other)?;
        self.stream.write_all(&buffer[..length])?;
        Ok(used)
    }
}
