//! Rates and times in options. Unlike those in a scenario file, they need a unit unless they are 0.

use netflow::format::{parse_number, parse_rate, parse_time};
use netflow::units::{Rate, Time};

pub fn rate(text: &str) -> Result<Rate, String> {
    require_unit(text, ["Mbps", "bps"])?;
    parse_rate(text).map_err(|error| error.to_string())
}

pub fn time(text: &str) -> Result<Time, String> {
    require_unit(text, ["ms", "s"])?;
    parse_time(text).map_err(|error| error.to_string())
}

fn require_unit(text: &str, [usual, base]: [&str; 2]) -> Result<(), String> {
    let text = text.trim();
    if parse_number(text).is_ok_and(|number| number != 0.0) {
        return Err(format!(
            "{text:?} has no unit; give it one, as in {text}{usual} or {text}{base}"
        ));
    }
    Ok(())
}
