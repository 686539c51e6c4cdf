//! Whether a register's feedback polynomial is irreducible, by Rabin's test.
//!
//! A polynomial over GF(2) is a number here, whose bit i is the coefficient of x^i.

use num_bigint::BigUint;

/// For x^`length` plus x^t for each t in `taps`. The length is at least 2.
pub(super) fn is_irreducible(length: usize, taps: &[usize]) -> bool {
    let mut modulus = BigUint::ZERO;
    for &exponent in taps.iter().chain([&length]) {
        modulus.set_bit(exponent as u64, true);
    }
    // Squaring is linear, so the square of each monomial is all that it takes.
    let times_x_squared = |power: &BigUint| Some(remainder(power << 2, &modulus));
    let squares = std::iter::successors(Some(BigUint::from(1u8)), times_x_squared);
    let squares: Vec<BigUint> = squares.take(length).collect();

    // x^(2^d) + x is the product of all irreducible polynomials whose degree divides d.
    let x = BigUint::from(2u8);
    let mut power = x.clone();
    for degree in 1..=length {
        let mut square = BigUint::ZERO;
        for exponent in (0..length).filter(|&exponent| power.bit(exponent as u64)) {
            square ^= &squares[exponent];
        }
        power = square;
        let is_proper_divisor = degree < length && length.is_multiple_of(degree);
        if is_proper_divisor && !are_coprime(&power ^ &x, modulus.clone()) {
            return false;
        }
    }
    power == x
}

fn remainder(mut dividend: BigUint, divisor: &BigUint) -> BigUint {
    while let Some(excess) = dividend.bits().checked_sub(divisor.bits()) {
        dividend ^= divisor << excess;
    }
    dividend
}

fn are_coprime(mut a: BigUint, mut b: BigUint) -> bool {
    while b != BigUint::ZERO {
        (a, b) = (b.clone(), remainder(a, &b));
    }
    a.bits() == 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_degree_has_as_many_irreducible_polynomials_as_gauss_counts() {
        for (length, expected) in (2..).zip([1, 2, 3, 6, 9, 18, 30, 56, 99, 186, 335]) {
            let irreducible = (0..1 << length).filter(|low: &u32| {
                let taps: Vec<_> = (0..length).filter(|tap| low >> tap & 1 == 1).collect();
                is_irreducible(length, &taps)
            });
            assert_eq!(irreducible.count(), expected, "degree {length}");
        }
    }

    #[test]
    fn long_polynomials_are_told_apart() {
        assert!(is_irreducible(571, &[0, 2, 5, 10]));
        assert!(!is_irreducible(571, &[0, 2, 5, 11]));
        // The square of x^127 + x + 1.
        assert!(!is_irreducible(254, &[0, 2]));
    }
}
