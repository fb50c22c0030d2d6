//! The threads that help to run a loop. They start at the first need, and sleep when idle.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use dvr_platform::{processor, threads};
use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::job::Job;

pub const STACK_SIZE: usize = 8 << 20;
/// How long a thread stays awake after a loop, since the next often follows at once.
const LINGER: Duration = Duration::from_micros(300);

pub struct Helpers {
    pool: ThreadPool,
    threads: Vec<JoinHandle<()>>,
    /// The core that they are kept off.
    avoided_core: Option<usize>,
    summonses: Arc<AtomicUsize>,
}

impl Helpers {
    /// `None` if the system does not give so many threads.
    pub fn start(count: usize) -> Option<Helpers> {
        let mut threads = Vec::new();
        let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|helper| {
            let builder = thread::Builder::new().name("helper".to_owned()).stack_size(STACK_SIZE);
            threads.push(builder.spawn(|| helper.run())?);
            Ok(())
        });
        let pool = pool.build().ok()?;
        Some(Helpers { pool, threads, avoided_core: None, summonses: Arc::default() })
    }

    /// Has each thread run chunks of a job. Nothing waits for one that comes too late.
    ///
    /// # Safety
    /// As for [`Job::run_chunk`].
    pub unsafe fn summon(&mut self, job: &Arc<Job>) {
        let core = threads::current_core();
        if std::mem::replace(&mut self.avoided_core, core) != core {
            self.threads.iter().for_each(threads::keep_apart);
        }
        let number = self.summonses.load(Ordering::Relaxed) + 1;
        for _ in &self.threads {
            let (job, summonses) = (Arc::clone(job), Arc::clone(&self.summonses));
            self.pool.spawn(move || {
                processor::fetch_new_code();
                // SAFETY: the caller vouches for the job.
                unsafe { job.help() };
                drop(job);
                let started = Instant::now();
                while summonses.load(Ordering::Relaxed) <= number && started.elapsed() < LINGER {
                    thread::yield_now();
                }
            });
        }
        self.summonses.store(number, Ordering::Relaxed);
    }
}
