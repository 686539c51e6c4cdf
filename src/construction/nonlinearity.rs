//! Exact nonlinearities, which at the largest n have 300,000 digits.

use std::fmt;

use num_bigint::BigUint;

/// `2^(n-1)` less a shortfall, kept as a formula until its digits are asked for.
///
/// It displays as a number where that is short, and serialises as a decimal string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Nonlinearity {
    n: usize,
    shortfall: Shortfall,
}

/// Half the largest magnitude in the Walsh spectrum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shortfall {
    /// `odd * 2^shift`.
    Scaled { odd: u64, shift: usize },
    /// The binomial coefficient `C(n - 1, floor(n / 2))`.
    Majority,
}

impl Nonlinearity {
    /// For a linear bias of `2^-exponent`.
    pub(super) fn from_exponent(n: usize, exponent: usize) -> Self {
        Self::from_shortfall(n, 1, n - 1 - exponent)
    }

    /// `2^(n-1) - factor * 2^shift`, for a positive `factor`.
    pub(super) fn from_shortfall(n: usize, factor: u64, shift: usize) -> Self {
        let twos = factor.trailing_zeros() as usize;
        let (odd, shift) = (factor >> twos, shift + twos);
        let shortfall = Shortfall::Scaled { odd, shift };
        Self { n, shortfall }
    }

    pub(super) fn of_majority(n: usize) -> Self {
        let shortfall = Shortfall::Majority;
        Self { n, shortfall }
    }

    pub(crate) fn value(self) -> BigUint {
        let shortfall = match self.shortfall {
            Shortfall::Scaled { odd, shift } => BigUint::from(odd) << shift,
            Shortfall::Majority => binomial(self.n - 1, self.n / 2),
        };
        (BigUint::from(1u8) << (self.n - 1)) - shortfall
    }

    pub(super) fn bias_exponent(self) -> f64 {
        match self.shortfall {
            Shortfall::Scaled { odd, shift } => (self.n - 1 - shift) as f64 - (odd as f64).log2(),
            Shortfall::Majority => {
                let ratios = (1..=self.n / 2).map(|i| (2 * i) as f64 / (2 * i - 1) as f64);
                ratios.product::<f64>().log2()
            }
        }
    }
}

/// Multiplies up the prime factors, which Legendre's formula counts, and so never divides.
fn binomial(n: usize, k: usize) -> BigUint {
    let mut composite = vec![false; n + 1];
    let mut factors = Vec::new();
    for prime in 2..=n {
        if composite[prime] {
            continue;
        }
        for multiple in (prime..=n).step_by(prime) {
            composite[multiple] = true;
        }
        let in_factorial = |of: usize| -> usize {
            std::iter::successors(Some(of / prime), |&rest| (rest > 0).then(|| rest / prime)).sum()
        };
        let power = in_factorial(n) - in_factorial(k) - in_factorial(n - k);
        factors.push(BigUint::from(prime).pow(power as u32));
    }
    // Pairing keeps the operands alike in size, which is what fast multiplication needs.
    while factors.len() > 1 {
        factors = factors
            .chunks(2)
            .map(|pair| pair.iter().product())
            .collect();
    }
    factors.iter().product()
}

impl fmt::Display for Nonlinearity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let top = self.n - 1;
        match self.shortfall {
            _ if self.n <= 64 => write!(out, "{}", self.value()),
            Shortfall::Scaled { odd: 1, shift } => write!(out, "2^{top} - 2^{shift}"),
            Shortfall::Scaled { odd, shift } => write!(out, "2^{top} - {odd} * 2^{shift}"),
            Shortfall::Majority => write!(out, "2^{top} - C({top}, {})", self.n / 2),
        }
    }
}

impl serde::Serialize for Nonlinearity {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(&self.value())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn binomials_match_pascals_triangle() {
        let mut row = vec![1u128];
        for n in 0..100 {
            for (k, &expected) in row.iter().enumerate() {
                assert_eq!(binomial(n, k), expected.into(), "C({n}, {k})");
            }
            let inner = row.windows(2).map(|pair| pair[0] + pair[1]);
            row = [1].into_iter().chain(inner).chain([1]).collect();
        }
    }

    #[test]
    fn long_values_display_as_formulas() {
        assert_eq!(Nonlinearity::from_exponent(30, 14).to_string(), "536838144");
        assert_eq!(
            Nonlinearity::from_exponent(102, 50).to_string(),
            "2^101 - 2^51"
        );
        assert_eq!(
            Nonlinearity::from_shortfall(70, 6, 40).to_string(),
            "2^69 - 3 * 2^41"
        );
        assert_eq!(
            Nonlinearity::of_majority(101).to_string(),
            "2^100 - C(100, 50)"
        );
    }
}
