//! The report as text.

use std::io::{self, Write};

use super::Report;
use super::compare::Row;
use super::input::Subject;
use crate::analysis::Limit;
use crate::boolean::TruthTable;
use crate::formats::Polynomial;

const NAME_WIDTH: usize = 25;

pub(super) fn write(reports: &[Report], out: &mut dyn Write) -> io::Result<()> {
    for (report, number) in reports.iter().zip(1..) {
        if reports.len() > 1 {
            let gap = if number > 1 { "\n" } else { "" };
            writeln!(out, "{gap}Function {number} of {}", reports.len())?;
        }
        write_report(report, out)?;
    }
    Ok(())
}

fn write_report(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let Report { subject, measured } = report;
    let (name, source) = match subject {
        Subject::Built(construction) => ("function", construction.default_name()),
        Subject::Read(function) => ("read as", function.reading.to_string()),
    };
    writeln!(out, "{name:NAME_WIDTH$}{source}")?;
    writeln!(out, "{:NAME_WIDTH$}{}", "variables", subject.variables())?;
    write_rows(report, out)?;
    if let Some(Ok(annihilator)) = &measured.annihilator {
        let name = format!("annihilator of {}", annihilator.target());
        let polynomial = Polynomial {
            anf: &annihilator.polynomial,
            first_variable: subject.first_variable(),
        };
        writeln!(out, "{name:NAME_WIDTH$}{polynomial}")?;
    }
    match &measured.spectrum {
        Some(spectrum) => write_histogram(spectrum.histogram(), out),
        None => Ok(()),
    }
}

fn write_rows(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut rows = report.rows();
    // With no table there is little to measure, so the guarantees stand in.
    let has_table = report.measured.weight.is_some();
    rows.retain(|row| row.measured.is_some() || (!has_table && row.guaranteed.is_some()));
    let measured = |row: &Row| row.measured.clone().unwrap_or("not measured".to_owned());
    let width = rows
        .iter()
        .map(|row| measured(row).len())
        .fold("measured".len(), usize::max)
        + 2;
    if report.guarantees().is_some() {
        writeln!(out, "\n{:NAME_WIDTH$}{:width$}guaranteed", "", "measured")?;
    }
    for row in &rows {
        let guaranteed = row.guaranteed.as_deref().unwrap_or_default();
        let mark = if row.conflicts { "  MISMATCH" } else { "" };
        let line = format!(
            "{:NAME_WIDTH$}{:width$}{guaranteed}{mark}",
            row.name,
            measured(row)
        );
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

fn write_histogram(histogram: &[(u64, u64)], out: &mut dyn Write) -> io::Result<()> {
    const BAR_WIDTH: u64 = 40;
    let bins = bins(histogram);
    let most = bins.iter().map(|bin| bin.1).max().unwrap_or(1);
    let count_width = most.to_string().len().max("count".len());
    writeln!(
        out,
        "\n{:NAME_WIDTH$}{:>count_width$}",
        "absolute Walsh value", "count"
    )?;
    for (values, count) in bins {
        let bar = "#".repeat((count * BAR_WIDTH).div_ceil(most) as usize);
        writeln!(out, "{values:NAME_WIDTH$}{count:>count_width$}  {bar}")?;
    }
    Ok(())
}

/// One bin for each value if they are few, else for each occupied range of equal width.
fn bins(histogram: &[(u64, u64)]) -> Vec<(String, u64)> {
    const MOST_BINS: usize = 16;
    let largest = histogram.last().map_or(0, |&(value, _)| value);
    let width = match histogram.len() {
        ..=MOST_BINS => 1,
        _ => (largest + 1).next_power_of_two() / MOST_BINS as u64,
    };
    let bin = |entries: &[(u64, u64)]| {
        let values = match entries {
            [(first, _), .., (last, _)] => format!("{first} to {last}"),
            _ => entries[0].0.to_string(),
        };
        (values, entries.iter().map(|&(_, count)| count).sum())
    };
    histogram
        .chunk_by(|a, b| a.0 / width == b.0 / width)
        .map(bin)
        .collect()
}

/// What was left open and how to get further, each said once.
pub(super) fn notes(reports: &[Report]) -> Vec<String> {
    let mut notes = Vec::new();
    let mut limits = Vec::new();
    for Report { measured, .. } in reports {
        if measured.weight.is_none() {
            notes.push(format!(
                "note: above {} variables there is no truth table, so only the immunities are \
                 measured, from sampled points",
                TruthTable::MAX_VARIABLES
            ));
        }
        let bounds = [measured.immunity, measured.fast_immunity];
        limits.extend(bounds.iter().flatten().filter_map(|bounds| bounds.limit));
        if let Some(Err(limit)) = measured.annihilator {
            notes.push(
                "note: no annihilator of least degree was found within the limits".to_owned(),
            );
            limits.push(limit);
        }
    }
    notes.dedup();
    if limits.contains(&Limit::Time) {
        notes.push("note: going further would pass the time limit; raise --time-limit".to_owned());
    }
    let needed = limits.iter().filter_map(|limit| match limit {
        Limit::Memory(bytes) => Some(bytes.div_ceil(1 << 20)),
        _ => None,
    });
    if let Some(mebibytes) = needed.max() {
        notes.push(format!("note: going further needs {mebibytes} MiB; raise --memory-limit, and --time-limit with it"));
    }
    if limits.contains(&Limit::Samples) {
        notes.push("note: the samples fit an annihilator at the lower bound, which only a truth table could confirm".to_owned());
    }
    notes
}
