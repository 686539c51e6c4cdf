//! Pairs LUTs into two-output instances.
//!
//! Every instance keeps a level that is above those of the instances it reads, so pairing makes no
//! loop. No output ends up deeper than the deepest was, and no table or net changes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Cell, Fanins, Net, Netlist};

/// Of the LUTs that read one net, each is tried with this many of the next by level.
const NEIGHBOURS: usize = 8;
/// A pair is given up if it would delay more cells than this, which keeps the time linear.
const MOST_DELAYED: usize = 200;

impl Netlist {
    /// Pairs what it can of the LUTs that read at most `most_inputs` nets together. The netlist
    /// must have no registers yet.
    pub(crate) fn pair_luts(&mut self, most_inputs: usize) {
        let singles = self.pair_twins(most_inputs);
        let mut levels = InstanceLevels::of(self);
        let mut graph = PairingGraph::new(self, &singles, &levels, most_inputs);
        while let Some((first, second)) = graph.next_edge() {
            let nets = [singles[first], singles[second]];
            if levels.align(self, nets) {
                self.pair(nets[0], nets[1]);
                graph.remove(first);
                graph.remove(second);
            }
        }
    }

    /// Pairs LUTs that read the very same nets, as a counter's outputs do, which delays nothing.
    /// Returns the others that are narrow enough to pair.
    fn pair_twins(&mut self, most_inputs: usize) -> Vec<Net> {
        let mut waiting: FxHashMap<Fanins, Net> = FxHashMap::default();
        for net in self.nets() {
            let (cell, mut fanins) = (self.cell(net), self.fanins(net));
            assert!(cell != Cell::Register, "pairing comes before pipelining");
            let is_single = matches!(cell, Cell::Lut(_)) && self.partner(net).is_none();
            if is_single && fanins.len() <= most_inputs {
                fanins.sort_unstable();
                match waiting.remove(&fanins) {
                    Some(twin) => self.pair(twin, net),
                    None => drop(waiting.insert(fanins, net)),
                }
            }
        }
        let mut singles: Vec<Net> = waiting.into_values().collect();
        singles.sort_unstable();
        singles
    }
}

/// The longest path to each net, counted by instance.
struct InstanceLevels {
    of_net: Vec<u32>,
    /// The highest level that each net could have had, before any pair delayed another.
    latest: Vec<u32>,
}

impl InstanceLevels {
    fn of(netlist: &Netlist) -> Self {
        let order = netlist.nets_by_instance();
        let own = |net: Net| u32::from(netlist.cell(net).is_logic());
        let mut of_net = vec![0; netlist.len()];
        for &net in &order {
            let before = (netlist.instance_fanins(net).into_iter()).map(|it| of_net[it.index()]);
            of_net[net.index()] = before.fold(0, u32::max) + own(net);
        }
        let depth = of_net.iter().copied().fold(0, u32::max);
        let mut latest = vec![depth; netlist.len()];
        for &net in order.iter().rev() {
            let outputs = netlist.instance_nets(net).map(|it| latest[it.index()]);
            latest[net.index()] = outputs.fold(depth, u32::min);
            for fanin in netlist.instance_fanins(net) {
                latest[fanin.index()] = latest[fanin.index()].min(latest[net.index()] - own(net));
            }
        }
        Self { of_net, latest }
    }

    fn level(&self, net: Net) -> u32 {
        self.of_net[net.index()]
    }

    /// Whether the two could be at one level without deepening the netlist.
    fn may_meet(&self, [a, b]: [Net; 2]) -> bool {
        self.level(a) <= self.latest[b.index()] && self.level(b) <= self.latest[a.index()]
    }

    /// Delays the earlier of two LUTs, and what follows it, to the level of the later. If that
    /// cannot be done, it changes nothing and returns false.
    fn align(&mut self, netlist: &Netlist, mut nets: [Net; 2]) -> bool {
        nets.sort_by_key(|&net| self.level(net));
        let [early, late] = nets;
        let mut pending = vec![(early, self.level(late))];
        let mut before = Vec::new();
        while let Some((net, level)) = pending.pop() {
            if level <= self.level(net) {
                continue;
            }
            // If `late` must move too, it depends on `early`, and the pair would read itself.
            if net == late || level > self.latest[net.index()] || before.len() > MOST_DELAYED {
                for (net, level) in before.into_iter().rev() {
                    self.of_net[Net::index(net)] = level;
                }
                return false;
            }
            for output in netlist.instance_nets(net) {
                before.push((output, self.level(output)));
                self.of_net[output.index()] = level;
                let after = |reader| (reader, level + u32::from(netlist.cell(reader).is_logic()));
                pending.extend(netlist.fanouts(output).map(after));
            }
        }
        true
    }
}

/// Which single LUTs fit one site. Nodes are positions in the list of singles.
struct PairingGraph {
    /// For each node, the edges not yet tried.
    neighbours: Vec<Vec<usize>>,
    /// Nodes by their number of edges. An entry whose number is out of date is skipped.
    by_degree: BinaryHeap<Reverse<(usize, usize)>>,
}

impl PairingGraph {
    fn new(
        netlist: &Netlist,
        singles: &[Net],
        levels: &InstanceLevels,
        most_inputs: usize,
    ) -> Self {
        let fanins: Vec<Fanins> = singles.iter().map(|&net| netlist.fanins(net)).collect();
        // Each LUT is listed under every net that it reads. One that leaves room for a LUT with no
        // net in common is listed under `None` too.
        let mut listings: Vec<(Option<Net>, u32, usize)> = Vec::new();
        for (node, fanins) in fanins.iter().enumerate() {
            let has_room = (fanins.len() + 2 <= most_inputs).then_some(None);
            let keys = fanins.iter().copied().map(Some).chain(has_room);
            listings.extend(keys.map(|key| (key, levels.level(singles[node]), node)));
        }
        listings.sort_unstable();

        let mut neighbours = vec![Vec::new(); singles.len()];
        for (position, &(key, _, first)) in listings.iter().enumerate() {
            let next = listings[position + 1..].iter().take(NEIGHBOURS);
            for &(_, _, second) in next.take_while(|it| it.0 == key) {
                let more = (fanins[second].iter()).filter(|it| !fanins[first].contains(it));
                let fits = fanins[first].len() + more.count() <= most_inputs;
                let is_new = first != second && !neighbours[first].contains(&second);
                if fits && is_new && levels.may_meet([singles[first], singles[second]]) {
                    neighbours[first].push(second);
                    neighbours[second].push(first);
                }
            }
        }
        let degrees = neighbours.iter().map(Vec::len).zip(0..);
        let by_degree = degrees.map(Reverse).collect();
        Self {
            neighbours,
            by_degree,
        }
    }

    /// Takes out an edge between the nodes with the fewest other choices. This is the
    /// minimum-degree rule, which finds a maximum matching in a forest and nearly does elsewhere.
    fn next_edge(&mut self) -> Option<(usize, usize)> {
        loop {
            let Reverse((degree, node)) = self.by_degree.pop()?;
            let degree_of = |&other: &usize| self.neighbours[other].len();
            if degree == degree_of(&node)
                && let Some(other) = self.neighbours[node].iter().copied().min_by_key(degree_of)
            {
                self.unlink(node, other);
                self.unlink(other, node);
                return Some((node, other));
            }
        }
    }

    fn remove(&mut self, node: usize) {
        for other in std::mem::take(&mut self.neighbours[node]) {
            self.unlink(other, node);
        }
    }

    fn unlink(&mut self, node: usize, other: usize) {
        self.neighbours[node].retain(|&it| it != other);
        let degree = self.neighbours[node].len();
        self.by_degree.push(Reverse((degree, node)));
    }
}

#[cfg(test)]
mod tests;
