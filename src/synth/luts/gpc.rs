//! The small counters that a majority is made of.

use crate::netlist::MAX_FANIN;

/// How many adjacent columns a counter may read.
pub(super) const SPAN: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GpcStyle {
    /// The count in binary, one LUT a digit.
    Binary,
    /// A count of at most two as two bits of equal weight.
    Unary,
    /// Full adders in series that share one LUT for their parity. With four inputs, two of these
    /// turn seven bits into a sum and three carries in five LUTs, where plain adders need six.
    Series,
}

/// What a counter reads, from its lowest column up.
#[derive(Clone, Copy, Debug)]
pub(super) struct GpcShape {
    pub(super) style: GpcStyle,
    pub(super) pairs: u32,
    pub(super) bits: [u32; SPAN],
}

/// A shape at a place in the heap. For inputs that add up to `sum` it gives
/// `(sum + added) >> dropped`, held between 0 and `cap`, in units of column `column + dropped`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gpc {
    pub(super) shape: GpcShape,
    pub(super) column: usize,
    pub(super) added: i32,
    pub(super) dropped: usize,
    pub(super) cap: u32,
}

impl GpcShape {
    /// Every shape worth trying with LUTs of `lut_inputs`.
    pub(super) fn all(lut_inputs: usize) -> Vec<Self> {
        let mut shapes = Vec::new();
        let base = MAX_FANIN as u32 + 1;
        let most_pairs = if lut_inputs == 4 { 2 } else { 0 };
        for pairs in 0..=most_pairs {
            for code in 0..base.pow(SPAN as u32) {
                let bits = std::array::from_fn(|place| code / base.pow(place as u32) % base);
                for style in [GpcStyle::Binary, GpcStyle::Unary] {
                    let shape = Self { style, pairs, bits };
                    if shape.nets() as usize <= lut_inputs && shape.reaches_every_sum() {
                        shapes.push(shape);
                    }
                }
            }
        }
        if lut_inputs == 4 {
            let series = [(0, 4), (1, 2), (1, 3), (2, 1), (2, 2)];
            shapes.extend(series.map(|(pairs, bits)| Self::plain(GpcStyle::Series, pairs, bits)));
        }
        shapes
    }

    /// A shape within one column.
    pub(super) fn plain(style: GpcStyle, pairs: u32, count: u32) -> Self {
        let mut bits = [0; SPAN];
        bits[0] = count;
        Self { style, pairs, bits }
    }

    pub(super) fn nets(&self) -> u32 {
        2 * self.pairs + self.bits.iter().sum::<u32>()
    }

    /// The largest sum of the columns below `place`.
    pub(super) fn most_below(&self, place: usize) -> u32 {
        let bits = self.bits[..place].iter().enumerate();
        2 * self.pairs + bits.map(|(place, bits)| bits << place).sum::<u32>()
    }

    fn reaches_every_sum(&self) -> bool {
        let no_gap = |place| self.bits[place] == 0 || self.most_below(place) + 1 >= 1 << place;
        self.most_below(1) > 0 && (1..SPAN).all(no_gap)
    }
}

impl Gpc {
    /// The best use of `shape` at `column`, if it has one. The heap's sum is compared with
    /// `threshold`. The rest of the heap has nothing below the column `floor`, and adds up to at
    /// most `rest`.
    pub(super) fn new(
        shape: GpcShape,
        column: usize,
        floor: usize,
        rest: u32,
        threshold: u32,
    ) -> Option<Self> {
        // Adding all of this would make the threshold a power of two.
        let shortfall = threshold.wrapping_neg() >> column;
        let mut dropped = floor.saturating_sub(column);
        if shape.style == GpcStyle::Series {
            let only_carries_matter = shape.nets() % 2 == 1 && shortfall.is_multiple_of(2);
            dropped = dropped.min(only_carries_matter.into());
        }
        let adding = |added: i32| Self {
            shape,
            column,
            added,
            dropped,
            cap: threshold
                .saturating_add_signed(added << column)
                .div_ceil(1 << (column + dropped)),
        };
        let rounding = (shortfall % (1 << dropped)) as i32;
        if shape.style == GpcStyle::Series {
            return Some(adding(rounding));
        }
        // Sums too small for the rest to make up the difference need only one code between them.
        let hopeless = threshold
            .saturating_sub(rest)
            .div_ceil(1 << (column + dropped))
            .saturating_sub(1);
        let counter = adding(rounding - (hopeless << dropped) as i32);
        let ignores_a_bit = dropped > 0 && shape.most_below(1) == 1 && shortfall.is_multiple_of(2);
        let shrinks = counter.outputs() < shape.nets() || shape.nets() == 2 || dropped > 0;
        let encodable = match shape.style {
            GpcStyle::Unary => counter.highest() == 2,
            _ => counter.highest() > 0,
        };
        if ignores_a_bit || !shrinks || !encodable {
            return None;
        }
        // A spare code can take in the constant that the lowest output column needs anyway.
        let generous = adding((shortfall % (2 << dropped)) as i32);
        let is_spare = shape.style == GpcStyle::Binary
            && hopeless == 0
            && generous.outputs() == counter.outputs()
            && counter.highest() < counter.cap
            && threshold >> (column + dropped) > 1;
        Some(if is_spare { generous } else { counter })
    }

    /// For a counter that is used many times, since a column's constant is added only once.
    pub(super) fn without_constant(self) -> Self {
        let (added, cap) = (0, self.cap.saturating_add_signed(-self.added));
        Self { added, cap, ..self }
    }

    pub(super) fn value(&self, sum: u32) -> u32 {
        (sum.saturating_add_signed(self.added) >> self.dropped).min(self.cap)
    }

    fn highest(&self) -> u32 {
        self.value(self.shape.most_below(SPAN))
    }

    /// The bits that a binary or unary counter gives.
    pub(super) fn outputs(&self) -> u32 {
        u32::BITS - self.highest().leading_zeros()
    }

    /// The column of a binary or unary counter's output.
    pub(super) fn output_column(&self, output: u32) -> usize {
        let place = if self.shape.style == GpcStyle::Unary {
            0
        } else {
            output
        };
        self.column + self.dropped + place as usize
    }

    /// The carries of a series.
    pub(super) fn carries(&self) -> u32 {
        (self.shape.nets() - 1) / 2
    }

    pub(super) fn luts(&self) -> u32 {
        match self.shape.style {
            GpcStyle::Series => self.carries() + u32::from(self.dropped == 0),
            // One bit that moves up a column is a wire.
            _ if self.shape.nets() == 1 => 0,
            _ => self.outputs(),
        }
    }
}
