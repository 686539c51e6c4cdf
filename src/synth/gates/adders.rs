//! Full adders on pairs of bits.
//!
//! [`start_adder`] and [`finish_two_adders`] together are the MDFA block of Demenkov, Kojevnikov,
//! Kulikov and Yaroslavtsev: two full adders in eight gates, with the carries already paired.

use crate::netlist::{Builder, Signal};
use crate::options::Goal;
use crate::synth::digit::{Pair, Triple};

/// The sum and the carry, in five gates. The order of `bits` makes no difference, so the builder
/// merges adders of the same three signals. It records no hint.
pub(in crate::synth) fn full_adder(
    builder: &mut Builder,
    mut bits: [Signal; 3],
    _goal: Goal,
) -> [Signal; 2] {
    // The latest bit passes through the fewest gates.
    bits.sort_by_key(|&bit| (builder.level(bit), bit));
    let [a, b, c] = bits;
    let differ = builder.xor(a, b);
    let (generated, propagated) = (builder.and(a, b), builder.and(differ, c));
    [builder.xor(differ, c), builder.or(generated, propagated)]
}

/// The sum and the carry of two bits, and of a constant 1 if `plus_one`.
pub(super) fn half_adder(
    builder: &mut Builder,
    a: Signal,
    b: Signal,
    plus_one: bool,
) -> [Signal; 2] {
    let carry = match plus_one {
        true => builder.or(a, b),
        false => builder.and(a, b),
    };
    [builder.xor(a, b).inverted_if(plus_one), carry]
}

/// One gate.
pub(super) fn pair_up(builder: &mut Builder, a: Signal, b: Signal) -> Pair {
    Pair {
        either: a,
        differ: builder.xor(a, b),
    }
}

/// Three gates.
pub(super) fn start_adder(builder: &mut Builder, pair: Pair, bit: Signal) -> Triple {
    let bit_differs = builder.xor(pair.either, bit);
    Triple {
        parity: builder.xor(pair.differ, bit),
        mixed: builder.or(pair.differ, bit_differs),
    }
}

/// One gate.
pub(super) fn carry_of(builder: &mut Builder, triple: Triple) -> Signal {
    builder.xor(triple.parity, triple.mixed)
}

/// Five gates for the sum of five bits and their two carries.
pub(super) fn finish_two_adders(
    builder: &mut Builder,
    first: Triple,
    pair: Pair,
) -> (Signal, Pair) {
    let outvoted = builder.xor(pair.either, first.parity);
    let second_carry_differs = builder.and(outvoted, !pair.differ);
    let carries = Pair {
        either: carry_of(builder, first),
        differ: builder.xor(first.mixed, second_carry_differs),
    };
    (builder.xor(first.parity, pair.differ), carries)
}

/// The carry of a pair and a bit, in three gates and two levels.
pub(super) fn quick_carry(builder: &mut Builder, pair: Pair, bit: Signal) -> Signal {
    let generated = builder.and(pair.either, !pair.differ);
    let propagated = builder.and(pair.differ, bit);
    builder.xor(generated, propagated)
}
