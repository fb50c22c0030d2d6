//! Charts and images. These gather the numbers, and the world draws them.

use super::list;
use super::sequences::not_all_numbers;
use crate::arith::exact;
use crate::format::{self, Style};
use crate::heap::List;
use crate::picture::{Content, Picture};
use crate::{Effect, Fault, Heap, Operation, Result, Runtime, Tag, TagSet, Value};

const NONE: TagSet = TagSet::of(&[Tag::None]);
/// No picture has room for more of a label, or for more series.
const LONGEST_LABEL: usize = 200;
const MOST_SERIES: usize = 1000;

/// A chart of lines, from ys or from xs and ys. A last string is the file to save it in.
pub static PLOT: Operation = Operation {
    name: "plot",
    arity: (1, 3),
    returns: NONE,
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| draw(runtime, arguments, |heap, lists| chart(heap, "plot", lists)),
};

/// As [`PLOT`], with dots.
pub static SCATTER: Operation = Operation {
    name: "scatter",
    arity: (1, 3),
    returns: NONE,
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| draw(runtime, arguments, |heap, lists| chart(heap, "scatter", lists)),
};

/// Rows of numbers as colours. A last string is the file to save it in.
pub static IMAGE: Operation = Operation {
    name: "image",
    arity: (1, 2),
    returns: NONE,
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| draw(runtime, arguments, image),
};

/// Names the next picture, its x axis and its series.
pub static LABELS: Operation = Operation {
    name: "labels",
    arity: (1, usize::MAX),
    returns: NONE,
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let label = |&value: &Value| {
            let text = format::to_string(&runtime.heap, value, &Style { none: "", ..Style::FLAT })?;
            Ok(format::printable(
                &text.chars().take(LONGEST_LABEL).collect::<String>().replace(['\t', '\n'], " "),
            ))
        };
        runtime.labels = arguments.iter().map(label).collect::<Result<_>>()?;
        Ok(Value::NONE)
    },
};

fn draw(
    runtime: &mut Runtime,
    arguments: &[Value],
    gather: fn(&Heap, &[Value]) -> Result<Content>,
) -> Result<Value> {
    let path = arguments[1..].last().and_then(|last| last.as_text()).map(|path| path.to_string());
    let content =
        gather(&runtime.heap, &arguments[..arguments.len() - usize::from(path.is_some())])?;
    let picture = Picture { labels: std::mem::take(&mut runtime.labels), content };
    let Some(path) = path else {
        let shown = runtime.world.show_picture(&picture);
        return shown.map(|()| Value::NONE).map_err(|error| Fault::io("write the output", &error));
    };
    let extension = picture.extension();
    if !path.to_ascii_lowercase().ends_with(&format!(".{extension}")) {
        let help = "a chart is saved as SVG, and an image as PNG";
        return Err(Fault::with_help(
            format!("this picture's path must end in `.{extension}`"),
            help,
        ));
    }
    let saved = runtime.world.save_picture(&path, &picture);
    saved.map(|()| Value::NONE).map_err(|error| Fault::file("write", &path, &error))
}

fn chart(heap: &Heap, name: &str, lists: &[Value]) -> Result<Content> {
    if lists.iter().any(|each| matches!(each.tag(), Tag::Builtin | Tag::Closure)) {
        let message = format!("`{name}` takes lists of numbers, but was given a function");
        let help = format!("make the list of its values: `{name}(xs, fr x in xs tn f(x))`");
        return Err(Fault::with_help(message, help));
    }
    let (xs, ys) = match *lists {
        [ys] => (None, list(name, ys)?),
        [xs, ys] => (Some(list(name, xs)?), list(name, ys)?),
        _ => {
            let help = format!("several series go in one list: `{name}(xs, [ys, zs])`");
            return Err(Fault::with_help(
                format!("the third argument of `{name}` is a path"),
                help,
            ));
        }
    };
    let rows = match ys.get(0).and_then(Value::as_list) {
        Some(_) if ys.len() > MOST_SERIES => {
            let message =
                format!("a chart has at most {MOST_SERIES} series, but this has {}", ys.len());
            return Err(Fault::with_help(
                message,
                "give a list of xs and a list of ys, not a list of points",
            ));
        }
        Some(_) => ys.iter().map(|row| list(name, row)).collect::<Result<_>>()?,
        None => vec![ys],
    };
    let len = xs.unwrap_or(rows[0]).len();
    if let Some(odd) = rows.iter().find(|row| row.len() != len) {
        return Err(Fault::error(format!(
            "`{name}` takes lists of one length, but was given {len} and {}",
            odd.len()
        )));
    }
    check_room(heap, len, rows.len() + 1)?;
    let column = |row: &List| numbers(name, row).collect::<Result<Vec<_>>>();
    Ok(Content::Chart {
        has_lines: name == "plot",
        xs: xs.map_or_else(|| Ok((0..len).map(|x| x as f64).collect()), |xs| column(&xs))?,
        series: rows.iter().map(|row| column(row)).collect::<Result<_>>()?,
    })
}

fn image(heap: &Heap, arguments: &[Value]) -> Result<Content> {
    let [rows] = *arguments else {
        return Err(Fault::error("the second argument of `image` is a path"));
    };
    let rows = list("image", rows)?;
    let width = rows.get(0).and_then(Value::as_list).map_or(0, |first| first.len());
    if width == 0 {
        let help = "as in `image([[0, 1], [2, 3]])`";
        return Err(Fault::with_help("`image` takes a list of rows of numbers", help));
    }
    check_room(heap, width, rows.len())?;
    let mut cells = Vec::with_capacity(width * rows.len());
    for (index, row) in rows.iter().enumerate() {
        let Some(row) = row.as_list().filter(|row| row.len() == width) else {
            return Err(Fault::error(format!(
                "row {index} is not a list of {width} numbers, as row 0 is"
            )));
        };
        for number in numbers("image", &row) {
            cells.push(number?);
        }
    }
    Ok(Content::Image { width, cells })
}

/// Rows may be one list many times over, so their numbers can take far more than the heap does.
fn check_room(heap: &Heap, width: usize, rows: usize) -> Result<()> {
    let bytes = width.saturating_mul(rows).saturating_mul(size_of::<f64>());
    if bytes > heap.limit() {
        return Err(crate::FaultKind::OutOfMemory.into());
    }
    heap.check_working_space(3 * bytes)
}

fn numbers(name: &str, row: &List) -> impl Iterator<Item = Result<f64>> {
    row.iter().enumerate().map(move |(index, element)| match element.tag() {
        Tag::None => Ok(f64::NAN),
        Tag::Int | Tag::Big | Tag::Float => exact::to_float(element),
        _ => Err(not_all_numbers(&format!("`{name}` draws"), row, index)),
    })
}
