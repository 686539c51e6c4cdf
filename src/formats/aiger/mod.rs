//! Reading an and-inverter graph in AIGER's binary or ASCII form.

mod convert;
mod error;
mod filter;
mod graph;
mod names;
mod parse;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use error::AigerError;
pub(crate) use filter::AigerFilter;
pub(crate) use graph::{Graph, Literal};
pub(crate) use parse::Terminal;
pub(crate) use tables::AigerFunctions;
