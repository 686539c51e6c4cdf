//! What the builder tells the prover. Every hint is checked, and none is believed.

/// The outline of a proof.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {}
