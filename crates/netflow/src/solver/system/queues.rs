//! A block of eight queues: their laws, linearised at the current unknowns.

use super::flows::{Loads, Signals};
use super::sweep::Offer;
use super::{Catalogue, lane_of, lanes};
use crate::laws::queue::{LeafLaw, QueueParams};
use crate::laws::{AVAILABLE, GAP, Guarded, Laws, QueueLaw, WAIT};
use crate::numeric::{Isa, LANES, Lanes, Len, Linear, Of, exp, ln};
use crate::scenario::QueueKind;
use crate::solver::layout::{LeafBlock, LeafKind};

/// Added to every load, so that one that is thinned to nothing still has a logarithm.
const LEAST_LOAD: f64 = 1e-60;

/// Coupling through the other unknowns may shrink the preconditioner's pivot for `t` to this
/// share of its own diagonal, and no further.
const LEAST_PIVOT: f64 = 0.1;

/// The preconditioner takes a queue's residual to move by at least this share of the relative
/// change in its wait. A queue's own traffic may hardly feel that wait, while other queues' does.
const LEAST_RESPONSE: f64 = 0.05;

pub(super) type Unknowns<M> = Of<<M as Laws>::Unknowns, Lanes>;

/// A leaf as the solver sees it.
#[derive(Clone, Copy)]
pub(super) struct Leaf<'a> {
    pub(super) kind: &'a QueueKind,
    pub(super) line_rate: f64,
    /// The least of the line rate and the shapers above the leaf.
    pub(super) ceiling: f64,
    pub(super) paced: bool,
}

pub(super) struct Block<M: Laws> {
    pub(super) kind: LeafKind,
    pub(super) len: usize,
    pub(super) params: QueueParams<Lanes>,
    /// For each lane, if the kind is custom.
    pub(super) customs: Vec<Guarded<dyn QueueLaw>>,
    pub(super) ln_ceiling: Lanes,

    /// The unknowns at the last evaluation, and what follows from them.
    pub(super) x: Unknowns<M>,
    /// How far `t` moved to get there, or NaN if `mu` changed.
    pub(super) moved: Lanes,
    mu: f64,
    pub(super) signals: Linear<M::Unknowns, M::Signals>,
    pub(super) loads: Of<M::Loads, Lanes>,
    /// For each signal, `−∂ ln(bits offered) / ∂signal`: how the queue's own flows back off.
    pub(super) backoff: Of<M::Signals, Lanes>,
    pub(super) balance: Linear<M::UnknownsAndLoads, M::Unknowns>,
    /// `mu·e⁻ᵗ`.
    pub(super) slack: Lanes,
    /// The derivative of the gap's residual by `t`, with the backoff.
    pub(super) diagonal: Lanes,
    /// The inverse of each queue's own block of the Jacobian.
    pub(super) inverse: Linear<M::Unknowns, M::Unknowns>,
}

/// Stores in `linear` the function `body` of a block's `law`, of `context` and of the inputs, lane
/// by lane. A kind that the laws `M` lack is not compiled.
macro_rules! with_law {
    ($block:expr, $isa:expr, $linear:expr, $inputs:expr, $given:expr,
     |$lane:ident, $law:ident, $context:ident, $duals:ident| $body:expr) => {{
        use $crate::laws::queue::LeafLaw;
        use $crate::numeric::{Plain, linearise};
        use $crate::solver::layout::LeafKind;
        let customs = &$block.customs;
        if const { M::HAS_RED } && $block.kind == LeafKind::Red {
            linearise!($isa, $linear, $inputs, $given, |$lane, $context, $duals| {
                let $law = LeafLaw::Red;
                $body
            })
        } else if const { M::HAS_CUSTOM_QUEUES } && $block.kind == LeafKind::Custom {
            linearise!(Plain, $linear, $inputs, $given, |$lane, $context, $duals| {
                let $law = LeafLaw::Custom(&customs[$lane]);
                $body
            })
        } else {
            linearise!($isa, $linear, $inputs, $given, |$lane, $context, $duals| {
                let $law = LeafLaw::Fifo;
                $body
            })
        }
    }};
}
pub(super) use with_law;

impl<M: Laws> Block<M> {
    pub(super) fn new(block: &LeafBlock, catalogue: &Catalogue) -> Self {
        let Catalogue { leaves, survey, fault, .. } = catalogue;
        let leaves = block.leaves.map(|leaf| leaves[leaf as usize]);
        let custom = |leaf: &Leaf| match leaf.kind {
            QueueKind::Custom(law) => Some(Guarded { law: law.clone(), fault: fault.clone() }),
            _ => None,
        };
        let params = std::array::from_fn(|lane| {
            let leaf = &leaves[lane];
            let params = QueueParams::new(leaf.kind, leaf.line_rate, leaf.paced);
            survey.map_or(params, |survey| survey.complete(block.leaves[lane], params))
        });
        let zero = [0.0; LANES];
        Self {
            kind: block.kind,
            len: block.len,
            params: QueueParams::new_lanes(params),
            customs: leaves.iter().filter_map(custom).collect(),
            ln_ceiling: lanes(|lane| ln(leaves[lane].ceiling)),
            x: M::Unknowns::splat(zero),
            moved: zero,
            mu: f64::NAN,
            signals: Linear::zero(),
            loads: M::Loads::splat(zero),
            backoff: M::Signals::splat(zero),
            balance: Linear::zero(),
            slack: zero,
            diagonal: zero,
            inverse: Linear::zero(),
        }
    }

    pub(super) fn law(&self, lane: usize) -> LeafLaw<'_> {
        match self.kind {
            LeafKind::Fifo => LeafLaw::Fifo,
            LeafKind::Red => LeafLaw::Red,
            LeafKind::Custom => LeafLaw::Custom(&self.customs[lane]),
        }
    }

    /// The unknowns to start from.
    pub(super) fn start(&self, laws: M) -> Unknowns<M> {
        let start: [_; LANES] = std::array::from_fn(|lane| laws.start(&self.params.lane(lane)));
        let mut x = M::Unknowns::build(|k| lanes(|lane| start[lane][k]));
        x[AVAILABLE] = self.ln_ceiling;
        x
    }

    /// Gives the unused lanes the values of the first.
    #[inline(always)]
    pub(super) fn pad<L: Len>(&self, mut values: Of<L, Lanes>) -> Of<L, Lanes> {
        for lane in self.len..LANES {
            L::each(|k| values[k][lane] = values[k][0]);
        }
        values
    }

    /// Takes the unknowns `x`, and writes each lane's signals and the survival of its loads.
    pub(super) fn emit(
        &mut self,
        laws: M,
        isa: Isa,
        x: Unknowns<M>,
        mu: f64,
        out: (&mut [Signals<M>], &mut [Loads<M>]),
    ) {
        let x = self.pad::<M::Unknowns>(x);
        self.moved = lanes(|lane| match x[GAP][lane] - self.x[GAP][lane] {
            _ if mu != self.mu => f64::NAN,
            0.0 => self.moved[lane],
            moved => moved,
        });
        (self.x, self.mu) = (x, mu);
        let x = &self.x;
        with_law!(self, isa, &mut self.signals, x, &self.params, |lane, law, params, x| {
            laws.signals(law, &params.lane(lane), x, mu)
        });
        let signals = &self.signals.values;
        let mut decays = (M::Loads::splat([1.0; LANES]), [0.0; LANES]);
        isa.run(
            &mut decays,
            #[inline(always)]
            |(survival, slack)| {
                M::Loads::each(
                    #[inline(always)]
                    |l| {
                        if let Some(hazard) = M::LOADS[l].thinned_by {
                            survival[l] = lanes(
                                #[inline(always)]
                                |lane| exp(-signals[hazard][lane]),
                            );
                        }
                    },
                );
                *slack = lanes(
                    #[inline(always)]
                    |lane| mu * exp(-x[GAP][lane]),
                );
            },
        );
        self.slack = decays.1;
        for lane in 0..LANES {
            out.0[lane] = lane_of::<M::Signals>(signals, lane);
            out.1[lane] = lane_of::<M::Loads>(&decays.0, lane);
        }
    }

    /// Takes what each lane is offered, and the backoff for as many signals as that tells.
    pub(super) fn take<S: Len>(&mut self, offers: &[Offer<M, S>; LANES]) {
        let loads = M::Loads::build(|l| lanes(|lane| offers[lane].loads[l] + LEAST_LOAD));
        self.loads = self.pad::<M::Loads>(loads);
        let per_bit = lanes(|lane| 1.0 / bits::<M>(lane_of::<M::Loads>(&self.loads, lane)));
        let backoff = S::build(|s| lanes(|lane| -offers[lane].response[s] * per_bit[lane]));
        let backoff = self.pad::<S>(backoff);
        S::each(|s| self.backoff[s] = backoff[s]);
    }

    /// The residuals, for the loads last taken.
    pub(super) fn settle(&mut self, laws: M, isa: Isa, mu: f64) -> Unknowns<M> {
        let inputs = &join::<M, _>(&self.x, &self.loads);
        with_law!(
            self,
            isa,
            &mut self.balance,
            inputs,
            &self.params,
            |lane, law, params, inputs| {
                let x = M::Unknowns::build(|k| inputs[k]);
                let loads = M::Loads::build(|l| inputs[M::Unknowns::LEN + l]);
                laws.balance(law, &params.lane(lane), x, loads, mu)
            }
        );
        isa.run(
            self,
            #[inline(always)]
            |block| block.invert(),
        );

        let mut residuals = self.balance.values;
        residuals[GAP] = lanes(|lane| residuals[GAP][lane] - self.slack[lane]);
        residuals[AVAILABLE] = lanes(|lane| self.x[AVAILABLE][lane] - self.ln_ceiling[lane]);
        if let Some(k) = M::NEIGHBOURS {
            residuals[k] = self.x[k];
        }
        residuals
    }

    /// Builds each queue's own block of the Jacobian, taking all its loads to back off as its bits
    /// do, and inverts it by Gauss-Jordan elimination with `t` last.
    #[inline(always)]
    fn invert(&mut self) {
        let n = M::Unknowns::LEN;
        let slopes = &self.balance.slopes;
        let backoff = self.signals.apply_transposed(&self.backoff);
        let mut a = M::Unknowns::splat(M::Unknowns::splat([0.0; LANES]));
        for row in 0..n {
            if is_port_wide::<M>(row) {
                a[row][row] = [1.0; LANES];
                continue;
            }
            let by_scale =
                lanes(|lane| M::Loads::sum(|l| slopes[row][n + l][lane] * self.loads[l][lane]));
            for k in 0..n {
                a[row][k] = lanes(|lane| slopes[row][k][lane] - by_scale[lane] * backoff[k][lane]);
            }
        }
        self.diagonal = lanes(|lane| a[GAP][GAP][lane] + self.slack[lane]);
        let (wait, wait_slope) = (&self.signals.values[WAIT], &self.signals.slopes[WAIT][GAP]);
        a[GAP][GAP] = lanes(|lane| {
            self.diagonal[lane].abs().max(LEAST_PIVOT * self.slack[lane])
                + LEAST_RESPONSE * wait_slope[lane].abs() / (wait[lane] + f64::MIN_POSITIVE)
        });
        let own = a[GAP][GAP];

        for k in (0..n).rev() {
            let scale = if k == GAP { own } else { [1.0; LANES] };
            let pivot = lanes(|lane| 1.0 / a[k][k][lane].max(LEAST_PIVOT * scale[lane]));
            a[k][k] = [1.0; LANES];
            let scaled = M::Unknowns::build(|j| lanes(|lane| a[k][j][lane] * pivot[lane]));
            for row in 0..n {
                let factor = std::mem::replace(&mut a[row][k], [0.0; LANES]);
                for j in 0..n {
                    a[row][j] = lanes(|lane| a[row][j][lane] - factor[lane] * scaled[j][lane]);
                }
            }
            a[k] = scaled;
        }
        self.inverse.slopes = a;
    }
}

/// Whether the unknown `k` is fixed by the leaf's port, and not by its own law.
#[inline(always)]
pub(super) fn is_port_wide<M: Laws>(k: usize) -> bool {
    k == AVAILABLE || Some(k) == M::NEIGHBOURS
}

/// The traffic among these loads, in bit/s.
#[inline(always)]
pub(super) fn bits<M: Laws>(loads: Loads<M>) -> f64 {
    M::Loads::sum(|l| if M::LOADS[l].bits { loads[l] } else { -0.0 })
}

/// The unknowns and then the loads.
#[inline(always)]
pub(super) fn join<M: Laws, T: Copy + Send + Sync>(
    x: &Of<M::Unknowns, T>,
    loads: &Of<M::Loads, T>,
) -> Of<M::UnknownsAndLoads, T> {
    const { assert!(M::UnknownsAndLoads::LEN == M::Unknowns::LEN + M::Loads::LEN) };
    M::UnknownsAndLoads::build(
        #[inline(always)]
        |k| if k < M::Unknowns::LEN { x[k] } else { loads[k - M::Unknowns::LEN] },
    )
}
