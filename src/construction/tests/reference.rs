use super::every_choice;
use crate::boolean::TruthTable;
use crate::construction::{Construction, Family, Parameters};

#[test]
fn a_base_pair_is_iterated_as_tables_are() {
    let mut rng = fastrand::Rng::with_seed(4);
    for (variables, steps) in [(0, 1), (1, 3), (5, 2), (11, 1), (16, 1)] {
        let [g, h] = [(); 2].map(|()| TruthTable::random(variables, &mut rng));
        let expected = TruthTable::iter(&g, &h, steps);
        let function = Parameters::new(Family::Iter).t(steps).base(g, h).build();
        assert_eq!(function.unwrap().truth_table(), expected);
    }
}

#[test]
fn a_core_h_reads_the_first_bits_of_u() {
    let h = TruthTable::random(4, &mut fastrand::Rng::with_seed(5));
    let expected = TruthTable::from_fn(12, |x| {
        let products = (x & x >> 6 & 0x3f).count_ones();
        h.get(x & 0xf) ^ (products % 2 == 1)
    });
    let function = Parameters::new(Family::Mm).n(12).core_h(h).build();
    assert_eq!(function.unwrap().truth_table(), expected);
}

#[test]
fn a_majority_turns_just_past_half() {
    for n in (1..70).chain([255, 256, 257, Construction::MAX_VARIABLES]) {
        let majority = Parameters::new(Family::Maj).n(n).build().unwrap();
        for ones in [n / 2, n / 2 + 1, n] {
            let x: Vec<_> = (0..n).map(|i| i >= n - ones).collect();
            assert_eq!(majority.evaluate(&x), 2 * ones > n, "{ones} of {n}");
        }
    }
}

#[test]
fn variable_groups_cover_x_in_order() {
    for choice in (1..40).flat_map(every_choice) {
        let function = choice.build().unwrap();
        let bits = function
            .variable_groups()
            .into_iter()
            .flat_map(|group| group.bits);
        assert!(bits.eq(0..function.n()), "{choice:?}");
    }
}
