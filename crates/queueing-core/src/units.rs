//! Bit rates, sizes and times that cannot be mixed up.
//!
//! A unit type holds any `f64`; the model that takes it checks its range. Prefixes are powers of
//! 1000. Arithmetic is that of `f64`: dividing by zero gives infinity, and 0/0 gives NaN.
//!
//! ```
//! use queueing_core::units::{Rate, Size};
//!
//! assert!((Size::ZERO / Rate::ZERO).as_secs().is_nan());
//! let frame_time = Size::bytes(1500.0) / Rate::mbps(12.0);
//! assert_eq!(frame_time.as_millis(), 1.0);
//! assert_eq!(frame_time.to_string(), "1 ms");
//! ```

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};
use std::time::Duration;

const BITS_PER_BYTE: f64 = 8.0;

/// Significant digits that `Display` shows unless the format gives a precision.
const DISPLAY_DIGITS: usize = 4;

/// Defines a unit type. Each unit is `times / over` base units, both exact in `f64`, so that a
/// conversion rounds once. Units are listed from the smallest up.
macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident {
        $($new:ident, $get:ident, $symbol:literal, $times:literal / $over:literal;)+
    }) => {
        $(#[$doc])*
        ///
        /// `Display` picks a readable unit; a precision counts significant digits (4 by default).
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(transparent))]
        pub struct $name(f64);

        impl $name {
            /// Zero, in any unit.
            pub const ZERO: Self = Self(0.0);

            $(
                #[doc = concat!("From a value in ", $symbol, ".")]
                pub const fn $new(value: f64) -> Self {
                    Self(value * $times / $over)
                }

                #[doc = concat!("The value in ", $symbol, ".")]
                pub const fn $get(self) -> f64 {
                    self.0 * $over / $times
                }
            )+
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write_readable(f, self.0, &[$(($symbol, $times, $over)),+])
            }
        }

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl SubAssign for $name {
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }

        impl Mul<f64> for $name {
            type Output = Self;
            fn mul(self, factor: f64) -> Self {
                Self(self.0 * factor)
            }
        }

        impl Div<f64> for $name {
            type Output = Self;
            fn div(self, divisor: f64) -> Self {
                Self(self.0 / divisor)
            }
        }

        impl Div for $name {
            type Output = f64;
            fn div(self, other: Self) -> f64 {
                self.0 / other.0
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
                values.fold(Self::ZERO, Add::add)
            }
        }
    };
}

quantity! {
    /// A bit rate. It is stored and serialised in bit/s.
    Rate {
        bps, as_bps, "bit/s", 1.0 / 1.0;
        kbps, as_kbps, "kbit/s", 1e3 / 1.0;
        mbps, as_mbps, "Mbit/s", 1e6 / 1.0;
        gbps, as_gbps, "Gbit/s", 1e9 / 1.0;
    }
}

quantity! {
    /// An amount of data. It is stored and serialised in bytes.
    Size {
        bytes, as_bytes, "B", 1.0 / 1.0;
        kilobytes, as_kilobytes, "kB", 1e3 / 1.0;
        megabytes, as_megabytes, "MB", 1e6 / 1.0;
    }
}

quantity! {
    /// A span of time. It is stored and serialised in seconds.
    Time {
        nanos, as_nanos, "ns", 1.0 / 1e9;
        micros, as_micros, "µs", 1.0 / 1e6;
        millis, as_millis, "ms", 1.0 / 1e3;
        secs, as_secs, "s", 1.0 / 1.0;
    }
}

impl Size {
    /// From a value in bits.
    pub const fn bits(value: f64) -> Self {
        Self(value / BITS_PER_BYTE)
    }

    /// The value in bits.
    pub const fn as_bits(self) -> f64 {
        self.0 * BITS_PER_BYTE
    }
}

impl From<Duration> for Time {
    fn from(duration: Duration) -> Self {
        Self(duration.as_secs_f64())
    }
}

impl Div<Rate> for Size {
    type Output = Time;
    fn div(self, rate: Rate) -> Time {
        Time(self.as_bits() / rate.0)
    }
}

impl Div<Time> for Size {
    type Output = Rate;
    fn div(self, time: Time) -> Rate {
        Rate(self.as_bits() / time.0)
    }
}

impl Mul<Time> for Rate {
    type Output = Size;
    fn mul(self, time: Time) -> Size {
        Size::bits(self.0 * time.0)
    }
}

/// Writes `base` in the largest unit that leaves it at 1 or more.
fn write_readable(
    f: &mut fmt::Formatter<'_>,
    base: f64,
    units: &[(&str, f64, f64)],
) -> fmt::Result {
    let decimals = f.precision().unwrap_or(DISPLAY_DIGITS).clamp(1, 17) - 1;
    let round = |value: f64| format!("{value:.decimals$e}").parse().unwrap_or(value);
    let in_unit = |&(symbol, times, over): &(&str, f64, f64)| -> (f64, String) {
        (round(base * over / times), symbol.to_owned())
    };
    let shown = if base == 0.0 || !base.is_finite() {
        units.iter().find(|(_, times, over)| times == over).map(in_unit)
    } else {
        let fitting = units.iter().rev().map(in_unit).find(|(value, _)| value.abs() >= 1.0);
        fitting.or(units.first().map(in_unit))
    };
    let (value, symbol) = shown.unwrap_or_default();
    let plain = value == 0.0 || (1e-3..1e7).contains(&value.abs());
    let text = if plain { format!("{value} {symbol}") } else { format!("{value:e} {symbol}") };
    let width = f.width().unwrap_or(0);
    match f.align() {
        Some(fmt::Alignment::Left) => write!(f, "{text:<width$}"),
        Some(fmt::Alignment::Center) => write!(f, "{text:^width$}"),
        _ => write!(f, "{text:>width$}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conversions_keep_bits_and_bytes_apart() {
        assert_eq!((Size::kilobytes(1.0) / Time::millis(2.0)).as_mbps(), 4.0);
        assert_eq!((Rate::gbps(1.0) * Time::secs(2.0)).as_megabytes(), 250.0);
        assert_eq!(Time::micros(1500.0), Time::millis(1.5));
        let mut time = Time::from(Duration::from_millis(1500));
        time += Time::secs(2.0);
        time -= Time::secs(0.25);
        assert_eq!(time, Time::secs(3.25));
    }

    #[test]
    fn display_picks_the_unit_after_rounding() {
        assert_eq!(Rate::bps(999_999.9).to_string(), "1 Mbit/s");
        assert_eq!(format!("{:.5}", Rate::bps(9_904_912.0)), "9.9049 Mbit/s");
        assert_eq!(format!("{:>8}", Time::ZERO), "     0 s");
        assert_eq!(Rate::bps(2e-9).to_string(), "2e-9 bit/s");
    }
}
