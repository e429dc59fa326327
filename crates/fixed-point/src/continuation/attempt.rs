//! One attempt to follow the path, by shifted Newton steps.
//!
//! A step solves `(J·M⁻¹ + Σ)y = −f` and moves by `M⁻¹y`, where `M` is the preconditioner and `Σ`
//! a diagonal of shifts. With no shift it is Newton's step. With a large one it is a short step of
//! the relaxation `M·ẋ = −f` (pseudo-transient continuation).

use super::policy::{EXACT, Origin, Policy};
use super::{Run, arclength};
use crate::linear::vector::max_norm;
use crate::{Gmres, Stop};

/// The most products for one step.
const MOST_PRODUCTS: usize = 60;

/// A stage is not done while the shift absorbs more than this share of the residual: such a step
/// says nothing of the distance to the path.
const MOST_ABSORBED: f64 = 0.1;

/// The largest common shift but for that after a step is taken back.
const MOST_SHIFT: f64 = 0.5;

/// An unknown swings if its step undoes more than this share of its last one, and that was more
/// than this share of the residual.
const SWING: f64 = 0.7;

/// The shift of an unknown starts at this when it swings, and doubles while it does. After that
/// it shrinks by this factor at each step.
const SWING_SHIFT: f64 = 0.3;

/// The vectors of an attempt, each with an entry for each unknown.
pub(super) struct Attempt {
    gmres: Gmres,
    /// `y`, of this step and of the last.
    scaled: Vec<f64>,
    previous: Vec<f64>,
    /// `M⁻¹y`.
    step: Vec<f64>,
    /// Each unknown's own part of `Σ`.
    swings: Vec<f64>,
    /// The point before the step.
    before: Vec<f64>,
}

impl Attempt {
    pub(super) fn new(unknowns: usize) -> Self {
        let zeros = || vec![0.0; unknowns];
        Self {
            gmres: Gmres::new().restart(MOST_PRODUCTS).max_products(MOST_PRODUCTS),
            scaled: zeros(),
            previous: zeros(),
            step: zeros(),
            swings: zeros(),
            before: zeros(),
        }
    }

    /// Takes `x` from a guess at the start to the solution at the end.
    pub(super) fn follow(
        &mut self,
        run: &mut Run,
        x: &mut [f64],
        policy: &Policy,
    ) -> Result<(), Stop> {
        let end = run.settings.end;
        let mut parameter = if policy.origin == Origin::Start { run.settings.start } else { end };
        let mut stride = policy.stride;
        self.swings.fill(0.0);
        if policy.origin == Origin::Traced {
            if !arclength::suits(run, x) {
                return Err(Stop::Stagnated);
            }
            self.stage(run, x, run.settings.start, &EXACT)?;
            parameter = arclength::follow(run, x)?;
        }
        loop {
            let (steps, distance) = match self.stage(run, x, parameter, policy)? {
                Stage::Solved => return Ok(()),
                Stage::Near { steps, distance } => (steps, distance),
            };
            if steps == 1 && distance < policy.easy {
                stride *= 2.0;
            } else if policy.allowance.is_some() {
                stride = policy.stride;
            }
            parameter = end.clamp(parameter - stride, parameter + stride);
            run.system.advance(x, &self.step, parameter);
        }
    }

    /// Takes steps at one value of the parameter. Unless that is the end, it stops with the last
    /// step not yet taken.
    fn stage(
        &mut self,
        run: &mut Run,
        x: &mut [f64],
        parameter: f64,
        policy: &Policy,
    ) -> Result<Stage, Stop> {
        let (last, tolerance) = (parameter == run.settings.end, run.settings.absolute_tolerance);
        let mut residual = run.evaluate(x, parameter)?;
        // The caution that steps taken back have called for.
        let mut caution = 0.0;
        let patience = if last { 2 * policy.patience } else { policy.patience };
        self.previous.fill(0.0);
        for steps in 1..=patience {
            if residual.is_infinite() {
                return Err(Stop::NotFinite);
            } else if last && residual <= tolerance {
                return Ok(Stage::Solved);
            }
            run.count_step()?;
            let least = policy.caution * 4.0_f64.powi(((steps - 1) / 10 % policy.sweep) as i32);
            let shift = (least * residual).min(MOST_SHIFT).max(caution * residual.min(1.0));
            // Tighter as the residual falls, but no tighter than the tolerance needs.
            let forcing = residual.sqrt().min(policy.forcing).max(0.3 * tolerance / residual);
            self.newton(run, shift, forcing);
            let (distance, effort) = (max_norm(&self.step), max_norm(&self.scaled));
            let near = distance <= policy.near && shift * effort <= MOST_ABSORBED * residual;
            if !last && (near || residual <= tolerance || steps == patience) {
                return Ok(Stage::Near { steps, distance });
            }

            self.before.copy_from_slice(x);
            run.system.advance(x, &self.step, parameter);
            let now = run.evaluate(x, parameter)?;
            let Some(allowance) = policy.allowance else {
                self.damp_swings(residual);
                residual = now;
                continue;
            };
            let surprises =
                run.residuals.iter().zip(&self.scaled).map(|(f, y)| (f + shift * y).abs());
            let error = surprises.fold(0.0, f64::max) / allowance.max(0.5 * residual);
            if error <= 1.0 && now.is_finite() {
                caution *= (2.0 * error).clamp(0.5, 1.0);
                residual = now;
            } else {
                // At least enough to halve the step.
                caution = (3.0 * shift).max(residual / effort).min(f64::MAX) / residual.min(1.0);
                x.copy_from_slice(&self.before);
                run.evaluate(x, parameter)?;
            }
        }
        if residual <= tolerance { Ok(Stage::Solved) } else { Err(Stop::Stagnated) }
    }

    /// Finds `scaled` and `step`.
    fn newton(&mut self, Run { system, residuals, .. }: &mut Run, shift: f64, forcing: f64) {
        let Self { gmres, scaled, step, swings, .. } = self;
        residuals.iter_mut().for_each(|residual| *residual = -*residual);
        let mut product = |v: &[f64], out: &mut [f64]| {
            system.precondition(v, step);
            system.product(step, out);
            out.iter_mut()
                .zip(v)
                .zip(&*swings)
                .for_each(|((out, v), own)| *out += (shift + own) * v);
        };
        gmres.reduce(
            &mut product,
            &mut |v, out| out.copy_from_slice(v),
            residuals,
            scaled,
            forcing,
        );
        system.precondition(scaled, step);
    }

    /// Raises the shift of each unknown whose step undoes most of its last one, and lowers the rest.
    fn damp_swings(&mut self, residual: f64) {
        for ((shift, &now), before) in
            self.swings.iter_mut().zip(&self.scaled).zip(&mut self.previous)
        {
            let large = now.abs() > SWING * before.abs() && before.abs() > SWING * residual;
            let swings = large && now * *before < 0.0;
            *shift = if swings { (2.0 * *shift).max(SWING_SHIFT) } else { *shift * SWING_SHIFT };
            *before = now;
        }
    }
}

/// How a stage ended.
enum Stage {
    Solved,
    Near { steps: usize, distance: f64 },
}
