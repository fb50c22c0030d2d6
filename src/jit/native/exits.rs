//! Turns the state that native frames save on their way out into frames of the interpreter.

use std::sync::Arc;

use dvr_runtime::{Fault, Value};

use super::{Context, Raw, Tables};
use crate::interp::Interpreter;
use crate::interp::profile::Feedback;
use crate::ir::{Reg, Site};
use crate::jit::graph::{Cause, Motion, TailCalls};
use crate::jit::signature::VersionId;

/// Where an exit finds a tag or a payload.
#[derive(Clone, Copy)]
pub enum Part {
    Constant(u64),
    /// In this word of those that it saved.
    Saved(usize),
}

/// How to rebuild one frame, and through `caller` those that it was inlined into.
pub struct FrameLayout {
    pub caller: Option<Arc<FrameLayout>>,
    pub site: Site,
    pub registers: Vec<(Reg, [Part; 2])>,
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
    /// The result of the next instruction, if that has run already.
    pub result: Option<Value>,
    /// The fault of the next instruction, if that has run already.
    pub fault: Option<Fault>,
}

/// The frames that have left so far, from the innermost.
#[derive(Default)]
pub struct Unwound {
    first: Option<(Reason, Option<Value>)>,
    /// Each frame's place, and where its registers start among `registers`.
    frames: Vec<(Site, usize)>,
    registers: Vec<(Reg, Value)>,
}

/// Notes the frames of one native call, which has saved its state and is about to return.
///
/// # Safety
/// The code of this exit must have just saved its words.
pub unsafe extern "C" fn note_exit(context: &mut Context, tables: &Tables, index: usize) -> Raw {
    let Context { saved, unwound, .. } = context;
    let word = |part| match part {
        Part::Constant(word) => word,
        // SAFETY: the exit has written each word that its layout names.
        Part::Saved(position) => unsafe { saved[position].assume_init() },
    };
    // SAFETY: a layout pairs the tag and the payload of one value, and nothing has been collected.
    let value =
        |[tag, bits]: [Part; 2]| unsafe { Raw { tag: word(tag), bits: word(bits) }.value() };
    let exit = &tables.exits.get().expect("code that runs is complete")[index];
    unwound.first.get_or_insert_with(|| {
        (exit.reason, exit.has_result.then(|| value([Part::Saved(0), Part::Saved(1)])).flatten())
    });
    for frame in std::iter::successors(Some(&exit.frame), |frame| frame.caller.as_ref()) {
        unwound.frames.push((frame.site, unwound.registers.len()));
        let registers =
            frame.registers.iter().filter_map(|&(reg, parts)| Some((reg, value(parts)?)));
        unwound.registers.extend(registers);
        if let Some(TailCalls { call, room_at_entry, room_now }) = frame.tail_calls {
            let waiting = (Site { pc: call, ..frame.site }, unwound.registers.len());
            unwound.frames.extend(std::iter::repeat_n(
                waiting,
                word(room_at_entry).wrapping_sub(word(room_now)) as usize,
            ));
        }
    }
    Raw::UNFINISHED
}

impl Context {
    /// Gives the interpreter the frames that have left. It has the outermost already.
    pub(super) fn restore_frames(&mut self, interpreter: &mut Interpreter) -> Taken {
        let Unwound { first, frames, registers } = &mut self.unwound;
        for (depth, (site, start)) in frames.drain(..).rev().enumerate() {
            if depth > 0 {
                interpreter.push_frame(site.function);
            }
            registers.drain(start..).for_each(|(reg, value)| interpreter.write(reg.into(), value));
            interpreter.go_to(site.pc);
        }
        let (reason, result) = first.take().expect("code that is unfinished has taken an exit");
        Taken { reason, result, fault: self.fault.take() }
    }
}
