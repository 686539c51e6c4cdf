//! Places the boundaries of a large pipeline in turn, each where the fewest nets cross it.

use rustc_hash::FxHashMap;

use super::Staging;
use crate::netlist::Net;
use crate::netlist::min_cut::{MinCut, Side, Tie};

/// With more cells than this free to go on either side of a boundary, a maximum flow is too slow
/// and they all go before it. That is nearly as good, since these circuits only narrow.
const MOST_FREE_CELLS: usize = 20_000;

const UNPLACED: usize = usize::MAX;

/// The stage of each net.
pub(super) fn assign_stages(staging: &Staging<'_>, stages: usize) -> Vec<usize> {
    let (netlist, stage_depth) = (staging.netlist, staging.stage_depth);
    // The levels from each net to the outputs, its own included.
    let mut to_go = vec![0; netlist.len()];
    for &net in staging.order.iter().rev() {
        let readers = netlist
            .instance_nets(net)
            .flat_map(|it| netlist.fanouts(it));
        let after = readers.map(|reader| to_go[reader.index()]).max();
        to_go[net.index()] = staging.levels(net) + after.unwrap_or(0);
    }

    let mut stage_of = vec![UNPLACED; netlist.len()];
    let (sources, mut unplaced): (Vec<Net>, Vec<Net>) =
        (staging.order.iter()).partition(|&&net| netlist.fanins(net).is_empty());
    for net in sources {
        stage_of[net.index()] = 0;
    }
    let mut level_in_stage = vec![0; netlist.len()];
    for stage in 0..stages {
        let later_levels = (stages - 1 - stage) * stage_depth;
        let mut free = Vec::new();
        for &net in &unplaced {
            let fanins = netlist.instance_fanins(net).into_iter().map(Net::index);
            let here = fanins.filter(|&fanin| stage_of[fanin] >= stage);
            let before = here.map(|fanin| level_in_stage[fanin]).max();
            let level = staging.levels(net) + before.unwrap_or(0);
            level_in_stage[net.index()] = level;
            if to_go[net.index()] > later_levels || later_levels == 0 {
                stage_of[net.index()] = stage;
            } else if level <= stage_depth {
                free.push(net);
            }
        }
        if free.len() <= MOST_FREE_CELLS {
            keep_those_before_the_least_cut(staging, &stage_of, &mut free);
        }
        for net in free {
            stage_of[net.index()] = stage;
        }
        unplaced.retain(|net| stage_of[net.index()] == UNPLACED);
    }
    stage_of
}

/// Keeps as many of the `free` cells as a least cut allows before the boundary.
fn keep_those_before_the_least_cut(staging: &Staging<'_>, stage_of: &[usize], free: &mut Vec<Net>) {
    let netlist = staging.netlist;
    let mut cut = MinCut::new();
    let mut choices: FxHashMap<Net, Side> = FxHashMap::default();
    for &net in free.iter() {
        let partners = netlist
            .partner(net)
            .and_then(|it| choices.get(&it).copied());
        choices.insert(net, partners.unwrap_or_else(|| cut.choice()));
    }
    let side = |net: Net| match choices.get(&net) {
        Some(&choice) => choice,
        None if stage_of[net.index()] == UNPLACED => Side::AFTER,
        None => Side::BEFORE,
    };
    let mut nets: Vec<Net> = free.iter().flat_map(|&net| netlist.fanins(net)).collect();
    nets.extend(free.iter());
    nets.sort_unstable();
    nets.dedup();
    for net in nets.into_iter().filter(|&net| staging.needs_registers(net)) {
        let output = staging.is_output[net.index()].then_some(Side::AFTER);
        let readers: Vec<Side> = netlist.fanouts(net).map(side).chain(output).collect();
        for &reader in &readers {
            cut.order(side(net), reader);
        }
        cut.charge(&[side(net)], &readers, 1);
    }
    let is_before = cut.solve(Tie::Latest);
    free.retain(|net| is_before(choices[net]));
}
