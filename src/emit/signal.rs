//! What each net is called in the text.

use std::fmt;

use super::Format;
use crate::netlist::Section;

/// The sections, in the order in which a body lists them.
pub(super) const SECTIONS: [Section; 7] = [
    Section::Majority,
    Section::CoreH,
    Section::InnerProduct,
    Section::F5,
    Section::Base,
    Section::Chain,
    Section::Sum,
];

/// A section's heading, and the prefix of its names.
pub(super) fn title_and_prefix(section: Section) -> (&'static str, &'static str) {
    match section {
        Section::Majority => ("Majority", "maj"),
        Section::CoreH => ("The core's h", "h"),
        Section::InnerProduct => ("Inner product", "ip"),
        Section::F5 => ("The function f5", "f5"),
        Section::Base => ("Starting pair of the chain", "base"),
        Section::Chain => ("Chain", "chain"),
        Section::Sum => ("Sum", "sum"),
    }
}

/// What a name stands for. Its letter keeps `maj_5` and `maj_n5` free for users' modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Wire,
    Register,
    Instance,
}

impl Kind {
    const ALL: [Self; 3] = [Self::Wire, Self::Register, Self::Instance];

    fn letter(self) -> char {
        match self {
            Self::Wire => 'w',
            Self::Register => 'r',
            Self::Instance => 'u',
        }
    }
}

/// Something that a statement can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    /// A bit of `x`, spelt for a format.
    Input(usize, Format),
    /// `y`, where the format has no way to give a net two names.
    Output,
    /// The section, and the number within it: `maj_w12`.
    Internal(Section, Kind, u32),
}

impl Signal {
    /// The name of the instance that drives this net.
    pub(super) fn instance(self) -> Self {
        match self {
            Self::Internal(section, _, number) => Self::Internal(section, Kind::Instance, number),
            port => port,
        }
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Input(bit, Format::Vhdl) => write!(out, "x({bit})"),
            Self::Input(bit, _) => write!(out, "x[{bit}]"),
            Self::Output => out.write_str("y"),
            Self::Internal(section, kind, number) => {
                let (_, prefix) = title_and_prefix(section);
                write!(out, "{prefix}_{}{number}", kind.letter())
            }
        }
    }
}

/// Whether some design could have a net or an instance of this name.
pub(super) fn is_internal_name(name: &str) -> bool {
    let Some((prefix, rest)) = name.split_once('_') else {
        return false;
    };
    let number = rest.strip_prefix(Kind::ALL.map(Kind::letter));
    SECTIONS.iter().any(|&s| title_and_prefix(s).1 == prefix)
        && number.is_some_and(|n| !n.is_empty() && n.bytes().all(|b| b.is_ascii_digit()))
}
