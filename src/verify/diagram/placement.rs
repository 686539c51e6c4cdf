//! Placing the cells among the inputs, so that few nets cross any point of the order.
//!
//! Cells arrive as soon as their inputs have, but wait until placing some of them makes the cut
//! narrower. So an adder waits until it has all its operands, and the output stays a function of
//! a weighted sum of the nets that cross, whose diagram is small.

use rustc_hash::FxHashSet;

use super::bdd::Level;
use super::budget::{ProofBudget, Spent};
use super::cut::before_narrowest_cut;
use crate::netlist::{Cell, Net, Netlist};

/// The most cells that are substituted at once. Their diagrams are built over the group's fanins.
const LARGEST_GROUP: usize = 256;

/// Every input, and every cell that the output needs, each after its fanins.
pub(super) struct Placement<'a> {
    pub(super) netlist: &'a Netlist,
    /// The nets in order. An input is a group by itself.
    pub(super) groups: Vec<Vec<Net>>,
    /// Each net's place in that order, counted from 1, or 0 if it has none.
    pub(super) levels: Vec<Level>,
    placed: Level,
    /// For each net, the pins that read it on cells not yet placed.
    readers_left: Vec<usize>,
}

impl<'a> Placement<'a> {
    /// Keeps `inputs` in their order.
    pub(super) fn new(
        netlist: &'a Netlist,
        inputs: &[usize],
        budget: ProofBudget,
    ) -> Result<Self, Spent> {
        let needed = netlist.output_cone();
        let readers = |net| netlist.fanouts(net).filter(|reader| needed[reader.index()]);
        let mut readers_to_come: Vec<_> = netlist.nets().map(|net| readers(net).count()).collect();
        let mut placement = Self {
            netlist,
            groups: Vec::new(),
            levels: vec![0; netlist.len()],
            placed: 0,
            readers_left: readers_to_come.clone(),
        };
        let (mut waiting, mut chances) = (Vec::new(), 0);
        for net in arrivals(netlist, inputs) {
            budget.check_time()?;
            if netlist.cell(net) == Cell::Input {
                placement.place_all(vec![net], budget)?;
            } else if needed[net.index()] {
                waiting.push(net);
                let fanins = netlist.fanins(net);
                for fanin in &fanins {
                    readers_to_come[fanin.index()] -= 1;
                }
                let read_later = |net: Net| readers_to_come[net.index()] > 0;
                // Only the last reader of a net can make the cut narrower. Looking costs more
                // as more cells wait, so it is then done less often.
                chances += usize::from(!fanins.into_iter().all(read_later));
                if chances > waiting.len() / LARGEST_GROUP {
                    chances = 0;
                    let mut goes = before_narrowest_cut(netlist, &waiting, read_later).into_iter();
                    let batch = waiting.extract_if(.., |_| goes.next() == Some(true));
                    placement.place_all(batch.collect(), budget)?;
                }
            }
        }
        placement.place_all(waiting, budget)?;
        Ok(placement)
    }

    pub(super) fn level(&self, net: Net) -> Level {
        self.levels[net.index()]
    }

    /// Finishes one adder before it starts the next, by always taking the cell that is the last
    /// reader of the most nets, and of those the one that reads the newest.
    fn place_all(&mut self, batch: Vec<Net>, budget: ProofBudget) -> Result<(), Spent> {
        let (mut ready, blocked): (Vec<_>, Vec<_>) =
            batch.iter().partition(|&&net| self.is_ready(net));
        let mut blocked = FxHashSet::from_iter(blocked);
        let mut order = Vec::new();
        while let Some(best) = (0..ready.len()).max_by_key(|&at| self.merit(ready[at])) {
            budget.check_time()?;
            let net = ready.swap_remove(best);
            order.push(net);
            self.placed += 1;
            self.levels[net.index()] = self.placed;
            for fanin in self.netlist.fanins(net) {
                self.readers_left[fanin.index()] -= 1;
            }
            let readers = self.netlist.fanouts(net);
            ready.extend(readers.filter(|&next| self.is_ready(next) && blocked.remove(&next)));
        }
        assert!(blocked.is_empty(), "a batch brings the fanins it lacks");
        self.groups
            .extend(order.chunks(LARGEST_GROUP).map(<[Net]>::to_vec));
        Ok(())
    }

    fn is_ready(&self, net: Net) -> bool {
        let fanins = self.netlist.fanins(net);
        fanins.into_iter().all(|fanin| self.level(fanin) > 0)
    }

    fn merit(&self, net: Net) -> (usize, Option<Level>) {
        let fanins = self.netlist.fanins(net);
        let ending = fanins.iter().filter(|f| self.readers_left[f.index()] == 1);
        let newest = fanins.iter().map(|&fanin| self.level(fanin)).max();
        (ending.count(), newest)
    }
}

/// Every net, each cell after the last of `inputs` that it depends on and before the next.
fn arrivals(netlist: &Netlist, inputs: &[usize]) -> Vec<Net> {
    let mut turns = vec![0; netlist.len()];
    for (turn, &input) in inputs.iter().enumerate() {
        turns[input] = turn;
    }
    for net in netlist.nets() {
        for fanin in netlist.fanins(net) {
            turns[net.index()] = turns[net.index()].max(turns[fanin.index()]);
        }
    }
    let mut nets: Vec<_> = netlist.nets().collect();
    nets.sort_by_key(|net| turns[net.index()]);
    nets
}
