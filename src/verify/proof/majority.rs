//! Shows that a formula on the netlist is the majority.
//!
//! A ledger holds partial counts and a threshold, such that on every input
//!
//! > the majority is 1 exactly when the counts add up to at least the threshold.
//!
//! That is true of the input bits and half their number. Each exchange is checked to keep it true.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ProofGap;
use super::block::{Valuation, for_every_valuation};
use crate::netlist::hints::{Exchange, PartialCount};
use crate::netlist::{Formula, Net, Netlist};

pub(super) fn check(netlist: &Netlist, inputs: Range<usize>) -> Result<Formula, ProofGap> {
    let mut ledger = Ledger {
        threshold: inputs.len() as i64 / 2 + 1,
        counts: FxHashMap::default(),
        by_factor_of_two: [0; 33],
        most: 0,
    };
    for input in inputs {
        ledger.enter(PartialCount::bit(Net::new(input)), 1);
    }
    for (index, exchange) in netlist.hints().counting.iter().enumerate() {
        if !ledger.exchange(netlist, exchange) {
            return Err(ProofGap::Counter(index));
        }
    }
    let claim = netlist.hints().core_h.ok_or(ProofGap::Threshold)?;
    let left = ledger.counts.iter();
    let left: Vec<PartialCount> = left
        .flat_map(|(&count, &copies)| (0..copies).map(move |_| count))
        .collect();
    let agrees = for_every_valuation(netlist, nets(&left), claim.nets(), |row| {
        row.formula(&claim) == (total(&left, row) >= ledger.threshold)
    });
    agrees.then_some(claim).ok_or(ProofGap::Threshold)
}

fn nets(counts: &[PartialCount]) -> impl Iterator<Item = Net> {
    counts.iter().flat_map(|count| count.nets)
}

fn total(counts: &[PartialCount], row: &Valuation<'_>) -> i64 {
    let value = |count: &PartialCount| {
        let [first, second, third] = count.nets.map(|net| usize::from(row.net(net)));
        i64::from(count.values[first + 2 * second + 4 * third])
    };
    counts.iter().map(value).sum()
}

struct Ledger {
    threshold: i64,
    /// Each partial count, and how many copies of it there are.
    counts: FxHashMap<PartialCount, i64>,
    /// Entry `i` is the number of counts whose values are multiples of `2^i` and of no higher power.
    by_factor_of_two: [i64; 33],
    /// The counts cannot add up to more than this.
    most: i64,
}

impl Ledger {
    /// Adds `copies` of `count`, or takes them out. False if that takes out what was not there.
    fn enter(&mut self, count: PartialCount, copies: i64) -> bool {
        let any_bits = count.values.iter().fold(0, |bits, value| bits | value);
        self.by_factor_of_two[any_bits.trailing_zeros() as usize] += copies;
        self.most += copies * i64::from(count.values.into_iter().fold(0, u32::max));
        let held = self.counts.remove(&count).unwrap_or(0) + copies;
        if held > 0 {
            self.counts.insert(count, held);
        }
        held >= 0
    }

    fn exchange(&mut self, netlist: &Netlist, exchange: &Exchange) -> bool {
        let Exchange {
            taken,
            given,
            added,
        } = exchange;
        if !taken.iter().all(|&count| self.enter(count, -1)) {
            return false;
        }
        // The other counts add up to a multiple of 2^shift, from 0 to `most`. So all that matters
        // of a block is how many such units it leaves them to supply: none, some, or too many.
        let shift = self.by_factor_of_two.iter().position(|&copies| copies > 0);
        let shift = shift.unwrap_or(0);
        let too_many = (self.most >> shift) + 1;
        let units_wanted =
            |total: i64, threshold: i64| (-((total - threshold) >> shift)).clamp(0, too_many);
        let (before, after) = (self.threshold, self.threshold + i64::from(*added));
        let outputs: Vec<Net> = nets(given).collect();
        let keeps_the_answer = for_every_valuation(netlist, nets(taken), &outputs, |row| {
            units_wanted(total(taken, row), before) == units_wanted(total(given, row), after)
        });
        self.threshold = after;
        keeps_the_answer && given.iter().all(|&count| self.enter(count, 1))
    }
}
