//! The thread that takes the samples and counts them.

use std::io;
use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use dvr_platform::probe::Probe;
use rustc_hash::FxHashMap;

use super::{Activity, Board};
use crate::ir::Site;

const INTERVAL: Duration = Duration::from_millis(1);

#[derive(Default)]
pub struct Samples {
    pub time: Duration,
    pub counts: FxHashMap<(Activity, Option<Site>), u32>,
}

/// Samples the thread that has started it, until it is stopped or dropped.
pub struct Sampler {
    thread: Option<JoinHandle<Samples>>,
    is_over: Arc<AtomicBool>,
    on_its_thread: PhantomData<*const ()>,
}

impl Sampler {
    pub fn start(board: &'static Board) -> io::Result<Sampler> {
        // SAFETY: the sampler cannot leave this thread, and ends the probe's when it is dropped.
        let mut probe = unsafe { Probe::of_this_thread(&board.marks) }?;
        let is_over = Arc::<AtomicBool>::default();
        let (must_end, started) = (Arc::clone(&is_over), Instant::now());
        let count = move || {
            let mut counts = FxHashMap::default();
            while !must_end.load(Ordering::Relaxed) {
                if let Some(sample) = probe.sample() {
                    *counts.entry(board.read(sample)).or_default() += 1;
                }
                thread::sleep(INTERVAL);
            }
            Samples { time: started.elapsed(), counts }
        };
        let thread = thread::Builder::new().name("sampler".to_owned()).spawn(count)?;
        Ok(Sampler { thread: Some(thread), is_over, on_its_thread: PhantomData })
    }

    pub fn stop(&mut self) -> Samples {
        self.is_over.store(true, Ordering::Relaxed);
        self.thread.take().and_then(|thread| thread.join().ok()).unwrap_or_default()
    }
}

impl Drop for Sampler {
    fn drop(&mut self) {
        self.stop();
    }
}
