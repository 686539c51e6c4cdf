mod guards;
mod mutants;

use crate::netlist::{Cell, Fanins, Gate, Net, Netlist, Section};

/// A copy in which `victim` is inverted on the input `x` alone, and the net that is 1 just there.
/// The hints follow the faulty net.
fn with_needle(netlist: &Netlist, victim: Net, x: &[bool]) -> (Netlist, Net) {
    let mut copy = Netlist::new(netlist.inputs());
    let mut is_x = copy.push(Cell::Constant(true), &[], Section::Sum);
    for (index, &bit) in x.iter().enumerate() {
        let and = Cell::Lut(if bit { 0b1000 } else { 0b0010 });
        is_x = copy.push(and, &[is_x, Net::new(index)], Section::Sum);
    }
    let mut moved: Vec<Net> = (0..netlist.inputs()).map(Net::new).collect();
    for net in netlist.nets().skip(netlist.inputs()) {
        let fanins: Fanins = netlist
            .fanins(net)
            .iter()
            .map(|it| moved[it.index()])
            .collect();
        let mut new = copy.push(netlist.cell(net), &fanins, Section::Sum);
        if net == victim {
            new = copy.push(Cell::Gate(Gate::Xor), &[new, is_x], Section::Sum);
        }
        moved.push(new);
    }
    copy.set_output(moved[netlist.output().index()]);
    *copy.hints_mut() = netlist.hints().clone();
    copy.hints_mut()
        .follow(|net| Some((moved[net.index()], false)));
    (copy, is_x)
}
