//! Requests to stop, and a timer. Each is handled on a thread of its own, and cuts short a read of
//! standard input.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Condvar, Mutex, Once, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::core::BOOL;

use super::{process, terminal};
use crate::Handlers;

/// The numbers are those of Unix, so that the exit codes are the same.
pub type Signal = i32;

pub const CTRL_C: Signal = 2;
const TERMINATION: Signal = 15;
const STACK_SIZE: usize = 256 << 10;

static HANDLERS: OnceLock<Handlers> = OnceLock::new();
/// The next tick, and the time between two.
static TIMER: Mutex<Option<(Instant, Duration)>> = Mutex::new(None);
/// How often the timer has been set. A tick's thread may start so late that its run is over.
static SETTINGS: AtomicUsize = AtomicUsize::new(0);
static TIMER_IS_SET: Condvar = Condvar::new();

pub fn install(handlers: Handlers) {
    HANDLERS.get_or_init(|| {
        // SAFETY: the handler lives as long as the process.
        unsafe { SetConsoleCtrlHandler(Some(on_event), true.into()) };
        handlers
    });
}

pub fn survive_large_writes() {}

pub fn die_by(signal: Signal) -> ! {
    terminal::restore();
    process::exit_at_once(128 + signal as u8)
}

pub fn raise_ctrl_c() {
    HANDLERS.get().inspect(|handlers| (handlers.on_ctrl_c)(CTRL_C));
}

/// The editor waits for keys, and nothing else reaches it.
pub fn cancel_line_editor() {
    terminal::cancel_editing();
}

pub fn set_timer(first: Duration, interval: Duration) {
    static START: Once = Once::new();
    let next = Instant::now().checked_add(first).filter(|_| !first.is_zero());
    let mut timer = TIMER.lock().unwrap_or_else(PoisonError::into_inner);
    *timer = next.map(|next| (next, interval));
    SETTINGS.fetch_add(1, SeqCst);
    TIMER_IS_SET.notify_one();
    if next.is_some() {
        START.call_once(|| start_thread(keep_time));
    }
}

fn keep_time() {
    let mut timer = TIMER.lock().unwrap_or_else(PoisonError::into_inner);
    loop {
        let now = Instant::now();
        let wait = match *timer {
            Some((next, interval)) if next <= now => {
                *timer = Some((now + interval, interval));
                // A handler may block, and counts on a later tick to end that.
                let setting = SETTINGS.load(SeqCst);
                start_thread(move || tick(setting));
                interval
            }
            Some((next, _)) => next - now,
            None => Duration::MAX,
        };
        timer = TIMER_IS_SET.wait_timeout(timer, wait).unwrap_or_else(PoisonError::into_inner).0;
    }
}

fn tick(setting: usize) {
    if let Some(handlers) = HANDLERS.get().filter(|_| SETTINGS.load(SeqCst) == setting) {
        (handlers.on_tick)();
        terminal::cancel_read();
    }
}

extern "system" fn on_event(event: u32) -> BOOL {
    match (event, HANDLERS.get()) {
        (CTRL_C_EVENT, Some(_)) => {
            raise_ctrl_c();
            cancel_line_editor();
            terminal::cancel_read();
            true.into()
        }
        // Ctrl-Break ends a process at once.
        (CTRL_BREAK_EVENT, _) | (_, None) => {
            terminal::restore();
            false.into()
        }
        (_, Some(handlers)) => {
            (handlers.on_termination)(TERMINATION);
            terminal::cancel_read();
            // The window is closing. The process would end when this returned, with output unwritten.
            loop {
                thread::park();
            }
        }
    }
}

fn start_thread(work: impl FnOnce() + Send + 'static) {
    if thread::Builder::new().stack_size(STACK_SIZE).spawn(work).is_err() {
        // The program must not run on past its limit, or past Ctrl-C.
        terminal::write_error("error: cannot start the thread that stops the program\n");
        process::exit_at_once(1);
    }
}
