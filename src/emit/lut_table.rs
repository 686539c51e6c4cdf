//! The contents of a LUT, and their spellings.

use std::fmt;

/// A truth table on up to six pins. It displays as hexadecimal digits, the last row first.
#[derive(Clone, Copy)]
pub(super) struct LutTable {
    pub(super) bits: u64,
    pub(super) pins: usize,
}

impl LutTable {
    pub(super) fn rows(self) -> usize {
        1 << self.pins
    }

    /// The same function on a LUT of `pins` pins, where input `i` is wired to pin `wiring[i]`.
    /// The other pins do not matter.
    pub(super) fn rewired(self, wiring: &[usize], pins: usize) -> Self {
        let value = |row: usize| {
            let inputs = wiring.iter().enumerate();
            let own_row: usize = inputs.map(|(input, pin)| (row >> pin & 1) << input).sum();
            self.bits >> own_row & 1
        };
        let bits = (0..1 << pins).map(|row| value(row) << row).sum();
        Self { bits, pins }
    }

    /// The same function on a LUT of `pins` pins, whose added pins do not matter.
    pub(super) fn widened(self, pins: usize) -> Self {
        let bits = (self.pins..pins).fold(self.bits, |bits, pin| bits | bits << (1 << pin));
        Self { bits, pins }
    }

    /// The table with one more pin, which selects `low` or `high`.
    pub(super) fn stacked(low: Self, high: Self) -> Self {
        Self {
            bits: low.bits | high.bits << low.rows(),
            pins: low.pins + 1,
        }
    }

    /// The rows on which the output is 1, each as its inputs' values in pin order.
    pub(super) fn minterms(self) -> impl Iterator<Item = String> {
        let spell = move |row: usize| {
            let digit = |pin| if row >> pin & 1 == 1 { '1' } else { '0' };
            (0..self.pins).map(digit).collect()
        };
        (0..self.rows())
            .filter(move |row| self.bits >> row & 1 == 1)
            .map(spell)
    }
}

impl fmt::Display for LutTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:01$x}", self.bits, self.rows().div_ceil(4))
    }
}
