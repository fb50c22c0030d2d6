//! The terminal as a Unix device: its modes, its special keys and its bytes.
//!
//! Whoever reads a line changes the modes. They are kept where a signal handler can reach them, so
//! that a process which dies in the middle of a line leaves the terminal as it found it.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::{AsFd, AsRawFd, RawFd};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Mutex, PoisonError};

use libc::STDIN_FILENO;

use crate::Key;

/// The letter that, with Ctrl, ends the input.
pub const END_OF_INPUT: char = 'D';
/// Stops a terminal from marking the start and the end of a paste.
const PLAIN_PASTES: &str = "\x1b[?2004l";
/// The longest that a wait for a key can miss a signal which came just before it.
const WAIT_MILLISECONDS: libc::c_int = 1000;

/// The modes to go back to, and the screen that has been told to mark pastes, if one has.
static SAVED: Mutex<Option<(libc::termios, Option<RawFd>)>> = Mutex::new(None);
static IS_READING: AtomicBool = AtomicBool::new(false);

/// The output side of the terminal that standard input is, if it can be reached.
pub fn screen() -> Option<File> {
    if io::stdout().is_terminal() {
        return io::stdout().as_fd().try_clone_to_owned().ok().map(File::from);
    }
    foreground_group().and_then(|_| File::options().read(true).write(true).open("/dev/tty").ok())
}

/// Standard output with no buffer of its own, where that can be had. `Stdout` would flush at every
/// line end.
pub fn output() -> Box<dyn Write + Send> {
    match io::stdout().as_fd().try_clone_to_owned() {
        Ok(descriptor) => Box::new(File::from(descriptor)),
        Err(_) => Box::new(io::stdout()),
    }
}

/// Has the terminal obey escape sequences, and tells whether it does.
pub fn enable_escapes() -> bool {
    std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Writes to standard error with no lock and no allocation, so a signal handler may call it.
pub fn write_error(text: &str) {
    // SAFETY: the pointer and length are a string's.
    unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
}

/// The terminal's modes from before a line is read. Dropping this puts them back.
pub struct Modes(libc::termios);

impl Modes {
    /// `marks_pastes` is the screen, if the reader will tell it to mark pastes.
    pub fn save(marks_pastes: Option<&File>) -> io::Result<Modes> {
        // SAFETY: all zeros is a valid `termios`, which the call only fills in.
        let (result, modes) = unsafe {
            let mut modes = std::mem::zeroed();
            (libc::tcgetattr(STDIN_FILENO, &mut modes), modes)
        };
        if result != 0 {
            return Err(io::Error::last_os_error());
        }
        let mut saved = SAVED.lock().unwrap_or_else(PoisonError::into_inner);
        let modes = saved.map_or(modes, |(held, _)| held);
        *saved = Some((modes, marks_pastes.map(File::as_raw_fd)));
        IS_READING.store(true, SeqCst);
        Ok(Modes(modes))
    }

    /// Ends a read, but leaves the modes changed until [`release`]. The rest of a paste can come
    /// while the program works, and a terminal that collects lines would cut a long one.
    pub fn hold(self) {
        IS_READING.store(false, SeqCst);
        std::mem::forget(self);
    }

    /// Whether typing is shown. A program turns that off to ask for a password.
    pub fn echoes(&self) -> bool {
        self.0.c_lflag & libc::ECHO != 0
    }

    /// How many columns the echo of a control character takes: 2 for `^U`, or none.
    pub fn control_width(&self) -> usize {
        if self.0.c_lflag & libc::ECHOCTL != 0 { 2 } else { 0 }
    }

    /// Whether the terminal collects whole lines, as it does unless someone has changed that.
    pub fn collects_lines(&self) -> bool {
        self.0.c_lflag & libc::ICANON != 0
    }

    /// Has the terminal hand over each byte at once. It still echoes, and sends signals.
    pub fn stop_collecting_lines(&self) {
        let mut modes = self.0;
        modes.c_lflag &= !libc::ICANON;
        (modes.c_cc[libc::VMIN], modes.c_cc[libc::VTIME]) = (1, 0);
        set_modes(&modes);
    }

    /// What a byte means under these modes.
    pub fn key(&self, byte: u8) -> Key {
        let is = |index: usize| byte == self.0.c_cc[index] && byte != libc::_POSIX_VDISABLE;
        match () {
            () if !self.collects_lines() => Key::Text,
            // Linux keeps a Ctrl-D that was typed ahead as a zero.
            () if is(libc::VEOF) || byte == 0 => Key::EndOfInput,
            () if is(libc::VERASE) => Key::EraseCharacter,
            () if is(libc::VWERASE) => Key::EraseWord,
            () if is(libc::VKILL) => Key::EraseLine,
            () => Key::Text,
        }
    }
}

impl Drop for Modes {
    fn drop(&mut self) {
        set_modes(&self.0);
        *SAVED.lock().unwrap_or_else(PoisonError::into_inner) = None;
        IS_READING.store(false, SeqCst);
    }
}

/// Whether a line is being read. A signal handler may ask.
pub fn is_reading() -> bool {
    IS_READING.load(SeqCst)
}

/// Puts back and forgets the modes that are held, since someone else is to use the terminal.
pub fn release() {
    restore();
    *SAVED.lock().unwrap_or_else(PoisonError::into_inner) = None;
}

/// Puts the modes back if they are changed.
///
/// It neither waits for a lock nor allocates, so a signal handler may call it.
pub fn restore() {
    let Some((modes, screen)) = SAVED.try_lock().ok().and_then(|saved| *saved) else { return };
    // SAFETY: the call takes no pointers.
    let own_group = unsafe { libc::getpgrp() };
    // In the background the terminal is another's, and touching it would stop this process.
    if foreground_group().is_none_or(|group| group == own_group) {
        set_modes(&modes);
        if let Some(screen) = screen {
            // SAFETY: the pointer and length are a string's.
            unsafe { libc::write(screen, PLAIN_PASTES.as_ptr().cast(), PLAIN_PASTES.len()) };
        }
    }
}

/// Signals every process in the foreground, as the terminal does for a Ctrl-C that it sees itself.
/// Tells whether it could.
pub fn send_ctrl_c() -> bool {
    // SAFETY: the call takes no pointers.
    foreground_group().is_some_and(|group| unsafe { libc::killpg(group, libc::SIGINT) } == 0)
}

/// Waits a while for a byte, and tells whether one can be read. A signal ends the wait.
pub fn wait_for_byte() -> bool {
    let mut input = libc::pollfd { fd: STDIN_FILENO, events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one valid `pollfd`.
    unsafe { libc::poll(&mut input, 1, WAIT_MILLISECONDS) > 0 }
}

/// Reads one byte and no more, which leaves the rest for a command. `None` is the end of input.
pub fn read_byte() -> io::Result<Option<u8>> {
    let mut byte = 0_u8;
    // SAFETY: the pointer is to one byte.
    match unsafe { libc::read(STDIN_FILENO, (&raw mut byte).cast(), 1) } {
        0 => Ok(None),
        1 => Ok(Some(byte)),
        _ => Err(io::Error::last_os_error()),
    }
}

/// The processes in the foreground, if standard input is this process's own terminal.
fn foreground_group() -> Option<libc::pid_t> {
    // SAFETY: the call takes no pointers.
    Some(unsafe { libc::tcgetpgrp(STDIN_FILENO) }).filter(|&group| group > 0)
}

/// This fails only for a terminal that has gone, which the next read tells.
fn set_modes(modes: &libc::termios) {
    // SAFETY: the pointer is to a valid `termios`.
    unsafe { libc::tcsetattr(STDIN_FILENO, libc::TCSANOW, modes) };
}
