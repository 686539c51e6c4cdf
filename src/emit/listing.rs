//! A netlist arranged for reading: named, and sorted into sections.

use std::fmt;

use arrayvec::ArrayVec;

use super::Format;
use super::signal::{Kind, SECTIONS, Signal, title_and_prefix};
use crate::netlist::{Cell, MAX_FANIN, Net, Netlist, Section};

/// The cells of one section, in topological order.
pub(super) struct Part {
    section: Section,
    nets: Vec<Net>,
    pub(super) has_registers: bool,
}

impl Part {
    pub(super) fn title(&self) -> &'static str {
        title_and_prefix(self.section).0
    }

    pub(super) fn prefix(&self) -> &'static str {
        title_and_prefix(self.section).1
    }
}

/// One cell, as a template needs it.
pub(super) struct Statement {
    pub(super) net: Signal,
    pub(super) cell: Cell,
    pub(super) inputs: ArrayVec<Signal, MAX_FANIN>,
    /// An earlier section reads the net, so it is among [`Listing::read_ahead`].
    pub(super) is_read_ahead: bool,
}

impl Statement {
    pub(super) fn is_register(&self) -> bool {
        self.cell == Cell::Register
    }

    /// The cell's function, on its own inputs.
    pub(super) fn table(&self) -> Table {
        self.table_on(self.inputs.len())
    }

    /// The cell's function on a LUT of `pins` pins, whose spare pins do not matter.
    pub(super) fn table_on(&self, pins: usize) -> Table {
        let own = self.cell.table().unwrap_or_default();
        let bits = (self.inputs.len()..pins).fold(own, |bits, pin| bits | bits << (1 << pin));
        Table { bits, pins }
    }
}

/// The contents of a LUT. It displays as hexadecimal digits, the last row first.
#[derive(Clone, Copy)]
pub(super) struct Table {
    pub(super) bits: u64,
    pins: usize,
}

impl Table {
    pub(super) fn rows(self) -> usize {
        1 << self.pins
    }

    /// The rows on which the output is 1, each as its inputs' values in pin order.
    pub(super) fn minterms(self) -> impl Iterator<Item = String> {
        let spell = move |row: usize| {
            let digit = |pin| if row >> pin & 1 == 1 { '1' } else { '0' };
            (0..self.pins).map(digit).collect()
        };
        (0..self.rows())
            .filter(move |row| self.bits >> row & 1 == 1)
            .map(spell)
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:01$x}", self.bits, self.rows().div_ceil(4))
    }
}

/// Every decision about a design's body, so that the templates hold none.
pub(super) struct Listing<'a> {
    netlist: &'a Netlist,
    format: Format,
    /// Each net's number within its section.
    numbers: Vec<u32>,
    is_read_ahead: Vec<bool>,
    pub(super) parts: Vec<Part>,
    /// The numbers of inputs that the LUTs have, in rising order.
    pub(super) lut_sizes: Vec<usize>,
    pub(super) is_clocked: bool,
    /// Some net, usually a bit of `x`, has no effect on `y`.
    pub(super) has_unread_nets: bool,
}

impl<'a> Listing<'a> {
    pub(super) fn new(netlist: &'a Netlist, format: Format) -> Self {
        let mut parts = SECTIONS.map(|section| Part {
            section,
            nets: Vec::new(),
            has_registers: false,
        });
        let mut numbers = vec![0; netlist.len()];
        let mut part_of = vec![0; netlist.len()];
        let mut is_read = vec![false; netlist.len()];
        let mut is_read_ahead = vec![false; netlist.len()];
        let mut has_lut = [false; MAX_FANIN + 1];
        for net in netlist.nets().skip(netlist.inputs()) {
            let part = SECTIONS
                .iter()
                .position(|&section| section == netlist.section(net))
                .expect("every section is listed");
            part_of[net.index()] = part as u8;
            numbers[net.index()] = parts[part].nets.len() as u32;
            parts[part].nets.push(net);
            let fanins = netlist.fanins(net);
            for fanin in &fanins {
                is_read[fanin.index()] = true;
                is_read_ahead[fanin.index()] |= usize::from(part_of[fanin.index()]) > part;
            }
            has_lut[fanins.len()] |= matches!(netlist.cell(net), Cell::Lut(_));
            parts[part].has_registers |= netlist.cell(net) == Cell::Register;
        }
        is_read[netlist.output().index()] = true;
        Self {
            netlist,
            format,
            numbers,
            is_read_ahead,
            is_clocked: parts.iter().any(|part| part.has_registers),
            parts: parts.into_iter().filter(|p| !p.nets.is_empty()).collect(),
            lut_sizes: (1..=MAX_FANIN).filter(|&size| has_lut[size]).collect(),
            has_unread_nets: is_read.contains(&false),
        }
    }

    /// The index of the highest bit of `x`.
    pub(super) fn top_bit(&self) -> usize {
        self.netlist.inputs() - 1
    }

    /// The bits of `x`, in rows short enough for any tool.
    pub(super) fn input_rows(&self) -> impl Iterator<Item = Vec<Signal>> {
        const ROW: usize = 8;
        let inputs = self.netlist.inputs();
        (0..inputs).step_by(ROW).map(move |first| {
            (first..inputs.min(first + ROW))
                .map(|bit| Signal::Input(bit, self.format))
                .collect()
        })
    }

    /// The net that `y` copies, unless that net is itself called `y`.
    pub(super) fn output_source(&self) -> Option<Signal> {
        Some(self.signal(self.netlist.output())).filter(|&signal| signal != Signal::Output)
    }

    pub(super) fn statements(&self, part: &Part) -> impl Iterator<Item = Statement> {
        part.nets.iter().map(|&net| self.statement(net))
    }

    /// The cells whose nets are read above the line that drives them.
    pub(super) fn read_ahead(&self) -> Vec<Statement> {
        let nets = self.parts.iter().flat_map(|part| &part.nets);
        nets.filter(|net| self.is_read_ahead[net.index()])
            .map(|&net| self.statement(net))
            .collect()
    }

    fn statement(&self, net: Net) -> Statement {
        let fanins = self.netlist.fanins(net);
        Statement {
            net: self.signal(net),
            cell: self.netlist.cell(net),
            inputs: fanins.iter().map(|&fanin| self.signal(fanin)).collect(),
            is_read_ahead: self.is_read_ahead[net.index()],
        }
    }

    fn signal(&self, net: Net) -> Signal {
        let kind = match self.netlist.cell(net) {
            Cell::Input => return Signal::Input(net.index(), self.format),
            // A buffer in BLIF would count as one more LUT and one more level.
            _ if self.format == Format::Blif && net == self.netlist.output() => {
                return Signal::Output;
            }
            Cell::Register => Kind::Register,
            _ => Kind::Wire,
        };
        Signal::Internal(self.netlist.section(net), kind, self.numbers[net.index()])
    }
}
