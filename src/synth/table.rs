//! A circuit for a user's truth table, by splitting on one variable after another.
//!
//! Equal and complementary subfunctions are shared. The result is exact but not minimal.

use rustc_hash::FxHashMap;

use super::logic::{Logic, input};
use crate::boolean::TruthTable;
use crate::netlist::Formula;

/// One way to split a table.
#[derive(Clone, Copy, Default)]
pub(super) struct Splitting {
    /// `low + x(low + high)`, which suits a short ANF, in place of a multiplexer.
    davio: bool,
    /// Split on the first variable first, in place of the last.
    reversed: bool,
}

impl Splitting {
    /// The default comes first.
    pub(super) const ALL: [Self; 4] = [
        Self::new(false, false),
        Self::new(true, false),
        Self::new(false, true),
        Self::new(true, true),
    ];

    const fn new(davio: bool, reversed: bool) -> Self {
        Self { davio, reversed }
    }
}

/// Builds tables on the same bits of `x`, sharing what they have in common.
pub(super) struct Splitter {
    /// The input that each bit of a row number stands for.
    variables: Vec<usize>,
    splitting: Splitting,
    built: FxHashMap<Vec<bool>, Formula>,
}

impl Splitter {
    pub(super) fn new(first: usize, variables: usize, splitting: Splitting) -> Self {
        let mut variables: Vec<usize> = (first..first + variables).collect();
        if splitting.reversed {
            variables.reverse();
        }
        Self {
            variables,
            splitting,
            built: FxHashMap::default(),
        }
    }

    pub(super) fn table(&mut self, logic: &mut Logic, table: &TruthTable) -> Formula {
        let width = self.variables.len() as u32;
        let value = |row: u64| match self.splitting.reversed {
            true => table.get(row.reverse_bits().unbounded_shr(64 - width)),
            false => table.get(row),
        };
        let rows: Vec<bool> = (0..1 << width).map(value).collect();
        self.split(logic, &rows)
    }

    fn split(&mut self, logic: &mut Logic, rows: &[bool]) -> Formula {
        if rows[0] {
            let complement: Vec<bool> = rows.iter().map(|row| !row).collect();
            return !self.split(logic, &complement);
        }
        if !rows.contains(&true) {
            return Formula::constant(false);
        }
        if let Some(&formula) = self.built.get(rows) {
            return formula;
        }
        let (low, high) = rows.split_at(rows.len() / 2);
        let variable = input(self.variables[low.len().ilog2() as usize]);
        let when_low = self.split(logic, low);
        let formula = if low == high {
            when_low
        } else if self.splitting.davio {
            let difference: Vec<bool> = low.iter().zip(high).map(|(a, b)| a ^ b).collect();
            let difference = self.split(logic, &difference);
            logic.add_product(when_low, variable, difference)
        } else {
            let when_high = self.split(logic, high);
            logic.choose(variable, when_high, when_low)
        };
        self.built.insert(rows.to_vec(), formula);
        formula
    }
}
