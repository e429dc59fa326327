//! What is found of a network before its equations are written.

use std::sync::Arc;

use super::layout::Layout;
use super::{arms, pacing, parallel};
use crate::Network;
use crate::laws::Laws;
use crate::laws::refined::Survey;

pub(super) struct Setup {
    pub(super) layout: Arc<Layout>,
    /// For each port, whether it can never be overloaded.
    pub(super) paced: Vec<bool>,
    /// For each leaf, whether it has only constant rates, which it is sure to be given.
    pub(super) fitting: Vec<bool>,
    pub(super) survey: Option<Survey>,
}

impl Setup {
    /// Takes `layout` if there is one from a like network.
    pub(super) fn new(
        laws: impl Laws,
        network: &Network,
        acks: bool,
        layout: Option<Arc<Layout>>,
    ) -> Self {
        let shape = || {
            let layout = layout.unwrap_or_else(|| Arc::new(Layout::new(network, acks)));
            let paced = pacing::paced_ports(network, &layout);
            (layout, paced)
        };
        let (survey, (layout, paced)) =
            parallel::join(arms::is_large(network), || laws.survey(network, acks), shape);
        Self { layout, paced, fitting: pacing::fitting_leaves(network, acks), survey }
    }
}
