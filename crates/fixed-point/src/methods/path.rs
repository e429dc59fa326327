//! Continuation for maps given as closures: [`Continuation`] on finite differences, under the
//! safeguards of a [`Run`].

use std::cell::Cell;
use std::ops::ControlFlow;

use num_traits::Float;

use crate::float::{cast, widen};
use crate::linear::vector::add_scaled;
use crate::run::{ANY_PROGRESS, Ended, Run};
use crate::{Continuation, Homotopy, Stop};

/// [`Continuation`] takes strides of a few units, so a path this long is walked in several.
const LENGTH: f64 = 20.0;
/// Newton steps after which the path is taken to have ended at a fold.
const MAX_ITERATIONS: usize = 300;

/// A family of maps, from an easy one at `t = 0` to the one wanted at `t = 1`.
#[derive(Clone, Copy)]
pub(crate) enum Path<'c> {
    /// `t·g(x) + (1 − t)·start`.
    FromStart,
    /// The run's map reads `t` from this cell.
    Callers(&'c Cell<f64>),
}

pub(crate) fn follow<T: Float>(run: &mut Run<'_, '_, T>, path: Path<'_>) -> Ended {
    let start = run.current();
    let scale =
        Some(widen(start.size.max(start.residual))).filter(|s| s.is_normal()).unwrap_or(1.0);
    let mut y: Vec<f64> = start.x.iter().map(|&x| widen(x) / scale).collect();
    let (v, out) = (start.x.clone(), start.x.clone());
    let mut system = System { run, path, scale, weight: 1.0, v, out, outcome: Ok(()) };
    // Only the run may declare success, so the follower's own tolerance is out of reach.
    let mut follower =
        Continuation::new(0.0, -LENGTH).absolute_tolerance(1e-300).max_iterations(MAX_ITERATIONS);
    let _ = follower.follow(&mut system, &mut y);
    system.outcome.and(Err(Stop::Stagnated))
}

/// `y − map(y) = 0`, in the unknowns `y = x / scale`, which are of order 1.
struct System<'s, 'r, 'a, T> {
    run: &'s mut Run<'r, 'a, T>,
    path: Path<'s>,
    scale: f64,
    /// The share of `g` in the map at the last point; the rest is the start.
    weight: f64,
    v: Vec<T>,
    out: Vec<T>,
    /// Why the run stopped, once it has.
    outcome: Result<(), Stop>,
}

impl<T: Float> System<'_, '_, '_, T> {
    /// Makes `y` the run's iterate, unless the map is not finite there.
    fn visit(&mut self, y: &[f64], t: f64) -> Result<bool, Stop> {
        match self.path {
            Path::FromStart => self.weight = t,
            Path::Callers(cell) => {
                cell.set(t);
                self.run.provisional = t < 1.0;
            }
        }
        self.run.propose().1.iter_mut().zip(y).for_each(|(x, y)| *x = cast(y * self.scale));
        let finite = self.run.evaluate()?.is_finite();
        if t < 1.0 {
            // Residuals on the way say nothing of progress.
            self.run.demand(ANY_PROGRESS);
        }
        if finite {
            self.run.accept()?;
        }
        Ok(finite)
    }

    fn load(&mut self, v: &[f64]) {
        self.v.iter_mut().zip(v).for_each(|(own, &v)| *own = cast(v));
    }
}

impl<T: Float> Homotopy for System<'_, '_, '_, T> {
    fn evaluate(&mut self, y: &[f64], parameter: f64, residuals: &mut [f64]) {
        let visited = self.outcome.and_then(|()| self.visit(y, -parameter / LENGTH));
        self.outcome = visited.map(drop);
        if visited != Ok(true) {
            return residuals.fill(f64::NAN);
        }
        let (point, start) = (self.run.current(), self.run.start());
        for (i, residual) in residuals.iter_mut().enumerate() {
            let (travelled, f) = (widen(point.x[i] - start[i]), widen(point.f[i]));
            *residual = ((1.0 - self.weight) * travelled - self.weight * f) / self.scale;
        }
    }

    fn product(&mut self, v: &[f64], out: &mut [f64]) {
        self.load(v);
        self.outcome = self.outcome.and_then(|()| self.run.newton_product(&self.v, &mut self.out));
        let weight = if self.outcome.is_ok() { self.weight } else { f64::NAN };
        for ((out, &v), &product) in out.iter_mut().zip(v).zip(&self.out) {
            *out = (1.0 - weight) * v + weight * widen(product);
        }
    }

    fn precondition(&mut self, v: &[f64], out: &mut [f64]) {
        if self.weight < 1.0 {
            return out.copy_from_slice(v);
        }
        self.load(v);
        self.run.precondition(&self.v, &mut self.out);
        out.iter_mut().zip(&self.out).for_each(|(out, &own)| *out = widen(own));
    }

    fn advance(&mut self, y: &mut [f64], step: &[f64], _parameter: f64) {
        add_scaled(y, 1.0, step);
        for (i, y) in y.iter_mut().enumerate() {
            let (lower, upper) = self.run.settings.bounds.of(i);
            *y = y.max(widen(lower) / self.scale).min(widen(upper) / self.scale);
        }
    }

    fn observe(&mut self, _parameter: f64, _residual: f64) -> ControlFlow<()> {
        if self.outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}
