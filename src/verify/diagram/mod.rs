//! Proving any netlist, with no hints, by decision diagrams.
//!
//! `docs/verification.md` gives the argument. The order and the schedule are heuristics that
//! decide only what it costs.

mod bdd;
mod budget;
mod cut;
mod definition;
mod order;
mod schedule;
mod sweep;
#[cfg(test)]
mod tests;

use bdd::Diagrams;
pub(crate) use budget::Budget;
use budget::Spent;
use schedule::Schedule;
use sweep::{Direction, Sweep};

use crate::construction::Construction;
use crate::netlist::Netlist;

/// An input on which the two differ, or `None` if there is none. Registers are read as wires.
pub(super) fn find_difference(
    netlist: &Netlist,
    construction: &Construction,
    budget: Budget,
) -> Result<Option<Vec<bool>>, Spent> {
    let directions = [Direction::Backward, Direction::Forward];
    find_in_turns(netlist, construction, &directions, budget)
}

/// The directions take turns under a rising node limit, so a hopeless one holds up no other.
fn find_in_turns(
    netlist: &Netlist,
    construction: &Construction,
    directions: &[Direction],
    budget: Budget,
) -> Result<Option<Vec<bool>>, Spent> {
    let layout = construction.layout();
    let schedule = Schedule::new(netlist, &order::inputs(netlist, layout), budget)?;
    let mut definition = Diagrams::new(budget);
    let levels = &schedule.levels[..netlist.inputs()];
    let expected = definition::build(&mut definition, layout, levels)?;
    let mut nodes = 1 << 20;
    loop {
        for &direction in directions {
            let sweep = Sweep::new(&schedule, &definition, expected, budget.capped(nodes));
            match sweep.run(direction) {
                Err(Spent::Nodes(_)) => {}
                finished => return finished,
            }
        }
        if nodes >= budget.nodes() {
            return Err(Spent::Nodes(budget.nodes()));
        }
        nodes *= 4;
    }
}
