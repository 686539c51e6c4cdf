//! `analyze`: what a function's properties measure, beside what is guaranteed of them.

mod compare;
mod input;
mod json;
mod measure;
mod text;

use std::time::Duration;

use anyhow::Result;
use clap::Args;

use super::{Status, output, progress, seconds, whole_number};
use input::{InputArgs, Subject};
use measure::{Allowance, Measurements, Property, Request};

/// Measure the nonlinearity, resiliency, degree and algebraic immunity of any function
///
/// Example:
///   bfhdl analyze --anf 'x0*x1 + x0*x2 + x1*x2'
///   bfhdl analyze --family iter --n 14
///   bfhdl analyze sbox.truth --only spectrum --json
#[derive(Args)]
#[command(verbatim_doc_comment)]
pub(super) struct Analyze {
    /// Measure only these, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    only: Vec<Property>,
    /// Also print an annihilator of least degree
    #[arg(long, alias = "witness")]
    annihilator: bool,
    /// Seconds that the immunities may take, after which they are given as bounds
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    #[arg(allow_negative_numbers = true)]
    time_limit: Duration,
    /// Mebibytes that a matrix for the immunities may take
    #[arg(long, value_name = "MIB", default_value = "512", value_parser = whole_number)]
    #[arg(allow_negative_numbers = true)]
    memory_limit: usize,
    /// Print JSON: an object, or an array for several functions
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputArgs,
}

/// A function and what was found of it.
struct Report {
    subject: Subject,
    measured: Measurements,
}

impl Analyze {
    pub(super) fn run(self) -> Result<Status> {
        let reports = self.measure(self.input.subjects()?)?;
        if !self.json {
            output::Output::Stdout.write(|out| text::write(&reports, out))?;
        } else if let ([report], false) = (&reports[..], self.input.each_line) {
            output::print_json(&json::Json::of(report))?;
        } else {
            output::print_json(&reports.iter().map(json::Json::of).collect::<Vec<_>>())?;
        }
        text::notes(&reports).iter().for_each(output::note);

        let mut status = Status::Success;
        for conflict in reports.iter().flat_map(Report::conflicts) {
            output::note(format_args!("mismatch: {conflict}"));
            status = Status::Mismatch;
        }
        Ok(status)
    }

    fn measure(&self, subjects: Vec<Subject>) -> Result<Vec<Report>> {
        const BAR_UNITS: u64 = 1000;
        let bar = progress::bar("measuring", BAR_UNITS);
        let show = |task: &str, done: f64| {
            if !bar.is_hidden() && bar.message() != task {
                bar.reset();
                bar.set_message(task.to_owned());
            }
            bar.set_position((done * BAR_UNITS as f64) as u64);
        };
        let request = Request {
            only: &self.only,
            annihilator: self.annihilator,
            progress: &show,
        };
        let memory = (self.memory_limit as u64).saturating_mul(1 << 20);
        let mut allowance = Allowance::new(self.time_limit, memory, subjects.len());
        let report = |subject| {
            let measured = request.measure(&subject, &mut allowance)?;
            Ok(Report { subject, measured })
        };
        subjects.into_iter().map(report).collect()
    }
}
