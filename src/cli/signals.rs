//! Ctrl-C, SIGTERM, SIGHUP and `--timeout`: each ends a run within a second, and loses no output.
//!
//! All raise the engine's interrupt, which running code polls. That does not reach a program that
//! waits in a system call, or is inside one long operation such as a division of huge integers. So
//! a timer ticks from then on. A tick makes a waiting call return, and if the run still has not
//! ended at the second tick, the handler delivers the output and ends the process.
//! After a signal the process dies by that signal.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32};
use std::time::Duration;

use dvr_platform::signals::{self, CTRL_C, Signal};
use dvr_platform::{Handlers, process, terminal};

use super::Status;
use crate::engine::timeout_error;
use crate::world::{Interrupt, Outlets, is_any_command_running};
use crate::{Engine, Error, ErrorKind};

const TICK: Duration = Duration::from_millis(200);
/// How many more ticks a run gets to kill a command, which means looking through all processes.
const TICKS_FOR_A_COMMAND: u32 = 25;

/// Whether the current run has passed its time limit.
pub static IS_TIME_UP: AtomicBool = AtomicBool::new(false);
static TARGET: OnceLock<Target> = OnceLock::new();
static IS_WATCHING: AtomicBool = AtomicBool::new(false);
/// Whether the run has been asked to stop, so that the timer is ticking.
static IS_STOPPING: AtomicBool = AtomicBool::new(false);
/// The signal by which the process is to die, or 0.
static FATAL_SIGNAL: AtomicI32 = AtomicI32::new(0);
static TICKS: AtomicU32 = AtomicU32::new(0);
static COMMAND_TICKS: AtomicU32 = AtomicU32::new(0);

/// All that the handlers need, made beforehand since they must not allocate.
struct Target {
    interrupt: Interrupt,
    outlets: Outlets,
    timeout: Option<Duration>,
    timeout_report: String,
    ctrl_c_report: String,
    patience: Patience,
}

/// What Ctrl-C and the time limit do about a run that does not stop when it is asked to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// End the process.
    Exit,
    /// Wait for it, since the prompt must keep its state.
    Wait,
}

/// Makes signals stop `engine`, for the rest of the process.
pub fn install(engine: &Engine, timeout: Option<Duration>, patience: Patience) {
    TARGET.get_or_init(|| Target {
        interrupt: engine.interrupt().clone(),
        outlets: engine.outlets().clone(),
        timeout,
        timeout_report: timeout.map_or(String::new(), |limit| timeout_error(limit).report() + "\n"),
        ctrl_c_report: Error::new(ErrorKind::Interrupted, "interrupted").report() + "\n",
        patience,
    });
    signals::install(Handlers { on_ctrl_c, on_termination, on_tick });
}

/// Does one run, and sees to it that a signal or the time limit ends it.
pub fn watch<T>(run: impl FnOnce() -> T) -> T {
    let Some(target) = TARGET.get() else { return run() };
    if FATAL_SIGNAL.load(SeqCst) == 0 {
        reset_timer();
        if let Some(limit) = target.timeout {
            signals::set_timer(limit.max(Duration::from_micros(1)), TICK);
        }
    }
    IS_WATCHING.store(true, SeqCst);
    let result = run();
    terminal::release();
    IS_WATCHING.store(false, SeqCst);
    reset_timer();
    if IS_TIME_UP.swap(false, SeqCst) {
        // It may have come after the run's last look, and is not meant for the next run.
        target.interrupt.clear();
    }
    // The run has delivered its output. Only Ctrl-C has a report still to make.
    if FATAL_SIGNAL.load(SeqCst) != CTRL_C {
        die_if_signalled();
    }
    result
}

/// Ends the process by the signal that has asked for that, if one has.
pub fn die_if_signalled() {
    let signal = FATAL_SIGNAL.load(SeqCst);
    if signal != 0 {
        signals::die_by(signal);
    }
}

fn on_ctrl_c(signal: Signal) {
    let Some(target) = TARGET.get() else { return };
    if target.patience == Patience::Exit {
        let _ = FATAL_SIGNAL.compare_exchange(0, signal, SeqCst, SeqCst);
    }
    target.interrupt.raise();
    if target.patience == Patience::Exit || IS_WATCHING.load(SeqCst) {
        start_ticking();
    }
}

fn on_termination(signal: Signal) {
    let Some(target) = TARGET.get() else { return };
    FATAL_SIGNAL.store(signal, SeqCst);
    // Nothing is buffered while a line is being typed, or between runs.
    if terminal::is_reading() || !IS_WATCHING.load(SeqCst) {
        die_if_signalled();
    }
    target.interrupt.raise();
    start_ticking();
}

fn on_tick() {
    let Some(target) = TARGET.get() else { return };
    // Unless a signal has started the timer, it first goes off at the time limit.
    let is_time_up = target.timeout.is_some() && !IS_STOPPING.swap(true, SeqCst);
    if is_time_up {
        IS_TIME_UP.store(true, SeqCst);
        target.interrupt.raise();
    } else if !IS_STOPPING.load(SeqCst) {
        return;
    }
    signals::cancel_line_editor();
    let signal = FATAL_SIGNAL.load(SeqCst);
    if is_time_up || target.patience == Patience::Wait && signal == 0 {
        return;
    }
    if is_any_command_running() && COMMAND_TICKS.fetch_add(1, SeqCst) < TICKS_FOR_A_COMMAND {
        return;
    }
    let ticks = TICKS.fetch_add(1, SeqCst) + 1;
    // A flush that blocks is given up when a later tick interrupts it.
    if ticks < 2 || !target.outlets.try_flush() && ticks < 4 {
        return;
    }
    terminal::restore();
    let report = match signal {
        0 => &target.timeout_report,
        CTRL_C => &target.ctrl_c_report,
        _ => "",
    };
    // A report that blocks is given up likewise.
    if ticks <= 4 {
        terminal::write_error(report);
    }
    die_if_signalled();
    process::exit_at_once(Status::FAILURE.0);
}

/// Starts the ticks, unless they have started: a key that is held down must not put them off.
fn start_ticking() {
    if !IS_STOPPING.swap(true, SeqCst) {
        signals::set_timer(TICK, TICK);
    }
}

fn reset_timer() {
    signals::set_timer(Duration::ZERO, TICK);
    TICKS.store(0, SeqCst);
    COMMAND_TICKS.store(0, SeqCst);
    IS_STOPPING.store(false, SeqCst);
}
