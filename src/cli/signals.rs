//! Ctrl-C, SIGTERM, SIGHUP and `--timeout`: each ends a run within a second, and loses no output.
//!
//! All raise the engine's interrupt, which running code polls. That does not reach a program that
//! waits in a system call, or is inside one long operation such as a division of huge integers. So
//! a timer ticks from then on. A tick makes a waiting call return, and if the run still has not
//! ended at the second tick, the handler delivers the output and ends the process.
//!
//! After a signal the process dies by that signal, since a shell leaves its loop only for a command
//! that does. Handlers do all this, and not a thread, so that it works where none can start.

use std::ffi::c_int;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32};
use std::time::Duration;
use std::{mem, ptr};

use super::{Status, terminal};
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
    handle_unless_ignored(libc::SIGINT, on_ctrl_c);
    handle_unless_ignored(libc::SIGTERM, on_termination);
    handle_unless_ignored(libc::SIGHUP, on_termination);
    handle_unless_ignored(libc::SIGQUIT, die_by);
    survive_large_writes();
    set_action(libc::SIGALRM, address(on_tick));
    unblock(libc::SIGALRM);
}

/// Has a write past the limit on a file's size fail, as on a full disk.
pub fn survive_large_writes() {
    handle_unless_ignored(libc::SIGXFSZ, do_nothing);
}

/// Does one run, and sees to it that a signal or the time limit ends it.
pub fn watch<T>(run: impl FnOnce() -> T) -> T {
    let Some(target) = TARGET.get() else { return run() };
    if FATAL_SIGNAL.load(SeqCst) == 0 {
        reset_timer();
        if let Some(limit) = target.timeout {
            set_timer(limit.max(Duration::from_micros(1)));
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
    if FATAL_SIGNAL.load(SeqCst) != libc::SIGINT {
        die_if_signalled();
    }
    result
}

/// Ends the process by the signal that has asked for that, if one has.
pub fn die_if_signalled() {
    let signal = FATAL_SIGNAL.load(SeqCst);
    if signal != 0 {
        die_by(signal);
    }
}

extern "C" fn die_by(signal: c_int) {
    terminal::restore();
    set_action(signal, libc::SIG_DFL);
    // SAFETY: both calls take no pointers, and are allowed in a handler.
    unsafe {
        libc::raise(signal);
        // The first process of a container outlives that.
        libc::_exit(128 + signal);
    }
}

/// Sends this process the signal of Ctrl-C.
pub fn raise_ctrl_c() {
    // SAFETY: the call takes no pointers, and is allowed in a handler.
    unsafe { libc::raise(libc::SIGINT) };
}

extern "C" fn on_ctrl_c(signal: c_int) {
    let Some(target) = TARGET.get() else { return };
    if target.patience == Patience::Exit {
        let _ = FATAL_SIGNAL.compare_exchange(0, signal, SeqCst, SeqCst);
    }
    target.interrupt.raise();
    if target.patience == Patience::Exit || IS_WATCHING.load(SeqCst) {
        start_ticking();
    }
}

extern "C" fn on_termination(signal: c_int) {
    let Some(target) = TARGET.get() else { return };
    FATAL_SIGNAL.store(signal, SeqCst);
    // Nothing is buffered while a line is being typed, or between runs.
    if terminal::is_reading() || !IS_WATCHING.load(SeqCst) {
        die_if_signalled();
    }
    target.interrupt.raise();
    start_ticking();
}

extern "C" fn on_tick(_: c_int) {
    let Some(target) = TARGET.get() else { return };
    // Unless a signal has started the timer, it first goes off at the time limit.
    let is_time_up = target.timeout.is_some() && !IS_STOPPING.swap(true, SeqCst);
    if is_time_up {
        IS_TIME_UP.store(true, SeqCst);
        target.interrupt.raise();
    } else if !IS_STOPPING.load(SeqCst) {
        return;
    }
    // The line editor sits out every signal but SIGINT, which it takes over while it reads.
    if action(libc::SIGINT) != address(on_ctrl_c) {
        raise_ctrl_c();
    }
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
        libc::SIGINT => &target.ctrl_c_report,
        _ => "",
    };
    // A report that blocks is given up likewise.
    if ticks <= 4 {
        // SAFETY: the call is allowed in a handler, and the pointer and length are a string's.
        unsafe { libc::write(libc::STDERR_FILENO, report.as_ptr().cast(), report.len()) };
    }
    die_if_signalled();
    // SAFETY: the call takes no pointers, and is allowed in a handler.
    unsafe { libc::_exit(Status::FAILURE.0.into()) };
}

extern "C" fn do_nothing(_: c_int) {}

fn address(handler: extern "C" fn(c_int)) -> libc::sighandler_t {
    handler as libc::sighandler_t
}

/// A parent such as `nohup` ignores a signal on purpose, for this process and for its commands.
fn handle_unless_ignored(signal: c_int, handler: extern "C" fn(c_int)) {
    if action(signal) != libc::SIG_IGN {
        set_action(signal, address(handler));
    }
}

fn action(signal: c_int) -> libc::sighandler_t {
    // SAFETY: all zeros is a valid `sigaction`, which the call only fills in.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        action.sa_sigaction
    }
}

/// Sets a handler. System calls that it interrupts fail, and it may interrupt itself.
fn set_action(signal: c_int, handler: libc::sighandler_t) {
    // SAFETY: all zeros is a valid `sigaction` that blocks nothing. The handlers neither allocate
    // nor wait for a lock.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler;
        action.sa_flags = libc::SA_NODEFER;
        libc::sigaction(signal, &action, ptr::null_mut());
    }
}

/// Lets in a signal that the parent may have left blocked.
fn unblock(signal: c_int) {
    // SAFETY: the set is initialised before it is read, and the old mask is not asked for.
    unsafe {
        let mut set: libc::sigset_t = mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, ptr::null_mut());
    }
}

/// Starts the ticks, unless they have started: a key that is held down must not put them off.
fn start_ticking() {
    if !IS_STOPPING.swap(true, SeqCst) {
        set_timer(TICK);
    }
}

fn reset_timer() {
    set_timer(Duration::ZERO);
    TICKS.store(0, SeqCst);
    COMMAND_TICKS.store(0, SeqCst);
    IS_STOPPING.store(false, SeqCst);
}

/// Starts the ticks after `first`, or stops them if that is zero.
fn set_timer(first: Duration) {
    let time = |duration: Duration| libc::timeval {
        tv_sec: duration.as_secs().min(i32::MAX as u64) as libc::time_t,
        tv_usec: duration.subsec_micros() as libc::suseconds_t,
    };
    let timer = libc::itimerval { it_value: time(first), it_interval: time(TICK) };
    // SAFETY: the new value is a valid `itimerval`, and the old one is not asked for.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, ptr::null_mut()) };
}
