//! Every kind of core is proved, and the counts that the manual quotes are pinned.

use rayon::prelude::*;

use super::lookahead::lookahead;
use super::synthesize_core;
use crate::KeystreamCore;
use crate::cipher::Cipher;
use crate::cipher::tests::{example_cipher, random_cipher};
use crate::options::{CircuitOptions, Goal, Target};
use crate::rtl::{CoreCost, CorePlan};
use crate::synth::synthesize;

fn cost(cipher: &Cipher, width: usize, goal: Goal, target: Target, stages: usize) -> CoreCost {
    let options = CircuitOptions::new(goal, target, stages).unwrap();
    let plan = CorePlan::new(cipher, width, options).unwrap();
    synthesize_core(cipher, plan, options).cost()
}

#[test]
fn random_ciphers_are_proved_for_every_goal_and_kind_of_target() {
    const CIRCUITS: [(Goal, Target); 11] = [
        (Goal::Depth, Target::Generic),
        (Goal::Size, Target::Generic),
        (Goal::Area, Target::Generic),
        (Goal::None, Target::Generic),
        (Goal::Depth, Target::Lut4),
        (Goal::Size, Target::Ice40),
        (Goal::Depth, Target::Lut6),
        (Goal::Size, Target::Lut6),
        (Goal::Depth, Target::Xilinx),
        (Goal::Size, Target::Xilinx),
        (Goal::Size, Target::Gowin),
    ];
    (0..110).into_par_iter().for_each(|seed: usize| {
        let (goal, target) = CIRCUITS[seed % CIRCUITS.len()];
        let width = [1, 2, 3, 8, 13, 45, 5][seed % 7];
        let stages = [0, 1, 3, 0, 2, 9][seed / 2 % 6];
        let (cipher, options) = (
            random_cipher(seed as u64),
            CircuitOptions::new(goal, target, stages),
        );
        let deadline = (cipher.rounds + 2) * (stages + 2) + 8;
        let core = KeystreamCore::new(cipher, width, options.unwrap());
        let core = core.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(core.cost().cycles_to_first_word <= deadline, "seed {seed}");
    });
}

#[test]
fn the_look_ahead_is_no_deeper_than_one_xor_of_the_state_at_any_width() {
    let mut cipher = example_cipher(80);
    for (feedback, expected) in [
        (vec![0, 3, 6, 7], [1, 1, 2]),
        (vec![0, 156, 157, 160], [1, 2, 4]),
    ] {
        cipher.feedback = feedback;
        let depth = |width| lookahead(&cipher, width, Target::Lut4).cost().depth;
        assert_eq!([1, 16, 256].map(depth), expected);
    }
}

#[test]
fn a_further_bit_costs_less_than_nine_tenths_of_a_filter() {
    let cipher = example_cipher(80);
    let options = CircuitOptions::new(Goal::Size, Target::Ice40, 0).unwrap();
    let one_filter = synthesize(&cipher.filter, options).cost().luts;
    let luts = [16, 32].map(|width| cost(&cipher, width, Goal::Size, Target::Ice40, 0).luts);
    assert_eq!((one_filter, luts), (77, [1041, 2049]));
    // Each bit also takes a LUT for z.
    assert!(10 * (luts[1] - luts[0] + 16) <= 9 * 16 * one_filter);
}

#[test]
fn counts_of_the_example_cores() {
    let cases = [
        (80, Goal::Depth, Target::Ice40, 4),
        (128, Goal::Size, Target::Ice40, 0),
        (80, Goal::Size, Target::Xilinx, 0),
        (80, Goal::Size, Target::Generic, 0),
    ];
    let counts = cases.map(|(key_bits, goal, target, stages)| {
        let cost = cost(&example_cipher(key_bits), 16, goal, target, stages);
        (cost.gates + cost.luts, cost.registers)
    });
    assert_eq!(counts, [(1041, 1114), (1676, 320), (519, 224), (3008, 224)]);
}
