//! Labels that a program numbers as it runs: where each was recorded, and a picture of them all.
//!
//! A place is a positive integer, and 0 stands for none. The places are kept in two lists. The
//! *near* list is indexed by the label's number, so that native code reads and writes it like any
//! other. Numbers outside it go to the *far* list: buckets, each 0 or a list of numbers and
//! places in turn.

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::{expected, io};
use crate::arith::integer::Integer;
use crate::format::{self, Style};
use crate::heap::List;
use crate::{Effect, Gc, Heap, Operation, Result, Tag, TagSet, Value};

/// For the far list, a number and a place: records the place.
pub static RECORD_FAR: Operation = Operation {
    name: "record_far_label",
    arity: (3, 3),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::ChangesLists,
    intrinsic: None,
    run: |runtime, arguments| {
        let (heap, far, place) = (&mut runtime.heap, list(arguments[0])?, arguments[2]);
        let (index, found) = search(far, arguments[1])?;
        let pair = heap.list(&arguments[1..])?;
        match (far.get(index).and_then(Value::as_list), found) {
            (Some(bucket), Some(at)) => bucket.set(heap, at, place)?,
            (Some(bucket), None) => bucket.extend(heap, pair, 1)?,
            (None, _) => far.set(heap, index, pair.into())?,
        }
        Ok(Value::NONE)
    },
};

/// For the far list and a number: the place that was recorded, or 0.
pub static FIND_FAR: Operation = Operation {
    name: "find_far_label",
    arity: (2, 2),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |_, arguments| {
        let far = list(arguments[0])?;
        let (index, found) = search(far, arguments[1])?;
        let place = found.and_then(|at| far.get(index)?.as_list()?.get(at)?.as_int());
        Ok(Value::int(place.unwrap_or(0)))
    },
};

/// For a list of variables and the near and far lists: prints a box that shows them. A variable is
/// a list of its name, its type and its value if it has one; other elements are left out.
pub static SHOW_STATE: Operation = Operation {
    name: "show_state",
    arity: (3, 3),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let variables = variable_rows(&runtime.heap, list(arguments[0])?)?;
        let labels = label_rows(list(arguments[1])?, list(arguments[2])?);
        let picture = draw_box(&[("variables", variables), ("labels", labels)], &runtime.heap)?;
        io::write(runtime, &picture).map(|()| Value::NONE)
    },
};

fn list(value: Value) -> Result<Gc<List>> {
    value.as_list().ok_or_else(|| expected("a list", value))
}

/// The index of a number's bucket, and where the number's place is in that, if it has one.
fn search(far: Gc<List>, number: Value) -> Result<(usize, Option<usize>)> {
    let wanted = Integer::of(number).ok_or_else(|| expected("an integer", number))?;
    let index = (&*wanted).unsigned_abs() % far.len().max(1);
    let found = far.get(index).and_then(Value::as_list).and_then(|bucket| {
        let mut numbers = bucket.iter().step_by(2);
        numbers.position(|number| Integer::of(number).is_some_and(|number| *number == *wanted))
    });
    Ok((index, found.map(|pair| 2 * pair + 1)))
}

fn variable_rows(heap: &Heap, variables: Gc<List>) -> Result<Vec<String>> {
    let show = |part: Option<Value>| -> Result<String> {
        let text = part.map(|part| format::to_string(heap, part, &Style::BRACKETS)).transpose()?;
        Ok(match text {
            Some(text) if text.chars().all(|c| c.is_whitespace() || c.is_control()) => {
                format!("'{}'", text.escape_debug())
            }
            text => text.unwrap_or_else(|| "unset".to_owned()),
        })
    };
    let row = |it: Gc<List>| {
        Ok(format!("{}: {} = {}", show(it.get(0))?, show(it.get(1))?, show(it.get(2))?))
    };
    variables.iter().filter_map(Value::as_list).map(row).collect()
}

fn label_rows(near: Gc<List>, far: Gc<List>) -> Vec<String> {
    let mut labels: Vec<(IBig, Value)> =
        near.iter().enumerate().map(|(number, place)| (number.into(), place)).collect();
    for bucket in far.iter().filter_map(Value::as_list) {
        let numbers = bucket.iter().step_by(2).filter_map(Integer::of).map(|it| it.clone());
        labels.extend(numbers.zip(bucket.iter().skip(1).step_by(2)));
    }
    labels.retain(|(_, place)| *place != Value::int(0));
    labels.sort_by(|left, right| left.0.cmp(&right.0));
    let row = |(number, place): (IBig, Value)| format!("{number}: column {}", place.bits());
    labels.into_iter().map(row).collect()
}

fn draw_box(sections: &[(&str, Vec<String>)], heap: &Heap) -> Result<String> {
    let rows = || sections.iter().flat_map(|(_, rows)| rows);
    let widths = rows().map(|row| row.chars().count());
    let width = widths.chain(sections.iter().map(|(title, _)| title.len() + 2)).max().unwrap_or(0);
    let bytes = width.saturating_mul(rows().count());
    heap.check_room(bytes)?;
    // The picture grows by doubling, and is copied each time.
    heap.check_working_space(bytes.saturating_mul(3))?;
    let pad = |text: &str, fill: &str| fill.repeat(width - text.chars().count());
    let mut picture = String::new();
    for (title, rows) in sections {
        picture += &format!("+- {title} {}-+\n", pad(&format!(" {title} "), "-"));
        picture.extend(rows.iter().map(|row| format!("| {row}{} |\n", pad(row, " "))));
    }
    Ok(picture + &format!("+-{}-+\n", pad("", "-")))
}
