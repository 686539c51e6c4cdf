//! Small gate circuits found by search.

mod found;

pub(super) use found::*;

use crate::netlist::{Builder, Signal};

/// Operands are twice a node's number, plus one if it is inverted. Inputs are the first nodes.
enum Op {
    And(usize, usize),
    Xor(usize, usize),
}

pub(crate) struct Block {
    inputs: usize,
    gates: &'static [Op],
    outputs: &'static [usize],
}

impl Block {
    pub(super) fn build<const N: usize>(&self, builder: &mut Builder, x: &[Signal]) -> [Signal; N] {
        assert_eq!((x.len(), N), (self.inputs, self.outputs.len()));
        let read = |nodes: &[Signal], at: usize| nodes[at / 2].inverted_if(at % 2 == 1);
        let mut nodes = x.to_vec();
        for gate in self.gates {
            nodes.push(match *gate {
                Op::And(a, b) => builder.and(read(&nodes, a), read(&nodes, b)),
                Op::Xor(a, b) => builder.xor(read(&nodes, a), read(&nodes, b)),
            });
        }
        std::array::from_fn(|output| read(&nodes, self.outputs[output]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Constant inputs fold all the way to constant outputs.
    fn run<const N: usize>(block: &Block, row: usize) -> [bool; N] {
        let bit = |input: usize| Signal::FALSE.inverted_if(row >> input & 1 == 1);
        let x: Vec<Signal> = (0..block.inputs).map(bit).collect();
        block
            .build(&mut Builder::new(1), &x)
            .map(|y| y == Signal::TRUE)
    }

    const PAIR: [usize; 4] = [0, 2, 1, 1];
    const TRIPLE: [usize; 4] = [0, 3, 2, 1];
    const TWO_BITS: [usize; 4] = [0, 1, 1, 2];

    fn count(digits: &[[usize; 4]], row: usize) -> usize {
        let values = digits.iter().enumerate();
        values.map(|(i, digit)| digit[row >> (2 * i) & 3]).sum()
    }

    #[test]
    fn each_block_computes_what_it_says() {
        let majorities = [
            (MAJORITY_4, vec![PAIR, PAIR], 3),
            (MAJORITY_5, vec![TRIPLE, PAIR], 3),
            (MAJORITY_6, vec![TWO_BITS, PAIR, PAIR], 4),
            (MAJORITY_7, vec![TRIPLE, PAIR, PAIR], 4),
        ];
        for (block, digits, threshold) in &majorities {
            for row in 0..1 << block.inputs {
                assert_eq!(run(block, row), [count(digits, row) >= *threshold]);
            }
        }
        for row in 0..16 {
            let [parity, mixed] = run(&HALVE_UP, row).map(usize::from);
            let half = count(&[TRIPLE, PAIR], row).div_ceil(2);
            assert_eq!(TRIPLE[parity + 2 * mixed], half);

            let [x1, z1, z2, z3] = [0, 1, 2, 3].map(|input| row >> input & 1 == 1);
            let (g, h) = (z1 ^ z2 ^ (x1 & (z1 ^ z3)), z1 ^ z3 ^ (x1 & z2));
            assert_eq!(run(&F5_HALVES, row), [g, g ^ h]);
        }
    }
}
