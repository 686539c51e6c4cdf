//! Sets each measured property beside its guarantee.

use super::Report;
use super::input::Subject;
use super::measure::Measurements;
use crate::analysis::{Bounds, Spectrum};
use crate::construction::{BiasExponent, Guarantees};

/// One property in words.
pub(super) struct Row {
    pub(super) name: &'static str,
    pub(super) measured: Option<String>,
    pub(super) guaranteed: Option<String>,
    pub(super) conflicts: bool,
}

impl Report {
    pub(super) fn guarantees(&self) -> Option<&Guarantees> {
        match &self.subject {
            Subject::Built(construction) => Some(construction.guarantees()),
            Subject::Read(_) => None,
        }
    }

    pub(super) fn rows(&self) -> Vec<Row> {
        rows(&self.measured, self.guarantees())
    }

    /// A sentence for each guarantee that the measurements refute.
    pub(super) fn conflicts(&self) -> Vec<String> {
        let sentence = |row: Row| {
            let (measured, guaranteed) =
                row.measured.zip(row.guaranteed).filter(|_| row.conflicts)?;
            Some(format!(
                "the {} measures {measured}, but the guarantee is {guaranteed}",
                row.name
            ))
        };
        self.rows().into_iter().filter_map(sentence).collect()
    }
}

fn rows(measured: &Measurements, guarantees: Option<&Guarantees>) -> Vec<Row> {
    let promised = guarantees.map(Guarantees::rows);
    let refuted = guarantees
        .map(|guarantees| refuted(measured, guarantees))
        .unwrap_or_default();
    let row = |name: &'static str, measured: Option<String>| Row {
        name,
        measured,
        guaranteed: promised
            .iter()
            .flatten()
            .find(|row| row.0 == name)
            .map(|row| row.1.clone()),
        conflicts: refuted.contains(&name),
    };
    let of_spectrum = |show: fn(&Spectrum) -> String| measured.spectrum.as_ref().map(show);
    vec![
        row("weight", measured.weight.map(|weight| weight.to_string())),
        row(DEGREE, measured.degree.map(|degree| degree.to_string())),
        row(
            NONLINEARITY,
            of_spectrum(|spectrum| spectrum.nonlinearity().to_string()),
        ),
        row(
            BIAS,
            of_spectrum(|spectrum| format!("2^-{}", BiasExponent(spectrum.bias_exponent()))),
        ),
        row(
            RESILIENCY,
            of_spectrum(|spectrum| match spectrum.resiliency() {
                -1 => "none (unbalanced)".to_owned(),
                order => order.to_string(),
            }),
        ),
        row(
            "correlation immunity",
            of_spectrum(|spectrum| spectrum.correlation_immunity().to_string()),
        ),
        row(IMMUNITY, measured.immunity.map(range)),
        row(FAST_IMMUNITY, measured.fast_immunity.map(range)),
    ]
}

// The names under which `Guarantees::rows` lists them.
const DEGREE: &str = "degree";
const NONLINEARITY: &str = "nonlinearity";
const BIAS: &str = "linear bias";
const RESILIENCY: &str = "resiliency";
const IMMUNITY: &str = "algebraic immunity";
const FAST_IMMUNITY: &str = "fast algebraic immunity";

/// The properties whose guarantee cannot be true. A lower bound that is not reached refutes nothing.
fn refuted(measured: &Measurements, promised: &Guarantees) -> Vec<&'static str> {
    let spectrum = measured.spectrum.as_ref();
    let checks = [
        (
            DEGREE,
            measured.degree.map(|degree| degree == promised.degree),
        ),
        (
            NONLINEARITY,
            spectrum.map(|found| promised.nonlinearity.value() == found.nonlinearity().into()),
        ),
        (
            BIAS,
            spectrum.map(|found| (found.bias_exponent() - promised.bias_exponent.0).abs() < 1e-9),
        ),
        (
            RESILIENCY,
            spectrum.map(|found| i64::from(found.resiliency()) == promised.resiliency),
        ),
        (
            IMMUNITY,
            measured
                .immunity
                .map(|found| found.upper >= promised.algebraic_immunity),
        ),
        (
            FAST_IMMUNITY,
            measured
                .fast_immunity
                .map(|found| found.upper >= promised.fast_algebraic_immunity),
        ),
    ];
    let failed = checks
        .into_iter()
        .filter(|&(_, holds)| holds == Some(false));
    failed.map(|(name, _)| name).collect()
}

fn range(bounds: Bounds) -> String {
    match bounds.exact() {
        Some(value) => value.to_string(),
        None => format!("between {} and {}", bounds.lower, bounds.upper),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::boolean::TruthTable;
    use crate::construction::{Family, Parameters};

    fn report_claiming_f5(table: &TruthTable, immunity: (usize, usize)) -> Report {
        let immunity = Bounds {
            lower: immunity.0,
            upper: immunity.1,
            limit: None,
        };
        Report {
            subject: Subject::Built(Box::new(Parameters::new(Family::F5).build().unwrap())),
            measured: Measurements {
                degree: Some(table.degree()),
                spectrum: Some(Spectrum::of(table, &|_, _| ())),
                immunity: Some(immunity),
                fast_immunity: Some(immunity.implied_fast_immunity()),
                ..Measurements::default()
            },
        }
    }

    #[test]
    fn another_function_refutes_every_guarantee() {
        let parity = TruthTable::from_hex(5, "96696996").unwrap();
        let conflicts = report_claiming_f5(&parity, (1, 1)).conflicts();
        assert_eq!(conflicts.len(), 6);
        assert_eq!(
            conflicts[0],
            "the degree measures 1, but the guarantee is 3"
        );
    }

    #[test]
    fn a_weak_lower_bound_refutes_nothing() {
        let f5 = TruthTable::from_hex(5, "853e6bd0").unwrap();
        assert_eq!(report_claiming_f5(&f5, (1, 3)).conflicts(), [""; 0]);
    }
}
