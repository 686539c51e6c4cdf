use std::time::Duration;

use super::*;
use crate::netlist::{Cell, Gate, Net, Section, Simulator};
use crate::synth::synthesize;
use crate::verify::tests::{circuits, known_constructions, mutant, with_fault_at};
use crate::verify::{Verdict, exhaustive};
use crate::{CircuitOptions, Family, Goal, Parameters, Target, TruthTable};

/// What both directions find.
fn difference(netlist: &Netlist, construction: &Construction) -> Option<Vec<bool>> {
    let budget = ProofBudget::new(1 << 22, Duration::MAX);
    let found = |direction| find_in_turns(netlist, construction, &[direction], budget).unwrap();
    let (backward, forward) = (found(Direction::Backward), found(Direction::Forward));
    assert_eq!(backward, forward);
    backward
}

/// Every family, and parts that a user supplies.
fn small_constructions(rng: &mut fastrand::Rng) -> Vec<Construction> {
    let [h, g0, h0] = [4, 3, 3].map(|variables| TruthTable::random(variables, rng));
    let custom = [
        Parameters::new(Family::Iter).n(15).core_h(h),
        Parameters::new(Family::Iter).t(2).base(g0, h0),
    ];
    let known = known_constructions().map(|(construction, _)| construction);
    known.chain(custom.map(|p| p.build().unwrap())).collect()
}

#[test]
fn a_fault_on_one_input_is_found_there() {
    let mut rng = fastrand::Rng::with_seed(1);
    for construction in small_constructions(&mut rng) {
        for options in circuits(0) {
            let netlist = synthesize(&construction, options);
            assert_eq!(difference(&netlist, &construction), None);
            let x: Vec<_> = (0..construction.n()).map(|_| rng.bool()).collect();
            let broken = with_fault_at(&netlist, &x);
            assert_eq!(difference(&broken, &construction), Some(x));
        }
    }
}

#[test]
fn mutants_get_the_verdict_of_exhaustive_simulation() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut changed = 0;
    for construction in small_constructions(&mut rng) {
        for options in circuits(0) {
            let netlist = synthesize(&construction, options);
            for _ in 0..20 {
                let netlist = mutant(&netlist, &mut rng);
                let verdict = exhaustive(&netlist, &construction, |_| ()).verdict;
                let Some(x) = difference(&netlist, &construction) else {
                    assert_eq!(verdict, Verdict::Proved);
                    continue;
                };
                let y = Simulator::new(&netlist).evaluate(&x);
                assert_ne!(y, construction.evaluate(&x));
                changed += 1;
            }
        }
    }
    assert!(changed > 1000);
}

#[test]
fn the_definition_is_the_same_function_in_any_order() -> Result<(), Spent> {
    let mut rng = fastrand::Rng::with_seed(3);
    let function = Parameters::new(Family::Iter).n(22).t(5).build().unwrap();
    for _ in 0..40 {
        let mut levels: Vec<_> = (1..=22).collect();
        rng.shuffle(&mut levels);
        let mut bdd = Manager::new(ProofBudget::new(1 << 22, Duration::MAX));
        let root = definition::build(&mut bdd, function.layout(), &levels)?;
        for _ in 0..40 {
            let by_level: Vec<bool> = (0..=22).map(|_| rng.bool()).collect();
            let set = |f, level| bdd.cofactors(f, level)[usize::from(by_level[level as usize])];
            let x: Vec<_> = levels.iter().map(|&it| by_level[it as usize]).collect();
            let y = (1..=22).rev().fold(root, set) == bdd::Edge::ONE;
            assert_eq!(y, function.evaluate(&x));
        }
    }
    Ok(())
}

#[test]
fn a_long_chain_that_is_built_from_both_ends_needs_few_nodes() {
    let function = Parameters::new(Family::Iter)
        .n(1522)
        .t(500)
        .build()
        .unwrap();
    let options = CircuitOptions::new(Goal::Size, Target::Generic, 0).unwrap();
    let netlist = synthesize(&function, options);
    let budget = ProofBudget::new(200_000, Duration::MAX);
    assert_eq!(find_difference(&netlist, &function, budget), Ok(None));
}

#[test]
fn either_limit_stops_the_proof() {
    let construction = Parameters::new(Family::Direct).n(57).build().unwrap();
    let netlist = synthesize(&construction, CircuitOptions::default());
    let spent =
        |nodes, time| find_difference(&netlist, &construction, ProofBudget::new(nodes, time));
    assert_eq!(spent(100, Duration::MAX), Err(Spent::Nodes(100)));
    let no_time = Duration::ZERO;
    assert_eq!(spent(1 << 22, no_time), Err(Spent::Time(no_time)));
}

#[test]
fn a_deep_circuit_does_not_overflow_the_stack() {
    let parity = Parameters::new(Family::Direct).n(30_001).m(30_000);
    let construction = parity.build().unwrap();
    let mut netlist = Netlist::new(construction.n());
    for input in (1..construction.n()).map(Net::new) {
        let fanins = [netlist.output(), input];
        let sum = netlist.push(Cell::Gate(Gate::Xor), &fanins, Section::Sum);
        netlist.set_output(sum);
    }
    assert_eq!(difference(&netlist, &construction), None);
}
