//! The rows and cells of a CSV file, whatever its separator.
//!
//! Typed files have a space before an opening quote, or no closing quote. The `csv` crate splits
//! the first in the wrong place and lets the second swallow the file, both in silence.

use std::borrow::Cow;

use super::fault::Fault;
use super::number::Marks;
use crate::limits;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

/// How many rows of titles and notes may stand above a header.
const MAX_TITLE_ROWS: usize = 50;

/// A row, with no space around its cells and no empty cells at its end.
#[derive(Clone, Debug)]
pub(super) struct Row<'a> {
    pub cells: Vec<Cow<'a, str>>,
    /// Its byte offset in the file.
    pub at: usize,
}

impl Row<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// Refuses more cells than the header has, which would put values under the wrong headings.
    pub fn check_width(&self, header: usize) -> Result<(), Fault> {
        if self.cells.len() <= header {
            return Ok(());
        }
        let problem = format!(
            "this row has {} cells and the header has {header}; \
             put a name or a number that holds the separator in quotes",
            self.cells.len()
        );
        Err(Fault::new(self.at, problem))
    }
}

/// The rows that hold anything but a comment.
#[derive(Clone, Debug)]
pub(super) struct Rows<'a> {
    text: &'a str,
    at: usize,
    separator: char,
}

/// Each row that could be the header, under each separator, with the rows after it.
pub(super) fn headers(text: &str) -> impl Iterator<Item = (Row<'_>, Rows<'_>)> {
    let starts = text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((*end - line.len(), line))
    });
    let starts = starts.filter(|(_, line)| !line.trim().is_empty()).take(MAX_TITLE_ROWS);
    starts.flat_map(move |(at, line)| {
        SEPARATORS.into_iter().filter(|&separator| line.contains(separator)).filter_map(
            move |separator| {
                let mut rows = Rows { text, at, separator };
                Some((rows.row().ok()?, rows))
            },
        )
    })
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.at < self.text.len() {
            match self.row() {
                Ok(row) if row.cells.is_empty() => {}
                // A node may be called `#1`, so a comment is a row of one cell or starts `# `.
                Ok(row) if row.cells.len() == 1 && row.cell(0).starts_with('#') => {}
                Ok(row) if self.text[row.at..].starts_with("# ") => {}
                Ok(row) => return Some(Ok(row)),
                Err(fault) => {
                    self.at = self.text.len();
                    return Some(Err(fault));
                }
            }
        }
        None
    }
}

impl<'a> Rows<'a> {
    /// What the separator says of the decimal mark.
    pub fn marks(&self) -> Marks {
        Marks::between(self.separator)
    }

    /// The lines that are left, counted without parsing them.
    pub fn lines(&self) -> usize {
        self.text.as_bytes()[self.at..].iter().filter(|&&byte| byte == b'\n').count()
    }

    fn row(&mut self) -> Result<Row<'a>, Fault> {
        let mut row = Row { cells: Vec::new(), at: self.at };
        loop {
            row.cells.push(self.cell()?);
            limits::check("columns", row.cells.len(), limits::COLUMNS)?;
            let more = self.text[self.at..].starts_with(self.separator);
            self.at = self.text.len().min(self.at + 1);
            if !more {
                break;
            }
        }
        while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Ok(row)
    }

    /// Reads up to the next separator or line end.
    fn cell(&mut self) -> Result<Cow<'a, str>, Fault> {
        let ends = [self.separator, '\n'];
        let is_padding = |c: char| c.is_whitespace() && !ends.contains(&c);
        let rest = self.text[self.at..].trim_start_matches(is_padding);
        let (cell, after) = match rest.strip_prefix('"') {
            None => {
                let (cell, after) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
                (Cow::Borrowed(cell.trim_end()), after)
            }
            Some(inside) => {
                let closed = closing_quote(inside)
                    .map(|end| (&inside[..end], inside[end + 1..].trim_start_matches(is_padding)));
                let closed =
                    closed.filter(|(_, after)| after.is_empty() || after.starts_with(ends));
                let Some((cell, after)) = closed else {
                    let message = "this cell starts with a quote, and does not end with one";
                    return Err(Fault::new(self.at, message));
                };
                (Cow::Owned(cell.trim().replace("\"\"", "\"")), after)
            }
        };
        self.at = self.text.len() - after.len();
        Ok(cell)
    }
}

/// The first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}
