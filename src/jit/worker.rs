//! The thread that compiles while the program goes on.
//!
//! It has one request at a time, so each is made as late as can be, from the freshest profile.
//! Nothing ever joins it: when the engine is dropped, it ends after the compile that it is in.

use std::io;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::thread::{self, JoinHandle};

use dvr_platform::threads;

/// The passes recurse down the dominator tree. Only what they use takes memory.
pub const STACK_SIZE: usize = 64 << 20;

const POLLS_PER_YIELD: u32 = 64;

/// The thread has ended, and what it was working on is lost.
#[derive(Debug, PartialEq)]
pub struct Gone;

pub struct Worker<Job, Answer> {
    thread: JoinHandle<()>,
    jobs: Sender<Job>,
    answers: Receiver<Answer>,
    /// How often it has been polled since it got its job, if it has one.
    polls: Option<u32>,
    /// For tests: an answer arrives at exactly this poll, however fast the thread is.
    delay: Option<u32>,
}

impl<Job: Send + 'static, Answer: Send + 'static> Worker<Job, Answer> {
    /// It calls `wake` after it has sent each answer.
    pub fn start(
        delay: Option<u32>,
        mut work: impl FnMut(Job) -> Answer + Send + 'static,
        wake: impl Fn() + Send + 'static,
    ) -> io::Result<Self> {
        let ((jobs, inbox), (outbox, answers)) = (mpsc::channel(), mpsc::channel());
        let serve = move || {
            _ = inbox.into_iter().try_for_each(|job| outbox.send(work(job)).map(|()| wake()))
        };
        let builder = thread::Builder::new().name("compiler".to_owned()).stack_size(STACK_SIZE);
        Ok(Worker { thread: builder.spawn(serve)?, jobs, answers, polls: None, delay })
    }

    pub fn is_busy(&self) -> bool {
        self.polls.is_some()
    }

    pub fn submit(&mut self, job: Job) {
        debug_assert!(!self.is_busy());
        self.polls = Some(0);
        threads::keep_apart(&self.thread);
        // If the thread has gone, the next poll says so.
        _ = self.jobs.send(job);
    }

    /// The answer, if it has come.
    pub fn poll(&mut self) -> Result<Option<Answer>, Gone> {
        let Some(polls) = &mut self.polls else { return Ok(None) };
        *polls = polls.saturating_add(1);
        let answer = match self.delay {
            Some(delay) if *polls < delay => return Ok(None),
            Some(_) => self.answers.recv().map_err(|_| Gone)?,
            None => match self.answers.try_recv() {
                Err(TryRecvError::Empty) => {
                    // With no core to spare, code comes soonest if the compiler gets this one.
                    if polls.is_multiple_of(POLLS_PER_YIELD) {
                        thread::yield_now();
                    }
                    return Ok(None);
                }
                answer => answer.map_err(|_| Gone)?,
            },
        };
        self.polls = None;
        Ok(Some(answer))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neither_polling_nor_dropping_waits_for_a_job() {
        let ((open, gate), (finish, finished)) = (mpsc::channel(), mpsc::channel());
        let mut worker = Worker::start(
            None,
            move |job: u8| {
                gate.recv().unwrap();
                finish.send(job).unwrap();
            },
            || {},
        )
        .unwrap();
        worker.submit(7);
        assert_eq!(worker.poll(), Ok(None));
        drop(worker);
        open.send(()).unwrap();
        assert_eq!(finished.recv(), Ok(7));
    }

    #[test]
    fn a_delayed_answer_comes_at_its_poll() {
        let mut worker = Worker::start(Some(3), |job: u8| job + 1, || {}).unwrap();
        worker.submit(1);
        let polls: Vec<_> = (0..4).map(|_| worker.poll()).collect();
        assert_eq!(polls, [Ok(None), Ok(None), Ok(Some(2)), Ok(None)]);
    }
}
