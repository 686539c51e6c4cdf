//! The bit heap of a majority that is partly added up: how many digits stand in each column.

use std::hash::{Hash, Hasher};

use super::gpc::{Gpc, GpcShape, GpcStyle, SPAN};
use super::profile::HeapProfile;
use crate::construction::Construction;

/// Enough for the largest threshold, and for a counter to overhang it.
const COLUMNS: usize = Construction::MAX_VARIABLES.ilog2() as usize + 2 + SPAN;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct DigitCounts {
    pub(super) bits: u32,
    pub(super) pairs: u32,
    pub(super) deferred: u32,
}

impl DigitCounts {
    fn nets(self) -> u32 {
        self.bits + 2 * self.pairs + 3 * self.deferred
    }

    /// How many bits the digits stand for.
    pub(super) fn height(self) -> u32 {
        self.bits + 2 * self.pairs + self.deferred
    }
}

/// The bits of a profile that have not arrived yet.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct LateBits {
    nets: u32,
    /// Their largest sum.
    most: u32,
    /// Bit `c` is set if any is in column `c`.
    columns: u32,
}

/// What a profile brings at one level, and what it brings after.
pub(super) struct Arrivals {
    /// Columns, each with its number of bits.
    now: Vec<(usize, u32)>,
    late: LateBits,
}

impl Arrivals {
    pub(super) fn at(profile: &HeapProfile, level: u32) -> Self {
        let idle_columns = profile.idle_columns();
        let (mut now, mut late) = (Vec::new(), LateBits::default());
        for (&(arrival, column), &bits) in profile.bits.range((level, 0)..) {
            if column < idle_columns {
                continue;
            } else if arrival == level {
                now.push((column, bits));
            } else {
                late.nets += bits;
                late.most += bits << column;
                late.columns |= 1 << column;
            }
        }
        Self { now, late }
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct BitHeap {
    /// What the LUTs of the current level may read.
    pub(super) ready: [DigitCounts; COLUMNS],
    /// What they have made.
    pub(super) made: [DigitCounts; COLUMNS],
    late: LateBits,
    /// The output is whether the heap's sum reaches this.
    threshold: u32,
    /// The sum with every digit at its largest.
    most: u32,
    pub(super) nets: u32,
    /// One more than the highest column that can hold a bit.
    pub(super) columns: usize,
}

/// Hashing the empty columns would be a large part of the search's time.
impl Hash for BitHeap {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for (ready, made) in self.ready.iter().zip(&self.made).take(self.columns) {
            state.write_u32(ready.nets() << 16 ^ made.nets());
        }
    }
}

impl BitHeap {
    pub(super) fn new(profile: &HeapProfile) -> Self {
        let for_threshold = profile.threshold.next_power_of_two().ilog2() as usize;
        let highest = profile.bits.keys().map(|key| key.1);
        let mut heap = Self {
            ready: [DigitCounts::default(); COLUMNS],
            made: [DigitCounts::default(); COLUMNS],
            late: LateBits::default(),
            threshold: profile.threshold,
            most: 0,
            nets: 0,
            columns: highest.fold(for_threshold, usize::max) + 1,
        };
        heap.receive(&Arrivals::at(profile, 0));
        heap
    }

    fn receive(&mut self, arrivals: &Arrivals) {
        for &(column, bits) in &arrivals.now {
            self.ready[column].bits += bits;
        }
        self.late = arrivals.late;
        self.recount();
    }

    fn recount(&mut self) {
        (self.nets, self.most) = (self.late.nets, self.late.most);
        for column in 0..self.columns {
            self.nets += self.ready[column].nets() + self.made[column].nets();
            self.most += self.height(column) << column;
        }
    }

    /// Whether bits of the profile have yet to arrive in `column`.
    pub(super) fn awaits(&self, column: usize) -> bool {
        self.late.columns >> column & 1 == 1
    }

    pub(super) fn height(&self, column: usize) -> u32 {
        self.ready[column].height() + self.made[column].height()
    }

    /// Those of `shapes` whose inputs are ready at `column` and that would be of use, as counters.
    pub(super) fn fitting(&self, shapes: &[GpcShape], column: usize) -> impl Iterator<Item = Gpc> {
        let ready = &self.ready[column..column + SPAN];
        let shapes = if ready[0].height() == 0 { &[] } else { shapes };
        let is_ready = move |shape: &&GpcShape| {
            let has_digits = |place: usize| {
                ready[place].bits >= shape.bits[place]
                    && ready[place].deferred >= shape.deferred[place]
            };
            (0..SPAN).all(has_digits) && ready[0].pairs >= shape.pairs
        };
        let is_filled = |&other: &usize| self.height(other) > 0 || self.awaits(other);
        let lowest = (0..column).find(is_filled).unwrap_or(column);
        let ready_shapes = shapes.iter().filter(is_ready);
        ready_shapes.filter_map(move |shape| self.fit(shape, column, lowest))
    }

    /// No digit is in a column below `lowest`.
    fn fit(&self, shape: &GpcShape, column: usize, lowest: usize) -> Option<Gpc> {
        if shape.style == GpcStyle::Deferring && column + 1 == self.columns {
            return None;
        }
        let taken = |other: usize| match other.checked_sub(column) {
            Some(place @ ..SPAN) => shape.height(place),
            _ => 0,
        };
        let is_left = |&other: &usize| self.height(other) > taken(other) || self.awaits(other);
        let floor = (lowest..COLUMNS).find(is_left)?;
        let rest = self.most - (shape.most_below(SPAN) << column);
        Gpc::new(*shape, column, floor, rest, self.threshold)
    }

    pub(super) fn apply(&mut self, counter: &Gpc, times: u32) {
        let Gpc { shape, column, .. } = *counter;
        self.ready[column].pairs -= shape.pairs * times;
        for (place, ready) in self.ready[column..column + SPAN].iter_mut().enumerate() {
            ready.bits -= shape.bits[place] * times;
            ready.deferred -= shape.deferred[place] * times;
        }
        self.threshold = self
            .threshold
            .saturating_add_signed((counter.added << column) * times as i32);
        match shape.style {
            GpcStyle::Series => {
                self.made[column + 1].bits += counter.carries() * times;
                match (shape.nets() % 2, counter.dropped) {
                    (0, _) => self.made[column].pairs += times,
                    (_, 0) => self.made[column].bits += times,
                    _ => {}
                }
            }
            GpcStyle::Deferring => {
                self.made[column].bits += times;
                self.made[column + 1].bits += times;
                // Its three bits were ready already.
                self.ready[column + 1].deferred += times;
            }
            _ if counter.is_wire() => self.ready[counter.output_column(0)].bits += times,
            _ => {
                for output in 0..counter.outputs() {
                    self.made[counter.output_column(output)].bits += times;
                }
            }
        }
        self.recount();
    }

    /// Moves on to the next level. False if that has nothing new to read, and nothing is to come.
    pub(super) fn advance(&mut self, arrivals: &Arrivals) -> bool {
        let made = std::mem::replace(&mut self.made, [DigitCounts::default(); COLUMNS]);
        for (ready, made) in self.ready.iter_mut().zip(made) {
            ready.bits += made.bits;
            ready.pairs += made.pairs;
        }
        let was_waiting = self.late.nets > 0;
        self.receive(arrivals);
        was_waiting || made.iter().any(|digits| digits.nets() > 0)
    }
}
