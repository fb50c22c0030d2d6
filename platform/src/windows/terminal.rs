//! The console. It edits a line by itself and takes long ones, so only the line editor changes its
//! mode. Its text is UTF-16, which the standard library's streams convert.

use std::fs::File;
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::mem::ManuallyDrop;
use std::os::windows::io::{AsHandle, AsRawHandle, FromRawHandle};
use std::ptr;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};

use windows_sys::Win32::Foundation::ERROR_PIPE_NOT_CONNECTED;
use windows_sys::Win32::System::Console::{
    CONSOLE_MODE, ENABLE_ECHO_INPUT, ENABLE_LINE_INPUT, ENABLE_PROCESSED_OUTPUT,
    ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, INPUT_RECORD, INPUT_RECORD_0, KEY_EVENT,
    KEY_EVENT_RECORD, KEY_EVENT_RECORD_0, LEFT_CTRL_PRESSED, SetConsoleMode, WriteConsoleInputW,
};
use windows_sys::Win32::System::IO::CancelIoEx;

use crate::Key;

pub const END_OF_INPUT: char = 'Z';
/// Wine loses a thread that the profiler suspends in a write of more than 64 KiB to a pipe.
const LONGEST_WRITE: usize = 32 << 10;

/// The mode from before the line that is being read.
static SAVED: AtomicU32 = AtomicU32::new(0);
static IS_READING: AtomicBool = AtomicBool::new(false);
static WAITS_FOR_A_BYTE: AtomicBool = AtomicBool::new(false);
/// Whether the line that is being read was ended by [`cancel_read`], and not by the user.
static IS_LINE_DROPPED: AtomicBool = AtomicBool::new(false);

/// A terminal that is no console, such as that of MSYS2, would not show what is drawn on one.
pub fn screen() -> Option<File> {
    mode_of(&io::stdin()).and_then(|_| console_output())
}

fn console_output() -> Option<File> {
    File::options().read(true).write(true).open("CONOUT$").ok()
}

pub fn output() -> Box<dyn Write + Send> {
    match io::stdout().as_handle().try_clone_to_owned() {
        Ok(handle) if !io::stdout().is_terminal() => Box::new(Redirected(handle.into())),
        _ => Box::new(io::stdout()),
    }
}

/// A file or a pipe. Windows has one more error for a pipe whose reader has gone.
struct Redirected(File);

impl Write for Redirected {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(LONGEST_WRITE)];
        self.0.write(bytes).map_err(|error| match error.raw_os_error().map(i32::cast_unsigned) {
            Some(ERROR_PIPE_NOT_CONNECTED) => io::ErrorKind::BrokenPipe.into(),
            _ => error,
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The console itself is asked, since either standard stream may lead elsewhere. A terminal that is no
/// console sets `TERM`.
pub fn enable_escapes() -> bool {
    let is_enabled = console_output().is_some_and(|console| {
        let escapes = ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING;
        mode_of(&console).is_some_and(|mode| set_mode(&console, mode | escapes))
    });
    std::env::var_os("TERM").map_or(is_enabled, |name| name != "dumb")
}

/// The text must be ASCII.
pub fn write_error(text: &str) {
    // SAFETY: the handle is only borrowed, since the file is never dropped.
    let mut stream =
        ManuallyDrop::new(unsafe { File::from_raw_handle(io::stderr().as_raw_handle()) });
    // If this fails there is nowhere left to say so.
    let _ = stream.write_all(text.as_bytes());
}

pub struct Modes(CONSOLE_MODE);

impl Modes {
    pub fn save(_: Option<&File>) -> io::Result<Modes> {
        let mode = input_mode();
        SAVED.store(mode, SeqCst);
        IS_READING.store(true, SeqCst);
        Ok(Modes(mode))
    }

    pub fn hold(self) {}

    pub fn echoes(&self) -> bool {
        self.0 & ENABLE_ECHO_INPUT != 0
    }

    pub fn control_width(&self) -> usize {
        0
    }

    pub fn stop_collecting_lines(&self) {}

    pub fn key(&self, byte: u8) -> Key {
        if [END_OF_INPUT, 'D'].map(control).contains(&byte) { Key::EndOfInput } else { Key::Text }
    }
}

impl Drop for Modes {
    fn drop(&mut self) {
        IS_READING.store(false, SeqCst);
    }
}

pub fn is_reading() -> bool {
    IS_READING.load(SeqCst)
}

pub fn release() {}

pub fn restore() {
    if is_reading() {
        set_mode(&io::stdin(), SAVED.load(SeqCst));
    }
}

/// The console would deliver it later, when the next read has begun.
pub fn send_ctrl_c() -> bool {
    false
}

/// A read can be cut short, so it may wait itself.
pub fn wait_for_byte() -> bool {
    true
}

pub fn read_byte() -> io::Result<Option<u8>> {
    let mut byte = [b'\r'];
    while byte == *b"\r" {
        WAITS_FOR_A_BYTE.store(true, SeqCst);
        let read = io::stdin().read(&mut byte);
        WAITS_FOR_A_BYTE.store(false, SeqCst);
        match read {
            Ok(0) => return Ok(None),
            Ok(_) if IS_LINE_DROPPED.swap(false, SeqCst) => {
                if byte != *b"\n" {
                    io::stdin().lock().skip_until(b'\n')?;
                }
                return Err(io::ErrorKind::Interrupted.into());
            }
            Ok(_) => {}
            // This is how the standard library names a read that was cut short.
            Err(error) if error.kind() == io::ErrorKind::TimedOut => {
                return Err(io::ErrorKind::Interrupted.into());
            }
            Err(error) => return Err(error),
        }
    }
    Ok(Some(byte[0]))
}

fn input_mode() -> CONSOLE_MODE {
    // A terminal that is no console has no mode, and collects lines.
    mode_of(&io::stdin()).unwrap_or(ENABLE_ECHO_INPUT | ENABLE_LINE_INPUT)
}

fn mode_of(console: &impl AsRawHandle) -> Option<CONSOLE_MODE> {
    let mut mode = 0;
    // SAFETY: the pointer is to a mode.
    (unsafe { GetConsoleMode(console.as_raw_handle(), &mut mode) } != 0).then_some(mode)
}

/// Tells whether the console has taken the mode.
fn set_mode(console: &impl AsRawHandle, mode: CONSOLE_MODE) -> bool {
    // SAFETY: the call takes no pointers.
    unsafe { SetConsoleMode(console.as_raw_handle(), mode) != 0 }
}

/// Cuts short a read of standard input, if one is waiting.
pub(super) fn cancel_read() {
    if mode_of(&io::stdin()).is_none() {
        // SAFETY: the call fails for a handle that is not open, and null stands for any read.
        unsafe { CancelIoEx(io::stdin().as_raw_handle(), ptr::null()) };
    } else if WAITS_FOR_A_BYTE.load(SeqCst) && !IS_LINE_DROPPED.swap(true, SeqCst) {
        // A console would go on with a cancelled read, and lose the next line to it.
        type_key(b'\r', b'\r', 0);
    }
}

/// Types Ctrl-C at the line editor, if that is waiting for a key.
pub(super) fn cancel_editing() {
    if is_reading() && input_mode() & ENABLE_LINE_INPUT == 0 {
        type_key(b'C', control('C'), LEFT_CTRL_PRESSED);
    }
}

/// Puts a key into the console's input.
fn type_key(code: u8, character: u8, modifiers: u32) {
    let key = KEY_EVENT_RECORD {
        bKeyDown: true.into(),
        wRepeatCount: 1,
        wVirtualKeyCode: code.into(),
        wVirtualScanCode: 0,
        uChar: KEY_EVENT_RECORD_0 { UnicodeChar: character.into() },
        dwControlKeyState: modifiers,
    };
    let record =
        INPUT_RECORD { EventType: KEY_EVENT as u16, Event: INPUT_RECORD_0 { KeyEvent: key } };
    // SAFETY: the pointers are to one record and to a count.
    unsafe { WriteConsoleInputW(io::stdin().as_raw_handle(), &record, 1, &mut 0) };
}

/// The byte that a letter gives with Ctrl.
fn control(letter: char) -> u8 {
    letter as u8 & 0x1f
}
