//! A majority half added up: how many bits stand in each column.

use std::hash::{Hash, Hasher};

use super::counter::{Counter, SPAN, Shape, Style};
use crate::construction::Construction;

/// Enough for the largest threshold, and for a counter to overhang it.
const COLUMNS: usize = Construction::MAX_VARIABLES.ilog2() as usize + 2 + SPAN;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Digits {
    pub(super) bits: u32,
    pub(super) pairs: u32,
}

impl Digits {
    fn nets(self) -> u32 {
        self.bits + 2 * self.pairs
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Heap {
    /// What the LUTs of the current level may read.
    pub(super) ready: [Digits; COLUMNS],
    /// What they have made.
    pub(super) made: [Digits; COLUMNS],
    /// The output is whether the heap's sum reaches this.
    threshold: u32,
    /// The sum with every digit at its largest.
    most: u32,
    pub(super) nets: u32,
    /// One more than the highest column that can hold a bit.
    pub(super) columns: usize,
}

/// Hashing the empty columns would be a large part of the search's time.
impl Hash for Heap {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for (ready, made) in self.ready.iter().zip(&self.made).take(self.columns) {
            state.write_u32(ready.nets() << 16 ^ made.nets());
        }
    }
}

impl Heap {
    pub(super) fn new(inputs: usize) -> Self {
        let mut ready = [Digits::default(); COLUMNS];
        ready[0].bits = inputs as u32;
        Self {
            ready,
            made: [Digits::default(); COLUMNS],
            threshold: inputs as u32 / 2 + 1,
            most: inputs as u32,
            nets: inputs as u32,
            columns: (inputs / 2 + 1).next_power_of_two().ilog2() as usize + 1,
        }
    }

    pub(super) fn nets_in(&self, column: usize) -> u32 {
        self.ready[column].nets() + self.made[column].nets()
    }

    /// `shape` as a counter at `column`, if its inputs are ready and it would be of use.
    pub(super) fn fit(&self, shape: Shape, column: usize) -> Option<Counter> {
        let ready = &self.ready[column..];
        let has_bits = ready
            .iter()
            .zip(shape.bits)
            .all(|(it, bits)| it.bits >= bits);
        if !has_bits || ready[0].pairs < shape.pairs {
            return None;
        }
        let taken = |other: usize| match other.checked_sub(column) {
            Some(0) => 2 * shape.pairs + shape.bits[0],
            Some(place @ ..SPAN) => shape.bits[place],
            _ => 0,
        };
        let floor = (0..COLUMNS).find(|&other| self.nets_in(other) > taken(other))?;
        let rest = self.most - (shape.most_below(SPAN) << column);
        Counter::new(shape, column, floor, rest, self.threshold)
    }

    pub(super) fn apply(&mut self, counter: &Counter, times: u32) {
        let Counter { shape, column, .. } = *counter;
        self.ready[column].pairs -= shape.pairs * times;
        for (ready, bits) in self.ready[column..].iter_mut().zip(shape.bits) {
            ready.bits -= bits * times;
        }
        self.threshold = self
            .threshold
            .saturating_add_signed((counter.added << column) * times as i32);
        if shape.style == Style::Series {
            self.made[column + 1].bits += counter.carries() * times;
            match (shape.nets() % 2, counter.dropped) {
                (0, _) => self.made[column].pairs += times,
                (_, 0) => self.made[column].bits += times,
                _ => {}
            }
        } else if counter.luts() == 0 {
            self.ready[counter.output_column(0)].bits += times;
        } else {
            for output in 0..counter.outputs() {
                self.made[counter.output_column(output)].bits += times;
            }
        }
        (self.nets, self.most) = (0, 0);
        for column in 0..self.columns {
            let nets = self.nets_in(column);
            self.nets += nets;
            self.most += nets << column;
        }
    }

    /// Moves on to the next level. False if this one made nothing.
    pub(super) fn advance(&mut self) -> bool {
        let made = std::mem::replace(&mut self.made, [Digits::default(); COLUMNS]);
        for (ready, made) in self.ready.iter_mut().zip(made) {
            ready.bits += made.bits;
            ready.pairs += made.pairs;
        }
        made.iter().any(|digits| digits.nets() > 0)
    }
}
