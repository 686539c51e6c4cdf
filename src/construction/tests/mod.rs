//! The constructions against their formulas, against measurement, and against the paper's tables.

mod guarantees;
mod parameters;
mod plan;
mod reference;

use super::{Construction, Family, Parameters};
use crate::analysis::{Budget, Spectrum, algebraic_immunity, fast_algebraic_immunity};

/// Every family at every m that it has with `n` variables.
fn every_choice(n: usize) -> Vec<Parameters> {
    let plain = [Family::Maj, Family::F5, Family::Mm].map(Parameters::new);
    let resilient = [Family::Direct, Family::Iter]
        .into_iter()
        .flat_map(|family| (0..n).map(move |m| Parameters::new(family).m(m)));
    let choices = plain.into_iter().chain(resilient).map(|choice| choice.n(n));
    choices.filter(|choice| choice.build().is_ok()).collect()
}

/// Holds the exact guarantees equal to measurement, and the bounds below it.
#[track_caller]
fn assert_guarantees_hold(function: &Construction) {
    let (table, promised) = (function.truth_table().unwrap(), function.guarantees());
    let context = format!("{:?} {:?}", function.args(), function.layout());
    let budget = Budget::unlimited();
    let spectrum = Spectrum::of(&table, &|_, _| ());
    assert_eq!(
        promised.resiliency,
        i64::from(spectrum.resiliency()),
        "{context}"
    );
    assert_eq!(
        promised.nonlinearity.value(),
        spectrum.nonlinearity().into(),
        "{context}"
    );
    assert!(
        (promised.bias_exponent.0 - spectrum.bias_exponent()).abs() < 1e-9,
        "{context}"
    );
    assert_eq!(promised.degree, table.degree(), "{context}");

    let mut immunity = algebraic_immunity(&table, promised.degree, &budget);
    assert!(promised.algebraic_immunity <= immunity.lower, "{context}");
    let fast = fast_algebraic_immunity(&table, promised.degree, &mut immunity, &budget);
    assert!(promised.fast_algebraic_immunity <= fast.lower, "{context}");
}
