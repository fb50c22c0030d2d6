//! The way into a chunk's code, which any thread may take, and what that code gives if it stops.

use dvr_runtime::Value;

use super::{Code, Raw, Reason, UNFINISHED};
use crate::jit::signature::VersionId;

/// The exit by which isolated code has left. Each caller passes it on as its own result's payload.
#[derive(Clone, Copy, PartialEq)]
pub struct Stop(u64);

impl Stop {
    pub fn payload(version: VersionId, exit: usize) -> i64 {
        i64::from(version.0) << 32 | exit as i64
    }

    pub fn version(self) -> VersionId {
        VersionId((self.0 >> 32) as u32)
    }

    /// `code` is that of its version.
    pub fn reason(self, code: &Code) -> Reason {
        code.tables.exits.get().expect("code that runs is complete")[self.0 as u32 as usize].reason
    }
}

/// A chunk's code, with the frame that it takes its inputs from.
#[derive(Clone, Copy)]
pub struct ChunkCode {
    address: usize,
    room: i64,
    registers: *const Value,
}

impl ChunkCode {
    pub fn new(code: &Code, room: i64, registers: &[Value]) -> ChunkCode {
        ChunkCode { address: code.body.address, room, registers: registers.as_ptr() }
    }

    /// # Safety
    /// As for [`Boundary::run`](super::Boundary::run). The frame must not change meanwhile, and the
    /// slots must be laid out as the code's plan says.
    pub unsafe fn run(self, slots: *mut Value) -> Result<(), Stop> {
        dvr_platform::in_registers!(type Entry = fn(i64, *const Value, *mut Value) -> Raw);
        // SAFETY: the caller vouches for the code, whose signature this is.
        let Raw { tag, bits } = unsafe {
            std::mem::transmute::<usize, Entry>(self.address)(self.room, self.registers, slots)
        };
        if tag == UNFINISHED { Err(Stop(bits)) } else { Ok(()) }
    }
}
