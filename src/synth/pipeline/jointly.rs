//! Places all the boundaries of a pipeline with one minimum cut.
//!
//! Give each cell a time, which says its stage and its level there, and is later than its fanins'.
//! "This cell's time is at most t" is then a choice of side, one for each t that the cell has room
//! for. A net takes a register at each boundary that its cell is before and a reader after. So the
//! cheapest cut has the fewest registers that any staging can have.

use std::ops::Range;

use super::{Economy, Staging};
use crate::netlist::min_cut::{MinCut, Side, Tie};
use crate::netlist::{Cell, Net};

/// With more choices than this, a maximum flow is too slow.
const MOST_CHOICES: usize = 150_000;
/// What a logic cell costs, where a register costs 1.
const LOGIC_CELL: u64 = 8;

/// Time runs through each stage's levels, from 0 for the registers that feed it.
struct Timetable<'a> {
    staging: &'a Staging<'a>,
    period: usize,
    /// From each net's earliest time up to its latest.
    windows: Vec<Range<usize>>,
    /// For each time in a net's window, whether the net is there by then.
    choices: Vec<Vec<Side>>,
}

/// The stage of each net, unless the netlist is too large for this method.
pub(super) fn assign_stages(
    staging: &Staging<'_>,
    stages: usize,
    economy: Economy,
) -> Option<Vec<usize>> {
    let mut times = Timetable::new(staging, stages);
    if times.windows.iter().map(Range::len).sum::<usize>() > MOST_CHOICES {
        return None;
    }
    let netlist = staging.netlist;
    let mut cut = MinCut::new();
    for &net in &staging.order {
        times.add_choices(net, &mut cut);
    }
    let end_of = |stage: usize| (stage + 1) * times.period - 1;
    for net in netlist.nets().filter(|&net| staging.needs_registers(net)) {
        let readers = |stage| -> Vec<Side> {
            let cells = netlist
                .fanouts(net)
                .map(|it| times.is_by(it, end_of(stage)));
            (cells.chain(staging.is_output[net.index()].then_some(Side::AFTER))).collect()
        };
        for stage in 0..stages {
            let (driver, now) = ([times.is_by(net, end_of(stage))], readers(stage));
            cut.charge(&driver, &now, 1);
            match (economy, netlist.cell(net)) {
                (Economy::Registers, _) => {}
                // The first register is free, unless it parts the LUT's readers.
                (Economy::LogicCells, Cell::Lut(_)) => {
                    cut.charge(&driver, &readers(stage + 1), LOGIC_CELL);
                    cut.charge(&now, &now, LOGIC_CELL);
                }
                (Economy::LogicCells, _) => cut.charge(&driver, &now, LOGIC_CELL),
            }
        }
    }
    let is_before = cut.solve(Tie::Latest);
    let stage_of = |net| (0..stages).find(|&stage| is_before(times.is_by(net, end_of(stage))));
    netlist.nets().map(stage_of).collect()
}

impl<'a> Timetable<'a> {
    fn new(staging: &'a Staging<'a>, stages: usize) -> Self {
        let (netlist, period) = (staging.netlist, staging.stage_depth + 1);
        let mut times = Self {
            staging,
            period,
            windows: vec![0..stages * period - 1; netlist.len()],
            choices: vec![Vec::new(); netlist.len()],
        };
        for &net in &staging.order {
            let fanins = netlist.instance_fanins(net);
            let ready = fanins
                .iter()
                .map(|it| times.windows[it.index()].start)
                .max();
            let earliest = ready.unwrap_or(0) + staging.levels(net);
            times.windows[net.index()].start =
                earliest + usize::from(times.at_most(net, earliest) < earliest);
        }
        for &net in staging.order.iter().rev() {
            let ends = netlist
                .instance_nets(net)
                .map(|it| times.windows[it.index()].end);
            let fanins = netlist.instance_fanins(net);
            let latest = ends.min().filter(|_| !fanins.is_empty());
            let latest = latest.map_or(0, |time| times.at_most(net, time));
            times.windows[net.index()].end = latest;
            for fanin in fanins {
                let end = &mut times.windows[fanin.index()].end;
                *end = (*end).min(latest - staging.levels(net));
            }
        }
        times
    }

    /// The last time up to `time` that `net` can have. Only an inverter can be at level 0.
    fn at_most(&self, net: Net, time: usize) -> usize {
        match time % self.period {
            0 => time.saturating_sub(self.staging.levels(net)),
            _ => time,
        }
    }

    /// Whether `net`'s time is at most `time`.
    fn is_by(&self, net: Net, time: usize) -> Side {
        let (time, window) = (self.at_most(net, time), &self.windows[net.index()]);
        match time.checked_sub(window.start) {
            None => Side::AFTER,
            Some(_) if time >= window.end => Side::BEFORE,
            Some(offset) => self.choices[net.index()][offset],
        }
    }

    /// Makes `net`'s choices, after those of all that its site reads.
    fn add_choices(&mut self, net: Net, cut: &mut MinCut) {
        let netlist = self.staging.netlist;
        let partners = netlist.partner(net).map(|it| &self.choices[it.index()]);
        if let Some(shared) = partners.filter(|choices| !choices.is_empty()) {
            self.choices[net.index()] = shared.clone();
            return;
        }
        let window = self.windows[net.index()].clone();
        self.choices[net.index()] = window.clone().map(|_| cut.choice()).collect();
        for time in window.filter(|&time| self.at_most(net, time) == time) {
            let here = self.is_by(net, time);
            cut.order(here, self.is_by(net, time.saturating_sub(1)));
            for fanin in netlist.instance_fanins(net) {
                cut.order(self.is_by(fanin, time - self.staging.levels(net)), here);
            }
        }
    }
}
