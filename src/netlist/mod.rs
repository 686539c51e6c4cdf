//! The graph of gates, LUTs and registers. The same object is checked, counted and printed.

mod builder;
mod cell;
mod cost;
mod finish;
mod formula;
pub(crate) mod hints;
mod latency;
mod polarity;
mod simulate;

use arrayvec::ArrayVec;
use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::{DiGraph, NodeIndex};

pub(crate) use builder::{Builder, Signal};
pub(crate) use cell::{
    Cell, Gate, MAX_FANIN, PROJECTIONS, Section, algebraic_form, apply_table, table_mask,
};
pub(crate) use cost::Cost;
pub(crate) use formula::Formula;
use hints::Hints;
pub(crate) use simulate::Simulator;

/// A cell, and the net that it drives.
pub(crate) type Net = NodeIndex<u32>;

/// The nets that a cell reads, in pin order.
pub(crate) type Fanins = ArrayVec<Net, MAX_FANIN>;

/// A circuit with one output.
///
/// [`Netlist::push`] keeps these invariants:
/// - net `i` is `x[i]` for every `i` below `inputs()`, and no other cell is an input;
/// - a cell reads only earlier nets, so index order is topological and there is no loop;
/// - a cell has as many fanins as its kind needs.
#[derive(Clone, Debug)]
pub(crate) struct Netlist {
    graph: DiGraph<(Cell, Section), ()>,
    inputs: usize,
    output: Net,
    pub(crate) hints: Hints,
}

impl Netlist {
    /// A netlist of `inputs` ports, at least one, whose output is `x[0]` until it is set.
    pub(crate) fn new(inputs: usize) -> Self {
        assert!(inputs > 0, "a netlist needs an input");
        let mut graph = DiGraph::default();
        for _ in 0..inputs {
            graph.add_node((Cell::Input, Section::Sum));
        }
        Self {
            graph,
            inputs,
            output: Net::new(0),
            hints: Hints::default(),
        }
    }

    pub(crate) fn push(&mut self, cell: Cell, fanins: &[Net], section: Section) -> Net {
        let well_formed = match cell {
            Cell::Input => false,
            Cell::Constant(_) => fanins.is_empty(),
            Cell::Not | Cell::Register => fanins.len() == 1,
            Cell::Gate(_) => fanins.len() == 2,
            Cell::Lut(table) => {
                (1..=MAX_FANIN).contains(&fanins.len()) && table & !table_mask(fanins.len()) == 0
            }
        };
        assert!(well_formed, "{cell:?} cannot read {fanins:?}");
        let net = self.graph.add_node((cell, section));
        // petgraph lists a node's edges newest first.
        for &fanin in fanins.iter().rev() {
            assert!(fanin < net, "a cell reads only earlier nets");
            self.graph.add_edge(fanin, net, ());
        }
        net
    }

    pub(crate) fn set_output(&mut self, net: Net) {
        assert!(net.index() < self.len(), "the output must be a net");
        self.output = net;
    }

    pub(crate) fn inputs(&self) -> usize {
        self.inputs
    }

    pub(crate) fn output(&self) -> Net {
        self.output
    }

    /// The number of nets, inputs included.
    pub(crate) fn len(&self) -> usize {
        self.graph.node_count()
    }

    /// Every net, in topological order.
    pub(crate) fn nets(&self) -> impl DoubleEndedIterator<Item = Net> + use<> {
        self.graph.node_indices()
    }

    pub(crate) fn cell(&self, net: Net) -> Cell {
        self.graph[net].0
    }

    pub(crate) fn section(&self, net: Net) -> Section {
        self.graph[net].1
    }

    pub(crate) fn fanins(&self, net: Net) -> Fanins {
        self.graph.neighbors_directed(net, Incoming).collect()
    }

    /// The cells that read `net`, once for each pin.
    pub(crate) fn fanouts(&self, net: Net) -> impl Iterator<Item = Net> {
        self.graph.neighbors_directed(net, Outgoing)
    }

    /// A copy, hints and all, with one cell replaced: how tests break a circuit.
    #[cfg(test)]
    pub(crate) fn with_cell(&self, changed: Net, cell: Cell, fanins: &[Net]) -> Self {
        let mut copy = Self::new(self.inputs);
        for net in self.nets().skip(self.inputs) {
            if net == changed {
                copy.push(cell, fanins, self.section(net));
            } else {
                copy.push(self.cell(net), &self.fanins(net), self.section(net));
            }
        }
        copy.output = self.output;
        copy.hints = self.hints.clone();
        copy
    }
}
