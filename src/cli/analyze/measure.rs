//! Runs the measurements that were asked for on one function.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::ValueEnum;

use super::input::Subject;
use crate::analysis::{self, Annihilator, Bounds, Budget, Limit, Progress, Spectrum};
use crate::boolean::TruthTable;
use crate::construction::Construction;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Property {
    /// Nonlinearity, bias, resiliency, correlation immunity and the Walsh histogram
    Spectrum,
    /// Algebraic degree
    Degree,
    /// Algebraic immunity
    Immunity,
    /// Fast algebraic immunity
    FastImmunity,
}

/// Each is `None` if it was not asked for, or needs a table that would be too large.
#[derive(Default)]
pub(super) struct Measurements {
    pub(super) weight: Option<u64>,
    pub(super) degree: Option<usize>,
    pub(super) spectrum: Option<Spectrum>,
    pub(super) immunity: Option<Bounds>,
    pub(super) fast_immunity: Option<Bounds>,
    pub(super) annihilator: Option<Result<Annihilator, Limit>>,
}

pub(super) struct Request<'a> {
    /// Empty for everything.
    pub(super) only: &'a [Property],
    pub(super) annihilator: bool,
    pub(super) progress: Progress<'a>,
}

impl Request<'_> {
    fn wants(&self, property: Property) -> bool {
        self.only.is_empty() || self.only.contains(&property)
    }

    /// Only the immunities draw on `allowance`. The rest take seconds at most.
    pub(super) fn measure(
        &self,
        subject: &Subject,
        allowance: &mut Allowance,
    ) -> Result<Measurements> {
        match subject {
            Subject::Read(function) => Ok(self.measure_table(&function.table, allowance)),
            Subject::Built(construction) => {
                (self.progress)("truth table", 0.0);
                match construction.truth_table() {
                    Ok(table) => Ok(self.measure_table(&table, allowance)),
                    Err(_) => self.measure_samples(construction, allowance),
                }
            }
        }
    }

    fn measure_table(&self, table: &TruthTable, allowance: &mut Allowance) -> Measurements {
        let mut measured = Measurements {
            weight: Some(table.weight()),
            spectrum: self
                .wants(Property::Spectrum)
                .then(|| Spectrum::of(table, self.progress)),
            ..Measurements::default()
        };
        let wants_immunity = self.annihilator || self.wants(Property::Immunity);
        let wants_fast = self.wants(Property::FastImmunity);
        if !(wants_immunity || wants_fast || self.wants(Property::Degree)) {
            return measured;
        }
        (self.progress)("degree", 0.0);
        let degree = table.degree();
        measured.degree = self.wants(Property::Degree).then_some(degree);
        if wants_immunity || wants_fast {
            allowance.spend(self.progress, |budget| {
                let mut immunity = analysis::algebraic_immunity(table, degree, budget);
                measured.annihilator = self
                    .annihilator
                    .then(|| analysis::least_annihilator(table, degree, immunity, budget));
                measured.fast_immunity = wants_fast.then(|| {
                    analysis::fast_algebraic_immunity(table, degree, &mut immunity, budget)
                });
                measured.immunity = wants_immunity.then_some(immunity);
            });
        }
        measured
    }

    fn measure_samples(
        &self,
        function: &Construction,
        allowance: &mut Allowance,
    ) -> Result<Measurements> {
        let named = |property| self.only.contains(&property);
        ensure!(
            !(self.annihilator || named(Property::Spectrum) || named(Property::Degree)),
            "the spectrum, the degree and an annihilator need a truth table, which holds at most {} \
             variables, and this function has {}; use --only immunity, or `bfhdl stats` for what \
             is guaranteed",
            TruthTable::MAX_VARIABLES,
            function.n()
        );
        let immunity = allowance.spend(self.progress, |budget| {
            analysis::sampled_immunity(function.n(), &|x| function.evaluate_lanes(x), budget)
        });
        Ok(Measurements {
            immunity: self.wants(Property::Immunity).then_some(immunity),
            fast_immunity: self
                .wants(Property::FastImmunity)
                .then(|| immunity.implied_fast_immunity()),
            ..Measurements::default()
        })
    }
}

/// The time and memory limits, shared out among the functions of one call.
pub(super) struct Allowance {
    time_left: Duration,
    least_share: Duration,
    functions_left: usize,
    memory_bytes: u64,
}

impl Allowance {
    pub(super) fn new(time: Duration, memory_bytes: u64, functions: usize) -> Self {
        // Enough that a long list of small functions stays exact to its end.
        let least_share = time.min(Duration::from_millis(100));
        Self {
            time_left: time,
            least_share,
            functions_left: functions,
            memory_bytes,
        }
    }

    /// Runs one function's searches on an equal share of the time that is left.
    fn spend<T>(&mut self, progress: Progress, search: impl FnOnce(&Budget) -> T) -> T {
        let share = self.time_left / u32::try_from(self.functions_left).unwrap_or(u32::MAX);
        let started = Instant::now();
        let found = search(&Budget::new(
            share.max(self.least_share),
            self.memory_bytes,
            progress,
        ));
        self.time_left = self.time_left.saturating_sub(started.elapsed());
        self.functions_left -= 1;
        found
    }
}
