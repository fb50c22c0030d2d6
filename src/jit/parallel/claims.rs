//! Checks, as a loop starts, that the lists which it stores into are reached in one way only.
//! `[row] * n` is one row, and a function may be given one list twice.
//!
//! It also finds the memory that each iteration owns, so that a chunk can keep a copy to undo by.

use std::ops::Range;

use dvr_runtime::heap::{List, Storage};
use dvr_runtime::{Gc, Tag, Value};
use rustc_hash::FxHashSet;

use super::footprint::{Footprint, Stored};
use super::formula::is_exact;
use super::induction::Iterations;
use crate::interp::Interpreter;
use crate::jit::obstacle::Obstacle;

/// The most bytes that one iteration may own, which bounds the copies.
const MAX_OWNED_BYTES: usize = 1 << 20;
/// The most iterations whose rows are claimed at a time, which bounds the table of them.
const MAX_ITERATIONS_WITH_ROWS: u64 = 1 << 16;
const ALL: Range<i64> = 0..i64::MAX;

/// The indexes from `slope * counter + base`, so many of them.
#[derive(Clone, Copy)]
pub struct Window {
    pub slope: i64,
    pub base: i64,
    pub width: i64,
}

impl Window {
    fn of(stored: &Stored, interpreter: &Interpreter, iterations: Iterations) -> Option<Window> {
        let slope = stored.slope.int(interpreter).filter(|&slope| slope != 0)?;
        let offsets = stored.offsets.iter().map(|offset| offset.int(interpreter));
        let base = offsets.collect::<Option<Vec<i64>>>()?.into_iter().min()?;
        let scaled = |number: i64| number.checked_mul(slope).filter(|&product| is_exact(product));
        scaled(iterations.first).and(scaled(iterations.counter(iterations.count)))?;
        Some(Window { slope, base, width: scaled(iterations.step)?.abs() })
    }

    /// The indexes that some of these iterations own.
    fn indexes(self, iterations: Iterations, part: Range<u64>) -> Range<i64> {
        let [first, last] = [part.start, part.end - 1]
            .map(|done| self.slope * iterations.counter(done) + self.base);
        first.min(last)..first.max(last) + self.width
    }
}

/// The memory that the iterations of a loop store into.
pub struct Territory {
    pub iterations: Iterations,
    /// For each stored family.
    pub windows: Vec<Window>,
    /// The lists of which each iteration owns a window.
    shared: Vec<(Window, Storage)>,
    /// The rows that iterations own whole, and where each iteration's start among them.
    rows: Vec<Storage>,
    row_starts: Vec<usize>,
}

impl Territory {
    pub fn owned_by(&self, part: Range<u64>) -> impl Iterator<Item = *mut [u8]> {
        let bound =
            |done: u64| self.row_starts.get(done as usize).copied().unwrap_or(self.rows.len());
        let rows =
            self.rows[bound(part.start)..bound(part.end)].iter().flat_map(|row| row.bytes(ALL));
        let shared = self.shared.iter().flat_map(move |&(window, storage)| {
            storage.bytes(window.indexes(self.iterations, part.clone()))
        });
        shared.chain(rows)
    }

    fn check_size(&self, done: u64) -> Result<(), Obstacle> {
        let bytes: usize = self.owned_by(done..done + 1).map(|stretch| stretch.len()).sum();
        if bytes <= MAX_OWNED_BYTES { Ok(()) } else { Err(Obstacle::Large) }
    }
}

/// The lists that a loop stores into. Dropping it puts their layouts right.
#[derive(Default)]
pub struct Claims {
    addresses: FxHashSet<u64>,
    /// Those whose tags may change, each with the kind that it had.
    retagged: Vec<(Gc<List>, Tag)>,
}

impl Claims {
    /// Claims the lists for these iterations, or for as many of the first as it can at a time.
    pub fn stake(
        &mut self,
        footprint: &Footprint,
        interpreter: &mut Interpreter,
        mut iterations: Iterations,
    ) -> Result<Territory, Obstacle> {
        let has_rows = footprint.stored.iter().any(|stored| stored.family.depth > 0);
        if has_rows {
            iterations.count = iterations.count.min(MAX_ITERATIONS_WITH_ROWS);
        }
        let mut territory = Territory {
            iterations,
            windows: Vec::new(),
            shared: Vec::new(),
            rows: Vec::new(),
            row_starts: Vec::new(),
        };
        let mut matrices = Vec::new();
        for stored in &footprint.stored {
            let root = stored.family.root.value(interpreter).and_then(Value::as_list);
            let window = Window::of(stored, interpreter, iterations);
            let (root, window) = root.zip(window).ok_or(Obstacle::Aliased)?;
            let owned = window.indexes(iterations, 0..iterations.count);
            let mut fixed_reads = stored.fixed_reads.iter().map(|index| index.int(interpreter));
            if fixed_reads.any(|index| index.is_none_or(|index| owned.contains(&index))) {
                return Err(Obstacle::Aliased);
            }
            territory.windows.push(window);
            match stored.family.depth {
                0 => territory.shared.push((window, self.claim(root, stored, interpreter)?)),
                _ => matrices.push((stored, root, window)),
            }
        }
        for done in (0..iterations.count).take_while(|_| has_rows) {
            territory.row_starts.push(territory.rows.len());
            for &(stored, root, window) in &matrices {
                let indexes = window.indexes(iterations, done..done + 1);
                visit_rows(root, indexes, stored.family.depth, &mut |row| {
                    territory.rows.push(self.claim(row, stored, interpreter)?);
                    Ok(())
                })?;
            }
            territory.check_size(done)?;
        }
        territory.check_size(0)?;
        self.check_reads(footprint, interpreter).map(|()| territory)
    }

    fn claim(
        &mut self,
        list: Gc<List>,
        stored: &Stored,
        interpreter: &mut Interpreter,
    ) -> Result<Storage, Obstacle> {
        if !self.addresses.insert(list.address()) {
            return Err(Obstacle::Aliased);
        }
        let kind = if list.kind() == Tag::Packed { Tag::Int } else { list.kind() };
        if stored.retagged.contains(kind) {
            // With no memory for the tags, the first store leaves it to the interpreter to say so.
            _ = list.prepare_for(&mut interpreter.runtime.heap, stored.tags);
        }
        if matches!(list.kind(), Tag::Mixed | Tag::Floated) {
            self.retagged.push((list, kind));
        }
        Ok(list.storage())
    }

    fn check_reads(
        &self,
        footprint: &Footprint,
        interpreter: &Interpreter,
    ) -> Result<(), Obstacle> {
        let mut check = |list: Gc<List>| {
            if self.addresses.contains(&list.address()) { Err(Obstacle::Aliased) } else { Ok(()) }
        };
        footprint.read.iter().try_for_each(|family| {
            let root = family.root.value(interpreter).and_then(Value::as_list);
            visit_rows(root.ok_or(Obstacle::Aliased)?, ALL, family.depth, &mut check)
        })
    }
}

impl Drop for Claims {
    fn drop(&mut self) {
        self.retagged.iter().for_each(|&(list, kind)| list.settle_layout(kind));
    }
}

/// Visits the lists at a depth below some elements of a list. At depth 0 that is the list itself.
fn visit_rows(
    list: Gc<List>,
    indexes: Range<i64>,
    depth: usize,
    visit: &mut impl FnMut(Gc<List>) -> Result<(), Obstacle>,
) -> Result<(), Obstacle> {
    let Some(depth) = depth.checked_sub(1) else { return visit(list) };
    let elements = (indexes.start.max(0)..indexes.end).map_while(|index| list.get(index as usize));
    elements.filter_map(Value::as_list).try_for_each(|row| visit_rows(row, ALL, depth, visit))
}
