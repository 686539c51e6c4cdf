//! A keystream core's circuit: its top module, and the two netlists inside it.

use serde::Serialize;

use super::{Bus, Module};
use crate::cipher::Cipher;
use crate::netlist::{Cost, Netlist};
use crate::options::{CircuitOptions, OptionsError};

#[derive(Clone, Debug)]
pub(crate) struct CoreCircuit {
    pub(crate) module: Module,
    pub(crate) ports: Ports,
    /// The cipher's shift register.
    pub(crate) state: Bus,
    /// One output for each copy of the filter.
    pub(crate) filters: Netlist,
    /// From a state to the feedback bits of the next `width` steps.
    pub(crate) lookahead: Netlist,
    pub(crate) plan: CorePlan,
}

/// Every port but the clock.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ports {
    pub(crate) rst: Bus,
    pub(crate) load: Bus,
    pub(crate) key: Bus,
    pub(crate) iv: Option<Bus>,
    pub(crate) ready: Bus,
    pub(crate) valid: Bus,
    pub(crate) z: Bus,
}

/// The sizes that a core is built to. The prover checks them, as it does any hint.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CorePlan {
    pub(crate) width: usize,
    /// Registers on every path through the filters.
    pub(crate) latency: usize,
    /// Bits that have left the shift register and that some copy of the filter still reads.
    pub(crate) past_bits: usize,
    pub(crate) rounds: usize,
    /// Whether the state comes through a second register, so that `load` and `rst` act on it one
    /// edge late and stay out of its enable.
    pub(crate) is_buffered: bool,
}

impl CorePlan {
    pub(crate) const MAX_WIDTH: usize = 256;
    /// The checks take time in proportion to this product: cycles to the first word, times the
    /// width, times the register's length.
    const MAX_WORK: u64 = 2_000_000_000;

    /// For `width` bits a clock. The filters have the stages of `options` inside them, and one
    /// more that holds the word.
    pub(crate) fn new(
        cipher: &Cipher,
        width: usize,
        options: CircuitOptions,
    ) -> Result<Self, OptionsError> {
        if !(1..=Self::MAX_WIDTH).contains(&width) {
            let most = Self::MAX_WIDTH;
            return Err(OptionsError::Width { width, most });
        }
        options.for_variables(cipher.filter.n() * width)?;
        let lowest_tap = cipher.taps.iter().min().copied().unwrap_or(0);
        let plan = Self {
            width,
            latency: options.stages() + 1,
            past_bits: (width - 1).saturating_sub(lowest_tap),
            rounds: cipher.rounds,
            // In an FPGA those flip-flops come with LUTs that are there anyway.
            is_buffered: options.stages() > 0 && options.target().lut_inputs().is_some(),
        };
        let (cycles, length) = (plan.edges_to_first_word(), cipher.length);
        if cycles as u64 * (width * length) as u64 > Self::MAX_WORK {
            return Err(OptionsError::CoreTooLarge {
                cycles,
                width,
                length,
                most: Self::MAX_WORK,
            });
        }
        Ok(plan)
    }

    /// The filters' input that a copy reads for a tap. The last copy reads the state itself, and
    /// each copy before it reads the state of one step earlier.
    pub(crate) fn input_of(self, copy: usize, tap: usize) -> usize {
        self.past_bits + tap + copy + 1 - self.width
    }

    /// A round waits for the filter's value, then steps.
    pub(crate) fn round_edges(self) -> usize {
        self.latency + 1
    }

    pub(crate) fn initialisation_edges(self) -> usize {
        usize::from(self.is_buffered) + self.rounds * self.round_edges()
    }

    /// `valid` rises at this edge after the one that loads.
    pub(crate) fn edges_to_first_word(self) -> usize {
        self.initialisation_edges() + self.round_edges()
    }
}

/// What a keystream core costs and gives. It serialises as the `circuit` object of `stats --json`.
///
/// Gates and LUTs are those of the filters and the look-ahead. The shift register's multiplexers
/// and the control are written as RTL, so their logic is the synthesiser's to count.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CoreCost {
    /// Two-input gates.
    pub gates: usize,
    /// LUT instances.
    pub luts: usize,
    /// Every flip-flop of the core.
    pub registers: usize,
    /// Bits of keystream in a word.
    pub bits_per_clock: usize,
    /// `valid` rises at this edge after the one that loads.
    pub cycles_to_first_word: usize,
    /// All the copies of the filter together.
    pub filters: Cost,
    /// The feedback of as many steps as a word has bits.
    pub lookahead: Cost,
}

impl CoreCircuit {
    pub(crate) fn cost(&self) -> CoreCost {
        let (filters, lookahead) = (self.filters.cost(), self.lookahead.cost());
        let own_registers: usize = self.module.registers().map(|bus| bus.width).sum();
        CoreCost {
            gates: filters.gates + lookahead.gates,
            luts: filters.luts + lookahead.luts,
            registers: own_registers + filters.registers,
            bits_per_clock: self.plan.width,
            cycles_to_first_word: self.plan.edges_to_first_word(),
            filters,
            lookahead,
        }
    }
}
