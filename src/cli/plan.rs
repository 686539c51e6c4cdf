//! `plan`: the constructions that meet a target, cheapest first.

use anyhow::Result;
use clap::{ArgGroup, Args};

use super::circuit_args::CircuitArgs;
use super::stats::Identity;
use super::{Status, columns, output, progress, whole_number};
use crate::construction::{BiasExponent, Construction, Requirement};
use crate::options::CircuitOptions;
use crate::synth::synthesize;

/// List the smallest constructions that meet a security target, cheapest circuit first
///
/// Example:
///   bfhdl plan --resiliency 4 --bias 12 --immunity 3
#[derive(Args)]
#[command(verbatim_doc_comment, allow_negative_numbers = true)]
#[command(group = ArgGroup::new("requirement").required(true).multiple(true))]
pub(super) struct Plan {
    /// The least resiliency order [default: 0, which is balanced]
    #[arg(long, value_name = "M", value_parser = whole_number, group = "requirement")]
    resiliency: Option<usize>,
    /// The least bias exponent, for a linear bias of at most 2^-X [default: 0]
    #[arg(long, value_name = "X", value_parser = bias_exponent, group = "requirement")]
    bias: Option<usize>,
    /// The least algebraic immunity [default: 0]
    #[arg(long, value_name = "A", value_parser = whole_number, group = "requirement")]
    immunity: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    circuit: CircuitArgs,
}

fn bias_exponent(text: &str) -> Result<usize, String> {
    whole_number(text).map_err(|way_out| format!("{way_out}; --bias 12 means a bias of 2^-12"))
}

#[derive(serde::Serialize)]
struct Report {
    requirement: Requirement,
    gate_lower_bound: usize,
    candidates: Vec<Candidate>,
}

#[derive(serde::Serialize)]
struct Candidate {
    #[serde(flatten)]
    identity: Identity,
    smaller_majority: bool,
    resiliency: i64,
    bias_exponent: BiasExponent,
    algebraic_immunity: usize,
    gates: usize,
    luts: usize,
    depth: usize,
    registers: usize,
}

impl Plan {
    pub(super) fn run(self) -> Result<Status> {
        let options = self.circuit.options()?;
        let requirement = Requirement {
            resiliency: self.resiliency.unwrap_or(0),
            bias_exponent: self.bias.unwrap_or(0),
            algebraic_immunity: self.immunity.unwrap_or(0),
        };
        let functions = requirement.candidates()?;
        for function in &functions {
            options.for_variables(function.n())?;
        }
        let bar = progress::bar("Building the circuits", functions.len() as u64);
        let mut candidates: Vec<_> = (bar.wrap_iter(functions.iter()))
            .map(|function| Candidate::build(function, options))
            .collect();
        drop(bar);
        candidates.sort_by_key(|c| (c.size(), c.depth, c.registers, c.identity.n));

        if candidates.iter().filter(|c| !c.smaller_majority).count() < 4 {
            let most = Construction::MAX_VARIABLES;
            output::note(format_args!(
                "note: variants of more than {most} variables are left out"
            ));
        }
        let report = Report {
            requirement,
            gate_lower_bound: requirement.gate_lower_bound(),
            candidates,
        };
        if self.json {
            output::print_json(&report)?;
        } else {
            output::print(report.text(options))?;
        }
        Ok(Status::Success)
    }
}

impl Candidate {
    fn build(function: &Construction, options: CircuitOptions) -> Self {
        let (guarantees, core) = (function.guarantees(), &function.layout().core);
        let cost = synthesize(function, options).cost();
        Self {
            identity: Identity::of(function, options),
            smaller_majority: core.h.variables() < core.u.len(),
            resiliency: guarantees.resiliency,
            bias_exponent: guarantees.bias_exponent,
            algebraic_immunity: guarantees.algebraic_immunity,
            gates: cost.gates,
            luts: cost.luts,
            depth: cost.depth,
            registers: cost.registers,
        }
    }

    /// A circuit has gates or LUTs, never both.
    fn size(&self) -> usize {
        self.gates + self.luts
    }

    fn row(&self, rank: usize) -> [String; 10] {
        let identity = &self.identity;
        let mark = if self.smaller_majority {
            " (smaller)"
        } else {
            ""
        };
        [
            rank.to_string(),
            identity.family.to_string(),
            identity.variant.map(|v| v.to_string()).unwrap_or_default(),
            identity.n.to_string(),
            format!("{}{mark}", identity.maj_inputs.unwrap_or(0)),
            self.resiliency.to_string(),
            format!("2^-{}", self.bias_exponent),
            format!(">= {}", self.algebraic_immunity),
            self.size().to_string(),
            self.depth.to_string(),
        ]
    }
}

impl Report {
    fn text(&self, options: CircuitOptions) -> String {
        let unit = options.target().lut_inputs().map_or("gates", |_| "LUTs");
        let headings = [
            "#",
            "family",
            "variant",
            "n",
            "majority",
            "resiliency",
            "bias",
            "immunity",
            unit,
            "depth",
        ];
        let mut table = vec![headings.map(str::to_owned)];
        let mut commands = Vec::new();
        for (candidate, rank) in self.candidates.iter().zip(1..) {
            table.push(candidate.row(rank));
            let flags = candidate.identity.args.join(" ");
            commands.push([rank.to_string(), format!("bfhdl emit {flags}")]);
        }
        format!(
            "Target: resiliency >= {}, linear bias <= 2^-{}, algebraic immunity >= {}\n\
             Any function that meets it takes at least {} two-input gates (Theorem 10).\n\n{}\n{}",
            self.requirement.resiliency,
            self.requirement.bias_exponent,
            self.requirement.algebraic_immunity,
            self.gate_lower_bound,
            columns::align(&table),
            columns::align(&commands),
        )
    }
}
