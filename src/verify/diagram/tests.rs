use std::time::Duration;

use super::*;
use crate::netlist::{Cell, Gate, Net, Section, Simulator};
use crate::synth::synthesize;
use crate::verify::tests::{circuits, known_constructions, mutant, with_fault_at};
use crate::verify::{Verdict, exhaustive};
use crate::{CircuitOptions, Family, Parameters, TruthTable};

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
