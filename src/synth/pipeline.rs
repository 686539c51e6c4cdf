//! Puts registers into a combinational netlist.
//!
//! No stage is deeper than the depth divided by the number of stages, rounded up. Within that,
//! each boundary in turn is a minimum cut: the fewest nets that can cross it, given the
//! boundaries before.

use petgraph::algo::dinics;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};
use rustc_hash::FxHashSet;

use crate::netlist::{Cell, Fanins, Net, Netlist, Output};

/// With more cells than this free to go on either side of a boundary, a maximum flow is too slow
/// and they all go before it. That is nearly as good, since these circuits only narrow.
const MOST_FREE_CELLS: usize = 20_000;

const UNPLACED: usize = usize::MAX;

/// Every path gets exactly `stages` registers, the last on the output.
pub(super) fn pipeline(netlist: &Netlist, stages: usize) -> Netlist {
    let stage_of = assign_stages(netlist, stages);
    let mut result = Netlist::new(netlist.inputs());
    // For each net, its copy in its own stage, then in each later one.
    let mut copies: Vec<Vec<Net>> = Vec::with_capacity(netlist.len());
    let delayed = |result: &mut Netlist, copies: &mut [Vec<Net>], net: Net, stage: usize| {
        let copies = &mut copies[net.index()];
        if let Cell::Constant(_) = netlist.cell(net) {
            return copies[0];
        }
        let delay = stage - stage_of[net.index()];
        while copies.len() <= delay {
            let latest = [copies[copies.len() - 1]];
            copies.push(result.push(Cell::Register, &latest, netlist.section(net)));
        }
        copies[delay]
    };
    for net in netlist.nets() {
        let copy = match netlist.cell(net) {
            Cell::Input => net,
            cell => {
                let in_stage =
                    |fanin| delayed(&mut result, &mut copies, fanin, stage_of[net.index()]);
                let fanins: Fanins = netlist.fanins(net).into_iter().map(in_stage).collect();
                result.push(cell, &fanins, netlist.section(net))
            }
        };
        copies.push(vec![copy]);
    }
    let outputs = netlist.outputs().iter().map(|output| {
        let mut hints = output.hints.clone();
        hints.follow(|net| Some((copies[net.index()][0], false)));
        let net = delayed(&mut result, &mut copies, output.net, stages);
        Output { net, hints }
    });
    let outputs = outputs.collect();
    result.set_outputs(outputs);
    result
}

fn assign_stages(netlist: &Netlist, stages: usize) -> Vec<usize> {
    let levels = |net: Net| usize::from(netlist.cell(net).is_logic());
    // The levels from each net to the output, its own included.
    let mut to_go = vec![0; netlist.len()];
    for net in netlist.nets().rev() {
        let after = netlist.fanouts(net).map(|reader| to_go[reader.index()]);
        to_go[net.index()] = levels(net) + after.max().unwrap_or(0);
    }
    let stage_depth = netlist.cost().depth.div_ceil(stages);

    let mut stage_of = vec![UNPLACED; netlist.len()];
    let (sources, mut unplaced): (Vec<Net>, Vec<Net>) = netlist
        .nets()
        .partition(|&net| netlist.fanins(net).is_empty());
    for net in sources {
        stage_of[net.index()] = 0;
    }
    let mut level_in_stage = vec![0; netlist.len()];
    for stage in 0..stages {
        let later_levels = (stages - 1 - stage) * stage_depth;
        let mut free = Vec::new();
        for &net in &unplaced {
            let fanins = netlist.fanins(net).into_iter().map(Net::index);
            let here = fanins.filter(|&fanin| stage_of[fanin] >= stage);
            let level = levels(net) + here.map(|fanin| level_in_stage[fanin]).max().unwrap_or(0);
            level_in_stage[net.index()] = level;
            if to_go[net.index()] > later_levels || later_levels == 0 {
                stage_of[net.index()] = stage;
            } else if level <= stage_depth {
                free.push(net);
            }
        }
        if free.len() <= MOST_FREE_CELLS {
            free = before_the_least_cut(netlist, &stage_of, &free);
        }
        for net in free {
            stage_of[net.index()] = stage;
        }
        unplaced.retain(|net| stage_of[net.index()] == UNPLACED);
    }
    stage_of
}

/// Which of the sorted `free` cells to place before the boundary: as many as a least cut allows.
fn before_the_least_cut(netlist: &Netlist, stage_of: &[usize], free: &[Net]) -> Vec<Net> {
    const UNCUTTABLE: u32 = u32::MAX / 2;
    // Node i stands for `free[i]`; the source's side of the cut is before the boundary.
    let mut network = DiGraph::<(), u32>::new();
    let cells: Vec<NodeIndex> = free.iter().map(|_| network.add_node(())).collect();
    let (source, sink) = (network.add_node(()), network.add_node(()));
    let node_of = |net: Net| match free.binary_search(&net) {
        Ok(position) => cells[position],
        Err(_) if stage_of[net.index()] == UNPLACED => sink,
        Err(_) => source,
    };
    let mut nets: Vec<Net> = free.iter().flat_map(|&net| netlist.fanins(net)).collect();
    nets.extend(free);
    nets.sort_unstable();
    nets.dedup();
    let outputs: FxHashSet<Net> = netlist.outputs().iter().map(|it| it.net).collect();
    for net in nets {
        if let Cell::Constant(_) = netlist.cell(net) {
            continue;
        }
        // One register serves every reader after the boundary.
        let (driver, register) = (node_of(net), network.add_node(()));
        network.add_edge(driver, register, 1);
        let output = outputs.contains(&net).then_some(sink);
        for reader in netlist.fanouts(net).map(node_of).chain(output) {
            if reader != source {
                network.add_edge(register, reader, UNCUTTABLE);
            }
            if reader != sink && driver != source {
                network.add_edge(reader, driver, UNCUTTABLE);
            }
        }
    }

    // What can still push flow to the sink lies after every least cut.
    let (_, flows) = dinics(&network, source, sink);
    let mut towards_source = network.filter_map(|_, _| Some(()), |_, _| None::<()>);
    for (edge, &flow) in network.edge_references().zip(&flows) {
        if flow < *edge.weight() {
            towards_source.add_edge(edge.target(), edge.source(), ());
        }
        if flow > 0 {
            towards_source.add_edge(edge.source(), edge.target(), ());
        }
    }
    let mut after = Dfs::new(&towards_source, sink);
    while after.next(&towards_source).is_some() {}
    let placed = free
        .iter()
        .zip(&cells)
        .filter(|(_, node)| !after.discovered[node.index()]);
    placed.map(|(&net, _)| net).collect()
}
