//! Turns the state that native frames save on their way out into frames of the interpreter.

use std::sync::Arc;

use dvr_runtime::{Fault, Value};

use super::objects::{Part, Unpacker};
use super::{Context, Raw, Tables};
use crate::interp::Interpreter;
use crate::interp::profile::Feedback;
use crate::ir::{Place, Site};
use crate::jit::graph::{Cause, Motion, TailCalls};
use crate::jit::signature::VersionId;

/// How to rebuild one frame, and through `caller` those that it was inlined into.
pub struct FrameLayout {
    pub caller: Option<Arc<FrameLayout>>,
    pub site: Site,
    pub places: Vec<(Place, [Part; 2])>,
    pub tail_calls: Option<TailCalls<Part>>,
}

/// A way out of native code.
pub struct Exit {
    pub frame: Arc<FrameLayout>,
    /// Whether it follows a call, and has saved the result.
    pub has_result: bool,
    pub reason: Reason,
}

/// Whose check an exit is, and what that had expected.
#[derive(Clone, Copy, PartialEq)]
pub struct Reason {
    pub version: VersionId,
    /// The instruction that the check was made for, and its profile then.
    pub site: Site,
    pub feedback: Feedback,
    pub cause: Cause,
    pub motion: Motion,
}

/// The exit by which the innermost native frame left.
pub struct Taken {
    pub reason: Reason,
    /// How many frames the interpreter has taken over.
    pub frame_count: usize,
    /// The result of the next instruction, if that has run already.
    pub result: Option<Value>,
    /// The fault of the next instruction, if that has run already.
    pub fault: Option<Fault>,
}

/// The frames that have left so far, from the innermost.
#[derive(Default)]
pub struct Unwound {
    first: Option<(Reason, Option<Value>)>,
    /// Each frame's instruction, and where its values start among `places`.
    frames: Vec<(Site, usize)>,
    places: Vec<(Place, Value)>,
}

dvr_platform::in_registers! {
    /// Notes the frames of one native call, which has saved its state and is about to return.
    ///
    /// # Safety
    /// The code of this exit must have just saved its words.
    pub unsafe fn note_exit(context: &mut Context, tables: &Tables, index: usize) -> Raw {
        let Context { saved, unwound, interpreter, .. } = context;
        // SAFETY: the exit has written each word that its layout names.
        let saved = |position: usize| unsafe { saved[position].assume_init() };
        // SAFETY: `Boundary::run` has lent the interpreter, and the parts below are this exit's.
        let mut unpacker = unsafe { Unpacker::new(&saved, &mut (**interpreter).runtime.heap) };
        let exit = &tables.exits.get().expect("code that runs is complete")[index];
        unwound.first.get_or_insert_with(|| {
            let result = exit.has_result.then(|| unpacker.value(&[Part::Saved(0), Part::Saved(1)]));
            (exit.reason, result.flatten())
        });
        for frame in std::iter::successors(Some(&exit.frame), |frame| frame.caller.as_ref()) {
            unwound.frames.push((frame.site, unwound.places.len()));
            let places =
                frame.places.iter().filter_map(|(place, parts)| Some((*place, unpacker.value(parts)?)));
            unwound.places.extend(places);
            if let Some(TailCalls { call, room_at_entry, room_now }) = &frame.tail_calls {
                let waiting = (Site { pc: *call, ..frame.site }, unwound.places.len());
                let count = unpacker.word(room_at_entry).wrapping_sub(unpacker.word(room_now));
                unwound.frames.extend(std::iter::repeat_n(waiting, count as usize));
            }
        }
        Raw::UNFINISHED
    }
}

impl Context {
    /// Gives the interpreter the frames that have left. It has the outermost already.
    pub(super) fn restore_frames(&mut self, interpreter: &mut Interpreter) -> Taken {
        let Unwound { first, frames, places } = &mut self.unwound;
        let frame_count = frames.len();
        for (depth, (site, start)) in frames.drain(..).rev().enumerate() {
            if depth > 0 {
                interpreter.push_frame(site.function);
            }
            places.drain(start..).for_each(|(place, value)| interpreter.write(place, value));
            interpreter.go_to(site.pc);
        }
        let (reason, result) = first.take().expect("code that is unfinished has taken an exit");
        Taken { reason, frame_count, result, fault: self.fault.take() }
    }
}
