//! A pseudo-terminal with `dvr` running in it.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command};
use std::ptr::null_mut;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

pub const CTRL_C: &str = "\x03";
pub const CTRL_D: &str = "\x04";
pub const UP: &str = "\x1b[A";
pub const LEFT: &str = "\x1b[D";
/// How long a test waits for text that never comes, before it fails.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    pub fn start(mut command: Command) -> Terminal {
        let mut size = libc::winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
        let (mut near, mut far) = (0, 0);
        // SAFETY: the pointers are valid or null, and the two new descriptors have no other owner.
        let (near, far) = unsafe {
            assert_eq!(
                libc::openpty(&mut near, &mut far, null_mut(), null_mut(), &raw mut size),
                0
            );
            (File::from_raw_fd(near), File::from_raw_fd(far))
        };
        // Unlike these, their clones are not inherited by the children of other tests.
        let (keyboard, line) = (near.try_clone().unwrap(), far.try_clone().unwrap());
        drop((near, far));
        command.stdin(line.try_clone().unwrap()).stdout(line.try_clone().unwrap()).stderr(line);
        // SAFETY: both calls are allowed between `fork` and `exec`. They make the terminal the
        // child's own, so that Ctrl-C is a signal to it.
        unsafe {
            command.pre_exec(|| {
                match libc::setsid() < 0 || libc::ioctl(0, libc::TIOCSCTTY as _, 0) < 0 {
                    true => Err(io::Error::last_os_error()),
                    false => Ok(()),
                }
            });
        }
        let (sender, screen) = mpsc::channel();
        let mut reader = keyboard.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(len @ 1..) = reader.read(&mut chunk)
                && sender.send(chunk[..len].to_vec()).is_ok()
            {}
        });
        Terminal { child: command.spawn().unwrap(), keyboard, screen, unread: String::new() }
    }

    pub fn press(&mut self, keys: impl AsRef<[u8]>) -> &mut Terminal {
        self.keyboard.write_all(keys.as_ref()).unwrap();
        self
    }

    /// Waits for `text`, and gives all that has appeared before it since the last wait.
    #[track_caller]
    pub fn read_to(&mut self, text: &str) -> String {
        while !self.unread.contains(text) {
            let Ok(chunk) = self.screen.recv_timeout(PATIENCE) else {
                panic!("no {text:?} in {:?}", self.unread);
            };
            self.unread.push_str(&String::from_utf8_lossy(&chunk));
        }
        let shown = std::mem::take(&mut self.unread);
        let (before, after) = shown.split_once(text).unwrap();
        self.unread = after.into();
        before.into()
    }

    /// Waits for each text in turn.
    #[track_caller]
    pub fn expect(&mut self, texts: &[&str]) -> &mut Terminal {
        for text in texts {
            self.read_to(text);
        }
        self
    }

    /// Whether the terminal collects whole lines, as it does while nobody edits one.
    pub fn collects_lines(&self) -> bool {
        // SAFETY: all zeros is a valid `termios`, which the call only fills in.
        let modes = unsafe {
            let mut modes: libc::termios = std::mem::zeroed();
            assert_eq!(libc::tcgetattr(self.keyboard.as_raw_fd(), &mut modes), 0);
            modes
        };
        modes.c_lflag & libc::ICANON != 0
    }

    /// Waits until the program takes keys one at a time.
    #[track_caller]
    pub fn await_reader(&mut self) -> &mut Terminal {
        let started = Instant::now();
        while self.collects_lines() {
            assert!(started.elapsed() < PATIENCE, "nothing reads the keys");
            std::thread::sleep(Duration::from_millis(5));
        }
        self
    }

    pub fn send(&mut self, signal: i32) -> &mut Terminal {
        super::send(&self.child, signal);
        self
    }

    pub fn fatal_signal(&mut self) -> Option<i32> {
        self.child.wait().unwrap().signal()
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}
