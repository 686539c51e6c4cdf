//! The check that lets a pipeline's registers be read as wires.

use super::{Cell, Net, Netlist};

/// Paths from `x` to `y` meet after different numbers of registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("paths with {fewer} and {more} registers meet at net {}", net.index())]
pub(crate) struct Unbalanced {
    net: Net,
    fewer: u32,
    more: u32,
}

#[derive(Clone, Copy)]
struct Delay {
    registers: u32,
    /// Whether the net reads no input. It then keeps its value, so any later stage may read it.
    constant: bool,
}

impl Netlist {
    /// The number of registers on every path from `x` to `y`.
    ///
    /// When there is such a number, `y` is what the circuit with its registers read as wires
    /// gives for the `x` of that many enabled edges ago, whatever the registers first held.
    pub(crate) fn latency(&self) -> Result<usize, Unbalanced> {
        let mut delays: Vec<Delay> = Vec::with_capacity(self.len());
        let reaches_output = self.output_cone();
        for net in self.nets() {
            let fanins = self.fanins(net);
            let before = || fanins.iter().map(|fanin| delays[fanin.index()]);
            let more = before().map(|a| a.registers).max().unwrap_or(0);
            let early = before().find(|a| !a.constant && a.registers != more);
            if let Some(early) = early.filter(|_| reaches_output[net.index()]) {
                let fewer = early.registers;
                return Err(Unbalanced { net, fewer, more });
            }
            delays.push(Delay {
                registers: more + u32::from(self.cell(net) == Cell::Register),
                constant: self.cell(net) != Cell::Input && before().all(|a| a.constant),
            });
        }
        Ok(delays[self.output().index()].registers as usize)
    }

    /// For each net, whether a path leads from it to `y`.
    pub(crate) fn output_cone(&self) -> Vec<bool> {
        let mut cone = vec![false; self.len()];
        cone[self.output().index()] = true;
        for net in self.nets().rev() {
            if cone[net.index()] {
                for fanin in self.fanins(net) {
                    cone[fanin.index()] = true;
                }
            }
        }
        cone
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::{Gate, Section};

    /// The AND of `x[0]` and either `x[1]` or a constant, each behind so many registers.
    fn delayed_and(delays: [usize; 2], constant: bool) -> Netlist {
        let mut netlist = Netlist::new(2);
        let mut nets = [Net::new(0), Net::new(1)];
        if constant {
            nets[1] = netlist.push(Cell::Constant(true), &[], Section::Sum);
        }
        for (net, delay) in nets.iter_mut().zip(delays) {
            for _ in 0..delay {
                *net = netlist.push(Cell::Register, &[*net], Section::Sum);
            }
        }
        let output = netlist.push(Cell::Gate(Gate::And), &nets, Section::Sum);
        netlist.set_output(output);
        netlist
    }

    #[test]
    fn every_path_needs_the_same_number_of_registers() {
        assert_eq!(delayed_and([0, 0], false).latency(), Ok(0));
        assert_eq!(delayed_and([3, 3], false).latency(), Ok(3));
        assert!(delayed_and([3, 2], false).latency().is_err());
        assert!(delayed_and([0, 1], false).latency().is_err());
    }

    #[test]
    fn a_constant_may_arrive_early_but_not_late() {
        assert_eq!(delayed_and([2, 1], true).latency(), Ok(2));
        assert!(delayed_and([2, 3], true).latency().is_err());
    }
}
