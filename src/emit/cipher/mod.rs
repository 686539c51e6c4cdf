//! Keystream cores and their test benches as text.

mod header;
mod syntax;
mod testbench;

use std::io;

use askama::Template;

pub(crate) use header::CoreIdentity;
use syntax::Syntax;
pub(crate) use testbench::write_core_testbench;

use super::circuit::{NetlistModule, write_hdl_file};
use super::{Format, Name};
use crate::rtl::{Bus, CoreCircuit, Driver, InnerNetlist, Module};
use crate::verify::CoreChecks;

/// What follows the core's name in that of a netlist's module, and names its instance.
fn label(netlist: InnerNetlist) -> &'static str {
    match netlist {
        InnerNetlist::Filters => "filters",
        InnerNetlist::Lookahead => "lookahead",
    }
}

/// The top module, as its templates need it.
struct TopModule<'a> {
    name: &'a Name,
    module: &'a Module,
    syntax: Syntax,
}

impl TopModule<'_> {
    /// Each bus that is no port, and whether it is a register.
    fn internal_buses(&self) -> impl Iterator<Item = (Bus, bool)> {
        let assignments = self.module.assignments.iter();
        let internal = assignments.filter(|it| !self.module.outputs.contains(&it.bus));
        internal.map(|it| (it.bus, matches!(it.driver, Driver::Register(_))))
    }

    fn label(&self, netlist: &InnerNetlist) -> &'static str {
        label(*netlist)
    }
}

#[derive(Template)]
#[template(path = "core.v", escape = "none")]
struct VerilogTop<'a> {
    top: &'a TopModule<'a>,
}

#[derive(Template)]
#[template(path = "core.vhd", escape = "none")]
struct VhdlTop<'a> {
    top: &'a TopModule<'a>,
}

/// Writes a core, in the language that `name` was checked for.
pub(crate) fn write_core(
    core: CoreIdentity<'_>,
    circuit: &CoreCircuit,
    checks: &CoreChecks,
    name: &Name,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let header = core.circuit_header(name, &circuit.cost(), checks);
    let [lookahead, filters] =
        [InnerNetlist::Lookahead, InnerNetlist::Filters].map(|it| format!("_{}", label(it)));
    let modules = [
        NetlistModule {
            suffix: &lookahead,
            comment: "For the state x, y[i] is the bit that step i + 1 shifts in.",
            netlist: &circuit.lookahead,
            vector_output: true,
        },
        NetlistModule {
            suffix: &filters,
            comment: "Each bit of y is the filter's value, one step later than the bit below it.",
            netlist: &circuit.filters,
            vector_output: true,
        },
    ];
    let top = &TopModule {
        name,
        module: &circuit.module,
        syntax: Syntax(name.format()),
    };
    match name.format() {
        Format::Vhdl => write_hdl_file(&header, name, &modules, Some(&VhdlTop { top }), out),
        _ => write_hdl_file(&header, name, &modules, Some(&VerilogTop { top }), out),
    }
}
