//! A netlist through the template for its format.

use std::io;

use askama::Template;

use super::listing::Listing;
use super::{Format, Header, Name};
use crate::netlist::{Cell, Gate, Netlist};
use crate::options::Target;

/// What a LUT is an instance of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LutStyle {
    /// A module in the same file.
    Portable,
    Ice40,
    Xilinx,
}

impl From<Target> for LutStyle {
    fn from(target: Target) -> Self {
        match target {
            Target::Generic | Target::Lut4 | Target::Lut6 => Self::Portable,
            Target::Ice40 => Self::Ice40,
            Target::Xilinx => Self::Xilinx,
            Target::Ecp5 | Target::Gowin => Self::Portable,
        }
    }
}

#[derive(Template)]
#[template(path = "design.v", escape = "none")]
struct Verilog<'a> {
    header: &'a [String],
    name: &'a Name,
    body: &'a Listing<'a>,
    luts: LutStyle,
}

#[derive(Template)]
#[template(path = "design.vhd", escape = "none")]
struct Vhdl<'a> {
    header: &'a [String],
    name: &'a Name,
    body: &'a Listing<'a>,
    luts: LutStyle,
}

#[derive(Template)]
#[template(path = "design.blif", escape = "none")]
struct Blif<'a> {
    header: &'a [String],
    name: &'a Name,
    body: &'a Listing<'a>,
}

#[derive(Template)]
#[template(path = "design.dot", escape = "none")]
struct Dot<'a> {
    header: &'a [String],
    name: &'a Name,
    body: &'a Listing<'a>,
}

/// Writes `netlist` under a comment, in the format for which `name` was checked.
pub(crate) fn write_circuit(
    netlist: &Netlist,
    target: Target,
    name: &Name,
    header: &Header,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let body = &Listing::new(netlist, name.format());
    let (header, luts) = (header.lines(), target.into());
    match name.format() {
        Format::Verilog => Verilog {
            header,
            name,
            body,
            luts,
        }
        .write_into(out),
        Format::Vhdl => Vhdl {
            header,
            name,
            body,
            luts,
        }
        .write_into(out),
        Format::Blif => Blif { header, name, body }.write_into(out),
        Format::Dot => Dot { header, name, body }.write_into(out),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::{Net, Section};
    use crate::{CircuitOptions, Family, Parameters};

    /// Every kind of cell, an unread input, and a section that reads a later one.
    fn sampler() -> Netlist {
        let mut netlist = Netlist::new(4);
        let x = Net::new;
        let one = netlist.push(Cell::Constant(true), &[], Section::Sum);
        let mut net = netlist.push(Cell::Not, &[x(0)], Section::Majority);
        for gate in [Gate::And, Gate::Or, Gate::Xor, Gate::Xnor, Gate::Nand] {
            net = netlist.push(Cell::Gate(gate), &[net, one], Section::Majority);
        }
        net = netlist.push(Cell::Lut(0b01), &[net], Section::Chain);
        net = netlist.push(Cell::Lut(0xd0), &[net, x(1), x(2)], Section::Chain);
        net = netlist.push(Cell::Register, &[net], Section::Sum);
        net = netlist.push(Cell::Register, &[net], Section::Chain);
        netlist.set_output(net);
        netlist
    }

    #[track_caller]
    fn assert_lines_in_order(format: Format, target: Target, expected: &[&str]) {
        let function = Parameters::new(Family::Maj).n(4).build().unwrap();
        let (netlist, name) = (sampler(), Name::new("f", format).unwrap());
        let options = CircuitOptions::default();
        let header = Header::of_circuit(&function, options, &name, &netlist.cost(), "none");
        let mut text = Vec::new();
        write_circuit(&netlist, target, &name, &header, &mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        let mut lines = text.lines().map(str::trim);
        for &line in expected {
            assert!(lines.any(|found| found == line), "no {line:?} in:\n{text}");
        }
    }

    #[test]
    fn verilog_declares_a_net_before_it_is_read() {
        let expected = [
            "// verilator lint_off UNUSED",
            "wire sum_w0;",
            "reg sum_r1;",
            "wire maj_w1 = maj_w0 & sum_w0;",
            "f_lut #(3, 8'hd0) chain_u1 (.i({x[2], x[1], chain_w0}), .o(chain_w1));",
            "always @(posedge clk) if (en) chain_r2 <= sum_r1;",
            "assign sum_w0 = 1'b1;",
            "assign y = chain_r2;",
        ];
        assert_lines_in_order(Format::Verilog, Target::Lut4, &expected);
    }

    #[test]
    fn spare_ice40_pins_are_tied_off_and_do_not_matter() {
        let verilog = "SB_LUT4 #(.LUT_INIT(16'h5555)) chain_u0 \
                       (.I0(maj_w5), .I1(1'b0), .I2(1'b0), .I3(1'b0), .O(chain_w0));";
        assert_lines_in_order(Format::Verilog, Target::Ice40, &[verilog]);
        let vhdl = [
            r#"chain_u1 : SB_LUT4 generic map (LUT_INIT => X"d0d0")"#,
            "port map (I0 => chain_w0, I1 => x(1), I2 => x(2), I3 => '0', O => chain_w1);",
        ];
        assert_lines_in_order(Format::Vhdl, Target::Ice40, &vhdl);
    }

    #[test]
    fn a_table_of_two_rows_is_no_hex_digit_in_vhdl() {
        let expected = [r#"chain_u0 : LUT1 generic map (INIT => "01")"#];
        assert_lines_in_order(Format::Vhdl, Target::Xilinx, &expected);
    }

    #[test]
    fn blif_names_the_last_cell_y() {
        let expected = [".names en sum_r1 y y.next", ".latch y.next y re clk 2"];
        assert_lines_in_order(Format::Blif, Target::Lut4, &expected);
    }
}
