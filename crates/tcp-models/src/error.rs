//! The crate's error, and the range checks that raise it.

use std::fmt;

use crate::units::{Rate, Size, Time};

/// Why a model could not be built, or has no answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A number is outside its range.
    #[non_exhaustive]
    OutOfRange {
        /// The parameter.
        name: &'static str,
        /// What was given. Times are in seconds, rates in bit/s and sizes in bytes.
        value: f64,
        /// What would have been accepted.
        expected: &'static str,
    },
    /// A parameter that has no default was not given.
    #[non_exhaustive]
    Missing {
        /// The parameter.
        name: &'static str,
    },
    /// The search for a state in which the connections and the queue agree fell short.
    #[non_exhaustive]
    NotConverged {
        /// The relative imbalance that was left.
        residual: f64,
    },
    /// A link is offered as much as it can carry, or more, so its backlog grows without end.
    #[non_exhaustive]
    Unstable {
        /// Which link.
        link: String,
        /// Its traffic over its rate.
        load: f64,
    },
    /// With no loss and no window limit, a law of loss puts no bound on the rate.
    Unbounded,
    /// No value of the quantity sought meets the target.
    #[non_exhaustive]
    Unreachable {
        /// The quantity sought.
        name: &'static str,
        /// What stands in the way, with its numbers.
        cause: String,
    },
    /// The answer would take too much time or memory.
    #[non_exhaustive]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// The most that the model handles.
        limit: f64,
    },
    /// The queue inside the model could not be built, or is unstable.
    Queue(queueing_core::Error),
    /// An equation of the model was not solved.
    Solver(fixed_point::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfRange { name, value, expected } => {
                write!(f, "{name} is {value:?}, but must be {expected}")
            }
            Self::Missing { name } => write!(f, "{name} was not given, and has no default"),
            Self::NotConverged { residual } => {
                write!(f, "no equilibrium was found: an imbalance of {residual:.1e} is left")
            }
            Self::Unstable { link, load } => {
                write!(f, "{link} is unstable: its load is {load:.4}, but must be below 1")
            }
            Self::Unbounded => {
                f.write_str("the loss is 0 and no window is set, so nothing limits the rate")
            }
            Self::Unreachable { name, cause } => write!(f, "no {name} meets the target: {cause}"),
            Self::TooLarge { what, limit } => write!(f, "the model needs over {limit:e} {what}"),
            Self::Queue(error) => error.fmt(f),
            Self::Solver(error) => write!(f, "the model's equations were not solved: {error}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<queueing_core::Error> for Error {
    fn from(error: queueing_core::Error) -> Self {
        Self::Queue(error)
    }
}

impl From<fixed_point::Error> for Error {
    fn from(error: fixed_point::Error) -> Self {
        Self::Solver(error)
    }
}

impl From<fixed_point::Error<Self>> for Error {
    fn from(error: fixed_point::Error<Self>) -> Self {
        error.flatten(Self::Solver)
    }
}

/// The fewest digits, from the usual 4, that show `a` and `b` as different if they are.
pub(crate) fn digits_apart<T: fmt::Display>(a: T, b: T) -> usize {
    (4..=17).find(|&digits| format!("{a:.digits$}") != format!("{b:.digits$}")).unwrap_or(4)
}

/// Passes `value` on if `valid`. Write the condition so that NaN fails it.
pub(crate) fn check(
    name: &'static str,
    value: f64,
    valid: bool,
    expected: &'static str,
) -> Result<f64, Error> {
    if valid { Ok(value) } else { Err(Error::OutOfRange { name, value, expected }) }
}

/// Passes on a finite value above 0.
pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, Error> {
    check(name, value, value > 0.0 && value.is_finite(), "finite and above 0")
}

/// Passes on a share from 0 to 1.
pub(crate) fn share(name: &'static str, value: f64) -> Result<f64, Error> {
    check(name, value, (0.0..=1.0).contains(&value), "from 0 to 1")
}

// The three ranges below are wider than any network, and narrow enough that no product overflows.

/// Passes on a time from 1 ps to 30 years, in seconds.
pub(crate) fn seconds(name: &'static str, time: Time) -> Result<f64, Error> {
    let value = time.as_secs();
    check(name, value, (1e-12..=1e9).contains(&value), "from 1e-12 to 1e9 s")
}

/// Passes on a size from one bit to 1e18 bytes, in bytes.
pub(crate) fn bytes(name: &'static str, size: Size) -> Result<f64, Error> {
    let value = size.as_bytes();
    check(name, value, (0.125..=1e18).contains(&value), "from 0.125 to 1e18 bytes")
}

/// Passes on a rate from 0.001 to 1e18 bit/s, in bit/s.
pub(crate) fn bits_per_second(name: &'static str, rate: Rate) -> Result<f64, Error> {
    let value = rate.as_bps();
    check(name, value, (1e-3..=1e18).contains(&value), "from 0.001 to 1e18 bit/s")
}

/// Passes on a count of 1 or more.
pub(crate) fn at_least_one(name: &'static str, count: u32) -> Result<f64, Error> {
    check(name, count.into(), count >= 1, "1 or more")
}
