//! Counting a netlist.

use std::collections::BTreeMap;

use super::{Cell, Netlist};

/// What a circuit costs. It serialises as the `circuit` object of `stats --json`.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Cost {
    /// Two-input gates; inverters appear only in `cells`.
    pub(crate) gates: usize,
    pub(crate) luts: usize,
    /// Gates or LUTs on the longest path from `x` to `y`, through any registers.
    pub(crate) depth: usize,
    /// Gates or LUTs on the longest path that crosses no register.
    pub(crate) stage_depth: usize,
    pub(crate) registers: usize,
    pub(crate) latency: usize,
    pub(crate) cells: BTreeMap<&'static str, usize>,
}

impl Cost {
    /// The cells in words, such as `4 and, 7 xor`, if there are any.
    pub(crate) fn cell_list(&self) -> Option<String> {
        let cells = self
            .cells
            .iter()
            .map(|(cell, count)| format!("{count} {cell}"));
        cells.reduce(|list, next| format!("{list}, {next}"))
    }

    /// Inverters, counting the one that an XNOR may be taken to hold.
    pub(crate) fn inversions(&self) -> usize {
        ["not", "xnor"]
            .iter()
            .filter_map(|name| self.cells.get(name))
            .sum()
    }
}

#[derive(Clone, Copy, Default)]
struct LongestPath {
    levels: u32,
    levels_in_stage: u32,
    registers: u32,
}

impl Netlist {
    pub(crate) fn cost(&self) -> Cost {
        const LUT_NAMES: [&str; 6] = ["lut1", "lut2", "lut3", "lut4", "lut5", "lut6"];
        let mut cost = Cost::default();
        let mut paths = vec![LongestPath::default(); self.len()];
        for net in self.nets() {
            let (cell, fanins) = (self.cell(net), self.fanins(net));
            let mut path = LongestPath::default();
            for fanin in &fanins {
                let before = paths[fanin.index()];
                path.levels = path.levels.max(before.levels);
                path.levels_in_stage = path.levels_in_stage.max(before.levels_in_stage);
                path.registers = path.registers.max(before.registers);
            }
            path.levels += u32::from(cell.is_logic());
            path.levels_in_stage += u32::from(cell.is_logic());
            let name = match cell {
                Cell::Input | Cell::Constant(_) => continue,
                Cell::Not => "not",
                Cell::Gate(gate) => {
                    cost.gates += 1;
                    gate.name()
                }
                Cell::Lut(_) => {
                    cost.luts += 1;
                    LUT_NAMES[fanins.len() - 1]
                }
                Cell::Register => {
                    cost.registers += 1;
                    path.registers += 1;
                    path.levels_in_stage = 0;
                    "register"
                }
            };
            *cost.cells.entry(name).or_default() += 1;
            cost.stage_depth = cost.stage_depth.max(path.levels_in_stage as usize);
            paths[net.index()] = path;
        }
        for output in self.outputs() {
            let path = paths[output.net.index()];
            cost.depth = cost.depth.max(path.levels as usize);
            cost.latency = cost.latency.max(path.registers as usize);
        }
        cost
    }
}
