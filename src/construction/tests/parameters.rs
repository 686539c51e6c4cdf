use crate::construction::{Construction, Family, Parameters, Permutation};

/// The constructions' own equations for n, solved by trial.
fn exists(family: Family, n: usize, m: usize) -> bool {
    (0..=n).any(|k| match family {
        Family::Direct => n == 2 * k + m + 1 || (m >= 1 && n == 2 * k + m + 4),
        _ => (1..=m).any(|t| {
            let linear = k >= 1 && (n, m) == (2 * k + 3 * t + 2, 2 * t);
            linear || (n, m) == (2 * k + 3 * t + 5, 2 * t + 1)
        }),
    })
}

#[test]
fn a_pair_is_accepted_if_it_exists_and_else_is_offered_ones_that_do() {
    for family in [Family::Direct, Family::Iter] {
        for (n, m) in (1..24).flat_map(|n| (0..26).map(move |m| (n, m))) {
            let built = Parameters::new(family).n(n).m(m).build();
            assert_eq!(built.is_ok(), exists(family, n, m), "{family} {n} {m}");
            let Err(error) = built else { continue };
            let message = error.to_string();
            for offer in message.split_once("; try ").unwrap().1.split(" or ") {
                let numbers: Vec<_> = offer.split(' ').flat_map(str::parse).collect();
                assert!(!offer.contains("--"), "{message}");
                assert!(exists(family, numbers[0], numbers[1]), "{message}");
            }
        }
    }
}

#[test]
fn the_limit_on_n_is_inclusive() {
    let direct = |n| Parameters::new(Family::Direct).n(n).build();
    assert!(direct(Construction::MAX_VARIABLES).is_ok());
    assert!(direct(Construction::MAX_VARIABLES + 1).is_err());
    assert!(direct(usize::MAX).is_err());
}

#[test]
fn flags_are_given_back_in_their_shortest_form() {
    let flags = |list: &[usize], j| {
        let choice = Parameters::new(Family::Direct).n(7).majority_inputs(j);
        let function = choice.permutation(Permutation::List(list.to_vec())).build();
        function.unwrap().args()[6..].join(" ")
    };
    assert_eq!(flags(&[1, 2, 3], 3), "");
    assert_eq!(flags(&[2, 1, 0], 1), "--perm reverse --maj-inputs 1");
    assert_eq!(flags(&[2, 3, 1], 3), "--perm 1,2,0");
}

#[test]
fn a_table_from_no_file_has_no_flags() {
    let and = || crate::TruthTable::from_hex(2, "8").unwrap();
    let reproduces = |choice: &Parameters| choice.build().unwrap().args_reproduce();
    let mut own_h = Parameters::new(Family::Direct).n(7);
    assert!(reproduces(&own_h));
    own_h = own_h.core_h(and());
    assert!(!reproduces(&own_h));
    own_h.files.core_h = Some("h.hex".to_owned());
    assert!(reproduces(&own_h));
    assert!(!reproduces(
        &Parameters::new(Family::Iter).base(and(), and())
    ));
}
