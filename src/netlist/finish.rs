//! Turns a builder's nodes into cells, leaving out dead logic. No gate or level is added.

use super::builder::{Builder, Node, Operation};
use super::hints::Hints;
use super::polarity::choose_polarities;
use super::{Cell, Fanins, Gate, Net, Netlist, Output, Section, Signal};

impl Builder {
    pub(crate) fn finish(mut self, output: Signal) -> Netlist {
        let hints = std::mem::take(&mut self.hints);
        self.finish_several(vec![(output, hints)])
    }

    /// For several outputs, each with its own hints.
    pub(crate) fn finish_several(self, outputs: Vec<(Signal, Hints)>) -> Netlist {
        let signals: Vec<Signal> = outputs.iter().map(|output| output.0).collect();
        let mut lowering = self.lower(&signals);
        let outputs = outputs.into_iter().map(|(signal, mut hints)| {
            hints.follow(|net| lowering.placed[net.index()]);
            let net = lowering.exactly(signal, Section::Sum);
            Output { net, hints }
        });
        let outputs = outputs.collect();
        lowering.netlist.set_outputs(outputs);
        lowering.netlist
    }

    /// The fanins of each LUT that would have no partner, if the netlist ended at `ends` and
    /// [`Netlist::pair_luts`] ran on it.
    pub(crate) fn unpaired_luts(
        &self,
        ends: impl Iterator<Item = Net>,
        most_inputs: usize,
    ) -> Vec<Fanins> {
        let mut trial = self.lower(&Vec::from_iter(ends.map(Signal::from)));
        trial.netlist.pair_luts(most_inputs);
        let unpaired = self
            .nodes
            .iter()
            .zip(&trial.placed)
            .filter(|(node, placed)| {
                let is_single = placed.is_some_and(|(net, _)| trial.netlist.partner(net).is_none());
                is_single && matches!(node.operation, Operation::Lut(_))
            });
        unpaired.map(|(node, _)| node.operation.reads()).collect()
    }

    /// Makes a cell of each node that `signals` depend on.
    fn lower(&self, signals: &[Signal]) -> Lowering {
        let live = live_nodes(&self.nodes, signals);
        let inverted = choose_polarities(&self.nodes, &live, signals);
        let mut lowering = Lowering {
            netlist: Netlist::new(self.inputs),
            placed: (0..self.inputs)
                .map(|x| Some((Net::new(x), false)))
                .collect(),
            inverters: vec![None; self.nodes.len()],
        };
        for (index, node) in self.nodes.iter().enumerate().skip(self.inputs) {
            let net = live[index].then(|| lowering.lower(node, inverted[index]));
            lowering.placed.push(net.map(|net| (net, inverted[index])));
        }
        lowering
    }
}

fn live_nodes(nodes: &[Node], outputs: &[Signal]) -> Vec<bool> {
    let mut live = vec![false; nodes.len()];
    for net in outputs.iter().filter_map(|output| output.net()) {
        live[net.index()] = true;
    }
    for (index, node) in nodes.iter().enumerate().rev() {
        for net in node.operation.reads() {
            live[net.index()] |= live[index];
        }
    }
    live
}

struct Lowering {
    netlist: Netlist,
    /// For each live node, its net and whether that carries the complement.
    placed: Vec<Option<(Net, bool)>>,
    inverters: Vec<Option<Net>>,
}

impl Lowering {
    fn lower(&mut self, node: &Node, inverted: bool) -> Net {
        let section = node.section;
        let (gate, fanins) = match node.operation {
            Operation::Input => unreachable!("inputs come first"),
            Operation::Verbatim(gate, operands) => {
                (gate, operands.map(|signal| self.exactly(signal, section)))
            }
            Operation::And(operands) => (
                if inverted { Gate::Or } else { Gate::And },
                operands.map(|signal| self.exactly(signal.inverted_if(inverted), section)),
            ),
            Operation::Xor(operands) => {
                let [a, b] = operands.map(|signal| self.place(signal).expect("not a constant"));
                let odd = inverted ^ a.1 ^ b.1;
                (if odd { Gate::Xnor } else { Gate::Xor }, [a.0, b.0])
            }
            Operation::Lut(formula) => {
                let moved = formula.moved(|net| self.placed[net.index()]);
                let moved = moved.expect("a live node reads live nodes");
                let lut = if inverted { !moved } else { moved };
                return self
                    .netlist
                    .push(Cell::Lut(lut.table()), lut.nets(), section);
            }
        };
        self.netlist.push(Cell::Gate(gate), &fanins, section)
    }

    /// The net of a signal, and whether it carries the complement.
    fn place(&self, signal: Signal) -> Option<(Net, bool)> {
        let (net, inverted) = self.placed[signal.net()?.index()]?;
        Some((net, inverted != signal.is_inverted()))
    }

    /// A net that carries `signal` itself.
    fn exactly(&mut self, signal: Signal, section: Section) -> Net {
        match self.place(signal).zip(signal.net()) {
            None => self
                .netlist
                .push(Cell::Constant(signal == Signal::TRUE), &[], section),
            Some(((net, false), _)) => net,
            Some(((net, true), node)) => *self.inverters[node.index()]
                .get_or_insert_with(|| self.netlist.push(Cell::Not, &[net], section)),
        }
    }
}
