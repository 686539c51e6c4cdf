//! Each check of a core must fail on a broken one.

use super::control::{self, Unproved};
use super::{CoreChecks, copies, lookahead, scenarios};
use crate::cipher::Cipher;
use crate::cipher::tests::random_cipher;
use crate::netlist::{Cell, Gate, Net};
use crate::options::{CircuitOptions, Goal, Target};
use crate::rtl::{Bus, Cases, CoreCircuit, CorePlan, Driver, Expression};
use crate::synth::synthesize_core;
use crate::verify::Verdict;

/// A cipher with a 27-variable filter, an IV, and rounds that mix.
fn cipher() -> Cipher {
    let mut cipher = random_cipher(4);
    (cipher.rounds, cipher.mix) = (5, vec![2, 11, cipher.length - 1]);
    cipher
}

fn core(cipher: &Cipher, target: Target, stages: usize) -> CoreCircuit {
    let options = CircuitOptions::new(Goal::Size, target, stages).unwrap();
    let circuit = synthesize_core(cipher, CorePlan::new(cipher, 6, options).unwrap(), options);
    let outcome = CoreChecks::of(&circuit, cipher).outcome();
    assert_eq!(outcome.verdict, Verdict::Proved, "{outcome}");
    circuit
}

fn bus(circuit: &CoreCircuit, name: &str) -> Bus {
    *(circuit.module.buses.iter().find(|it| it.name == name)).unwrap()
}

/// `circuit`, after a `change` to the cases of its wire or register `name`.
fn edited(circuit: &CoreCircuit, name: &str, change: impl FnOnce(&mut Cases)) -> CoreCircuit {
    let mut circuit = circuit.clone();
    let mut assignments = circuit.module.assignments.iter_mut();
    match &mut assignments.find(|it| it.bus.name == name).unwrap().driver {
        Driver::Wire(cases) | Driver::Register(cases) => change(cases),
        Driver::Instance { .. } => panic!("{name} has no cases"),
    }
    circuit
}

#[test]
fn any_wrong_lut_in_the_filters_or_the_look_ahead_fails() {
    let cipher = cipher();
    let good = core(&cipher, Target::Lut4, 1);
    let inverted = |netlist: &crate::netlist::Netlist, net: Net| match netlist.cell(net) {
        Cell::Lut(table) => {
            let fanins = netlist.fanins(net);
            let table = table ^ crate::netlist::table_mask(fanins.len());
            Some(netlist.with_cell(net, Cell::Lut(table), &fanins))
        }
        _ => None,
    };
    let mutants = good
        .filters
        .nets()
        .step_by(3)
        .filter_map(|net| inverted(&good.filters, net));
    for filters in mutants {
        let bad = CoreCircuit {
            filters,
            ..good.clone()
        };
        assert_eq!(copies::check(&bad, &cipher).verdict, Verdict::Failed);
        assert_eq!(scenarios::simulate(&bad, &cipher).verdict, Verdict::Failed);
    }
    for lookahead in good
        .lookahead
        .nets()
        .filter_map(|net| inverted(&good.lookahead, net))
    {
        let bad = CoreCircuit {
            lookahead,
            ..good.clone()
        };
        assert_eq!(lookahead::check(&bad, &cipher).verdict, Verdict::Failed);
        assert_eq!(
            CoreChecks::of(&bad, &cipher).outcome().verdict,
            Verdict::Failed
        );
    }
}

#[test]
fn a_look_ahead_that_is_not_linear_or_holds_a_register_is_not_proved() {
    let cipher = cipher();
    let good = core(&cipher, Target::Generic, 0);
    let net = good.lookahead.outputs()[0].net;
    let fanins = good.lookahead.fanins(net);
    let or = good.lookahead.with_cell(net, Cell::Gate(Gate::Or), &fanins);
    let mut late = good.lookahead.clone();
    let mut outputs = late.outputs().to_vec();
    outputs[0].net = late.push(Cell::Register, &[net], late.section(net));
    late.set_outputs(outputs);
    for lookahead in [or, late] {
        let bad = CoreCircuit {
            lookahead,
            ..good.clone()
        };
        assert_eq!(lookahead::check(&bad, &cipher).verdict, Verdict::Sampled);
    }
}

#[test]
fn copies_in_the_wrong_order_fail() {
    let cipher = cipher();
    let mut bad = core(&cipher, Target::Generic, 0);
    let mut outputs = bad.filters.outputs().to_vec();
    outputs.swap(1, 2);
    bad.filters.set_outputs(outputs);
    let outcome = copies::check(&bad, &cipher);
    assert_eq!(
        outcome.to_string(),
        "failed: in copy 1, it reads a bit that is none of its taps"
    );
}

#[test]
fn the_proof_and_the_simulation_both_catch_faults_of_control() {
    let cipher = cipher();
    for (target, stages) in [(Target::Generic, 0), (Target::Lut4, 2)] {
        let good = core(&cipher, target, stages);
        let ignores_ready = edited(&good, "advance", |it| it.otherwise = Some(true.into()));
        let shows_z_early = edited(&good, "z", |it| *it = Cases::always(bus(&good, "due")));
        let loses_a_word = edited(&good, "stalled", |it| it.otherwise = Some(false.into()));
        let one_round_short = edited(&good, "countdown", |it| {
            let first = (cipher.rounds + usize::from(good.plan.is_buffered)) as i64 - 3;
            it.conditional[0].1 = Expression::number(first, it.conditional[0].1.width());
        });
        let load_beats_reset = edited(&good, "token", |it| it.conditional.swap(0, 1));
        let load_leaves_valid = edited(&good, "streaming", |it| it.conditional.clear());
        for (bad, claim) in [
            (ignores_ready, Unproved::Stream),
            (shows_z_early, Unproved::Reset),
            (loses_a_word, Unproved::Stream),
            (one_round_short, Unproved::Initialisation),
            (load_beats_reset, Unproved::Reset),
            (load_leaves_valid, Unproved::Silence),
        ] {
            assert_eq!(
                scenarios::simulate(&bad, &cipher).verdict,
                Verdict::Failed,
                "{claim}"
            );
            assert_eq!(control::prove(&bad, &cipher), Err(claim));
        }
    }
}

#[test]
fn a_core_that_only_passes_simulation_is_not_proved() {
    let cipher = cipher();
    let good = core(&cipher, Target::Generic, 0);
    let keeps_the_key = edited(&good, "state", |it| drop(it.conditional.remove(0)));
    // One key in 2^length sticks at its first word.
    let state = good.state;
    let all_ones = (1..state.width).fold(state.at(0), |all, at| all & state.at(at));
    let sticks = edited(&good, "shift", |it| {
        it.conditional.push((all_ones, false.into()))
    });
    for bad in [keeps_the_key, sticks] {
        let checks = CoreChecks::of(&bad, &cipher);
        assert_eq!(checks.simulation.verdict, Verdict::Sampled);
        assert_eq!(checks.outcome().verdict, Verdict::Sampled);
    }
}

#[test]
fn no_change_to_the_top_module_that_simulation_refutes_is_proved() {
    let cipher = cipher();
    let mut refuted = 0;
    for (target, stages) in [(Target::Generic, 0), (Target::Lut4, 1)] {
        let good = core(&cipher, target, stages);
        for assignment in &good.module.assignments {
            let (Driver::Wire(cases) | Driver::Register(cases)) = &assignment.driver else {
                continue;
            };
            let edit = |change: &dyn Fn(&mut Cases)| edited(&good, assignment.bus.name, change);
            let mut mutants = vec![edit(&|it| it.otherwise = it.otherwise.take().map(|it| !it))];
            for at in 0..cases.conditional.len() {
                mutants.push(edit(&|it| it.conditional[at].0 = false.into()));
                mutants.push(edit(&|it| it.conditional[at].0 = true.into()));
                mutants.push(edit(&|it| {
                    it.conditional[at].1 = !it.conditional[at].1.clone()
                }));
            }
            for bad in mutants {
                if scenarios::simulate(&bad, &cipher).verdict == Verdict::Failed {
                    refuted += 1;
                    assert!(
                        control::prove(&bad, &cipher).is_err(),
                        "{}",
                        assignment.bus.name
                    );
                }
            }
        }
    }
    assert!(refuted > 50, "only {refuted} changes were faults");
}
