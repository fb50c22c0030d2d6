//! Reads a table as spreadsheets and instruments save it.
//!
//! [`layout`] looks at the start of the text for what parts the cells, and for the header. The
//! [`rows`] are then read twice: first for what each column holds and for the decimal mark, which
//! any [`cell`] may settle, and then for the values.

mod cell;
mod layout;
mod rows;
mod sample;
mod words;

pub use cell::Mark;
use cell::Readings;
use layout::Layout;
use rows::{Row, Rows};

use crate::format::excerpt;
use crate::heap::List;
use crate::{Fault, Heap, Result, Value, dict};

/// What the cells of a column have in common.
#[derive(Clone, Default)]
struct Column {
    has_cells: bool,
    /// The marks under which some cell is no number.
    refuses: [bool; 2],
    /// The first cell that each mark makes another number of, and where its row starts.
    doubt: Option<(String, usize)>,
}

impl Column {
    fn note(&mut self, cell: &str, row: &Row) {
        self.has_cells |= !cell.is_empty();
        if !cell.is_empty() && self.refuses != [true; 2] {
            let Readings { is_number, depends_on_mark } = Readings::of(cell);
            self.refuses = [0, 1].map(|mark| self.refuses[mark] || !is_number[mark]);
            if depends_on_mark && self.doubt.is_none() {
                self.doubt = Some((cell.to_owned(), row.start));
            }
        }
    }

    /// The only mark under which it holds numbers.
    fn needed_mark(&self) -> Option<Mark> {
        Mark::BOTH.into_iter().find(|&mark| self.refuses == Mark::BOTH.map(|other| other != mark))
    }
}

struct Table<'a> {
    path: &'a str,
    text: &'a str,
    layout: Layout,
}

/// A dictionary from each column's header to the list of its cells.
pub fn read(heap: &mut Heap, path: &str, text: &str, mark: Option<Mark>) -> Result<Value> {
    let table = Table { path, text, layout: Layout::of(text, mark) };
    let (mut columns, mut len) = (vec![Column::default(); table.layout.width], 0);
    table.for_each_row(|row| {
        len += 1;
        columns.iter_mut().zip(row.cells()).for_each(|(column, cell)| column.note(cell, row));
        Ok(())
    })?;
    let marks = table.marks(&columns, mark)?;
    let lists = columns.iter().map(|_| heap.list_with_room(len)).collect::<Result<Vec<_>>>()?;
    let (mut digits, mut count) = (String::new(), 0);
    table.for_each_row(|row| {
        for ((list, mark), cell) in lists.iter().zip(&marks).zip(row.cells()) {
            let value = match *mark {
                Some(mark) => cell::number(heap, cell, mark, &mut digits)?,
                None => heap.text(cell)?.into(),
            };
            count += 1;
            list.push(heap, value).and_then(|()| heap.check_growth(count))?;
        }
        Ok(())
    })?;
    let result = heap.dict();
    for (index, (column, list)) in columns.iter().zip(lists).enumerate() {
        let header = table.layout.header.get(index).filter(|name| !name.is_empty());
        if column.has_cells || header.is_some() {
            let key = header
                .map_or(Ok(Value::int(index as i64)), |name| heap.text(name).map(Value::from))?;
            dict::set(heap, &result, key, list.into())?;
        }
    }
    Ok(result.into())
}

/// Why a column that has numbers in it holds strings.
#[cold]
pub fn why_strings(column: &List) -> Option<String> {
    let is_number =
        |cell: &Value| cell.as_text().is_some_and(|cell| cell::is_numeric(&cell.to_str()));
    column.iter().find(is_number)?;
    let mut others = column.iter().enumerate().filter(|(_, cell)| !is_number(cell));
    let culprit =
        others.find_map(|(at, cell)| Some((at, cell.as_text().filter(|it| !it.is_empty())?)));
    Some(culprit.map_or("`float(s)` reads a number".to_owned(), |(at, cell)| {
        let cell = excerpt(&cell.to_str());
        format!("element {at} is {cell}; one such cell makes `read_csv` give a column of strings")
    }))
}

impl Table<'_> {
    /// Visits the rows of data. Each has at least as many cells as there are named columns.
    fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let Layout { separator, width, least_width, data_start, .. } = self.layout;
        let (mut rows, mut row) =
            (Rows::new(self.text, data_start, separator, width), Row::default());
        while rows.read(&mut row) {
            let fits = row.len() >= least_width
                && row.cells().take(row.len()).skip(width).all(str::is_empty);
            if rows.has_open_quote(&row) {
                return Err(Fault::error(format!(
                    "a quote in {} is never closed",
                    self.place(row.start)
                )));
            } else if row.is_blank() || row.is_remark(fits && separator.is_sign()) {
                continue;
            } else if !fits {
                return Err(self.ragged(&row));
            }
            visit(&row)?;
        }
        Ok(())
    }

    /// For each column, the mark of its numbers, unless it holds strings.
    fn marks(&self, columns: &[Column], given: Option<Mark>) -> Result<Vec<Option<Mark>>> {
        let mut needed = columns.iter().filter_map(Column::needed_mark);
        let settled =
            given.or_else(|| needed.next().filter(|&first| needed.all(|each| each == first)));
        let mark_of =
            |column: &Column| match (given.or(column.needed_mark()).or(settled), &column.doubt) {
                _ if column.refuses == [true; 2] => Ok(None),
                (Some(mark), _) => Ok(Some(mark).filter(|&mark| !column.refuses[mark as usize])),
                (None, Some((cell, start))) if !self.layout.separator.is_comma() => {
                    Err(Fault::with_help(
                        format!(
                            "{} in {} can be read in two ways",
                            excerpt(cell),
                            self.place(*start)
                        ),
                        "name the decimal mark: `read_csv(path, \".\")` or `read_csv(path, \",\")`",
                    ))
                }
                (None, _) => Ok(Some(Mark::Point)),
            };
        columns.iter().map(mark_of).collect()
    }

    #[cold]
    fn ragged(&self, row: &Row) -> Fault {
        let (place, count, width) = (self.place(row.start), row.len(), self.layout.least_width);
        let cells = if count == 1 { "cell" } else { "cells" };
        let message = format!("{place} has {count} {cells}, but the table has {width} columns");
        let help = if count > width {
            format!(
                "a cell that holds {} needs double quotes around it",
                self.layout.separator.noun()
            )
        } else {
            "every row needs all its cells, and a remark needs a `#` before it".to_owned()
        };
        Fault::with_help(message, help)
    }

    fn place(&self, start: usize) -> String {
        format!("line {} of `{}`", self.text[..start].matches('\n').count() + 1, self.path)
    }
}
