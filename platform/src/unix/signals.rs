//! Requests to stop, and a timer. Each makes a system call that is waiting return.
//!
//! Handlers do all this, and not a thread, so that it works where none can start.

use std::ffi::c_int;
use std::sync::OnceLock;
use std::time::Duration;
use std::{mem, ptr};

use super::{process, terminal};
use crate::Handlers;

/// The number of a request, which is never 0.
pub type Signal = c_int;

/// The request that Ctrl-C makes.
pub const CTRL_C: Signal = libc::SIGINT;

static HANDLERS: OnceLock<Handlers> = OnceLock::new();

/// Sets the handlers, for the rest of the process.
pub fn install(handlers: Handlers) {
    HANDLERS.get_or_init(|| handlers);
    handle_unless_ignored(libc::SIGINT, on_signal);
    handle_unless_ignored(libc::SIGTERM, on_signal);
    handle_unless_ignored(libc::SIGHUP, on_signal);
    handle_unless_ignored(libc::SIGQUIT, on_signal);
    survive_large_writes();
    set_action(libc::SIGALRM, address(on_signal));
    unblock(libc::SIGALRM);
}

/// Has a write past the limit on a file's size fail, as on a full disk.
pub fn survive_large_writes() {
    handle_unless_ignored(libc::SIGXFSZ, on_signal);
}

/// Ends the process as a request would have with no handler. A shell leaves its loop only for a
/// command that dies so.
pub fn die_by(signal: Signal) -> ! {
    terminal::restore();
    set_action(signal, libc::SIG_DFL);
    // SAFETY: the call takes no pointers, and is allowed in a handler.
    unsafe { libc::raise(signal) };
    // The first process of a container outlives that.
    process::exit_at_once(128 + signal as u8)
}

/// Sends this process the signal of Ctrl-C.
pub fn raise_ctrl_c() {
    // SAFETY: the call takes no pointers, and is allowed in a handler.
    unsafe { libc::raise(libc::SIGINT) };
}

/// Makes the line editor give up, if it is reading. It sits out every signal but that of Ctrl-C, which
/// it takes over meanwhile.
pub fn cancel_line_editor() {
    if action(libc::SIGINT) != address(on_signal) {
        raise_ctrl_c();
    }
}

/// Starts the ticks after `first`, or stops them if that is zero.
pub fn set_timer(first: Duration, interval: Duration) {
    let time = |duration: Duration| libc::timeval {
        tv_sec: duration.as_secs().min(i32::MAX as u64) as libc::time_t,
        tv_usec: duration.subsec_micros() as libc::suseconds_t,
    };
    let timer = libc::itimerval { it_value: time(first), it_interval: time(interval) };
    // SAFETY: the new value is a valid `itimerval`, and the old one is not asked for.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, ptr::null_mut()) };
}

extern "C" fn on_signal(signal: c_int) {
    let Some(handlers) = HANDLERS.get() else { return };
    match signal {
        libc::SIGINT => (handlers.on_ctrl_c)(signal),
        libc::SIGTERM | libc::SIGHUP => (handlers.on_termination)(signal),
        libc::SIGALRM => (handlers.on_tick)(),
        libc::SIGQUIT => die_by(signal),
        _ => {}
    }
}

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
pub(super) fn unblock(signal: c_int) {
    // SAFETY: the set is initialised before it is read, and the old mask is not asked for.
    unsafe {
        let mut set: libc::sigset_t = mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, ptr::null_mut());
    }
}
