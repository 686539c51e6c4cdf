//! What the theorems say of a construction.

use std::fmt;

use super::nonlinearity::Nonlinearity;
use super::shape::Shape;
use super::{Base, Construction, CoreH, Family};
use crate::analysis::{Spectrum, measure_part};
use crate::boolean::TruthTable;

/// It serialises as the `guarantees` object of `stats --json`.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Guarantees {
    /// Exact, and -1 for an unbalanced function.
    pub(crate) resiliency: i64,
    /// Exact to the precision of a float.
    pub(crate) bias_exponent: BiasExponent,
    /// A lower bound.
    pub(crate) algebraic_immunity: usize,
    /// A lower bound.
    pub(crate) fast_algebraic_immunity: usize,
    /// Exact.
    pub(crate) degree: usize,
    /// Exact.
    pub(crate) nonlinearity: Nonlinearity,
}

/// The x of a linear bias 2^-x. A whole number prints and serialises as an integer.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct BiasExponent(pub(crate) f64);

impl Guarantees {
    pub(super) fn of(function: &Construction) -> Self {
        let (n, core) = (function.n, &function.layout.core);
        if let Some(chain) = &function.layout.chain
            && let Base::Tables(g, h) = &chain.base
        {
            return Self::of_base_pair(n, g, h, chain.steps);
        }
        let (h_immunity, h_degree) = match &core.h {
            CoreH::Majority(j) => (j.div_ceil(2), j.checked_ilog2().map_or(0, |log| 1 << log)),
            CoreH::Table(h) => {
                let h = measure_part(h);
                (h.algebraic_immunity, h.degree)
            }
        };
        let k = core.v.len();
        let core_degree = if k == 0 { 0 } else { h_degree.max(2) };
        match (function.family, function.shape) {
            (_, Some(shape)) => Self::new(
                shape.m as i64,
                Nonlinearity::from_exponent(n, shape.bias_exponent(k)),
                h_immunity,
                core_degree.max(degree_outside_core(shape)),
            ),
            (Family::Maj, _) => Self::new(
                n as i64 % 2 - 1,
                Nonlinearity::of_majority(n),
                h_immunity,
                h_degree,
            ),
            (Family::F5, _) => Self::new(1, Nonlinearity::from_exponent(n, 2), 2, 3),
            _ => Self::new(
                -1,
                Nonlinearity::from_exponent(n, k),
                h_immunity,
                core_degree,
            ),
        }
    }

    /// Theorem 7, on what is measured of the pair. `docs/constructions.md` derives the degree.
    fn of_base_pair(n: usize, g: &TruthTable, h: &TruthTable, steps: usize) -> Self {
        let concat = TruthTable::concat(g, h).expect("the pair's sizes were checked");
        let max_walsh = Spectrum::of(&concat, &|_, _| ()).max_walsh();
        let difference = g.plus(h);
        let (g, h) = (measure_part(g), measure_part(h));
        Self::new(
            i64::from(g.resiliency.min(h.resiliency)) + 2 * steps as i64,
            // Each Step multiplies the largest Walsh value by 4.
            Nonlinearity::from_shortfall(n, max_walsh, 2 * steps - 1),
            g.algebraic_immunity.min(h.algebraic_immunity),
            g.degree.max(difference.degree() + steps + 1),
        )
    }

    fn new(resiliency: i64, nonlinearity: Nonlinearity, immunity: usize, degree: usize) -> Self {
        Self {
            resiliency,
            bias_exponent: BiasExponent(nonlinearity.bias_exponent()),
            algebraic_immunity: immunity,
            fast_algebraic_immunity: immunity + usize::from(immunity > 0),
            degree,
            nonlinearity,
        }
    }

    /// Each property's name and value in words, short enough for a line at any n.
    pub(crate) fn rows(&self) -> [(&'static str, String); 6] {
        let resiliency = match self.resiliency {
            -1 => "none (unbalanced)".to_owned(),
            order => order.to_string(),
        };
        let at_least = |bound| match bound {
            0 => "no guarantee".to_owned(),
            _ => format!("at least {bound}"),
        };
        [
            ("resiliency", resiliency),
            ("linear bias", format!("2^-{}", self.bias_exponent)),
            ("nonlinearity", self.nonlinearity.to_string()),
            ("degree", self.degree.to_string()),
            ("algebraic immunity", at_least(self.algebraic_immunity)),
            (
                "fast algebraic immunity",
                at_least(self.fast_algebraic_immunity),
            ),
        ]
    }
}

fn degree_outside_core(shape: Shape) -> usize {
    shape.steps() + if shape.on_f5 { 3 } else { 1 }
}

impl BiasExponent {
    fn whole(self) -> Option<u64> {
        (self.0.fract() == 0.0).then_some(self.0 as u64)
    }
}

impl fmt::Display for BiasExponent {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.whole() {
            Some(whole) => write!(out, "{whole}"),
            None => write!(out, "{:.3}", self.0),
        }
    }
}

impl serde::Serialize for BiasExponent {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.whole() {
            Some(whole) => out.serialize_u64(whole),
            None => out.serialize_f64(self.0),
        }
    }
}
