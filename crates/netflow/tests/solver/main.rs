//! Tests of the solver, through the public API.

mod axioms;
mod convergence;
mod draw;
mod large;
mod outcomes;
mod own_laws;
mod properties;
mod warm_starts;
