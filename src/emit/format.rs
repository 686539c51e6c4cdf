//! The languages that a design can be written in.

use std::path::Path;

use crate::flag_value::spellings;

/// A language for a design.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Verilog-2001
    #[default]
    Verilog,
    /// VHDL, valid as 93 and as 2008
    Vhdl,
    /// Berkeley Logic Interchange Format, for ABC and VPR
    Blif,
    /// A Graphviz drawing
    Dot,
}

impl Format {
    /// The format that a file's extension stands for, in any letter case.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "v" | "sv" => Some(Self::Verilog),
            "vhd" | "vhdl" => Some(Self::Vhdl),
            "blif" => Some(Self::Blif),
            "dot" | "gv" => Some(Self::Dot),
            _ => None,
        }
    }

    /// Whether the format has modules, and simulators that run a test bench.
    pub(crate) fn is_hdl(self) -> bool {
        matches!(self, Self::Verilog | Self::Vhdl)
    }

    pub(crate) fn language(self) -> &'static str {
        match self {
            Self::Verilog => "Verilog",
            Self::Vhdl => "VHDL",
            Self::Blif => "BLIF",
            Self::Dot => "DOT",
        }
    }
}

spellings!(Format {
    Verilog => "verilog",
    Vhdl => "vhdl",
    Blif => "blif",
    Dot => "dot",
});
