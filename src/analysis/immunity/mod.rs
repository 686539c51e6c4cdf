//! Algebraic and fast algebraic immunity: exact within the budget, and proved bounds beyond it.

mod annihilator;
mod ball;
mod multiple;
mod sampled;
mod search;

pub(crate) use sampled::sampled_immunity;

use super::{Budget, Limit};
use crate::boolean::{Anf, TruthTable};
use annihilator::vanishing_where;
use ball::ball_size;
use multiple::Multiples;

/// A range proved to hold the true value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub(crate) lower: usize,
    pub(crate) upper: usize,
    /// Why the range is not a single value.
    pub(crate) limit: Option<Limit>,
}

impl Bounds {
    pub(crate) fn exact(&self) -> Option<usize> {
        (self.lower == self.upper).then_some(self.lower)
    }

    /// What these bounds on the algebraic immunity imply for the fast algebraic immunity.
    pub(crate) fn implied_fast_immunity(&self) -> Self {
        Self::new(
            (self.lower + 1).min(2 * self.lower),
            2 * self.upper,
            self.limit,
        )
    }

    fn new(lower: usize, upper: usize, limit: Option<Limit>) -> Self {
        Self {
            lower,
            upper,
            limit: limit.filter(|_| lower < upper),
        }
    }

    /// The least value from `lower` that `is_reached`, given that `upper` is.
    fn raise_lower(
        lower: usize,
        upper: usize,
        is_reached: impl Fn(usize) -> Result<bool, Limit>,
    ) -> Self {
        for value in lower..upper {
            match is_reached(value) {
                Ok(false) => {}
                Ok(true) => return Self::new(value, value, None),
                Err(limit) => return Self::new(value, upper, Some(limit)),
            }
        }
        Self::new(upper, upper, None)
    }
}

/// A non-zero g with gf = 0, or with g(f + 1) = 0.
#[derive(Debug)]
pub(crate) struct Annihilator {
    pub(crate) polynomial: Anf,
    pub(crate) of_complement: bool,
}

impl Annihilator {
    /// The function that it annihilates.
    pub(crate) fn target(&self) -> &'static str {
        if self.of_complement { "f + 1" } else { "f" }
    }
}

/// The least degree of an annihilator of `table`, whose degree is `degree`, or of its complement.
pub(crate) fn algebraic_immunity(table: &TruthTable, degree: usize, budget: &Budget) -> Bounds {
    let (value, points) = rarer_value(table);
    // f + 1 annihilates f, and so does some sum of monomials once they outnumber the points.
    let outnumbered = (0..degree).find(|&d| ball_size(table.variables(), d) > points);
    // Only a constant has an annihilator of degree 0.
    Bounds::raise_lower(degree.min(1), outnumbered.unwrap_or(degree), |d| {
        Ok(vanishing_where(table, value, d, budget)?.is_some()
            || vanishing_where(table, !value, d, budget)?.is_some())
    })
}

/// A witness of `immunity`, as `algebraic_immunity` found it, checked at every point.
pub(crate) fn least_annihilator(
    table: &TruthTable,
    degree: usize,
    immunity: Bounds,
    budget: &Budget,
) -> Result<Annihilator, Limit> {
    if let Some(limit) = immunity.limit {
        return Err(limit);
    }
    let (rarer, _) = rarer_value(table);
    let witness = |g: TruthTable, value: bool| Annihilator {
        polynomial: g.into(),
        of_complement: !value,
    };
    if degree == immunity.upper {
        return Ok(witness(
            if rarer {
                table.complement()
            } else {
                table.clone()
            },
            rarer,
        ));
    }
    if let Some(g) = vanishing_where(table, rarer, immunity.upper, budget)? {
        return Ok(witness(g, rarer));
    }
    let g = vanishing_where(table, !rarer, immunity.upper, budget)?;
    Ok(witness(
        g.expect("one side has an annihilator at the immunity"),
        !rarer,
    ))
}

/// The smaller of 2 AI and the least deg g + deg fg over all g with 1 ≤ deg g < AI.
///
/// Each fg that it finds annihilates f + 1, which may lower the upper bound of `immunity`.
pub(crate) fn fast_algebraic_immunity(
    table: &TruthTable,
    degree: usize,
    immunity: &mut Bounds,
    budget: &Budget,
) -> Bounds {
    if immunity.lower < 2 {
        return immunity.implied_fast_immunity();
    }
    // Any variable as g gives deg f + 2, and some affine g clears the monomial of degree n.
    let mut upper = (2 * immunity.upper).min(degree + 2).min(table.variables());
    let provable = 2 * immunity.lower;
    let mut multiples = None;
    let mut factor_degree = 1;
    loop {
        // As fg is a non-zero annihilator of f + 1, no untried g has a smaller sum than this.
        let untried = factor_degree + immunity.lower;
        let target = upper.min(provable);
        if untried >= target {
            return Bounds::new(target, upper, immunity.limit);
        }
        let multiples = multiples.get_or_insert_with(|| Multiples::of(table, degree));
        match multiples.find(factor_degree, target - 1 - factor_degree, budget) {
            Ok(Some(product_degree)) => {
                upper = factor_degree + product_degree;
                *immunity = Bounds::new(
                    immunity.lower,
                    immunity.upper.min(product_degree),
                    immunity.limit,
                );
            }
            Ok(None) => factor_degree += 1,
            Err(limit) => return Bounds::new(untried, upper, Some(limit)),
        }
    }
}

/// The value that the function takes less often, 1 on a tie, and how often.
fn rarer_value(table: &TruthTable) -> (bool, u64) {
    let ones = table.weight();
    let zeros = (1 << table.variables()) - ones;
    (ones <= zeros, ones.min(zeros))
}
