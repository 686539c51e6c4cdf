//! The majority in the fewest gates: about 4.5 an input.
//!
//! Carries travel as pairs, so a column after the first has one loose bit and its adders form a
//! chain. That makes the depth linear; a second chain would cost a gate.

use super::adders::{carry_of, finish_two_adders, pair_up, quick_carry, start_adder};
use crate::netlist::{Builder, Signal};
use crate::synth::blocks::{HALVE_UP, MAJORITY_4, MAJORITY_5, MAJORITY_6, MAJORITY_7};
use crate::synth::digit::{Column, Digit, Pair, Triple, record};

pub(in crate::synth) fn smallest_majority(builder: &mut Builder, bits: &[Signal]) -> Signal {
    let mut counter = Counter {
        builder,
        index: 0,
        column: Column::of_bits(bits),
        carries: Column::default(),
    };
    // The majority of a column is the majority of the carries that `halve` leaves.
    loop {
        if let Some(majority) = counter.finish() {
            return majority;
        }
        counter.halve();
        counter.column = std::mem::take(&mut counter.carries);
        counter.index += 1;
    }
}

struct Counter<'a> {
    builder: &'a mut Builder,
    index: usize,
    column: Column,
    carries: Column,
}

impl Counter<'_> {
    /// The answer, if the column is low enough for one block.
    fn finish(&mut self) -> Option<Signal> {
        let (block, mut digits, pairs) = match self.column.height() {
            1 => return Some(self.column.bit()),
            2 => {
                let (a, b) = (self.column.bit(), self.column.bit());
                return Some(self.builder.and(a, b));
            }
            3 => {
                let (pair, bit) = (self.pair(), self.column.bit());
                return Some(quick_carry(self.builder, pair, bit));
            }
            4 => (MAJORITY_4, vec![], 2),
            5 => (MAJORITY_5, vec![Digit::Triple(self.triple())], 1),
            6 if self.column.bits.len() >= 2 => {
                let bits = [self.column.bit(), self.column.bit()];
                (MAJORITY_6, bits.map(Digit::Bit).to_vec(), 2)
            }
            7 => (MAJORITY_7, vec![Digit::Triple(self.triple())], 2),
            _ => return None,
        };
        digits.extend((0..pairs).map(|_| Digit::Pair(self.pair())));
        let signals: Vec<Signal> = digits.into_iter().flat_map(Digit::signals).collect();
        let [majority] = block.build(self.builder, &signals);
        Some(majority)
    }

    fn halve(&mut self) {
        let height = self.column.height();
        let odd_threshold = (height / 2).is_multiple_of(2);
        if height.is_multiple_of(2) {
            self.half_adder(odd_threshold);
        }
        // A lone adder goes first, so that the next column's chain can start at once.
        if self.column.height() % 4 == 3 {
            let triple = self.triple();
            let carry = carry_of(self.builder, triple);
            self.exchange(&[Digit::Triple(triple)], triple.parity, Digit::Bit(carry));
        }
        while self.column.height() > 1 {
            let (triple, pair) = (self.triple(), self.pair());
            let taken = [Digit::Triple(triple), Digit::Pair(pair)];
            if height % 4 == 1 && self.column.height() == 0 {
                return self.halve_up(taken);
            }
            let (sum, carries) = finish_two_adders(self.builder, triple, pair);
            self.exchange(&taken, sum, Digit::Pair(carries));
        }
    }

    fn half_adder(&mut self, plus_one: bool) {
        let pair = self.pair();
        let constant = Signal::FALSE.inverted_if(plus_one);
        let carry = match plus_one {
            true => self.builder.or(pair.either, pair.differ),
            false => self.builder.and(pair.either, !pair.differ),
        };
        let taken = [Digit::Pair(pair), Digit::Bit(constant)];
        self.exchange(&taken, pair.differ.inverted_if(plus_one), Digit::Bit(carry));
    }

    /// Adds 1 to the last five bits, and starts the next column's first adder for free.
    fn halve_up(&mut self, [triple, pair]: [Digit; 2]) {
        let signals = [triple.signals(), pair.signals()].concat();
        let [parity, mixed] = HALVE_UP.build(self.builder, &signals);
        let half = Digit::Triple(Triple { parity, mixed });
        let taken = [triple, pair, Digit::Bit(Signal::TRUE)].map(|digit| (digit, self.index));
        record(self.builder, &taken, &[(half, self.index + 1)]);
        self.carries.put(self.builder, half);
    }

    fn exchange(&mut self, taken: &[Digit], sum: Signal, carry: Digit) {
        let taken: Vec<_> = taken.iter().map(|&digit| (digit, self.index)).collect();
        let given = [(Digit::Bit(sum), self.index), (carry, self.index + 1)];
        // The last sum of a column is dead, and drops out of the hint when the builder sweeps it.
        record(self.builder, &taken, &given);
        self.column.put(self.builder, Digit::Bit(sum));
        self.carries.put(self.builder, carry);
    }

    /// Loose bits are paired first, since they come earliest.
    fn pair(&mut self) -> Pair {
        if self.column.bits.len() < 2 {
            return self
                .column
                .pairs
                .pop()
                .expect("the column has two bits left");
        }
        let (a, b) = (self.column.bit(), self.column.bit());
        let pair = pair_up(self.builder, a, b);
        let taken = [a, b].map(|bit| (Digit::Bit(bit), self.index));
        record(self.builder, &taken, &[(Digit::Pair(pair), self.index)]);
        pair
    }

    fn triple(&mut self) -> Triple {
        self.column.triple.take().unwrap_or_else(|| {
            let (pair, bit) = (self.pair(), self.column.bit());
            let triple = start_adder(self.builder, pair, bit);
            let taken = [
                (Digit::Pair(pair), self.index),
                (Digit::Bit(bit), self.index),
            ];
            record(self.builder, &taken, &[(Digit::Triple(triple), self.index)]);
            triple
        })
    }
}
