//! A rough Newton step, damped queue by queue.
//!
//! It solves `(J·M⁻¹ + Σ)y = −f` by a few products, and moves by `M⁻¹y`. `M` is the preconditioner.
//! The diagonal `Σ` follows each queue's own residual, so that a few queues that are far from
//! balance do not hold back all the others.

use fixed_point::Gmres;

use super::meter::Meter;
use super::system::System;
use crate::laws::{GAP, Laws};
use crate::numeric::{LANES, Len};

// These were chosen on random trees, stars and fat trees. They decide how soon a solution is found,
// and which one where there are several.

/// The shift of a queue's congestion is the largest of these shares of its own residual and of the
/// worst one, and the typical residual.
const OWN_SHARE: f64 = 0.5;
const WORST_SHARE: f64 = 0.25;
const MOST_SHIFT: f64 = 0.25;

/// An unknown swings if its step undoes this share of its last, and that was this share of the
/// worst residual.
const SWING: f64 = 0.7;
const NOTABLE_STEP: f64 = 0.35;

/// What a swing adds to the shift. That doubles while it lasts, and then fades by a factor.
const SWING_SHIFT: f64 = 0.45;
const FADING: f64 = 0.3;

/// The share of the residual that GMRES may leave: near the path, and far from it.
const FORCING: f64 = 0.06;
const FAR_FORCING: f64 = 0.3;

/// The size of a vector of residuals.
#[derive(Clone, Copy)]
pub(super) struct Size {
    /// The root of the mean square, over the queues.
    pub(super) typical: f64,
    pub(super) worst: f64,
}

impl Size {
    pub(super) fn of<M: Laws>(residuals: &[f64]) -> Self {
        let (mut squares, mut worst) = ([0.0; LANES], [0.0; LANES]);
        for row in residuals.as_chunks::<LANES>().0 {
            for (lane, residual) in row.iter().enumerate() {
                squares[lane] += residual * residual;
                worst[lane] = residual.abs().max(worst[lane]);
            }
        }
        let queues = (residuals.len() / M::Unknowns::LEN).max(1) as f64;
        let typical = (squares.iter().sum::<f64>() / queues).sqrt();
        let worst = worst.into_iter().fold(0.0, f64::max);
        Self { typical, worst: if typical.is_finite() { worst } else { f64::INFINITY } }
    }
}

/// The vectors of a step, each with an entry for each unknown.
pub(super) struct Shifted {
    gmres: Gmres,
    /// `−y`, of this step and of the last.
    scaled: Vec<f64>,
    previous: Vec<f64>,
    shifts: Vec<f64>,
    swings: Vec<f64>,
    step: Vec<f64>,
}

impl Shifted {
    pub(super) fn new(unknowns: usize) -> Self {
        let [scaled, previous, shifts, swings, step] = [(); 5].map(|()| vec![0.0; unknowns]);
        Self { gmres: Gmres::new(), scaled, previous, shifts, swings, step }
    }

    /// The step of each queue by itself, as if the others stayed as they are.
    pub(super) fn alone<M: Laws>(&mut self, system: &System<M>, residuals: &[f64]) -> &[f64] {
        self.scaled.copy_from_slice(residuals);
        self.finish(system)
    }

    /// The step from the last evaluation, which gave `residuals`, in at most `products`.
    pub(super) fn newton<M: Laws>(
        &mut self,
        system: &mut System<M>,
        (residuals, size): (&[f64], Size),
        products: usize,
        meter: &mut Meter,
    ) -> Option<&[f64]> {
        let Self { gmres, scaled, previous, shifts, swings, step } = self;
        let least = size.typical.max(WORST_SHARE * size.worst);
        for row in (GAP * LANES..residuals.len()).step_by(M::Unknowns::LEN * LANES) {
            for i in row..row + LANES {
                shifts[i] = (OWN_SHARE * residuals[i].abs()).max(least).min(MOST_SHIFT) + swings[i];
            }
        }
        let product = |v: &[f64], out: &mut [f64]| {
            meter.products += 1;
            system.precondition(v, step);
            system.product(step, out);
            out.iter_mut().zip(v).zip(&*shifts).for_each(|((out, v), shift)| *out += shift * v);
        };
        let forcing = if size.typical > 1.0 { FAR_FORCING } else { FORCING };
        *gmres = std::mem::take(gmres).max_products(products);
        gmres
            .approximate(product, |v, out| out.copy_from_slice(v), residuals, scaled, forcing)
            .ok()?;

        for ((swing, &now), before) in swings.iter_mut().zip(&*scaled).zip(previous) {
            let large =
                now.abs() > SWING * before.abs() && before.abs() > NOTABLE_STEP * size.worst;
            let swings = large && now * *before < 0.0;
            *swing = if swings { (2.0 * *swing).max(SWING_SHIFT) } else { *swing * FADING };
            *before = now;
        }
        Some(self.finish(system))
    }

    fn finish<M: Laws>(&mut self, system: &System<M>) -> &[f64] {
        system.precondition(&self.scaled, &mut self.step);
        self.step.iter_mut().for_each(|change| *change = -*change);
        &self.step
    }
}
