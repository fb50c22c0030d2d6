//! Ctrl-C, and making sure that it and `--timeout` end a program within a second.
//!
//! Both raise the engine's interrupt, which running code polls. That does not reach a program
//! that waits in a system call, or is inside one long operation such as a division of huge
//! integers. So a timer ticks from then on. A tick makes a waiting call return, and if the run
//! still has not ended at the second tick, the handler delivers the output and ends the process.
//!
//! A handler does this, and not a thread, so that a short program starts no thread.

use std::ffi::c_int;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::time::Duration;

use super::Status;
use crate::engine::timeout_error;
use crate::world::Outlets;
use crate::{Engine, Interrupter};

const TICK: Duration = Duration::from_millis(200);

static TARGET: OnceLock<Target> = OnceLock::new();
static IS_WATCHING: AtomicBool = AtomicBool::new(false);
static WAS_CTRL_C: AtomicBool = AtomicBool::new(false);
static TICKS: AtomicU32 = AtomicU32::new(0);

/// All that the handlers need, made beforehand since they must not allocate.
struct Target {
    interrupter: Interrupter,
    outlets: Outlets,
    timeout: Option<(Duration, String)>,
    patience: Patience,
}

/// What to do about a run that does not stop when it is asked to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// End the process.
    Exit,
    /// Wait for it, since the prompt must keep its state.
    Wait,
}

/// Makes Ctrl-C interrupt `engine`, for the rest of the process.
pub fn install(engine: &Engine, timeout: Option<Duration>, patience: Patience) {
    let timeout = timeout.map(|limit| (limit, timeout_error(limit).report() + "\n"));
    let (interrupter, outlets) = (engine.interrupter(), engine.outlets().clone());
    TARGET.get_or_init(|| Target { interrupter, outlets, timeout, patience });
    handle(libc::SIGINT, on_ctrl_c);
    handle(libc::SIGALRM, on_tick);
    // A write past the limit on a file's size then fails, as on a full disk.
    handle(libc::SIGXFSZ, ignore);
}

/// Does one run, and sees to it that Ctrl-C or the time limit ends it.
pub fn watch<T>(run: impl FnOnce() -> T) -> T {
    TICKS.store(0, SeqCst);
    IS_WATCHING.store(true, SeqCst);
    if let Some(Target { timeout: Some((limit, _)), .. }) = TARGET.get() {
        set_timer(limit.saturating_add(TICK));
    }
    let result = run();
    IS_WATCHING.store(false, SeqCst);
    set_timer(Duration::ZERO);
    result
}

extern "C" fn on_ctrl_c(_: c_int) {
    let Some(target) = TARGET.get() else { return };
    target.interrupter.interrupt();
    let is_first = !WAS_CTRL_C.swap(true, SeqCst);
    if is_first || target.patience == Patience::Wait {
        set_timer(TICK);
    }
}

extern "C" fn on_tick(_: c_int) {
    let Some(target) = TARGET.get().filter(|target| target.patience == Patience::Exit) else {
        return;
    };
    let ticks = TICKS.fetch_add(1, SeqCst) + 1;
    // A flush that blocks is given up when a later tick interrupts it.
    if ticks < 2 || !IS_WATCHING.load(SeqCst) || !target.outlets.try_flush() && ticks < 4 {
        return;
    }
    let (message, status) = match &target.timeout {
        Some((_, message)) if !WAS_CTRL_C.load(SeqCst) => (message.as_str(), Status::FAILURE),
        _ => ("", Status::INTERRUPTED),
    };
    // SAFETY: both calls are allowed in a handler, and the pointer and length are a string's.
    unsafe {
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(status.0.into());
    }
}

extern "C" fn ignore(_: c_int) {}

/// Sets a handler. System calls that it interrupts fail, and it may interrupt itself.
fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: all zeros is a valid `sigaction` that blocks nothing. The handlers neither allocate
    // nor wait for a lock.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        action.sa_flags = libc::SA_NODEFER;
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}

/// Starts the ticks after `first`, or stops them if that is zero.
fn set_timer(first: Duration) {
    let time = |duration: Duration| libc::timeval {
        tv_sec: duration.as_secs().min(i32::MAX as u64) as libc::time_t,
        tv_usec: duration.subsec_micros() as libc::suseconds_t,
    };
    let timer = libc::itimerval { it_value: time(first), it_interval: time(TICK) };
    // SAFETY: the new value is a valid `itimerval`, and the old one is not asked for.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, std::ptr::null_mut()) };
}
