use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{assert_guarantees_hold, every_choice};
use crate::construction::{Construction, Requirement};

/// The paper's Table 1: a target, and its n for each of the four variants.
const TABLE_1: [([usize; 3], [usize; 4]); 12] = [
    ([4, 6, 3], [17, 20, 20, 23]),
    ([4, 6, 4], [21, 24, 24, 27]),
    ([4, 9, 3], [23, 22, 22, 23]),
    ([4, 9, 4], [23, 24, 24, 27]),
    ([4, 12, 3], [29, 28, 28, 27]),
    ([4, 12, 4], [29, 28, 28, 27]),
    ([7, 6, 3], [20, 23, 26, 26]),
    ([7, 6, 4], [24, 27, 30, 30]),
    ([7, 9, 3], [26, 25, 26, 26]),
    ([7, 9, 4], [26, 27, 30, 30]),
    ([7, 12, 3], [32, 31, 30, 28]),
    ([7, 12, 4], [32, 31, 30, 30]),
];

static SMALL: LazyLock<Vec<Construction>> = LazyLock::new(|| {
    let choices = (1..64).flat_map(every_choice);
    choices.map(|choice| choice.build().unwrap()).collect()
});

fn requirement([resiliency, bias_exponent, algebraic_immunity]: [usize; 3]) -> Requirement {
    Requirement {
        resiliency,
        bias_exponent,
        algebraic_immunity,
    }
}

fn meets(function: &Construction, target: Requirement) -> bool {
    let promised = function.guarantees();
    promised.resiliency >= target.resiliency as i64
        && promised.bias_exponent.0 >= target.bias_exponent as f64
        && promised.algebraic_immunity >= target.algebraic_immunity
}

fn least_sizes(target: [usize; 3]) -> Vec<usize> {
    let mut candidates = requirement(target).candidates().unwrap();
    candidates.dedup_by_key(|function| (function.family(), function.variant()));
    candidates.iter().map(Construction::n).collect()
}

#[test]
fn half_of_table_1_is_improved_and_none_is_worse() {
    let mut improved = 0;
    for (target, printed) in TABLE_1 {
        for (ours, printed) in least_sizes(target).into_iter().zip(printed) {
            assert!(ours <= printed, "{target:?}");
            improved += usize::from(ours < printed);
        }
    }
    assert_eq!(improved, 24);
    assert_eq!(least_sizes([4, 6, 4]), [19, 22, 22, 25]);
    // Theorem 9 would allow 21 for the first, whose bias is only 2^-8.
    assert_eq!(least_sizes([4, 9, 3]), [23, 22, 22, 21]);
}

#[test]
fn the_gate_bound_follows_the_most_demanding_property() {
    let bounds = [[20, 3, 3], [4, 12, 3], [1, 2, 9], [0, 0, 0]];
    assert_eq!(
        bounds.map(|target| requirement(target).gate_lower_bound()),
        [20, 23, 16, 0]
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn candidates_meet_the_target_and_nothing_smaller_does(target in [0..12usize, 0..20, 0..8]) {
        let target = requirement(target);
        for candidate in target.candidates().unwrap() {
            prop_assert!(meets(&candidate, target));
            for smaller in SMALL.iter().take_while(|function| function.n() < candidate.n()) {
                if (smaller.family(), smaller.variant()) == (candidate.family(), candidate.variant()) {
                    prop_assert!(!meets(smaller, target), "{:?}", smaller.args());
                }
            }
        }
    }

    #[test]
    fn small_candidates_measure_as_promised(target in [0..5usize, 0..7, 0..4]) {
        let target = requirement(target);
        for candidate in target.candidates().unwrap().iter().filter(|c| c.n() <= 14) {
            prop_assert!(meets(candidate, target));
            assert_guarantees_hold(candidate);
        }
    }
}
