//! The bit heap that a search for a compressor tree starts from.

use std::collections::BTreeMap;

use crate::netlist::{Builder, Signal};

/// A threshold, and how many bits arrive in each column at each level. It names no net, so equal
/// profiles can share one search.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::synth) struct HeapProfile {
    pub(super) threshold: u32,
    /// Bits by level, then column. The earliest level is 0.
    pub(super) bits: BTreeMap<(u32, usize), u32>,
    /// Whether level 0 is the function's own inputs.
    starts_at_inputs: bool,
    /// Whether the output's sum also holds a product of each bit of level 0 with another input.
    pub(super) has_products: bool,
}

impl HeapProfile {
    /// For the question whether `bits` add up to at least `threshold`. Each is given by its column
    /// and its level, and a bit in column `c` counts for `2^c`.
    ///
    /// The bits must be what adders make of some inputs: no column below the highest is empty.
    pub(in crate::synth) fn new(
        threshold: u32,
        bits: impl IntoIterator<Item = (usize, u32)>,
    ) -> Self {
        let mut counts = BTreeMap::new();
        for (column, level) in bits {
            *counts.entry((level, column)).or_default() += 1;
        }
        let earliest = counts.keys().next().map_or(0, |&(level, _)| level);
        let shifted = |((level, column), count)| ((level - earliest, column), count);
        let bits: BTreeMap<_, _> = counts.into_iter().map(shifted).collect();
        let is_filled = |column| bits.keys().any(|key| key.1 == column);
        let has_no_gap = bits.keys().all(|key| key.1 == 0 || is_filled(key.1 - 1));
        assert!(has_no_gap, "adders leave no column empty");
        Self {
            threshold,
            bits,
            starts_at_inputs: earliest == 0,
            has_products: false,
        }
    }

    /// The same for signals of `builder`, each with its column.
    pub(in crate::synth) fn of(
        builder: &Builder,
        threshold: u32,
        bits: &[(Signal, usize)],
    ) -> Self {
        let place = |&(bit, column): &(Signal, usize)| (column, builder.level(bit));
        Self::new(threshold, bits.iter().map(place))
    }

    /// Says whether each input in the heap is also a factor of the inner product. A two-output LUT
    /// that reads such inputs can add up their products with its spare output.
    pub(in crate::synth) fn beside_products(mut self, has_products: bool) -> Self {
        self.has_products = has_products && self.starts_at_inputs;
        self
    }

    /// The majority of `inputs` bits that arrive together.
    pub(in crate::synth) fn majority(inputs: usize) -> Self {
        Self::new(inputs as u32 / 2 + 1, std::iter::repeat_n((0, 0), inputs))
    }

    /// The level at which the last bit arrives.
    pub(super) fn last_level(&self) -> u32 {
        self.bits.keys().next_back().map_or(0, |&(level, _)| level)
    }

    /// How many of the lowest columns cannot change the answer. With an even threshold, a lone bit
    /// in column 0 never tips the sum, and so on up.
    pub(super) fn idle_columns(&self) -> usize {
        let height = |column| -> u32 {
            let in_column = self.bits.iter().filter(|(key, _)| key.1 == column);
            in_column.map(|(_, count)| count).sum()
        };
        let is_idle = |&column: &usize| height(column) == 1 && self.threshold >> column & 1 == 0;
        (0..).take_while(is_idle).count()
    }
}
