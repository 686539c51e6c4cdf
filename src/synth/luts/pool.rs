//! Chooses which digits of a column a counter takes. A compressor tree says only how many.

use std::collections::BTreeMap;

use super::gpc::{Gpc, SPAN};
use crate::netlist::Builder;
use crate::synth::digit::{ByArrival, Digit, Placed};

/// Where a digit comes from: the mean index of the heap's first bits that it counts, roughly.
pub(super) type Origin = usize;

/// Which digits a counter would like.
#[derive(Clone, Copy)]
pub(super) enum Preference {
    /// The earliest, and the oldest of those. That keeps neighbours together as long as each level
    /// takes nearly all the digits there are.
    Earliest,
    /// Of those before `level`, the nearest to `origin`. Deferred carries wait for several
    /// levels, and would otherwise meet bits from the far side of the heap. That would make long
    /// wires.
    Near { origin: Origin, level: u32 },
}

/// The digits that no counter has taken yet, by column.
#[derive(Default)]
pub(super) struct DigitPools(Vec<ColumnPools>);

#[derive(Default)]
struct ColumnPools {
    pairs: DigitPool,
    bits: DigitPool,
    deferred: DigitPool,
}

impl DigitPools {
    pub(super) fn put(&mut self, builder: &Builder, (digit, column): Placed, origin: Origin) {
        self.0
            .resize_with(self.0.len().max(column + 1), ColumnPools::default);
        let pool = match digit {
            Digit::Bit(_) => &mut self.0[column].bits,
            Digit::Pair(_) => &mut self.0[column].pairs,
            Digit::DeferredCarry(_) => &mut self.0[column].deferred,
            Digit::Triple(_) => unreachable!("only gates make triples"),
        };
        let levels = digit.signals().into_iter().map(|it| builder.level(it));
        pool.others.push(levels.fold(0, u32::max), (digit, origin));
    }

    /// What `counter` reads, from its lowest column up, and the origin of what it gives.
    pub(super) fn take_inputs(
        &mut self,
        counter: &Gpc,
        preference: Preference,
    ) -> (Vec<Placed>, Origin) {
        let (mut taken, mut origins) = (Vec::new(), 0);
        let (shape, pools) = (counter.shape, &mut self.0[counter.column..]);
        for (place, pools) in pools.iter_mut().enumerate().take(SPAN) {
            for (pool, count) in [
                (&mut pools.pairs, if place == 0 { shape.pairs } else { 0 }),
                (&mut pools.bits, shape.bits[place]),
                (&mut pools.deferred, shape.deferred[place]),
            ] {
                for _ in 0..count {
                    let (digit, origin) = pool.take(preference).expect("the tree counted it");
                    taken.push((digit, counter.column + place));
                    origins += origin;
                }
            }
        }
        let middle = origins / taken.len();
        (taken, middle)
    }

    pub(super) fn into_digits(self) -> Vec<Placed> {
        let mut left = Vec::new();
        for (column, pools) in self.0.into_iter().enumerate() {
            for pool in [pools.bits, pools.pairs, pools.deferred] {
                left.extend(pool.into_digits().map(|digit| (digit, column)));
            }
        }
        left
    }
}

/// The digits of one kind in one column.
#[derive(Default)]
struct DigitPool {
    /// Those known to be in time for every counter from now on.
    ready: BTreeMap<Origin, Vec<Digit>>,
    others: ByArrival<(Digit, Origin)>,
}

impl DigitPool {
    fn take(&mut self, preference: Preference) -> Option<(Digit, Origin)> {
        if let Preference::Near { origin, level } = preference {
            while let Some((digit, origin)) = self.others.pop_before(level) {
                self.ready.entry(origin).or_default().push(digit);
            }
            let below = self.ready.range(..origin).next_back();
            let around = below.into_iter().chain(self.ready.range(origin..).next());
            let nearest = around.map(|it| *it.0).min_by_key(|it| it.abs_diff(origin));
            if let Some(nearest) = nearest {
                let mut digits = self.ready.remove(&nearest)?;
                let digit = digits.pop()?;
                if !digits.is_empty() {
                    self.ready.insert(nearest, digits);
                }
                return Some((digit, nearest));
            }
        }
        self.others.pop()
    }

    fn into_digits(mut self) -> impl Iterator<Item = Digit> {
        let others = std::iter::from_fn(move || Some(self.others.pop()?.0));
        self.ready.into_values().flatten().chain(others)
    }
}
