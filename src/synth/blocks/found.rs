//! Written by `scripts/find_blocks.rs`; run that again to change it.

use super::Block;
use super::Op::{And, Xor};

/// The majority of two pairs: 5 gates in 3 levels.
#[rustfmt::skip]
pub(crate) const MAJORITY_4: Block = Block {
    inputs: 4,
    gates: &[
        And(4, 7), And(3, 6), And(11, 9), And(3, 1), And(15, 13),
    ],
    outputs: &[16],
};

/// The majority of a triple and a pair: 4 gates in 4 levels.
#[rustfmt::skip]
pub(crate) const MAJORITY_5: Block = Block {
    inputs: 4,
    gates: &[
        Xor(0, 4), And(9, 7), And(11, 2), Xor(1, 13),
    ],
    outputs: &[14],
};

/// The majority of two bits and two pairs: 11 gates in 6 levels.
#[rustfmt::skip]
pub(crate) const MAJORITY_6: Block = Block {
    inputs: 6,
    gates: &[
        Xor(6, 0), Xor(12, 4), Xor(12, 8), And(15, 7), And(17, 11), And(21, 19),
        Xor(22, 12), And(16, 11), Xor(26, 18), And(29, 3), And(31, 24),
    ],
    outputs: &[32],
};

/// The majority of a triple and two pairs: 10 gates in 6 levels.
#[rustfmt::skip]
pub(crate) const MAJORITY_7: Block = Block {
    inputs: 6,
    gates: &[
        Xor(8, 0), And(13, 11), And(15, 2), And(12, 11), Xor(18, 2), And(20, 7),
        Xor(4, 0), Xor(24, 16), And(23, 26), Xor(29, 4),
    ],
    outputs: &[31],
};

/// Half of a triple and a pair, rounded up, as a triple: 5 gates in 3 levels.
#[rustfmt::skip]
pub(crate) const HALVE_UP: Block = Block {
    inputs: 4,
    gates: &[
        Xor(4, 0), Xor(2, 0), And(9, 7), And(3, 12), Xor(12, 10),
    ],
    outputs: &[17, 15],
};

/// From X1, Z1, Z2 and Z3, the half g of f5 and its difference g + h: 6 gates in 5 levels.
#[rustfmt::skip]
pub(crate) const F5_HALVES: Block = Block {
    inputs: 4,
    gates: &[
        Xor(7, 2), And(9, 1), Xor(10, 4), Xor(12, 6), And(1, 12), Xor(3, 16),
    ],
    outputs: &[14, 19],
};
