//! Measures a Boolean function given as a table or as an oracle. `docs/analysis.md` has the methods.

mod budget;
mod gf2;
mod immunity;
#[cfg(test)]
mod tests;
mod walsh;

pub(crate) use budget::{Budget, Limit, Progress};
pub(crate) use immunity::{
    Annihilator, Bounds, algebraic_immunity, fast_algebraic_immunity, least_annihilator,
    sampled_immunity,
};
pub(crate) use walsh::Spectrum;

use crate::boolean::TruthTable;

/// What the theorems need to know of a function that a construction is built from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PartProperties {
    pub(crate) degree: usize,
    /// The largest absolute value of the Walsh transform.
    pub(crate) max_walsh: u64,
    /// -1 if the function is unbalanced.
    pub(crate) resiliency: i32,
    pub(crate) algebraic_immunity: usize,
}

/// Measures exactly and without a budget, which takes seconds at 17 variables and soon hours above.
pub(crate) fn measure_part(table: &TruthTable) -> PartProperties {
    let budget = Budget::unlimited();
    let spectrum = Spectrum::of(table, budget.progress);
    let degree = table.degree();
    PartProperties {
        degree,
        max_walsh: spectrum.max_walsh(),
        resiliency: spectrum.resiliency(),
        algebraic_immunity: algebraic_immunity(table, degree, &budget).lower,
    }
}
