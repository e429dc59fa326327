//! Ways to follow a path, from the boldest on.

/// Where an attempt's Newton steps begin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Origin {
    /// At the guess, and the first value of the parameter.
    Start,
    /// Where the last attempt stalled, and at the last value.
    Stall,
    /// As far along the path as it can be traced by its length.
    Traced,
}

/// How one attempt strides and damps. The values were chosen on random networks of `netflow`;
/// they decide how soon a solution is found, and not what it is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Policy {
    pub(super) origin: Origin,
    /// The change of the parameter at each stage.
    pub(super) stride: f64,
    /// The stride doubles after a stage whose first step is shorter than this.
    pub(super) easy: f64,
    /// A stage is done when the Newton step is no longer than this.
    pub(super) near: f64,
    /// The most that GMRES may leave of the residual.
    pub(super) forcing: f64,
    /// The least shift of the preconditioned Jacobian, as a multiple of the residual.
    pub(super) caution: f64,
    /// The caution goes round this many levels, each four times the last and ten steps long. Past
    /// a faint turning point the residual is tiny, and only a great caution keeps the direction.
    pub(super) sweep: usize,
    /// A step is taken back if the residual differs from the linear model by more than this, and
    /// by more than half the residual. Without it, unknowns that swing get shifts of their own.
    pub(super) allowance: Option<f64>,
    /// Steps after which a stage is given up, and the path goes on regardless. The last stage has
    /// twice as many, and then the attempt has failed.
    pub(super) patience: usize,
}

const BOLD: Policy = Policy {
    origin: Origin::Start,
    stride: 3.0,
    easy: 2.0,
    near: 20.0,
    forcing: 0.06,
    caution: 1.2,
    sweep: 1,
    allowance: None,
    patience: 15,
};

const CAREFUL: Policy = Policy {
    origin: Origin::Start,
    stride: 1.0,
    easy: 0.0,
    near: 0.3,
    forcing: 1e-5,
    caution: 0.2,
    sweep: 1,
    allowance: Some(0.1),
    patience: 150,
};

/// For what is left at the end of the path.
const SETTLING: Policy = Policy {
    origin: Origin::Stall,
    forcing: 0.02,
    caution: 1.0,
    sweep: 7,
    patience: 210,
    ..CAREFUL
};

/// To the path's start, and no further.
pub(super) const EXACT: Policy = Policy { near: 1e-4, patience: 300, ..CAREFUL };

/// Plain Newton steps, close to the path.
const UNDAMPED: Policy =
    Policy { stride: 0.7, caution: 0.0, allowance: None, patience: 60, ..CAREFUL };

/// Careful steps follow the system's relaxation, which passes turning points but circles round an
/// unstable solution. Undamped steps find that solution. So the later attempts alternate. Only
/// tracing finds an unstable solution beyond a turning point, but each of its steps is costly.
pub(super) const POLICIES: [Policy; 14] = [
    BOLD,
    SETTLING,
    CAREFUL,
    Policy { origin: Origin::Stall, ..UNDAMPED },
    UNDAMPED,
    Policy { origin: Origin::Traced, ..UNDAMPED },
    SETTLING,
    Policy { stride: 1.7, caution: 0.03, allowance: Some(0.03), patience: 300, ..CAREFUL },
    Policy { origin: Origin::Stall, caution: 0.0, allowance: Some(0.3), ..CAREFUL },
    Policy { stride: 0.3, near: 0.1, caution: 0.0, allowance: Some(0.3), ..CAREFUL },
    Policy { stride: 1.3, near: 0.5, caution: 1.0, patience: 300, ..UNDAMPED },
    Policy { stride: 3.1, sweep: 5, allowance: Some(0.01), patience: 600, ..CAREFUL },
    Policy { stride: 0.5, caution: 1.0, allowance: Some(0.5), patience: 600, ..CAREFUL },
    Policy { origin: Origin::Stall, caution: 0.3, sweep: 8, patience: 600, ..UNDAMPED },
];
