//! The narrowest cut through the cells that wait for their turn.

use rustc_hash::FxHashMap;

use crate::netlist::min_cut::{MinCut, Side, Tie};
use crate::netlist::{Net, Netlist};

/// For each of `waiting`, which is in topological order, whether it lies before the earliest of
/// the cuts that the fewest nets cross.
pub(super) fn before_narrowest_cut(
    netlist: &Netlist,
    waiting: &[Net],
    read_later: impl Fn(Net) -> bool,
) -> Vec<bool> {
    let mut cut = MinCut::new();
    // Where each net's cell lies, and where its readers do.
    let mut nets: FxHashMap<Net, (Side, Vec<Side>)> = FxHashMap::default();
    for &net in waiting {
        let cell = cut.choice();
        for fanin in netlist.fanins(net) {
            let (driver, readers) = nets.entry(fanin).or_insert((Side::BEFORE, Vec::new()));
            cut.order(*driver, cell);
            readers.push(cell);
        }
        nets.insert(net, (cell, Vec::new()));
    }
    for (&net, (driver, readers)) in &mut nets {
        readers.extend(read_later(net).then_some(Side::AFTER));
        cut.charge(&[*driver], readers, 1);
    }
    let is_before = cut.solve(Tie::Earliest);
    waiting.iter().map(|net| is_before(nets[net].0)).collect()
}
