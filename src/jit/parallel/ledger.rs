//! Commits chunks in order: combines what each has left with the variables' values so far.

use std::cmp::Ordering;

use dvr_runtime::arith::compare;
use dvr_runtime::float_sum::add_in_order;
use dvr_runtime::heap::{Gc, List};
use dvr_runtime::{Compare, Heap, Model, Tag, TagSet, Value};

use super::chunk::{Chunk, Ending};
use super::plan::{OutputKind, Plan};
use super::reductions::Reduction;
use crate::interp::Interpreter;
use crate::ir::Place;

/// Where integers are doubles, a chunk's sum and the total before it each stay within this. No sum
/// that the program would have made can then have been rounded.
pub const MAX_DOUBLE_SUM: i64 = Model::DOUBLE_INT_LIMIT / 2;

/// The value of an output after the committed chunks.
#[derive(Clone, Copy)]
enum Entry {
    /// It is as the interpreter has it.
    Untouched,
    Value(Value),
    Sum(i128),
    Residue {
        so_far: i128,
        modulus: i128,
    },
}

impl Entry {
    fn first(reduction: &Reduction, value: Value, interpreter: &Interpreter) -> Option<Entry> {
        match *reduction {
            Reduction::IntSum { .. } => value.as_wide_integer().map(Entry::Sum),
            Reduction::Floats { takes_ints, .. } => {
                let fits = value.tag() == Tag::Float || (value.tag() == Tag::Int && !takes_ints);
                fits.then_some(Entry::Value(value))
            }
            Reduction::Modular { modulus, .. } => {
                let (so_far, modulus) = (value.as_int()?, interpreter.read(modulus).as_int()?);
                let entry = Entry::Residue { so_far: so_far.into(), modulus: modulus.into() };
                (0..modulus).contains(&so_far).then_some(entry)
            }
            Reduction::Extreme { .. } | Reduction::Record { .. } => {
                order(value, value).and(Some(Entry::Value(value)))
            }
            Reduction::Results { .. } => Some(Entry::Untouched),
        }
    }
}

pub struct Ledger<'a> {
    plan: &'a Plan,
    entries: Vec<Entry>,
    /// The next entries, while a chunk may yet be refused.
    draft: Vec<Entry>,
    /// The list of the loop's values, if it makes one.
    results: Option<Gc<List>>,
}

impl<'a> Ledger<'a> {
    /// Fails with a variable whose value its reduction's parts cannot be combined with.
    pub fn open(plan: &'a Plan, interpreter: &Interpreter) -> Result<Ledger<'a>, Place> {
        let mut entries = vec![Entry::Untouched; plan.outputs.len()];
        for (index, reduction) in plan.reductions() {
            let place = plan.outputs[index].place;
            entries[index] =
                Entry::first(reduction, interpreter.read(place), interpreter).ok_or(place)?;
        }
        let results = plan.results().map(|index| plan.outputs[index].place);
        let results = results.map(|place| interpreter.read(place).as_list().ok_or(place));
        Ok(Ledger { plan, entries, draft: Vec::new(), results: results.transpose()? })
    }

    /// Adds the next chunk, unless it has not finished or only the program's own order would tell
    /// the result. Says whether it has.
    pub fn commit(&mut self, chunk: &Chunk, heap: &mut Heap) -> bool {
        self.draft.clone_from(&self.entries);
        let is_committed = chunk.ending == Ending::Finished
            && self.draw_up(chunk).is_some()
            && self.append(chunk, heap);
        if is_committed {
            std::mem::swap(&mut self.entries, &mut self.draft);
        }
        is_committed
    }

    pub fn appends(&self) -> bool {
        self.results.is_some()
    }

    /// Appends all of a chunk's values, or none if the list cannot hold them.
    fn append(&self, chunk: &Chunk, heap: &mut Heap) -> bool {
        let Some(list) = self.results else { return true };
        let len = list.len();
        let fits = chunk.results.iter().all(|&value| list.push(heap, value).is_ok());
        if !fits {
            (len..list.len()).rev().for_each(|index| _ = list.remove(index));
        }
        fits
    }

    fn draw_up(&mut self, chunk: &Chunk) -> Option<()> {
        let (plan, mut term_lists) = (self.plan, chunk.terms());
        let result = |index| chunk.slots[plan.output_slot(index)];
        for (index, output) in plan.outputs.iter().enumerate() {
            let new = result(index);
            let reduction = match &output.kind {
                _ if new.tag() == Tag::Unset => continue,
                OutputKind::Companion | OutputKind::Reduced(Reduction::Results { .. }) => continue,
                OutputKind::Private | OutputKind::Occasional => {
                    self.draft[index] = Entry::Value(new);
                    continue;
                }
                OutputKind::Reduced(reduction) => reduction,
            };
            self.draft[index] = match (reduction, self.entries[index]) {
                (&Reduction::IntSum { model, .. }, Entry::Sum(sum)) => {
                    let is_exact =
                        model != Model::Double || sum.unsigned_abs() <= MAX_DOUBLE_SUM as u128;
                    Entry::Sum(sum.checked_add(new.as_int()?.into()).filter(|_| is_exact)?)
                }
                (&Reduction::Floats { multiplies, .. }, Entry::Value(old)) => {
                    Entry::Value(apply_in_order(old, multiplies, term_lists.next()?)?)
                }
                (&Reduction::Modular { multiplies, .. }, Entry::Residue { so_far, modulus }) => {
                    let part = i128::from(new.as_int()?);
                    let whole = if multiplies { so_far * part } else { so_far + part };
                    Entry::Residue { so_far: whole.rem_euclid(modulus), modulus }
                }
                (&Reduction::Extreme { beats }, Entry::Value(best)) => match order(new, best)? {
                    // Which of 1 and 1.0 wins, or of 0.0 and -0.0, depends on where each was found.
                    Ordering::Equal if (new.tag(), new.bits()) != (best.tag(), best.bits()) => {
                        return None;
                    }
                    ordering => {
                        Entry::Value(if beats.accepts(Some(ordering)) { new } else { best })
                    }
                },
                (Reduction::Record { beats, companions, .. }, Entry::Value(best)) => {
                    if !beats.accepts(Some(order(new, best)?)) {
                        continue;
                    }
                    for companion in companions.iter().filter_map(|&place| plan.output_index(place))
                    {
                        self.draft[companion] = Entry::Value(result(companion));
                    }
                    Entry::Value(new)
                }
                _ => unreachable!("each reduction has its kind of entry"),
            };
        }
        Some(())
    }

    /// Gives the interpreter the variables as the committed chunks have left them.
    pub fn close(self, interpreter: &mut Interpreter) {
        for (output, entry) in self.plan.outputs.iter().zip(self.entries) {
            let value = match entry {
                Entry::Untouched => continue,
                Entry::Value(value) => value,
                Entry::Sum(number) | Entry::Residue { so_far: number, .. } => {
                    interpreter.runtime.heap.wide_integer(number)
                }
            };
            interpreter.write(output.place, value);
        }
    }
}

fn apply_in_order(start: Value, multiplies: bool, terms: &[u64]) -> Option<Value> {
    let number = start.as_machine_number()?;
    Some(match multiplies {
        _ if terms.is_empty() => start,
        true => {
            Value::float(terms.iter().fold(number, |product, &bits| product * f64::from_bits(bits)))
        }
        false => Value::float(add_in_order(number, terms)),
    })
}

/// How two integers or floats compare, which every model agrees on. `None` for NaN or anything else.
fn order(lhs: Value, rhs: Value) -> Option<Ordering> {
    let is_plain = |value: Value| (TagSet::INTEGER | Tag::Float).contains(value.tag());
    let holds = |op| {
        is_plain(lhs)
            && is_plain(rhs)
            && compare::holds(Model::Exact, op, lhs, rhs).unwrap_or(false)
    };
    let orders = [
        (Compare::Lt, Ordering::Less),
        (Compare::Eq, Ordering::Equal),
        (Compare::Gt, Ordering::Greater),
    ];
    orders.into_iter().find(|&(op, _)| holds(op)).map(|(_, ordering)| ordering)
}
