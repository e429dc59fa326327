//! A law evaluated for eight flows or queues side by side.
//!
//! Laws are plain scalar code. [`Linear::evaluate`] runs one in a loop over the lanes, which the
//! compiler turns into vector instructions.

use super::dual::Dual;
use super::len::{Len, Of};

pub(crate) const LANES: usize = 8;

/// One value for each of [`LANES`] flows or queues.
pub(crate) type Lanes = [f64; LANES];

/// Defines a struct of `f64` parameters, and as `Name<Lanes>` eight of them side by side.
macro_rules! side_by_side {
    ($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub(crate) struct $name<T = f64> {
            $($(#[$field_doc])* pub(crate) $field: T,)+
        }

        impl $name<$crate::numeric::Lanes> {
            pub(crate) fn new_lanes(lanes: [$name; $crate::numeric::LANES]) -> Self {
                Self { $($field: std::array::from_fn(|lane| lanes[lane].$field),)+ }
            }

            #[inline(always)]
            pub(crate) fn lane(&self, lane: usize) -> $name {
                $name { $($field: self.$field[lane],)+ }
            }
        }
    };
}
pub(crate) use side_by_side;

/// The `O` outputs of a law and their derivatives with respect to its `I` inputs, in each lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Linear<I: Len, O: Len> {
    pub(crate) values: Of<O, Lanes>,
    /// `slopes[output][input]`.
    pub(crate) slopes: Of<O, Of<I, Lanes>>,
}

impl<I: Len, O: Len> Linear<I, O> {
    pub(crate) fn zero() -> Self {
        Self { values: O::splat([0.0; LANES]), slopes: O::splat(I::splat([0.0; LANES])) }
    }

    /// Stores `law(lane, inputs)` for each lane.
    #[inline(always)]
    pub(crate) fn evaluate(
        &mut self,
        inputs: &Of<I, Lanes>,
        law: impl Fn(usize, Of<I, Dual<I>>) -> Of<O, Dual<I>>,
    ) {
        self.fill(
            #[inline(always)]
            |lane| law(lane, I::build(|i| Dual::input(inputs[i][lane], i))),
        );
    }

    /// Stores `outputs(lane)` for each lane.
    #[inline(always)]
    pub(crate) fn fill(&mut self, outputs: impl Fn(usize) -> Of<O, Dual<I>>) {
        for lane in 0..LANES {
            let outputs = outputs(lane);
            O::each(
                #[inline(always)]
                |o| {
                    self.values[o][lane] = outputs[o].value;
                    I::each(|i| self.slopes[o][i][lane] = outputs[o].slopes[i]);
                },
            );
        }
    }

    /// The change of the outputs for a change of the inputs.
    #[inline(always)]
    pub(crate) fn apply(&self, change: &Of<I, Lanes>) -> Of<O, Lanes> {
        O::build(
            #[inline(always)]
            |o| dot::<I>(|i| (&self.slopes[o][i], &change[i])),
        )
    }

    /// The worth of the inputs, given the worth of the outputs.
    #[inline(always)]
    pub(crate) fn apply_transposed(&self, worth: &Of<O, Lanes>) -> Of<I, Lanes> {
        I::build(|i| dot::<O>(|o| (&self.slopes[o][i], &worth[o])))
    }
}

/// `Σ aₖ bₖ` in each lane.
#[inline(always)]
fn dot<'a, K: Len>(pair: impl Fn(usize) -> (&'a Lanes, &'a Lanes)) -> Lanes {
    let mut sum = [-0.0; LANES];
    K::each(
        #[inline(always)]
        |k| {
            let (a, b) = pair(k);
            for lane in 0..LANES {
                sum[lane] += a[lane] * b[lane];
            }
        },
    );
    sum
}

/// `linear.evaluate(inputs, |lane, duals| law)`, compiled for an instruction set.
///
/// The loop is vectorised only if the law reads memory through `context` alone; whatever else it
/// names is copied.
macro_rules! linearise {
    ($isa:expr, $linear:expr, $inputs:expr, $given:expr,
     |$lane:ident, $context:ident, $duals:ident| $law:expr) => {
        $isa.run_with(
            $linear,
            $inputs,
            $given,
            #[inline(always)]
            move |linear, inputs, $context| {
                linear.evaluate(
                    inputs,
                    #[inline(always)]
                    |$lane, $duals| $law,
                )
            },
        )
    };
}
pub(crate) use linearise;
