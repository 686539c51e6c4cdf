//! Majorities that start from a bit heap which full adders have already worked on.

use rayon::prelude::*;

use super::*;
use crate::construction::{Family, Parameters};
use crate::netlist::{Formula, Netlist, Section, Signal};
use crate::options::{Goal, Target};
use crate::synth::digit::{Digit, record};
use crate::synth::logic::Logic;
use crate::verify::proof::prove;

/// A majority whose first `adders` full adders take bits at random, as far as any can.
fn majority_after_adders(inputs: usize, adders: usize, target: Target, goal: Goal) -> Netlist {
    let mut rng = fastrand::Rng::with_seed((inputs * 100 + adders) as u64);
    let mut logic = Logic::new(inputs, target);
    let builder = &mut logic.builder;
    builder.section = Section::Majority;
    let mut bits: Vec<_> = (0..inputs).map(|x| (Signal::input(x), 0)).collect();
    for _ in 0..adders {
        rng.shuffle(&mut bits);
        let height = |column| bits.iter().filter(|it| it.1 == column).count();
        let Some(&(_, column)) = bits.iter().find(|it| height(it.1) >= 3) else {
            break;
        };
        let taken: Vec<_> = (bits.extract_if(.., |it| it.1 == column).take(3)).collect();
        let operands = [0, 1, 2].map(|pin| Formula::from(taken[pin].0));
        let sum = Formula::combine(operands, |[a, b, c]| a ^ b ^ c).unwrap();
        let carry = Formula::combine(operands, |[a, b, c]| a & b | c & (a | b)).unwrap();
        let given = vec![(builder.lut(sum), column), (builder.lut(carry), column + 1)];
        bits.extend(&given);
        let [taken, given] = [taken, given]
            .map(|bits| Vec::from_iter(bits.iter().map(|it| (Digit::Bit(it.0), it.1))));
        record(builder, &taken, &given);
    }
    let profile = HeapProfile::of(builder, inputs as u32 / 2 + 1, &bits);
    let trees = compressor_trees_from(&profile, target, goal, SearchEffort::Quick);
    let majority = lut_threshold(builder, &trees[0], &bits);
    builder.hints.core_h = Some(majority);
    let output = builder.lut(majority);
    logic.finish(output)
}

#[test]
fn a_majority_is_proved_whatever_adders_come_first() {
    (1..=34usize).into_par_iter().for_each(|inputs| {
        let function = Parameters::new(Family::Maj).n(inputs).build().unwrap();
        for thirds in 1..=3 {
            let goal = [Goal::Size, Goal::Depth][(inputs / 2 + thirds) % 2];
            for target in [Target::Lut4, Target::Lut6, Target::Xilinx] {
                let netlist = majority_after_adders(inputs, inputs * thirds / 3, target, goal);
                let outcome = prove(&netlist, &function);
                assert_eq!(outcome, Ok(()), "{inputs} {thirds} {target}");
            }
        }
    });
}

#[test]
fn profiles_differ_only_by_what_the_search_can_use() {
    let profile = |bits: [(usize, u32); 3]| HeapProfile::new(3, bits);
    let first = profile([(0, 1), (0, 2), (1, 2)]);
    assert_eq!(first, profile([(1, 3), (0, 2), (0, 3)]));
    assert_ne!(first, profile([(0, 2), (0, 2), (1, 1)]));
}
