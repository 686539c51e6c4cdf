//! Reading an and-inverter graph in AIGER's binary or ASCII form.

mod error;
#[cfg(test)]
mod tests;

use flussab_aiger::aig::{Aig, OrderedAig, Renumber, RenumberConfig, Symbol, SymbolTarget};
use flussab_aiger::{ParseError, ascii, binary};

pub(crate) use error::AigerError;

use super::text::{self, Span};
use crate::boolean::TruthTable;
use crate::netlist::{Cell, Net, Netlist, Section};

/// A netlist from a file, with its inputs in the order of `x`.
#[derive(Debug)]
pub(crate) struct AigerNetlist {
    pub(crate) netlist: Netlist,
    /// Whether symbols said which input is which. If not, input `i` is `x[i]`.
    pub(crate) named: bool,
}

/// Reads a combinational circuit that must have `n` inputs and one output.
pub(crate) fn read_aiger(bytes: &[u8], n: usize) -> Result<AigerNetlist, AigerError> {
    const GZIP_XZ_ZIP: [&[u8]; 3] = [b"\x1f\x8b", b"\xfd7zXZ", b"PK\x03\x04"];
    if GZIP_XZ_ZIP.iter().any(|magic| bytes.starts_with(magic)) {
        return Err(AigerError::Compressed);
    }
    let aig = match bytes.starts_with(b"aig ") {
        true => parse_binary(bytes, n)?,
        false => parse_text(bytes, n)?,
    };
    // This sorts the gates, and finds loops and nets with no driver or two.
    let config = RenumberConfig::default()
        .const_fold(true)
        .structural_hash(true);
    let (aig, _) = Renumber::renumber_aig(config, &aig)?;
    let names = variables_by_name(&aig.symbols, n)?;
    Ok(AigerNetlist {
        named: names.is_some(),
        netlist: to_netlist(&aig, names.unwrap_or_else(|| (0..n).collect())),
    })
}

/// Refuses a header before any memory is set aside on its word. Each form has its own type of it.
macro_rules! check_header {
    ($header:expr, $n:expr, $bytes:expr) => {{
        let (header, bytes) = ($header, $bytes.len());
        let properties = header.bad_state_property_count
            | header.invariant_constraint_count
            | header.justice_property_count
            | header.fairness_constraint_count;
        let (found, gates) = (header.input_count, header.and_gate_count);
        if gates > bytes / 2 {
            Err(AigerError::TooShort { gates, bytes })
        } else if header.latch_count > 0 {
            Err(AigerError::Latches(header.latch_count))
        } else if properties > 0 {
            Err(AigerError::Properties)
        } else if header.output_count != 1 {
            Err(AigerError::Outputs(header.output_count))
        } else if found != $n {
            Err(AigerError::Inputs {
                found,
                expected: $n,
            })
        } else {
            Ok(())
        }
    }};
}

fn parse_text(bytes: &[u8], n: usize) -> Result<Aig<u32>, AigerError> {
    let text = text::load(bytes, 0, TruthTable::MAX_VARIABLES).map_err(|_| {
        match bytes.starts_with(b"aag") {
            true => AigerError::Syntax("it is ASCII AIGER but holds a NUL byte".to_owned()),
            false => AigerError::NotAiger,
        }
    })?;
    let lines = Span::new(&text).lines().map(Span::text);
    if !lines
        .clone()
        .next()
        .is_some_and(|line| line.starts_with("aag"))
    {
        return Err(AigerError::other_format(&text));
    }
    // The parser wants single spaces and no blank lines. The comment runs to the end of the file.
    let mut plain = String::with_capacity(text.len());
    for line in lines.take_while(|&line| line != "c") {
        plain += &line.split_whitespace().collect::<Vec<_>>().join(" ");
        plain.push('\n');
    }
    let damaged = |error: ParseError| AigerError::in_text(&error, &plain);
    let parser = ascii::Parser::from_read(plain.as_bytes(), ascii::Config::default());
    let parser = parser.map_err(damaged)?;
    check_header!(parser.header(), n, bytes)?;
    parser.parse().map_err(damaged)
}

fn parse_binary(bytes: &[u8], n: usize) -> Result<Aig<u32>, AigerError> {
    let parser = binary::Parser::from_read(bytes, binary::Config::default());
    let parser = parser.map_err(|error| AigerError::in_binary(&error))?;
    check_header!(parser.header(), n, bytes)?;
    read_sections(parser).map_err(|error| AigerError::in_binary(&error))
}

/// Stops before the comment, where ABC puts binary data that the parser would refuse.
fn read_sections(parser: binary::Parser<u32>) -> Result<Aig<u32>, ParseError> {
    let mut aig = OrderedAig {
        input_count: parser.header().input_count,
        ..OrderedAig::default()
    };
    let mut outputs = parser.latches()?.outputs()?;
    aig.outputs.extend(outputs.next_output()?);
    let constraints = outputs.bad_state_properties()?.invariant_constraints()?;
    let justice = constraints.justice_properties()?;
    let fairness = justice.justice_property_local_fairness_constraints()?;
    let mut gates = fairness.fairness_constraints()?.and_gates()?;
    while let Some(gate) = gates.next_and_gate()? {
        aig.and_gates.push(gate);
    }
    let mut symbols = gates.symbols()?;
    while let Some(symbol) = symbols.next_symbol()? {
        aig.symbols.push(symbol.into_owned_name());
    }
    Ok(aig.into())
}

/// For each input the `i` of its name `x[i]`, or `None` if no input has such a name.
fn variables_by_name(symbols: &[Symbol], n: usize) -> Result<Option<Vec<usize>>, AigerError> {
    let index_in = |name: &str| {
        let rest = name.trim_start_matches('\\').strip_prefix(['x', 'X'])?;
        rest.strip_prefix('[')?.strip_suffix(']')?.parse().ok()
    };
    let mut variables: Vec<Option<usize>> = vec![None; n];
    for symbol in symbols {
        if let SymbolTarget::Input(input) = symbol.target {
            // Yosys lists all the names of a net on one line.
            variables[input] = symbol.name.split(' ').find_map(index_in);
        }
    }
    let variables: Vec<_> = variables.into_iter().flatten().collect();
    if variables.is_empty() {
        return Ok(None);
    }
    let mut sorted = variables.clone();
    sorted.sort_unstable();
    sorted.dedup();
    match (0..n).find(|i| sorted.get(*i) != Some(i)) {
        Some(missing) => Err(AigerError::MissingName(missing)),
        None => Ok(Some(variables)),
    }
}

/// Each gate becomes a LUT that takes in its inverters, so no net is another's complement.
fn to_netlist(aig: &OrderedAig<u32>, variables: Vec<usize>) -> Netlist {
    let mut netlist = Netlist::new(variables.len());
    let zero = netlist.push(Cell::Constant(false), &[], Section::Sum);
    // A literal is twice its index here, plus one if it is inverted.
    let mut nets = vec![zero];
    nets.extend(variables.into_iter().map(Net::new));
    for gate in &aig.and_gates {
        let [a, b] = gate.inputs;
        let only_row = 3 - (a % 2 + 2 * (b % 2));
        let fanins = gate.inputs.map(|literal| nets[literal as usize / 2]);
        nets.push(netlist.push(Cell::Lut(1 << only_row), &fanins, Section::Sum));
    }
    let literal = aig.outputs[0] as usize;
    let output = match literal % 2 {
        0 => nets[literal / 2],
        _ => netlist.push(Cell::Not, &[nets[literal / 2]], Section::Sum),
    };
    netlist.set_output(output);
    netlist
}
