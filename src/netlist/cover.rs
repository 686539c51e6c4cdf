//! Finds the LUTs that a netlist of two-input gates was made from, by technology mapping with
//! priority cuts and area flow.
//!
//! A tool that lowers a LUT network to gates hides its counters among multiplexers. The cheapest
//! cover of those gates by LUTs is close to the network that they came from. Which cover is found
//! is a heuristic, but every LUT's table is computed from the gates, so the function is kept.

use arrayvec::ArrayVec;
use rustc_hash::FxHashMap;

use super::{Cell, Fanins, Formula, MAX_FANIN, Net, Netlist, PROJECTIONS, apply_table};

/// How many cuts of each net its readers may build on.
const KEPT_CUTS: usize = 8;
/// The cost of a pin, in LUTs. Without it, a LUT with pins to spare would swallow half of another.
const PIN_COST: f32 = 0.3;

impl Netlist {
    /// The same function of the same inputs, in LUTs, with registers read as wires. It has no
    /// hints.
    pub(crate) fn covered_by_luts(&self) -> Self {
        let mut cuts = self.cheapest_cuts();
        // The first round makes room for the second.
        self.collapse_luts(&mut cuts);
        self.collapse_luts(&mut cuts);

        let mut is_used = vec![false; self.len()];
        is_used[self.output().index()] = true;
        for net in self.nets().rev() {
            for leaf in cuts[net.index()].nets() {
                is_used[leaf.index()] |= is_used[net.index()];
            }
        }
        let mut cover = Self::new(self.inputs());
        let mut moved: Vec<Net> = self.nets().collect();
        let cells = self.nets().skip(self.inputs());
        for net in cells.filter(|net| is_used[net.index()]) {
            let cut = cuts[net.index()];
            let cell = match cut.width() {
                0 => Cell::Constant(cut.table() == 1),
                _ => Cell::Lut(cut.table()),
            };
            let fanins: Fanins = cut.nets().iter().map(|leaf| moved[leaf.index()]).collect();
            moved[net.index()] = cover.push(cell, &fanins, self.section(net));
        }
        cover.set_output(moved[self.output().index()]);
        cover
    }

    /// Each cell as a function of a few earlier nets, its *cut*: the one with the least area flow.
    /// That is the cost of the LUTs behind the cut, each shared out among its readers.
    fn cheapest_cuts(&self) -> Vec<Formula> {
        let mut cheapest = Vec::with_capacity(self.len());
        let mut shares = vec![0.0; self.len()];
        // For each net, the net itself and then its kept cuts.
        let mut cuts_of: Vec<Vec<Formula>> = Vec::with_capacity(self.len());
        // Tools give one signal several gates, such as one of each polarity. They have equal cuts.
        let mut first_with_cut: FxHashMap<Formula, Formula> = FxHashMap::default();
        for net in self.nets() {
            let Some(table) = self.cell(net).table() else {
                cheapest.push(Formula::net(net));
                cuts_of.push(vec![Formula::net(net)]);
                continue;
            };
            let mut cuts = match &self.fanins(net)[..] {
                [a, b] => {
                    let with = |a| cuts_of[b.index()].iter().map(move |&b| [a, b]);
                    let operands = cuts_of[a.index()].iter().copied().flat_map(with);
                    operands.filter_map(|it| compose(table, it)).collect()
                }
                fanins => {
                    let operands = fanins.iter().map(|fanin| cuts_of[fanin.index()][0]);
                    Vec::from_iter(compose(table, operands))
                }
            };
            let flow = |cut: &Formula| -> f32 {
                let leaves = cut.nets().iter();
                leaves.map(|leaf| PIN_COST + shares[leaf.index()]).sum()
            };
            cuts.sort_by(|a, b| flow(a).total_cmp(&flow(b)).then(a.nets().cmp(b.nets())));
            cuts.dedup();
            cuts.truncate(KEPT_CUTS);

            let earlier = cuts.iter().find_map(|&cut| {
                let upright = first_with_cut.get(&cut).copied();
                let inverted = || first_with_cut.get(&!cut).map(|&it| !it);
                (cut.width() <= 1)
                    .then_some(cut)
                    .or(upright)
                    .or_else(inverted)
            });
            let itself = earlier.unwrap_or(Formula::net(net));
            first_with_cut.entry(cuts[0]).or_insert(itself);
            // Many gates read a LUT's output and few a net inside it; squaring sharpens that.
            let readers = self.fanouts(net).count().max(1) as f32;
            shares[net.index()] = (1.0 + flow(&cuts[0])) / (readers * readers);
            cheapest.push(earlier.unwrap_or(cuts[0]));
            cuts_of.push([&[itself], &cuts[..]].concat());
        }
        cheapest
    }

    /// Merges each LUT into its readers if all of them have room, last LUT first. This removes the
    /// gates that the outputs of one counter have in common.
    fn collapse_luts(&self, cuts: &mut [Formula]) {
        let mut readers_of: Vec<Vec<Net>> = vec![Vec::new(); self.len()];
        for net in (self.inputs()..self.len()).rev().map(Net::new) {
            let (cut, is_output) = (cuts[net.index()], net == self.output());
            let mut readers = std::mem::take(&mut readers_of[net.index()]);
            readers.sort_unstable();
            readers.dedup();
            readers.retain(|reader| cuts[reader.index()].nets().contains(&net));
            let merged = readers.iter().map(|reader| {
                let outer = cuts[reader.index()];
                // Other functions of the same nets go in too, as they take no more pins.
                let operand = |&leaf: &Net| {
                    let inner = cuts[leaf.index()];
                    let is_sibling = inner.nets().iter().all(|it| cut.nets().contains(it));
                    if is_sibling {
                        inner
                    } else {
                        Formula::net(leaf)
                    }
                };
                compose(outer.table(), outer.nets().iter().map(operand))
            });
            match merged.collect::<Option<Vec<Formula>>>() {
                Some(merged) if !is_output => {
                    for (reader, cut) in readers.iter().zip(merged) {
                        cuts[reader.index()] = cut;
                    }
                }
                _ => readers = vec![net],
            }
            for leaf in cut.nets() {
                readers_of[leaf.index()].extend(&readers);
            }
        }
    }
}

/// `table` applied to `operands`, if they read at most six nets in all.
fn compose(table: u64, operands: impl IntoIterator<Item = Formula>) -> Option<Formula> {
    let operands: ArrayVec<Formula, MAX_FANIN> = operands.into_iter().collect();
    let nets = Formula::support(&operands)?;
    let column = |net| PROJECTIONS[nets.partition_point(|&other| other < net)];
    let columns: ArrayVec<u64, MAX_FANIN> = operands.iter().map(|it| it.evaluate(column)).collect();
    Some(Formula::new(&nets, apply_table(table, &columns)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::{Section, table_mask};

    const INPUTS: usize = 9;

    fn truth_table(netlist: &Netlist) -> Vec<u64> {
        let rows_from = |first: usize| {
            let input = |x: usize| PROJECTIONS.get(x).copied();
            let constant = |x: usize| (first as u64 >> x & 1).wrapping_neg();
            let mut values = Vec::from_iter((0..INPUTS).map(|x| input(x).unwrap_or(constant(x))));
            for net in netlist.nets().skip(INPUTS) {
                let pins = Vec::from_iter(netlist.fanins(net).iter().map(|it| values[it.index()]));
                values.push(apply_table(netlist.cell(net).table().unwrap(), &pins));
            }
            values[netlist.output().index()]
        };
        (0..1 << INPUTS).step_by(64).map(rows_from).collect()
    }

    #[test]
    fn a_cover_is_smaller_and_has_the_same_function() {
        let mut rng = fastrand::Rng::with_seed(5);
        let mut wide_covers = 0;
        for _ in 0..2000 {
            let mut netlist = Netlist::new(INPUTS);
            for _ in 0..rng.usize(..80) {
                let width = [1, 2, 2, 2, 2, 2, 2, 3][rng.usize(..8)];
                let recent = netlist.len().saturating_sub(14)..netlist.len();
                let fanins =
                    Vec::from_iter((0..width).map(|_| Net::new(rng.usize(recent.clone()))));
                // Mostly XORs and ANDs, as other tables soon make everything constant.
                let table = [0x96, 0x69, 0x96, 0xe8, 0x17, rng.u64(..)][rng.usize(..6)];
                let cell = Cell::Lut(table & table_mask(width));
                let net = netlist.push(cell, &fanins, Section::Sum);
                netlist.set_output(net);
            }
            let cover = netlist.covered_by_luts();
            assert_eq!(truth_table(&cover), truth_table(&netlist));
            assert!(cover.len() <= netlist.len());
            wide_covers += usize::from(cover.len() > INPUTS + 2);
        }
        assert!(wide_covers > 100, "{wide_covers}");
    }
}
