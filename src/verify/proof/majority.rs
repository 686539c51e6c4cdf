//! Shows that a formula on the netlist is the majority.
//!
//! A ledger holds tallies and a threshold, such that on every input
//!
//! > the majority is 1 exactly when the tallies add up to at least the threshold.
//!
//! That is true of the input bits and half their number. Each exchange is checked to keep it true.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Gap;
use super::block::{Row, for_every_row};
use crate::netlist::hints::{Exchange, PartialCount};
use crate::netlist::{Formula, Net, Netlist};

pub(super) fn check(netlist: &Netlist, inputs: Range<usize>) -> Result<Formula, Gap> {
    let mut ledger = Ledger {
        threshold: inputs.len() as i64 / 2 + 1,
        tallies: FxHashMap::default(),
        by_factor_of_two: [0; 33],
        most: 0,
    };
    for input in inputs {
        ledger.enter(PartialCount::bit(Net::new(input)), 1);
    }
    for (index, exchange) in netlist.hints().counting.iter().enumerate() {
        if !ledger.exchange(netlist, exchange) {
            return Err(Gap::Counter(index));
        }
    }
    let claim = netlist.hints().core_h.ok_or(Gap::Threshold)?;
    let left = ledger.tallies.iter();
    let left: Vec<PartialCount> = left
        .flat_map(|(&tally, &count)| (0..count).map(move |_| tally))
        .collect();
    let agrees = for_every_row(netlist, nets(&left), claim.nets(), |row| {
        row.formula(&claim) == (total(&left, row) >= ledger.threshold)
    });
    agrees.then_some(claim).ok_or(Gap::Threshold)
}

fn nets(tallies: &[PartialCount]) -> impl Iterator<Item = Net> {
    tallies.iter().flat_map(|tally| tally.nets)
}

fn total(tallies: &[PartialCount], row: &Row<'_>) -> i64 {
    let value = |tally: &PartialCount| {
        let [first, second, third] = tally.nets.map(|net| usize::from(row.net(net)));
        i64::from(tally.values[first + 2 * second + 4 * third])
    };
    tallies.iter().map(value).sum()
}

struct Ledger {
    threshold: i64,
    /// Each tally, and how many times it is counted.
    tallies: FxHashMap<PartialCount, i64>,
    /// Entry `i` counts the tallies whose values are multiples of `2^i` and of no higher power.
    by_factor_of_two: [i64; 33],
    /// The tallies cannot add up to more than this.
    most: i64,
}

impl Ledger {
    /// Adds `count` copies. False if that takes out what was not there.
    fn enter(&mut self, tally: PartialCount, count: i64) -> bool {
        let any_bits = tally.values.iter().fold(0, |bits, value| bits | value);
        self.by_factor_of_two[any_bits.trailing_zeros() as usize] += count;
        self.most += count * i64::from(tally.values.into_iter().fold(0, u32::max));
        let held = self.tallies.remove(&tally).unwrap_or(0) + count;
        if held > 0 {
            self.tallies.insert(tally, held);
        }
        held >= 0
    }

    fn exchange(&mut self, netlist: &Netlist, exchange: &Exchange) -> bool {
        let Exchange {
            taken,
            given,
            added,
        } = exchange;
        if !taken.iter().all(|&tally| self.enter(tally, -1)) {
            return false;
        }
        // The other tallies add up to a multiple of 2^shift, from 0 to `most`. So all that matters
        // of a block is how many such units it leaves them to supply: none, some, or too many.
        let shift = self.by_factor_of_two.iter().position(|&count| count > 0);
        let shift = shift.unwrap_or(0);
        let too_many = (self.most >> shift) + 1;
        let units_wanted =
            |total: i64, threshold: i64| (-((total - threshold) >> shift)).clamp(0, too_many);
        let (before, after) = (self.threshold, self.threshold + i64::from(*added));
        let outputs: Vec<Net> = nets(given).collect();
        let keeps_the_answer = for_every_row(netlist, nets(taken), &outputs, |row| {
            units_wanted(total(taken, row), before) == units_wanted(total(given, row), after)
        });
        self.threshold = after;
        keeps_the_answer && given.iter().all(|&tally| self.enter(tally, 1))
    }
}
