//! Bounds the time that the JIT takes from the program, so that it never slows a short one much.
//!
//! Nobody knows how long a program will yet run, but one that has run long can afford more. So the
//! JIT earns a share of the time that has passed, and waits when it has spent that.

use std::time::{Duration, Instant};

/// The first compile takes about so long, with its pages to load, so a program that ends sooner than
/// twice this can only lose by it. The JIT spends nothing until then.
const FIRST_COMPILE: Duration = Duration::from_micros(1500);
/// What it may spend at once after that.
const GRACE: Duration = Duration::from_micros(500);
/// Its share while another thread compiles, and it only profiles and makes requests.
const SHARE_IN_BACKGROUND: f64 = 0.05;
/// Its share while the program also waits for each compile.
const SHARE_IN_FOREGROUND: f64 = 0.25;

pub struct Budget {
    /// When the engine started, unless there is no limit.
    started: Option<Instant>,
    spent: Duration,
}

impl Budget {
    pub fn new(is_limited: bool) -> Budget {
        Budget { started: is_limited.then(Instant::now), spent: Duration::ZERO }
    }

    /// What is left now.
    pub fn balance(&self, compiles_in_background: bool) -> Duration {
        let share = if compiles_in_background { SHARE_IN_BACKGROUND } else { SHARE_IN_FOREGROUND };
        let earned = |started: Instant| match started.elapsed() {
            elapsed if elapsed < 2 * FIRST_COMPILE => Duration::ZERO,
            elapsed => GRACE + elapsed.mul_f64(share),
        };
        self.started.map_or(Duration::MAX, |started| earned(started).saturating_sub(self.spent))
    }

    pub fn spend(&mut self, time: Duration) {
        self.spent += time;
    }
}
