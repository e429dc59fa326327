//! Restarted GMRES.

use num_traits::Float;

use super::vector::{add_scaled, divide, dot, norm, zeros};
use crate::float::{cast, widen};
use crate::{Error, Report, Stop};

/// A vector is orthogonalised again if less than this share of it survives the first pass, which
/// has then lost three digits.
const REORTHOGONALISE: f64 = 1e-3;
/// A cycle that leaves more than this share of the residual will not be bettered by the next.
const STAGNATION: f64 = 0.999;

/// Writes the image of its first argument into its second.
pub(crate) type Operator<'a, T> = &'a mut dyn FnMut(&[T], &mut [T]);

/// Solves `Ax = b` from products with `A` alone, by restarted GMRES (Saad and Schultz).
///
/// The value owns its buffers, at most `restart + 4` vectors. They grow as they are first needed,
/// so solves after the first do not allocate unless they are larger or take more steps.
///
/// # Method
/// Each cycle minimises `‖b − Ax‖₂` over a Krylov space of `AM⁻¹`. The preconditioner `M⁻¹` acts on
/// the right, so the residual is that of the system as given; it must be linear. The basis is
/// built by modified Gram-Schmidt, repeated after heavy cancellation. A direction that `A` maps
/// to rounding error is left out, so a singular system gives a finite `x`, and a cycle that
/// makes the true residual worse is undone.
///
/// ```
/// let product = |v: &[f64], out: &mut [f64]| {
///     out[0] = 4.0 * v[0] + v[1];
///     out[1] = 2.0 * v[0] + 3.0 * v[1];
/// };
/// let no_preconditioner = |v: &[f64], out: &mut [f64]| out.copy_from_slice(v);
/// let mut x = [0.0; 2];
/// fixed_point::Gmres::new().solve(product, no_preconditioner, &[6.0, 8.0], &mut x, 1e-12)?;
/// assert!((x[0] - 1.0).abs() < 1e-11 && (x[1] - 2.0).abs() < 1e-11);
/// # Ok::<(), fixed_point::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Gmres<T = f64> {
    restart: usize,
    max_products: usize,
    /// Orthonormal vectors, one after another.
    basis: Vec<T>,
    /// The Hessenberg matrix after rotation: column `j` has `j + 1` entries.
    triangle: Vec<T>,
    /// Cosine and sine of each rotation.
    rotations: Vec<(T, T)>,
    /// The rotated right-hand side, and then the coefficients of the step.
    projected: Vec<T>,
    work: Vec<T>,
    preconditioned: Vec<T>,
    previous: Vec<T>,
}

impl<T: Float> Default for Gmres<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Float> Gmres<T> {
    /// A solver that restarts after 50 steps and gives up after 10,000 products.
    pub fn new() -> Self {
        Self {
            restart: 50,
            max_products: 10_000,
            basis: Vec::new(),
            triangle: Vec::new(),
            rotations: Vec::new(),
            projected: Vec::new(),
            work: Vec::new(),
            preconditioned: Vec::new(),
            previous: Vec::new(),
        }
    }

    /// Sets the steps in a cycle, at least 1. More take more memory, and usually fewer products.
    pub fn restart(mut self, steps: usize) -> Self {
        self.restart = steps;
        self
    }

    /// Limits the products with `A` in one solve.
    pub fn max_products(mut self, products: usize) -> Self {
        self.max_products = products;
        self
    }

    /// Improves the guess in `x` until `‖b − Ax‖₂ ≤ tolerance · ‖b‖₂`, which a last product checks.
    ///
    /// `product(v, out)` writes `Av` and `precondition(v, out)` writes `M⁻¹v`. The report counts
    /// products as `evaluations`, and gives the relative residual. A guess of zeros saves one.
    ///
    /// # Errors
    /// - [`Error::OutOfRange`] or [`Error::WrongLength`] for a bad argument or setting.
    /// - [`Error::NotConverged`] if the tolerance is not met. `x` then holds the best point.
    pub fn solve(
        &mut self,
        mut product: impl FnMut(&[T], &mut [T]),
        mut precondition: impl FnMut(&[T], &mut [T]),
        b: &[T],
        x: &mut [T],
        tolerance: T,
    ) -> Result<Report, Error> {
        self.check(b, x, tolerance)?;
        Error::require_finite("an entry of x", x)?;
        let report = self.run(&mut product, &mut precondition, b, x, tolerance, true);
        if report.converged() { Ok(report) } else { Err(Error::stopped(x, report, None)) }
    }

    /// The step of an inexact Newton method: as [`solve`](Self::solve) from `x = 0`, but falling
    /// short is no error, and no product is spent on checking the residual. The report tells
    /// whether the tolerance was met, and `x` is finite either way.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] or [`Error::WrongLength`] for a bad argument or setting.
    pub fn approximate(
        &mut self,
        mut product: impl FnMut(&[T], &mut [T]),
        mut precondition: impl FnMut(&[T], &mut [T]),
        b: &[T],
        x: &mut [T],
        tolerance: T,
    ) -> Result<Report, Error> {
        self.check(b, x, tolerance)?;
        Ok(self.reduce(&mut product, &mut precondition, b, x, tolerance))
    }

    fn check(&self, b: &[T], x: &[T], tolerance: T) -> Result<(), Error> {
        Error::require(self.restart > 0, "restart", 0.0, "≥ 1")?;
        Error::require_tolerance("tolerance", tolerance)?;
        Error::require_length("x", x.len(), b.len())?;
        Error::require_finite("an entry of b", b)
    }

    /// [`approximate`](Self::approximate), for arguments that are known to be good.
    pub(crate) fn reduce(
        &mut self,
        product: Operator<'_, T>,
        precondition: Operator<'_, T>,
        b: &[T],
        x: &mut [T],
        tolerance: T,
    ) -> Report {
        x.fill(T::zero());
        self.run(product, precondition, b, x, tolerance, false)
    }

    fn run(
        &mut self,
        product: Operator<'_, T>,
        precondition: Operator<'_, T>,
        b: &[T],
        x: &mut [T],
        tolerance: T,
        verify: bool,
    ) -> Report {
        let mut report =
            Report { stop: Stop::Converged, iterations: 0, evaluations: 0, residual: 0.0 };
        let size = norm(b);
        if size.is_zero() {
            x.fill(T::zero());
            return report;
        }
        for buffer in [&mut self.work, &mut self.preconditioned, &mut self.previous] {
            zeros(buffer, b.len());
        }
        self.previous.copy_from_slice(x);
        let target = tolerance * size;
        let budget = self.max_products.saturating_sub(usize::from(verify));
        let mut residual = T::infinity();
        let mut trouble = None;
        report.stop = loop {
            if x.iter().all(T::is_zero) {
                self.work.copy_from_slice(b);
            } else if report.evaluations < self.max_products {
                product(x, &mut self.work);
                report.evaluations += 1;
                self.work.iter_mut().zip(b).for_each(|(r, &b)| *r = b - *r);
            } else {
                break Stop::EvaluationLimit;
            }
            let (before, now) = (residual, norm(&self.work));
            if now.is_infinite() || now > before {
                x.copy_from_slice(&self.previous);
                break if now.is_finite() { Stop::Stagnated } else { Stop::NotFinite };
            }
            residual = now;
            if residual <= target {
                break Stop::Converged;
            } else if report.evaluations >= budget {
                break Stop::EvaluationLimit;
            } else if residual > before * cast(STAGNATION) || trouble == Some(Stop::NotFinite) {
                break trouble.unwrap_or(Stop::Stagnated);
            }
            let steps = self.restart.clamp(1, b.len()).min(budget - report.evaluations);
            let estimate;
            (estimate, trouble) =
                self.cycle(product, precondition, residual, target, steps, &mut report);
            self.previous.copy_from_slice(x);
            self.add_step(precondition, x);
            if norm(x).is_infinite() {
                x.copy_from_slice(&self.previous);
                break Stop::NotFinite;
            }
            if !verify && (estimate <= target || report.evaluations >= budget) {
                residual = estimate;
                break if estimate <= target { Stop::Converged } else { Stop::EvaluationLimit };
            }
        };
        report.residual = if size.is_finite() { widen(residual / size) } else { f64::INFINITY };
        report
    }

    /// Builds a basis from the residual in `work`, whose norm is `residual`. Returns the least
    /// residual over it, and what cut the cycle short, if anything did.
    fn cycle(
        &mut self,
        product: Operator<'_, T>,
        precondition: Operator<'_, T>,
        mut residual: T,
        target: T,
        steps: usize,
        report: &mut Report,
    ) -> (T, Option<Stop>) {
        let n = self.work.len();
        self.basis.clear();
        self.triangle.clear();
        self.rotations.clear();
        self.projected.clear();
        let mut length = residual;
        let mut largest = T::zero();
        for j in 0..steps {
            divide(&mut self.work, length);
            self.basis.extend_from_slice(&self.work);
            precondition(&self.basis[j * n..], &mut self.preconditioned);
            product(&self.preconditioned, &mut self.work);
            report.evaluations += 1;
            let image = norm(&self.work);
            if image.is_infinite() {
                return (residual.abs(), Some(Stop::NotFinite));
            }
            largest = largest.max(image);

            let start = self.triangle.len();
            self.triangle.resize(start + j + 1, T::zero());
            let column = &mut self.triangle[start..];
            length = orthogonalise(&mut self.work, &self.basis, column);
            if length < image * cast(REORTHOGONALISE) {
                length = orthogonalise(&mut self.work, &self.basis, column);
            }
            for (i, &(cos, sin)) in self.rotations.iter().enumerate() {
                let (upper, lower) = (column[i], column[i + 1]);
                (column[i], column[i + 1]) = (cos * upper + sin * lower, cos * lower - sin * upper);
            }
            let diagonal = column[j].hypot(length);
            if diagonal <= largest * T::epsilon() * cast(4.0) {
                return (residual.abs(), Some(Stop::Singular));
            }
            let (cos, sin) = (column[j] / diagonal, length / diagonal);
            column[j] = diagonal;
            self.rotations.push((cos, sin));
            self.projected.push(cos * residual);
            residual = -sin * residual;
            report.iterations += 1;
            if residual.abs() <= target || length <= image * T::epsilon() {
                break;
            }
        }
        (residual.abs(), None)
    }

    /// `x ← x + M⁻¹Vy`, where `y` solves the last cycle's triangular system.
    fn add_step(&mut self, precondition: Operator<'_, T>, x: &mut [T]) {
        self.work.fill(T::zero());
        for j in (0..self.projected.len()).rev() {
            let column = &self.triangle[j * (j + 1) / 2..][..=j];
            let y = self.projected[j] / column[j];
            add_scaled(&mut self.projected[..j], -y, column);
            add_scaled(&mut self.work, y, &self.basis[j * x.len()..]);
        }
        precondition(&self.work, &mut self.preconditioned);
        add_scaled(x, T::one(), &self.preconditioned);
    }
}

/// Removes from `w` its part along each basis vector, and adds those parts to `column`. Returns
/// the norm of what is left.
fn orthogonalise<T: Float>(w: &mut [T], basis: &[T], column: &mut [T]) -> T {
    for (v, entry) in basis.chunks_exact(w.len()).zip(column) {
        let part = dot(v, w);
        add_scaled(w, -part, v);
        *entry = *entry + part;
    }
    norm(w)
}
