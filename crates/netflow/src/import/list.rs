//! A table with a `from` and a `to` column, as lists of links and of demands are.

use super::Assumption;
use super::fault::Fault;
use super::graph::Values;
use super::key::{Key, Vocabulary};
use super::names::tidy;
use super::number::Marks;
use super::table::{Row, Rows, headers};
use crate::error::{quoted, suggestion};
use crate::limits;

/// How many cells of a row are tried as misspelt headings.
const MAX_GUESSES: usize = 100;

pub(super) struct List<'a, F> {
    header: Row<'a>,
    /// The meaning of each column that is read.
    keys: Vec<Option<Key<F>>>,
    /// The columns of `from` and `to`.
    ends: [usize; 2],
    rows: Rows<'a>,
}

/// One row of a list.
pub(super) struct Record<F> {
    pub ends: [String; 2],
    pub values: Values<F>,
    pub at: usize,
}

impl<F: Copy + PartialEq> Record<F> {
    /// Shows `marks` how the `numeric` fields of this row write decimals.
    pub fn teach(&self, marks: &mut Marks, numeric: &[F]) {
        let values = numeric.iter().filter_map(|&field| self.values.written(field));
        values.for_each(|value| marks.observe(&value.text));
    }
}

impl<'a, F: Copy + PartialEq> List<'a, F> {
    /// Finds the first row that names both `ends`. Rows above it are titles.
    pub fn find(text: &'a str, vocabulary: &Vocabulary<F>, ends: [F; 2]) -> Option<Self> {
        headers(text).find_map(|(header, rows)| {
            let mut keys: Vec<_> = header.cells.iter().map(|cell| vocabulary.key(cell)).collect();
            keep_preferred(&mut keys);
            let column = |field| keys.iter().position(|key| is_field(key, field));
            let ends = [column(ends[0])?, column(ends[1])?];
            Some(Self { header, keys, ends, rows })
        })
    }

    /// The fault of a file in which [`Self::find`] finds nothing, with any misspelt column.
    pub fn no_header(text: &str, vocabulary: &Vocabulary<F>, message: &str) -> Fault {
        let misspelt = headers(text).find_map(|(row, _)| {
            row.cells.iter().find(|cell| vocabulary.key(cell).is_some())?;
            let mut unknown =
                row.cells.iter().filter(|cell| vocabulary.key(cell).is_none()).take(MAX_GUESSES);
            unknown.find_map(|cell| {
                let hint = suggestion(cell, vocabulary.names());
                let message = format!("{message}. {} is not a known column{hint}", quoted(cell));
                (!hint.is_empty()).then(|| Fault::new(row.at, message))
            })
        });
        misspelt.unwrap_or_else(|| Fault::of_file(message))
    }

    pub fn has(&self, field: F) -> bool {
        self.keys.iter().any(|key| is_field(key, field))
    }

    /// What the separator says of the decimal mark.
    pub fn marks(&self) -> Marks {
        self.rows.marks()
    }

    /// The offset of the header.
    pub fn at(&self) -> usize {
        self.header.at
    }

    /// The columns that are not read.
    pub fn ignored(&self, vocabulary: &Vocabulary<F>) -> Vec<Assumption> {
        let is_absent = |name: &&str| vocabulary.key(name).is_some_and(|key| !self.has(key.field));
        let absent: Vec<&'static str> = vocabulary.names().filter(is_absent).collect();
        let columns = self.header.cells.iter().zip(&self.keys);
        let ignored = columns.filter(|(cell, key)| key.is_none() && !cell.is_empty());
        let note = |name: &str| {
            let word = name.split(['(', '[', '_']).next().unwrap_or(name);
            let meant = absent.iter().copied().find(|&known| !suggestion(word, [known]).is_empty());
            Assumption::IgnoredColumn { name: name.into(), meant }
        };
        ignored.map(|(cell, _)| note(cell)).collect()
    }

    /// Refuses more than `limit` rows, before any is read.
    pub fn check_rows(&self, limit: usize) -> Result<(), Fault> {
        Ok(limits::check("rows", self.rows.lines(), limit)?)
    }

    pub fn records(&self) -> impl Iterator<Item = Result<Record<F>, Fault>> {
        self.rows.clone().map(|row| self.record(&row?))
    }

    fn record(&self, row: &Row) -> Result<Record<F>, Fault> {
        row.check_width(self.keys.len())?;
        let ends = self.ends.map(|column| tidy(row.cell(column)));
        if let Some(end) = ends.iter().position(String::is_empty) {
            let column = quoted(self.header.cell(self.ends[end]));
            let message = format!(
                "this row has no node under {column}; \
                 units belong in the header, and totals or notes in a row that starts with \"# \""
            );
            return Err(Fault::new(row.at, message));
        }
        let mut values = Values::new();
        for (column, (cell, key)) in row.cells.iter().zip(&self.keys).enumerate() {
            if let Some(key) = key.as_ref().filter(|_| !self.ends.contains(&column)) {
                values.set(key.clone(), cell, row.at);
            }
        }
        Ok(Record { ends, values, at: row.at })
    }
}

fn is_field<F: PartialEq>(key: &Option<Key<F>>, field: F) -> bool {
    key.as_ref().is_some_and(|key| key.field == field)
}

/// Leaves one column to each field: the first with the name that the vocabulary prefers.
fn keep_preferred<F: Copy + PartialEq>(keys: &mut [Option<Key<F>>]) {
    let mut known: Vec<(usize, usize, F)> = (keys.iter().enumerate())
        .filter_map(|(column, key)| key.as_ref().map(|key| (key.rank, column, key.field)))
        .collect();
    known.sort_by_key(|&(rank, column, _)| (rank, column));
    let mut taken = Vec::new();
    for (_, column, field) in known {
        if taken.contains(&field) { keys[column] = None } else { taken.push(field) }
    }
}
