//! Records a run's dealings with the world, and plays them back to a second run.
//!
//! The second run gets the first one's input, files, exit codes, times and random numbers, and
//! touches nothing, so no effect happens twice. What it prints is kept for comparison. If it asks
//! for anything that the first run did not, that is noted and it is stopped.

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::rc::Rc;
use std::time::{Duration, Instant};

use dvr_runtime::picture::Picture;
use dvr_runtime::world::{OpenMode, Runner, World, reason};

use super::Interrupt;

/// What one run leaves for the next, and for the comparison of the two.
#[derive(Default)]
pub struct Tape {
    /// What the latest run has printed.
    pub output: String,
    /// How long the latest run has waited for the real world.
    pub waited: Duration,
    /// What the second run asked for, and what the first had asked for there.
    departure: Option<(String, String)>,
    exchanges: VecDeque<Exchange>,
    /// The clock's readings, which can be too many to keep as exchanges.
    readings: VecDeque<f64>,
    seed: u64,
    recorded_bytes: usize,
    /// Whether the recording was given up, because it passed its limit.
    pub is_full: bool,
    /// Whether the first run could not deliver its output, which a second run cannot repeat.
    pub has_failed_output: bool,
}

/// A request in words, and the answer to it.
struct Exchange {
    request: String,
    reply: Result<Box<dyn Any>, (io::ErrorKind, String)>,
}

const NOTHING: &str = "nothing more";
const CLOCK: &str = "read the clock";

impl Tape {
    /// Whether the second run was stopped for asking what the first did not.
    pub fn has_departed(&self) -> bool {
        self.departure.is_some()
    }

    /// After both runs: what the first and the second asked of the world where they first differ.
    pub fn departure(&self) -> Option<(&str, &str)> {
        if let Some((first, second)) = &self.departure {
            return Some((first, second));
        }
        let unasked = self.exchanges.front().map(|exchange| exchange.request.as_str());
        Some((unasked.or(self.readings.front().map(|_| CLOCK))?, NOTHING))
    }
}

/// A world that records to a tape, or plays one.
pub struct Deck {
    tape: Rc<RefCell<Tape>>,
    role: Role,
    /// The most bytes that the tape may hold.
    limit: usize,
}

enum Role {
    Record(Box<dyn World>),
    Replay(Interrupt),
}

impl Deck {
    /// A world that is `live`, and records on `tape`.
    pub fn record(tape: &Rc<RefCell<Tape>>, mut live: Box<dyn World>, limit: usize) -> Deck {
        tape.borrow_mut().seed = live.random_seed();
        Deck::new(tape, Role::Record(live), limit)
    }

    /// A world that plays `tape`, and raises `interrupt` if the run departs from it.
    pub fn replay(tape: &Rc<RefCell<Tape>>, interrupt: Interrupt, limit: usize) -> Deck {
        tape.borrow_mut().recorded_bytes = 0;
        Deck::new(tape, Role::Replay(interrupt), limit)
    }

    fn new(tape: &Rc<RefCell<Tape>>, role: Role, limit: usize) -> Deck {
        Deck { tape: Rc::clone(tape), role, limit }
    }

    /// Counts bytes that are about to go on the tape, and tells whether they fit.
    fn has_room(&self, bytes: usize) -> bool {
        let mut tape = self.tape.borrow_mut();
        tape.recorded_bytes = tape.recorded_bytes.saturating_add(bytes);
        tape.is_full |= tape.recorded_bytes > self.limit;
        !tape.is_full
    }

    /// Acts on the real world, if this is the run that does, off the run's own time.
    fn live<T>(&mut self, action: impl FnOnce(&mut dyn World) -> T) -> Option<T> {
        let Role::Record(world) = &mut self.role else { return None };
        let started = Instant::now();
        let result = action(world.as_mut());
        self.tape.borrow_mut().waited += started.elapsed();
        Some(result)
    }

    fn deliver(&mut self, action: impl FnOnce(&mut dyn World) -> io::Result<()>) -> io::Result<()> {
        let result = self.live(action).unwrap_or(Ok(()));
        self.tape.borrow_mut().has_failed_output |= result.is_err();
        result
    }

    fn exchange<T: Reply>(
        &mut self,
        request: String,
        action: impl FnOnce(&mut dyn World) -> io::Result<T>,
    ) -> io::Result<T> {
        let Some(result) = self.live(action) else { return self.play(request) };
        let bytes = size_of::<Exchange>() + request.len() + result.as_ref().map_or(0, T::bytes);
        if self.has_room(bytes) {
            let reply = match &result {
                Ok(reply) => Ok(Box::new(reply.clone()) as Box<dyn Any>),
                Err(error) => Err((error.kind(), reason(error))),
            };
            self.tape.borrow_mut().exchanges.push_back(Exchange { request, reply });
        }
        result
    }

    fn play<T: Reply>(&mut self, request: String) -> io::Result<T> {
        let next = self.tape.borrow_mut().exchanges.pop_front();
        match next {
            Some(exchange) if exchange.request == request => match exchange.reply {
                Ok(reply) => Ok(*reply.downcast().expect("one request has one type of reply")),
                Err((kind, reason)) => Err(io::Error::new(kind, reason)),
            },
            other => {
                self.depart(other.map_or(NOTHING.into(), |exchange| exchange.request), request);
                Err(io::ErrorKind::Interrupted.into())
            }
        }
    }

    fn depart(&self, first: String, second: String) {
        self.tape.borrow_mut().departure.get_or_insert((first, second));
        if let Role::Replay(interrupt) = &self.role {
            interrupt.raise();
        }
    }
}

/// Stands on the tape for what is too long to keep.
fn checksum(parts: impl IntoIterator<Item = impl Hash>) -> u64 {
    let mut hasher = DefaultHasher::new();
    parts.into_iter().for_each(|part| part.hash(&mut hasher));
    hasher.finish()
}

fn describe(picture: &Picture) -> String {
    // The tiers need not agree on the bits of a NaN.
    let numbers = picture.numbers().map(|number| (!number.is_nan()).then(|| number.to_bits()));
    format!("a picture {:?} (checksum {:x})", picture.labels, checksum(numbers))
}

/// An answer that can go on a tape.
trait Reply: Clone + 'static {
    /// The memory that it owns.
    fn bytes(&self) -> usize {
        0
    }
}

impl Reply for () {}
impl Reply for bool {}
impl Reply for i32 {}
impl Reply for i64 {}

impl Reply for String {
    fn bytes(&self) -> usize {
        self.len()
    }
}

impl Reply for Option<String> {
    fn bytes(&self) -> usize {
        self.as_ref().map_or(0, String::len)
    }
}

impl Reply for Vec<String> {
    fn bytes(&self) -> usize {
        self.iter().map(String::len).sum()
    }
}

impl World for Deck {
    fn write(&mut self, text: &str) -> io::Result<()> {
        if self.has_room(text.len()) {
            self.tape.borrow_mut().output.push_str(text);
        }
        self.deliver(|world| world.write(text))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.deliver(|world| world.flush())
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        self.exchange("read a line".into(), |world| world.read_line())
    }

    fn has_line(&mut self) -> io::Result<bool> {
        self.exchange("look for a line".into(), |world| world.has_line())
    }

    fn input_is_terminal(&mut self) -> bool {
        self.exchange("look at the input".into(), |it| Ok(it.input_is_terminal())).unwrap_or(false)
    }

    fn output_is_terminal(&mut self) -> bool {
        self.exchange("look at the output".into(), |it| Ok(it.output_is_terminal()))
            .unwrap_or(false)
    }

    fn arguments(&mut self) -> Vec<String> {
        self.exchange("read the arguments".into(), |it| Ok(it.arguments())).unwrap_or_default()
    }

    fn clock(&mut self) -> f64 {
        if let Role::Record(world) = &mut self.role {
            let reading = world.clock();
            if self.has_room(size_of::<f64>()) {
                self.tape.borrow_mut().readings.push_back(reading);
            }
            return reading;
        }
        let reading = self.tape.borrow_mut().readings.pop_front();
        reading.unwrap_or_else(|| {
            self.depart(NOTHING.into(), CLOCK.into());
            0.0
        })
    }

    fn random_seed(&mut self) -> u64 {
        self.tape.borrow().seed
    }

    fn read_file(&mut self, path: &str) -> io::Result<String> {
        self.exchange(format!("read {path:?}"), |world| world.read_file(path))
    }

    fn read_source(&mut self, path: &str) -> io::Result<String> {
        self.exchange(format!("load {path:?}"), |world| world.read_source(path))
    }

    fn write_file(&mut self, path: &str, text: &str) -> io::Result<()> {
        let request = format!("write {path:?} (checksum {:x})", checksum([text]));
        self.exchange(request, |world| world.write_file(path, text))
    }

    fn show_picture(&mut self, picture: &Picture) -> io::Result<()> {
        self.exchange(format!("show {}", describe(picture)), |world| world.show_picture(picture))
    }

    fn save_picture(&mut self, path: &str, picture: &Picture) -> io::Result<()> {
        let request = format!("save {} as {path:?}", describe(picture));
        self.exchange(request, |world| world.save_picture(path, picture))
    }

    fn identify_file(&mut self, path: &str) -> io::Result<String> {
        self.exchange(format!("find {path:?}"), |world| world.identify_file(path))
    }

    fn open(&mut self, path: &str, mode: OpenMode) -> io::Result<i64> {
        self.exchange(format!("open {path:?} ({mode:?})"), |world| world.open(path, mode))
    }

    fn read_rest(&mut self, handle: i64) -> io::Result<String> {
        self.exchange(format!("read file {handle}"), |world| world.read_rest(handle))
    }

    fn write_to(&mut self, handle: i64, text: &str) -> io::Result<()> {
        self.exchange(format!("write {text:?} to file {handle}"), |it| it.write_to(handle, text))
    }

    fn close(&mut self, handle: i64) -> io::Result<()> {
        self.exchange(format!("close file {handle}"), |world| world.close(handle))
    }

    fn command(&mut self, runner: Runner, text: &str) -> io::Result<i32> {
        self.exchange(format!("run {text:?} ({runner:?})"), |world| world.command(runner, text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::{Connections, Input, Outlets, Output, System};

    /// Records a read of a line and of the clock. Gives the tape, a replay of it and its interrupt.
    fn recording() -> (Rc<RefCell<Tape>>, Deck, Interrupt) {
        let (tape, interrupt) = (Rc::default(), Interrupt::default());
        let input = Input::Stream(Box::new(&b"a\n"[..]));
        let connections = Connections { input, ..Connections::default() };
        let outlets = Outlets::new(Output::Captured(Vec::new()), 1024);
        let system = System::new(connections, outlets, interrupt.clone(), 1024);
        let mut deck = Deck::record(&tape, Box::new(system), 1024);
        deck.read_line().unwrap();
        deck.clock();
        let replay = Deck::replay(&tape, interrupt.clone(), 1024);
        (tape, replay, interrupt)
    }

    #[test]
    fn a_replay_departs_until_it_has_asked_for_everything() {
        let (tape, mut replay, _) = recording();
        assert_eq!(tape.borrow().departure(), Some(("read a line", NOTHING)));
        assert_eq!(replay.read_line().unwrap().as_deref(), Some("a"));
        assert_eq!(tape.borrow().departure(), Some((CLOCK, NOTHING)));
        replay.clock();
        assert_eq!(tape.borrow().departure(), None);
    }

    #[test]
    fn another_request_stops_the_replay() {
        let (tape, mut replay, interrupt) = recording();
        assert!(replay.close(1).is_err() && interrupt.is_raised());
        assert_eq!(tape.borrow().departure(), Some(("read a line", "close file 1")));
    }
}
