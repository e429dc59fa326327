//! Gaussian elimination with partial pivoting, for matrices `I − g′`.
//!
//! nalgebra has this, but takes far longer to build than the whole of this crate, and cannot
//! factor in memory that is reused.

use num_traits::Float;

use super::vector::{add_scaled, dot, zeros};
use crate::{Error, Stop};

/// The largest matrix: 800 MB of `f64`.
const MAX_SIZE: usize = 10_000;

/// `PA = LU`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lu<T> {
    n: usize,
    /// By rows: `A`, and after `factor` both triangles.
    entries: Vec<T>,
    /// The row exchanged with each row in turn.
    pivots: Vec<usize>,
}

impl<T: Float> Lu<T> {
    pub fn new() -> Self {
        Self { n: 0, entries: Vec::new(), pivots: Vec::new() }
    }

    pub fn validate<E>(n: usize) -> Result<(), Error<E>> {
        let expected = "at most 10,000 for a dense matrix";
        Error::require(n <= MAX_SIZE, "the number of unknowns", n as f64, expected)
    }

    /// An `n × n` matrix of zeros, to be filled by rows.
    pub fn matrix(&mut self, n: usize) -> &mut [T] {
        self.n = n;
        zeros(&mut self.entries, n * n);
        &mut self.entries
    }

    /// Factors the matrix, whose entries have the relative error `noise`. It is singular if a pivot
    /// is within that error of the terms that cancelled to give it, the identity's 1 among them.
    /// That test does not depend on the units of the unknowns.
    pub fn factor(&mut self, noise: T) -> Result<(), Stop> {
        let (n, a) = (self.n, &mut self.entries);
        self.pivots.clear();
        for k in 0..n {
            let larger =
                |p: usize, i: usize| if a[i * n + k].abs() > a[p * n + k].abs() { i } else { p };
            let pivot = (k..n).fold(k, larger);
            let identity =
                if pivot == k && !self.pivots.contains(&k) { T::one() } else { T::zero() };
            self.pivots.push(pivot);
            (0..n).for_each(|j| a.swap(k * n + j, pivot * n + j));
            let terms = (0..k).fold(identity, |sum, j| sum + (a[k * n + j] * a[j * n + k]).abs());
            let (above, below) = a.split_at_mut((k + 1) * n);
            let row = &above[k * n..];
            if !row[k].is_finite() || row[k].abs() <= noise * terms {
                return Err(Stop::Singular);
            }
            for other in below.chunks_exact_mut(n) {
                let multiplier = other[k] / row[k];
                other[k] = multiplier;
                if !multiplier.is_zero() {
                    add_scaled(&mut other[k + 1..], -multiplier, &row[k + 1..]);
                }
            }
        }
        Ok(())
    }

    /// The sign of the determinant, as 1 or −1, after a successful [`factor`](Self::factor).
    pub fn sign(&self) -> T {
        let factor = |(k, &pivot): (usize, &usize)| {
            let sign = self.row(k)[k].signum();
            if pivot == k { sign } else { -sign }
        };
        self.pivots.iter().enumerate().map(factor).fold(T::one(), T::mul)
    }

    fn row(&self, i: usize) -> &[T] {
        &self.entries[i * self.n..][..self.n]
    }

    /// `b ← A⁻¹b`.
    pub fn solve(&self, b: &mut [T]) {
        self.pivots.iter().enumerate().for_each(|(k, &pivot)| b.swap(k, pivot));
        for i in 0..self.n {
            b[i] = b[i] - dot(&self.row(i)[..i], &b[..i]);
        }
        for i in (0..self.n).rev() {
            b[i] = (b[i] - dot(&self.row(i)[i + 1..], &b[i + 1..])) / self.row(i)[i];
        }
    }

    /// `b ← A⁻ᵀb`.
    pub fn solve_transposed(&self, b: &mut [T]) {
        for i in 0..self.n {
            let value = b[i] / self.row(i)[i];
            b[i] = value;
            add_scaled(&mut b[i + 1..], -value, &self.row(i)[i + 1..]);
        }
        for i in (0..self.n).rev() {
            let value = b[i];
            add_scaled(&mut b[..i], -value, self.row(i));
        }
        self.pivots.iter().enumerate().rev().for_each(|(k, &pivot)| b.swap(k, pivot));
    }
}
