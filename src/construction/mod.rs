//! The paper's functions: their parameters, their definitions and what is guaranteed of them.

mod build;
mod describe;
mod error;
mod guarantees;
mod layout;
mod nonlinearity;
mod parameters;
mod permutation;
mod plan;
mod reference;
mod shape;
#[cfg(test)]
mod tests;

pub use error::ParameterError;
pub(crate) use guarantees::{BiasExponent, Guarantees};
pub(crate) use layout::{Base, Chain, Core, CoreH, Layout};
pub(crate) use parameters::MAX_PART_VARIABLES;
pub use parameters::Parameters;
pub use permutation::Permutation;
pub(crate) use plan::Requirement;
pub use shape::Family;
pub(crate) use shape::Variant;

use std::sync::OnceLock;

use crate::boolean::{TableError, TruthTable};
use crate::lanes::Lanes;

/// One Boolean function, made by [`Parameters::build`].
///
/// ```
/// use bfhdl::{Family, Parameters};
///
/// let majority = Parameters::new(Family::Maj).n(3).build()?;
/// assert!(majority.evaluate(&[true, false, true]));
/// # Ok::<(), bfhdl::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Construction {
    family: Family,
    n: usize,
    /// Which of the paper's four resilient constructions it is, if any.
    shape: Option<shape::Shape>,
    layout: Layout,
    files: parameters::SourceFiles,
    guarantees: OnceLock<Guarantees>,
}

impl Construction {
    /// The most variables a construction may have.
    pub const MAX_VARIABLES: usize = 1_000_000;

    /// The number of variables.
    pub fn n(&self) -> usize {
        self.n
    }

    pub(crate) fn family(&self) -> Family {
        self.family
    }

    /// `None` for the families that have only one form.
    pub(crate) fn variant(&self) -> Option<Variant> {
        let custom = self.layout.chain.as_ref().map(|_| Variant::Custom);
        self.shape.map(shape::Shape::variant).or(custom)
    }

    /// The first call measures any parts that the user supplied.
    pub(crate) fn guarantees(&self) -> &Guarantees {
        self.guarantees.get_or_init(|| Guarantees::of(self))
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The function's value at `x`.
    ///
    /// # Panics
    /// If `x` does not hold exactly [`Self::n`] bits.
    pub fn evaluate(&self, x: &[bool]) -> bool {
        let lanes: Vec<_> = x.iter().map(|&bit| Lanes::splat(bit)).collect();
        self.evaluate_lanes(&lanes).get(0)
    }

    pub(crate) fn evaluate_lanes(&self, x: &[Lanes]) -> Lanes {
        assert_eq!(x.len(), self.n, "one value for each variable");
        reference::evaluate(&self.layout, x)
    }

    /// Every value of the function.
    ///
    /// # Errors
    /// If it has more than [`TruthTable::MAX_VARIABLES`] variables.
    pub fn truth_table(&self) -> Result<TruthTable, TableError> {
        TruthTable::check_variables(self.n)?;
        Ok(reference::truth_table(&self.layout, self.n))
    }
}
