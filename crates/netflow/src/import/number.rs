//! Numbers that only the rest of their file can explain, such as `1,500`.

use unicode_normalization::UnicodeNormalization;

use crate::error::quoted;

/// The decimal marks that a file has shown beyond doubt.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Marks {
    comma: bool,
    point: bool,
    /// Spreadsheets put semicolons between cells where a comma marks decimals.
    semicolons: bool,
}

impl Marks {
    /// For a table with this separator, before any cell is seen.
    pub fn between(separator: char) -> Self {
        Self { semicolons: separator == ';', ..Self::default() }
    }

    /// Learns from one numeric cell.
    pub fn observe(&mut self, cell: &str) {
        match last_mark(leading_number(cell)) {
            Some(Mark::Decimal(',') | Mark::Grouping('.')) => self.comma = true,
            Some(Mark::Decimal(_) | Mark::Grouping(_)) => self.point = true,
            Some(Mark::Either(_)) | None => {}
        }
    }

    /// `text` in plain characters, and with a doubtful comma read as the file's other numbers
    /// suggest. If they suggest nothing it stays, and the parser of quantities refuses it.
    pub fn settle(self, text: &str) -> Result<String, String> {
        let text: String = if text.is_ascii() { text.into() } else { text.nfkc().collect() };
        let number = leading_number(&text);
        match (last_mark(number), self.comma, self.point) {
            (Some(Mark::Either(',')), true, false) => Ok(text.replacen(',', ".", 1)),
            (Some(Mark::Either(',')), false, true) => Ok(text.replacen(',', "", 1)),
            (Some(Mark::Either('.')), true, false) => Err(format!(
                "the file has decimal commas, so the point in {} may mark thousands or decimals; \
                 write {} or {}",
                quoted(&text),
                number.replace('.', ""),
                number.replace('.', ",")
            )),
            (Some(Mark::Either('.')), false, false) if self.semicolons => Err(format!(
                "the file has semicolons between cells, so the point in {} may mark thousands or \
                 decimals; write {} or {number}0",
                quoted(&text),
                number.replace('.', ""),
            )),
            _ => Ok(text),
        }
    }
}

enum Mark {
    Decimal(char),
    Grouping(char),
    /// The only mark, before three digits and after one to three.
    Either(char),
}

fn leading_number(text: &str) -> &str {
    let ends = |c: char| !matches!(c, '0'..='9' | '.' | ',' | ' ' | '\u{A0}' | '\u{202F}');
    text.split(ends).next().unwrap_or(text).trim_end_matches(|c: char| !c.is_ascii_digit())
}

fn last_mark(number: &str) -> Option<Mark> {
    let at = number.rfind(['.', ','])?;
    let (before, mark, after) = (&number[..at], number[at..].chars().next()?, &number[at + 1..]);
    Some(if before.contains(mark) {
        Mark::Grouping(mark)
    } else if after.len() == 3 && (1..=3).contains(&before.len()) && !before.starts_with('0') {
        Mark::Either(mark)
    } else {
        Mark::Decimal(mark)
    })
}
