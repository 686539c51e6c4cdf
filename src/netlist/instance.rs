//! A netlist seen by instance, where the two LUTs of a pair are one node.

use super::{Fanins, Net, Netlist};

impl Netlist {
    /// `net`, and then its partner if it has one.
    pub(crate) fn instance_nets(&self, net: Net) -> impl Iterator<Item = Net> + use<> {
        std::iter::once(net).chain(self.partner(net))
    }

    /// The nets on the pins of `net`'s instance: its own fanins, then its partner's other ones.
    pub(crate) fn instance_fanins(&self, net: Net) -> Fanins {
        let mut fanins = self.fanins(net);
        for fanin in self.partner(net).into_iter().flat_map(|it| self.fanins(it)) {
            if !fanins.contains(&fanin) {
                fanins.push(fanin);
            }
        }
        fanins
    }

    /// Every net, after all that its instance reads. Partners are neighbours, and without any this
    /// is index order.
    pub(crate) fn nets_by_instance(&self) -> Vec<Net> {
        if self.partners.is_empty() {
            return self.nets().collect();
        }
        let mut order = Vec::with_capacity(self.len());
        let mut is_listed = vec![false; self.len()];
        let mut path = Vec::new();
        for first in self.nets() {
            path.extend((!is_listed[first.index()]).then_some(first));
            while let Some(&net) = path.last() {
                let fanins = self.instance_fanins(net);
                if let Some(fanin) = fanins.into_iter().find(|it| !is_listed[it.index()]) {
                    path.push(fanin);
                    assert!(path.len() <= self.len(), "paired LUTs form a loop");
                    continue;
                }
                path.pop();
                for output in self.instance_nets(net) {
                    is_listed[output.index()] = true;
                    order.push(output);
                }
            }
        }
        order
    }
}
