//! Why an AIGER file was refused.

use flussab_aiger::InnerParseError;
use flussab_aiger::aig::AigStructureError;

use super::names::BusError;

const TO_AIGER: &str = "hierarchy -auto-top; setattr -mod -unset keep_hierarchy; synth -flatten; \
                        aigmap; write_aiger -symbols out.aig";

#[derive(Debug, thiserror::Error)]
pub(crate) enum AigerError {
    #[error("it is empty; write it again, as with Yosys's `write_aiger -symbols`")]
    Empty,
    #[error("it is Verilog, not AIGER; convert it with: yosys -p 'read_verilog FILE; {TO_AIGER}'")]
    Verilog,
    #[error("it is BLIF, not AIGER; convert it with: yosys -p 'read_blif FILE; {TO_AIGER}'")]
    Blif,
    #[error(
        "it is VHDL, not AIGER; convert it with: ghdl --synth --out=verilog FILE -e > out.v && \
         yosys -p 'read_verilog out.v; {TO_AIGER}'"
    )]
    Vhdl,
    #[error("it is compressed; unpack it first")]
    Compressed,
    #[error(
        "it is ABC's compact variant of AIGER, which starts with `aig2`; write it again without \
         -c, or convert it with: yosys-abc -c 'read_aiger FILE; write_aiger -s out.aig'"
    )]
    Compact,
    #[error(
        "it is not AIGER, which starts with `aig` or `aag`; Yosys writes that with `{TO_AIGER}`"
    )]
    NotAiger,
    #[error("it has latches ({0}), so it is not combinational")]
    Latches(usize),
    #[error("it has {0} outputs, and the function has one; write a netlist of that output alone")]
    Outputs(usize),
    #[error("it has no output")]
    NoOutput,
    #[error("it has {inputs} inputs, and a truth table may have from 1 to {most}")]
    TableInputs { inputs: usize, most: usize },
    #[error("it has model-checking properties or constraints; write it with a plain output")]
    Properties,
    #[error(
        "it has {found} inputs, but the function has {expected} variables; choose the function \
         that the netlist implements, or remove its other ports"
    )]
    Inputs { found: usize, expected: usize },
    #[error(
        "its header claims {count} {what}, more than its {bytes} bytes can hold, so it is \
         truncated or damaged; write it again"
    )]
    TooShort {
        count: usize,
        what: &'static str,
        bytes: usize,
    },
    #[error("it is truncated or damaged: {0}; write it again")]
    Syntax(String),
    #[error("its gates form no circuit: {0}; write it again")]
    Wiring(#[from] AigStructureError<u32>),
    #[error("its input {0} has two symbols, {1:?} and {2:?}; keep one")]
    TwoSymbols(usize, String, String),
    #[error(
        "its inputs' names do not say which is which: {0}; number them as one bus from 0 or from \
         1, or write no symbols, to match inputs by position"
    )]
    Names(#[from] BusError),
}

impl AigerError {
    /// Lines and columns mean nothing in a binary file.
    pub(super) fn in_binary(error: &InnerParseError) -> Self {
        Self::Syntax(match error {
            InnerParseError::SyntaxError(error) => error.msg.clone(),
            InnerParseError::IoError(error) => error.to_string(),
        })
    }

    /// Quotes the line, as its number in `text` need not be its number in the file.
    pub(super) fn in_text(error: &InnerParseError, text: &str) -> Self {
        if let InnerParseError::SyntaxError(error) = error
            && let Some(line) = text.lines().nth(error.location.line - 1)
        {
            let start: String = line.chars().take(60).collect();
            return Self::Syntax(format!("in the line {start:?}, {}", error.msg));
        }
        Self::in_binary(error)
    }

    /// Names what a file is, given that it is not AIGER.
    pub(super) fn other_format(text: &str) -> Self {
        for word in text.lines().flat_map(|line| line.split_whitespace().next()) {
            match word.to_ascii_lowercase().as_str() {
                "module" => return Self::Verilog,
                ".model" | ".inputs" => return Self::Blif,
                "entity" => return Self::Vhdl,
                _ => {}
            }
        }
        match text.trim() {
            "" => Self::Empty,
            _ => Self::NotAiger,
        }
    }
}
