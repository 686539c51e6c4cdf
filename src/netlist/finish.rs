//! Turns a builder's nodes into cells: drops dead logic, and folds inverters into gates.
//!
//! Each node is made either upright or inverted. XORs and LUTs absorb any choice. An AND becomes
//! an OR when it and both its operands are inverted, so it ties their polarities together, and an
//! inverter is left only where those ties contradict each other. No gate or level is added.

use petgraph::unionfind::UnionFind;

use super::builder::{Builder, Node, Operation};
use super::{Cell, Gate, Net, Netlist, Section, Signal};

impl Builder {
    pub(crate) fn finish(self, output: Signal) -> Netlist {
        let live = live_nodes(&self.nodes, output);
        let inverted = choose_polarities(&self.nodes, &live, output);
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
        let output = lowering.exactly(output, Section::Sum);
        let mut netlist = lowering.netlist;
        netlist.set_output(output);
        netlist.hints = self.hints;
        netlist.hints.follow(|net| lowering.placed[net.index()]);
        netlist
    }
}

fn live_nodes(nodes: &[Node], output: Signal) -> Vec<bool> {
    let mut live = vec![false; nodes.len()];
    if let Some(net) = output.net() {
        live[net.index()] = true;
    }
    for (index, node) in nodes.iter().enumerate().rev() {
        for net in node.operation.reads() {
            live[net.index()] |= live[index];
        }
    }
    live
}

/// Sets of signals that must all be on nets as they are, or all be on nets inverted.
struct Ties {
    sets: UnionFind<u32>,
    has_inverter: Vec<bool>,
}

impl Ties {
    /// `x[0]` is on a net as it is.
    fn upright() -> Signal {
        Signal::input(0)
    }

    fn key(signal: Signal) -> Option<u32> {
        Some(2 * signal.net()?.index() as u32 + u32::from(signal.is_inverted()))
    }

    /// Ties `signal` to `anchor`, or else gives it an inverter, which serves all its readers.
    fn tie(&mut self, signal: Signal, anchor: Signal) {
        let (Some(a), Some(b)) = (Self::key(signal), Self::key(anchor)) else {
            return;
        };
        let has_inverter = &mut self.has_inverter[a as usize / 2];
        *has_inverter |= self.sets.find_mut(a) == self.sets.find_mut(b ^ 1);
        if !*has_inverter {
            self.sets.union(a, b);
            self.sets.union(a ^ 1, b ^ 1);
        }
    }
}

fn choose_polarities(nodes: &[Node], live: &[bool], output: Signal) -> Vec<bool> {
    let mut ties = Ties {
        sets: UnionFind::new(2 * nodes.len()),
        has_inverter: vec![false; nodes.len()],
    };
    let signals = || (0..nodes.len()).map(|index| Signal::from(Net::new(index)));
    for (node, signal) in nodes.iter().zip(signals()) {
        if matches!(node.operation, Operation::Input | Operation::Verbatim(..)) {
            ties.tie(signal, Ties::upright());
        }
    }
    ties.tie(output, Ties::upright());
    for ((node, signal), _) in nodes.iter().zip(signals()).zip(live).filter(|it| *it.1) {
        let (operands, anchor) = match node.operation {
            Operation::And(operands) => (operands, signal),
            Operation::Verbatim(_, operands) => (operands, Ties::upright()),
            _ => continue,
        };
        for operand in operands {
            ties.tie(operand, anchor);
        }
    }
    // What is still free is made upright.
    let mut sets = ties.sets;
    let choose = |key: u32| {
        let inverted = sets.find_mut(key) == sets.find_mut(1);
        sets.union(key, inverted.into());
        sets.union(key + 1, (!inverted).into());
        inverted
    };
    (0..2 * nodes.len() as u32).step_by(2).map(choose).collect()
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
