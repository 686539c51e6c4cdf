//! The report as JSON. What was not measured is left out.

use serde::Serialize;

use super::Report;
use super::input::Subject;
use crate::analysis::{Annihilator, Bounds, Spectrum};
use crate::construction::{BiasExponent, Guarantees};
use crate::formats::Polynomial;

#[derive(Serialize)]
pub(super) struct Json<'a> {
    n: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    read_as: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    degree: Option<usize>,
    #[serde(flatten)]
    spectrum: Option<SpectrumJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    algebraic_immunity: Option<Range>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fast_algebraic_immunity: Option<Range>,
    /// Null if it was asked for and is beyond the budget.
    #[serde(skip_serializing_if = "Option::is_none")]
    annihilator: Option<Option<Witness>>,
    #[serde(flatten)]
    comparison: Option<Comparison<'a>>,
}

#[derive(Serialize)]
struct SpectrumJson<'a> {
    nonlinearity: u64,
    bias_exponent: BiasExponent,
    resiliency: i32,
    correlation_immunity: usize,
    #[serde(serialize_with = "as_object")]
    walsh_histogram: &'a [(u64, u64)],
}

#[derive(Serialize)]
struct Range {
    lower: usize,
    upper: usize,
}

#[derive(Serialize)]
struct Witness {
    of: &'static str,
    degree: usize,
    anf: String,
}

#[derive(Serialize)]
struct Comparison<'a> {
    guarantees: &'a Guarantees,
    conflicts: Vec<String>,
}

impl<'a> Json<'a> {
    pub(super) fn of(report: &'a Report) -> Self {
        let Report { subject, measured } = report;
        let range = |Bounds { lower, upper, .. }| Range { lower, upper };
        let witness = |found: &Annihilator| Witness {
            of: found.target(),
            degree: found.polynomial.degree(),
            anf: Polynomial {
                anf: &found.polynomial,
                first_variable: subject.first_variable(),
            }
            .to_string(),
        };
        Self {
            n: subject.variables(),
            read_as: match subject {
                Subject::Read(function) => Some(function.reading.to_string()),
                Subject::Built(_) => None,
            },
            weight: measured.weight,
            degree: measured.degree,
            spectrum: measured.spectrum.as_ref().map(SpectrumJson::of),
            algebraic_immunity: measured.immunity.map(range),
            fast_algebraic_immunity: measured.fast_immunity.map(range),
            annihilator: (measured.annihilator.as_ref())
                .map(|found| found.as_ref().ok().map(witness)),
            comparison: (report.guarantees()).map(|guarantees| Comparison {
                guarantees,
                conflicts: report.conflicts(),
            }),
        }
    }
}

impl<'a> SpectrumJson<'a> {
    fn of(spectrum: &'a Spectrum) -> Self {
        Self {
            nonlinearity: spectrum.nonlinearity(),
            bias_exponent: BiasExponent(spectrum.bias_exponent()),
            resiliency: spectrum.resiliency(),
            correlation_immunity: spectrum.correlation_immunity(),
            walsh_histogram: spectrum.histogram(),
        }
    }
}

fn as_object<S: serde::Serializer>(pairs: &[(u64, u64)], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(pairs.iter().copied())
}
