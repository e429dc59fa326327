//! Users' words and numbers inside messages.

use std::fmt;

/// Characters of a user's text that a message repeats.
const LONGEST_QUOTE: usize = 80;

/// `text` in quotes, with control characters escaped, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// `; did you mean "…"?` with the one of `known` that is nearest to `typed`, or nothing if none is
/// within one slip for every three letters.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let typed = typed.trim().to_lowercase();
    let length = typed.chars().count();
    if length > LONGEST_QUOTE {
        return String::new();
    }
    let slips = (length / 3).max(usize::from(length > 1));
    known
        .into_iter()
        .filter(|word| word.trim().chars().count().abs_diff(length) <= slips)
        .map(|word| (strsim::osa_distance(&typed, &word.trim().to_lowercase()), word))
        .filter(|&(distance, _)| distance <= slips)
        .min()
        .map_or_else(String::new, |(_, word)| format!("; did you mean {}?", quoted(word)))
}

/// The fewest digits, from the usual 4, that show `a` and `b` as different if they are.
pub(crate) fn digits_apart<T: fmt::Display>(a: T, b: T) -> usize {
    (4..=17).find(|&digits| format!("{a:.digits$}") != format!("{b:.digits$}")).unwrap_or(4)
}
