//! Runs jobs in child processes, under the playground's limits.
//!
//! A child is given `--sandbox`, `--timeout` and `--max-memory`, so that it can tell at which line
//! a limit was passed. The runner counts its output, and kills it for too much of that, for
//! overstaying, or when the page hangs up, which is how Stop works.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use std::{env, thread};

use clap::ValueEnum;
use dvr_runtime::world::reason;
use ureq_proto::http::StatusCode;

use super::http::{Body, Refusable, Refusal};
use super::output::{Output, PICTURES_LIMIT, TEXT_LIMIT};
use super::protocol::{Ending, Event, Job, encode};
use crate::engine::timeout_error;

const TIME_LIMIT: Duration = Duration::from_secs(10);
const MEMORY_MEBIBYTES: usize = 512;
const RUNS_AT_ONCE: usize = 2;
/// How long a child gets to report its own timeout.
const GRACE: Duration = Duration::from_secs(1);
/// How long a job waits for a slot, since a run that was just stopped may still hold one.
const SLOT_WAIT: Duration = Duration::from_millis(300);

pub struct Runner {
    executable: PathBuf,
    running: Mutex<usize>,
    has_room: Condvar,
}

impl Runner {
    pub fn new() -> io::Result<Runner> {
        let executable = env::current_exe()?;
        Ok(Runner { executable, running: Mutex::new(0), has_room: Condvar::new() })
    }

    pub fn reserve(&self) -> Refusable<Slot<'_>> {
        let running = self.running.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self.has_room.wait_timeout_while(running, SLOT_WAIT, |it| *it == RUNS_AT_ONCE);
        let (mut running, _) = waited.unwrap_or_else(PoisonError::into_inner);
        if *running == RUNS_AT_ONCE {
            let why = format!("{RUNS_AT_ONCE} programs are running already. Stop one, or wait.");
            return Err(Refusal(StatusCode::TOO_MANY_REQUESTS, why));
        }
        *running += 1;
        Ok(Slot(self))
    }
}

/// The right to one child process.
pub struct Slot<'a>(&'a Runner);

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        *self.0.running.lock().unwrap_or_else(PoisonError::into_inner) -= 1;
        self.0.has_room.notify_one();
    }
}

/// What the threads that wait on a child's pipes, and on the page, have to tell.
enum News {
    Output(Vec<u8>),
    /// The child has closed its streams, and this was on its standard error.
    Ended(Vec<u8>),
    HungUp,
}

impl Slot<'_> {
    /// Runs a job, and sends its [`Event`]s as they happen.
    pub fn run(self, job: &Job, mut body: Body) -> io::Result<()> {
        let (sender, news) = mpsc::channel();
        let hang_up = sender.clone();
        let watched = body.on_hang_up(move || drop(hang_up.send(News::HungUp)));
        let ending = match watched.and_then(|()| Process::start(self.command(job), job, sender)) {
            Ok(process) => process.follow(&news, &mut body)?,
            Err(error) => Ending::failure(format!(
                "cannot start a process and its threads: {}",
                reason(&error)
            )),
        };
        drop(self);
        body.send(&encode(&Event::End(&ending)))?;
        body.finish()
    }

    fn command(&self, job: &Job) -> Command {
        let task = job.task.to_possible_value().expect("no task is hidden");
        let mut command = Command::new(&self.0.executable);
        command
            .arg("--sandbox")
            .args(["--timeout", &TIME_LIMIT.as_secs().to_string()])
            .args(["--max-memory", &MEMORY_MEBIBYTES.to_string()])
            // The page shows the time to compile as a part of the JIT's.
            .args(["--threads", "1"])
            .args(["--lang", job.draft.language.name()])
            .args(["--playground-task", task.get_name()]);
        command
    }
}

/// A child that is killed when this is dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if it is gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Process {
    fn start(mut command: Command, job: &Job, news: Sender<News>) -> io::Result<Process> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process = Process(command.spawn()?);
        let mut stdin = process.0.stdin.take().expect("it is piped");
        let stdout = process.0.stdout.take().expect("it is piped");
        let stderr = process.0.stderr.take().expect("it is piped");
        let feed = encode(&job.draft.source) + &job.input;
        // This fails if the program ends with input unread, which it may.
        thread::Builder::new().spawn(move || stdin.write_all(feed.as_bytes()))?;
        let report = thread::Builder::new().spawn(|| {
            let mut report = Vec::new();
            stderr.take(TEXT_LIMIT as u64).read_to_end(&mut report).map(|_| report)
        })?;
        thread::Builder::new().spawn(move || relay(stdout, report, &news))?;
        Ok(process)
    }

    /// Passes the output on until the child ends or has to. An error means that the page has gone.
    fn follow(mut self, news: &Receiver<News>, body: &mut Body) -> io::Result<Ending> {
        let deadline = Instant::now() + TIME_LIMIT + GRACE;
        let mut output = Output::new();
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            match news.recv_timeout(left) {
                Ok(News::Output(bytes)) => {
                    let events = output.events(&bytes);
                    if !events.is_empty() {
                        body.send(&events)?;
                    }
                    if let Some(message) = output.excess() {
                        return Ok(Ending::failure(message));
                    }
                }
                Ok(News::Ended(report)) => return self.ending(&report),
                Ok(News::HungUp) => return Err(io::ErrorKind::ConnectionAborted.into()),
                Err(_) => break,
            }
        }
        Ok(Ending::failure(timeout_error(TIME_LIMIT).message().into()))
    }

    fn ending(&mut self, report: &[u8]) -> io::Result<Ending> {
        if report.is_empty() {
            return Ok(Ending::failure(format!("the process ended with {}", self.0.wait()?)));
        }
        // A timeout inside one long operation is reported by a signal handler, as plain text.
        let plain = || Some(String::from_utf8_lossy(report).trim_end().to_owned());
        Ok(serde_json::from_slice(report).unwrap_or(Ending { error: plain(), ..Ending::default() }))
    }
}

/// Reads a child's output as it comes, and tells its report last.
fn relay(
    stdout: impl Read,
    report: JoinHandle<io::Result<Vec<u8>>>,
    news: &Sender<News>,
) -> io::Result<()> {
    let mut stdout = stdout.take(2 * (TEXT_LIMIT + PICTURES_LIMIT) as u64);
    let mut buffer = vec![0; 64 << 10];
    while let count @ 1.. = stdout.read(&mut buffer)? {
        news.send(News::Output(buffer[..count].to_vec())).map_err(io::Error::other)?;
        // What is printed meanwhile makes one event, and not thousands.
        thread::sleep(Duration::from_millis(5));
    }
    let report = report.join().expect("reading does not panic")?;
    news.send(News::Ended(report)).map_err(io::Error::other)
}
