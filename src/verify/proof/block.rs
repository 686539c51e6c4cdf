//! Tries every input of a small piece of a netlist.

use rustc_hash::FxHashMap;

use crate::netlist::{Formula, Net, Netlist, PROJECTIONS, apply_table};

/// The work doubles with each input. This is enough for a count of a million bits, or a user's table.
const MOST_INPUTS: usize = 20;

/// One setting of a block's inputs, and the values that its nets then have.
pub(super) struct Valuation<'a> {
    /// For each net, its values on 64 valuations, of which this one is bit `number % 64`.
    words: &'a FxHashMap<Net, u64>,
    number: u64,
}

impl Valuation<'_> {
    /// The inputs as a number, whose bit `i` is the `i`-th lowest input net.
    pub(super) fn number(&self) -> u64 {
        self.number
    }

    pub(super) fn net(&self, net: Net) -> bool {
        self.words[&net] >> (self.number % 64) & 1 == 1
    }

    pub(super) fn formula(&self, formula: &Formula) -> bool {
        formula.evaluate(|net| self.words[&net]) >> (self.number % 64) & 1 == 1
    }
}

/// Whether `inputs` alone determine `outputs`, and `holds` on all their values.
///
/// The inputs are treated as free. That covers every value they can really take, and maybe more.
pub(super) fn for_every_valuation(
    netlist: &Netlist,
    inputs: impl Iterator<Item = Net>,
    outputs: &[Net],
    mut holds: impl FnMut(&Valuation<'_>) -> bool,
) -> bool {
    let mut inputs: Vec<Net> = inputs.collect();
    inputs.sort_unstable();
    inputs.dedup();
    if inputs.len() > MOST_INPUTS {
        return false;
    }
    let mut words: FxHashMap<Net, u64> = inputs.iter().map(|&net| (net, 0)).collect();
    let mut cells = Vec::new();
    let mut unvisited = outputs.to_vec();
    while let Some(net) = unvisited.pop() {
        if words.insert(net, 0).is_none() {
            // A port has no table: the outputs depend on something that is not an input.
            let Some(table) = netlist.cell(net).table() else {
                return false;
            };
            let fanins = netlist.fanins(net);
            unvisited.extend(&fanins);
            cells.push((net, table, fanins));
        }
    }
    cells.sort_unstable_by_key(|cell| cell.0);

    let rows = 1u64 << inputs.len();
    (0..rows).step_by(64).all(|first| {
        for (bit, &net) in inputs.iter().enumerate() {
            let constant = (first >> bit & 1).wrapping_neg();
            words.insert(net, PROJECTIONS.get(bit).copied().unwrap_or(constant));
        }
        for (net, table, fanins) in &cells {
            let values: arrayvec::ArrayVec<u64, 6> = fanins.iter().map(|net| words[net]).collect();
            words.insert(*net, apply_table(*table, &values));
        }
        (first..rows.min(first + 64)).all(|number| {
            holds(&Valuation {
                words: &words,
                number,
            })
        })
    })
}
