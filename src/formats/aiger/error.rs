//! Why an AIGER file was refused.

use flussab_aiger::InnerParseError;
use flussab_aiger::aig::AigStructureError;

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
        "it is not AIGER, which starts with `aig` or `aag`; Yosys writes that with `{TO_AIGER}`"
    )]
    NotAiger,
    #[error(
        "it has latches ({0}), and only combinational netlists can be checked; synthesise the \
         design without its registers, as `emit` writes it without --pipeline"
    )]
    Latches(usize),
    #[error("it has {0} outputs, and the function has one; write a netlist of that output alone")]
    Outputs(usize),
    #[error("it has model-checking properties or constraints; write it with a plain output")]
    Properties,
    #[error(
        "it has {found} inputs, but the function has {expected} variables; choose the function \
         that the netlist implements, or remove its other ports"
    )]
    Inputs { found: usize, expected: usize },
    #[error(
        "its header claims {gates} gates, more than its {bytes} bytes can hold, so it is \
         truncated or damaged; write it again"
    )]
    TooShort { gates: usize, bytes: usize },
    #[error("it is truncated or damaged: {0}; write it again")]
    Syntax(String),
    #[error("its gates form no circuit: {0}; write it again")]
    Wiring(#[from] AigStructureError<u32>),
    #[error(
        "some of its inputs are named like x[i], but none is x[{0}]; name each of x[0] to \
         x[n-1] once, or write no symbols, to match inputs by position"
    )]
    MissingName(usize),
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
