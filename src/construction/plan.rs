//! From security targets to the smallest constructions that are guaranteed to meet them.

use super::error::{ParameterError, refuse};
use super::shape::Shape;
use super::{Construction, Family, Parameters};

/// The least that a designer will accept of each property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Requirement {
    pub(crate) resiliency: usize,
    pub(crate) bias_exponent: usize,
    pub(crate) algebraic_immunity: usize,
}

impl Requirement {
    /// For each of the four variants, the function of fewest variables, followed by the same with
    /// a smaller majority if that is enough. A variant past the limit on n is left out.
    pub(crate) fn candidates(self) -> Result<Vec<Construction>, ParameterError> {
        let most = Construction::MAX_VARIABLES;
        let mut candidates = Vec::new();
        if self
            .resiliency
            .max(self.bias_exponent)
            .max(self.algebraic_immunity)
            <= most
        {
            for family in [Family::Direct, Family::Iter] {
                for on_f5 in [false, true] {
                    candidates.extend(self.smallest(family, on_f5));
                }
            }
        }
        if candidates.is_empty() {
            refuse!(
                "every construction for this target is past the limit of {most} variables; lower \
                 --resiliency, --bias or --immunity"
            );
        }
        Ok(candidates)
    }

    /// Theorem 10: no function that meets the target has fewer two-input gates.
    pub(crate) fn gate_lower_bound(self) -> usize {
        let variables = (self.resiliency + 1).max(2 * self.bias_exponent);
        variables.max(self.majority_inputs()) - 1
    }

    /// The fewest inputs of a majority that has the immunity.
    fn majority_inputs(self) -> usize {
        (2 * self.algebraic_immunity).saturating_sub(1)
    }

    /// More resiliency than needed never pays: a Step halves the bias for three variables, and a
    /// product in the core does so for two.
    fn smallest(self, family: Family, on_f5: bool) -> Vec<Construction> {
        let shape = (self.resiliency..)
            .find_map(|m| Shape::all(family, m).find(|shape| shape.on_f5 == on_f5))
            .expect("each variant reaches any resiliency");
        let j = self.majority_inputs();
        let k_for_bias = self.bias_exponent.saturating_sub(shape.bias_exponent(0));
        let k = shape.least_k().max(j).max(k_for_bias);
        let whole = Parameters::new(family).n(shape.n(k)).m(shape.m);
        let reduced = (j < k).then(|| whole.clone().majority_inputs(j));
        let choices = [whole].into_iter().chain(reduced);
        choices.filter_map(|choice| choice.build().ok()).collect()
    }
}
