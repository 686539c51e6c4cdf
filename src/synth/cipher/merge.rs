//! Puts copies of a filter side by side, with each cell that they have in common built once.

use crate::netlist::hints::Hints;
use crate::netlist::{Builder, Cell, Formula, Gate, Net, Netlist, Signal};
use crate::options::Goal;

/// Adds `copy`, whose `x[i]` is the builder's input `inputs[i]`. Gives its output and its hints.
pub(super) fn add_copy(
    builder: &mut Builder,
    copy: &Netlist,
    inputs: impl Iterator<Item = usize>,
    goal: Goal,
) -> (Signal, Hints) {
    let mut signals: Vec<Signal> = inputs.map(Signal::input).collect();
    let place = |signals: &[Signal], net: Net| {
        let signal = signals[net.index()];
        Some((signal.net()?, signal.is_inverted()))
    };
    for net in copy.nets().skip(copy.inputs()) {
        builder.section = copy.section(net);
        let fanins = copy.fanins(net);
        let pin = |at: usize| signals[fanins[at].index()];
        signals.push(match copy.cell(net) {
            Cell::Input | Cell::Register => unreachable!("a copy has logic only"),
            Cell::Constant(value) => Signal::FALSE.inverted_if(value),
            Cell::Not => !pin(0),
            // The paper's circuit stays as it is printed there.
            Cell::Gate(gate) if goal == Goal::None => builder.verbatim(gate, pin(0), pin(1)),
            Cell::Gate(Gate::And) => builder.and(pin(0), pin(1)),
            Cell::Gate(Gate::Nand) => !builder.and(pin(0), pin(1)),
            Cell::Gate(Gate::Or) => builder.or(pin(0), pin(1)),
            Cell::Gate(Gate::Xor) if goal == Goal::Area => builder.upright_xor(pin(0), pin(1)),
            Cell::Gate(Gate::Xor) => builder.xor(pin(0), pin(1)),
            Cell::Gate(Gate::Xnor) => !builder.xor(pin(0), pin(1)),
            Cell::Lut(table) => {
                let moved = Formula::new(&fanins, table).moved(|net| place(&signals, net));
                builder.lut(moved.expect("a LUT reads no constant"))
            }
        });
    }
    let mut hints = copy.hints().clone();
    hints.follow(|net| place(&signals, net));
    (signals[copy.output().index()], hints)
}
