//! Names that every tool accepts for a module, an entity or a model.

use std::fmt;

use super::signal::is_internal_name;
use super::{Format, keywords};

/// Verilator hashes names of 128 characters or more, and this leaves room for our suffixes.
const MAX_LENGTH: usize = 100;

const PORTS: [&str; 4] = ["clk", "en", "x", "y"];
const VENDOR_CELLS: [&str; 7] = ["SB_LUT4", "LUT1", "LUT2", "LUT3", "LUT4", "LUT5", "LUT6"];

/// A design's name, checked for one format.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    text: String,
    format: Format,
}

/// Why a name was refused.
#[derive(Debug, thiserror::Error)]
#[error("{name:?} cannot name a {} design: {fault}", .format.language())]
pub struct NameError {
    name: String,
    format: Format,
    fault: Fault,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
enum Fault {
    #[error("it is empty; choose a name such as my_filter")]
    Empty,
    #[error("it is too long; choose a name of at most {MAX_LENGTH} characters")]
    TooLong,
    #[error("it holds {0:?}; use only ASCII letters, digits and underscores")]
    Character(char),
    #[error("it starts with {0:?}; start it with a letter")]
    Start(char),
    #[error("VHDL allows an underscore only between two letters or digits; remove the extra one")]
    Underscore,
    #[error("it is a reserved word in {0}; choose another name, or add a prefix such as bf_")]
    Reserved(&'static str),
    #[error("it clashes with the name of {0}; choose another name, or add a prefix such as bf_")]
    Clash(&'static str),
}

impl Name {
    pub(crate) fn new(name: &str, format: Format) -> Result<Self, NameError> {
        match check_spelling(name, format).and_then(|()| check_free(name, format)) {
            Ok(()) => Ok(Self {
                text: name.to_owned(),
                format,
            }),
            Err(fault) => Err(NameError {
                name: name.chars().take(MAX_LENGTH + 1).collect(),
                format,
                fault,
            }),
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

fn check_spelling(name: &str, format: Format) -> Result<(), Fault> {
    let is_vhdl = format == Format::Vhdl;
    let first = name.chars().next().ok_or(Fault::Empty)?;
    if let Some(stray) = name
        .chars()
        .find(|&c| !c.is_ascii_alphanumeric() && c != '_')
    {
        Err(Fault::Character(stray))
    } else if name.len() > MAX_LENGTH {
        Err(Fault::TooLong)
    } else if first.is_ascii_digit() || is_vhdl && first == '_' {
        Err(Fault::Start(first))
    } else if is_vhdl && (name.contains("__") || name.ends_with('_')) {
        Err(Fault::Underscore)
    } else {
        Ok(())
    }
}

fn check_free(name: &str, format: Format) -> Result<(), Fault> {
    let fold_case = |word: &str| match format {
        Format::Vhdl => word.to_ascii_lowercase(),
        _ => word.to_owned(),
    };
    let name = fold_case(name);
    if format == Format::Verilog && keywords::is_reserved_in_verilog(&name) {
        Err(Fault::Reserved("Verilog or SystemVerilog"))
    } else if format == Format::Vhdl && keywords::is_reserved_in_vhdl(&name) {
        Err(Fault::Reserved("VHDL or its standard libraries"))
    } else if PORTS.contains(&name.as_str()) {
        Err(Fault::Clash("a port"))
    } else if is_internal_name(&name) {
        Err(Fault::Clash("a net or an instance"))
    } else if VENDOR_CELLS.into_iter().any(|cell| fold_case(cell) == name) {
        Err(Fault::Clash("a vendor's LUT"))
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(name: &str, format: Format) -> Option<Fault> {
        Name::new(name, format).err().map(|error| error.fault)
    }

    #[test]
    fn each_language_has_its_own_rules() {
        for name in ["entity", "f__g", "f_", "_f", "work", "X", "MAJ_W0", "Xor"] {
            assert_eq!(fault(name, Format::Verilog), None, "{name}");
            assert!(fault(name, Format::Vhdl).is_some(), "{name}");
        }
        for name in ["table", "logic", "module"] {
            assert!(fault(name, Format::Verilog).is_some(), "{name}");
            assert_eq!(fault(name, Format::Vhdl), None, "{name}");
        }
    }

    #[test]
    fn natural_names_are_not_taken_for_nets() {
        for name in [
            "maj", "maj_5", "maj_n5", "maj_w", "f5", "sum_w1x", "ip_core",
        ] {
            assert_eq!(fault(name, Format::Vhdl), None, "{name}");
        }
    }

    #[test]
    fn the_fault_is_named() {
        let fault = |name: &str| fault(name, Format::Blif);
        assert_eq!(fault(""), Some(Fault::Empty));
        assert_eq!(fault("a-b"), Some(Fault::Character('-')));
        assert_eq!(fault("3f"), Some(Fault::Start('3')));
        assert_eq!(fault(&"f".repeat(MAX_LENGTH)), None);
        assert_eq!(fault(&"f".repeat(MAX_LENGTH + 1)), Some(Fault::TooLong));
    }
}
