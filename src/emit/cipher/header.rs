//! The comment at the top of a core's file, which is all that its user needs to read.

use crate::cipher::{Cipher, Segment};
use crate::emit::{Format, Header, Name, NameError};
use crate::options::CircuitOptions;
use crate::rtl::{CoreCost, CorePlan};
use crate::verify::CoreChecks;

/// The names in a core and in its bench, which the core's own name must leave free.
const CORE_NAMES: &str = "rst load key iv ready valid z state filtered running streaming advance \
    shift feedback past window token countdown first_bit word skid filters lookahead unsigned \
    numeric_std upcoming restarted mix_bit stalled due next_state";

const HANDSHAKE: &str = "\
edge       0   ...  first   +1     +2     +3     +4
load       1         0      0      0      0      0
valid      -         0      1      1      1      1
ready      -         -      0      1      1      0
z          -         0    word 0 word 0 word 1 word 2
                                 taken  taken";

/// Which core a file is about.
#[derive(Clone, Copy)]
pub(crate) struct CoreIdentity<'a> {
    pub(crate) cipher: &'a Cipher,
    pub(crate) plan: CorePlan,
    pub(crate) options: CircuitOptions,
}

impl CoreIdentity<'_> {
    /// A module name such as `bf_core_n75_w16`.
    pub(crate) fn default_name(self) -> String {
        format!("bf_core_n{}_w{}", self.cipher.filter.n(), self.plan.width)
    }

    /// `name`, if a core may have it in `format`.
    pub(crate) fn name(self, name: &str, format: Format) -> Result<Name, NameError> {
        let taken: Vec<&str> = CORE_NAMES.split(' ').collect();
        let name = Name::new(name, format, self.options.target())?.in_hdl()?;
        name.apart_from("a part of the core", &taken)
    }

    /// The flags that select this core, if its cipher came from a file.
    pub(crate) fn args(self) -> Option<Vec<String>> {
        let mut args = vec!["--cipher".to_owned(), self.cipher.file.clone()?];
        args.extend(["--width".to_owned(), self.plan.width.to_string()]);
        args.extend(self.options.args());
        Some(args)
    }

    /// The first lines: the command, with any `more_args`.
    pub(super) fn start_header(self, command: &str, name: &Name, more_args: &[String]) -> Header {
        self.args()
            .map_or_else(Header::start_without_command, |args| {
                let name_args = name.args(&self.default_name());
                Header::start(command, &[&args, &name_args, more_args].concat())
            })
    }

    pub(super) fn circuit_header(
        self,
        name: &Name,
        cost: &CoreCost,
        checks: &CoreChecks,
    ) -> Header {
        let mut header = self.start_header("emit", name, &[]);
        header.paragraph(
            "A keystream core, whose top module is the last in this file. bfhdl checks the \
             circuit, and says nothing of whether the cipher is secure.",
        );
        header.table("Ports", self.port_rows());
        let first = self.plan.edges_to_first_word();
        let title = format!("The handshake, as each edge sees it; first is edge {first}");
        header.verbatim(&title, HANDSHAKE);
        header.table("Cipher", self.cipher.rows());
        header.table(
            "Guarantees of the filter",
            self.cipher.filter.guarantees().rows(),
        );
        header.table("Cost", cost.rows());
        let outcomes = checks.rows().map(|(part, it)| (part, it.to_string()));
        header.table("Checks against the definition", outcomes);
        header.finish()
    }

    fn port_rows(self) -> Vec<(&'static str, String)> {
        let (loaded, taken) = match self.cipher.iv_bits {
            0 => ("load, key", "the key"),
            _ => ("load, key, iv", "the key and the IV"),
        };
        let rows = [
            ("clk", "Everything happens at its rising edge.".to_owned()),
            (
                "rst",
                "Synchronous, active high, and wins over load. It lowers valid, clears the shift \
                 register and leaves the core idle."
                    .to_owned(),
            ),
            (
                loaded,
                format!(
                    "An edge with load high takes {taken}, lowers valid and starts \
                     initialisation, at any time. Bit 0 goes to the lowest position."
                ),
            ),
            (
                "valid",
                format!(
                    "Rises {} cycles after load, without waiting for ready, and stays high until \
                     load or rst.",
                    self.plan.edges_to_first_word()
                ),
            ),
            (
                "ready",
                "A word is taken at each edge with valid and ready both high.".to_owned(),
            ),
            (
                "z",
                "The word; z[0] is its earliest bit. It holds until it is taken, and is 0 \
                 whenever valid is low."
                    .to_owned(),
            ),
        ];
        rows.into()
    }
}

impl Cipher {
    /// The cipher in words, with nothing of the user's own text.
    pub(crate) fn rows(&self) -> Vec<(&'static str, String)> {
        let list = |positions: &[usize]| {
            let numbers: Vec<String> = positions.iter().map(usize::to_string).collect();
            numbers.join(", ")
        };
        let segments = self
            .initial_state
            .iter()
            .filter_map(|segment| match segment {
                Segment::Key => Some(format!("{}-bit key", self.key_bits)),
                Segment::Iv => (self.iv_bits > 0).then(|| format!("{}-bit IV", self.iv_bits)),
                Segment::Constant(bits) => Some(format!("{}-bit constant", bits.len())),
            });
        let inverted = if self.invert { ", inverted" } else { "" };
        let (family, n) = (self.filter.family(), self.filter.n());
        let initialisation = match (self.rounds, self.mix.as_slice()) {
            (0, _) => "none".to_owned(),
            (rounds, []) => format!("{rounds} rounds, with nothing mixed in"),
            (rounds, mix) => format!("{rounds} rounds, mixing into {}", list(mix)),
        };
        vec![
            ("register", format!("{} bits", self.length)),
            ("feedback from", list(&self.feedback)),
            ("filter", format!("{family}, {n} variables{inverted}")),
            ("state, from bit 0 up", Vec::from_iter(segments).join(", ")),
            ("initialisation", initialisation),
        ]
    }
}

impl CoreCost {
    pub(crate) fn rows(&self) -> Vec<(&'static str, String)> {
        let (unit, total, in_filters) = match self.luts {
            0 => ("two-input gates", self.gates, self.filters.gates),
            luts => ("LUTs", luts, self.filters.luts),
        };
        let logic = format!(
            "{total} ({in_filters} in the filters and {} in the look-ahead; the multiplexers and \
             control come on top)",
            total - in_filters
        );
        let levels = format!(
            "{} in a stage of the filters, {} in the look-ahead",
            self.filters.stage_depth, self.lookahead.depth
        );
        vec![
            (unit, logic),
            ("registers", self.registers.to_string()),
            ("levels", levels),
            ("bits a clock", self.bits_per_clock.to_string()),
            (
                "cycles to the first word",
                self.cycles_to_first_word.to_string(),
            ),
        ]
    }
}
