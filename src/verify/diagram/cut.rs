//! The narrowest cut through the cells that wait for a place in the schedule.

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::algo::dinics;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use crate::netlist::{Net, Netlist};

/// For each of `waiting`, which is in topological order, whether it lies before the earliest of
/// the cuts that the fewest nets cross. That cut comes from a maximum flow.
pub(super) fn before_narrowest_cut(
    netlist: &Netlist,
    waiting: &[Net],
    read_later: impl Fn(Net) -> bool,
) -> Vec<bool> {
    const UNCUTTABLE: u32 = 1 << 30;
    let mut graph = DiGraph::<(), u32>::new();
    let (source, sink) = (graph.add_node(()), graph.add_node(()));
    // Each net is an edge of capacity 1, from its cell to its readers.
    let add_net = |graph: &mut DiGraph<(), u32>, net: Net, cell: NodeIndex| {
        let readers = graph.add_node(());
        graph.add_edge(cell, readers, 1);
        if read_later(net) {
            graph.add_edge(readers, sink, UNCUTTABLE);
        }
        (cell, readers)
    };
    let mut ends = FxHashMap::default();
    for &net in waiting {
        let cell = graph.add_node(());
        for fanin in netlist.fanins(net) {
            let placed_earlier = || add_net(&mut graph, fanin, source);
            let (driver, readers) = *ends.entry(fanin).or_insert_with(placed_earlier);
            graph.add_edge(readers, cell, UNCUTTABLE);
            // A cell cannot be placed without its fanins.
            graph.add_edge(cell, driver, UNCUTTABLE);
        }
        ends.insert(net, add_net(&mut graph, net, cell));
    }

    let (_, flows) = dinics(&graph, source, sink);
    let mut reached = vec![false; graph.node_count()];
    let mut stack = vec![source];
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut reached[node.index()], true) {
            let forward = graph.edges_directed(node, Outgoing);
            let unfilled = forward.filter(|edge| flows[edge.id().index()] < *edge.weight());
            stack.extend(unfilled.map(|edge| edge.target()));
            let backward = graph.edges_directed(node, Incoming);
            let used = backward.filter(|edge| flows[edge.id().index()] > 0);
            stack.extend(used.map(|edge| edge.source()));
        }
    }
    let is_placed = |net| reached[ends[net].0.index()];
    waiting.iter().map(is_placed).collect()
}
