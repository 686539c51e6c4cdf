//! What Yosys and ABC count in a design is what `stats` reports.

use std::collections::BTreeMap;

use crate::cases::{AREA, Case, GATES, PORTABLE_LUTS, for_all, for_some};
use crate::tools::{Run, Scratch};
use crate::vendors::{VENDORS, Vendor};

/// The cells whose type starts with any of `prefixes`.
fn count(cells: &BTreeMap<String, u64>, prefixes: &[&str]) -> u64 {
    let matches = |cell: &String| prefixes.iter().any(|prefix| cell.starts_with(prefix));
    cells
        .iter()
        .filter(|(cell, _)| matches(cell))
        .map(|(_, count)| count)
        .sum()
}

fn assert_gates_and_registers(Case { flags, scratch }: &Case) {
    scratch.emit(flags, "f.v");
    let cost = scratch.cost(flags);
    let cells = scratch.yosys_cells("read_verilog f.v; proc -noopt; techmap; opt_clean");
    let gates = count(&cells, &["$_AND_", "$_OR_", "$_XOR_", "$_XNOR_"]);
    assert_eq!(cost["gates"], gates, "{cells:?}");
    let registers = count(&cells, &["$_DFF_P_"]);
    assert_eq!(cost["registers"], registers, "{cells:?}");
    // All else is inverters, and one multiplexer for each register's enable.
    assert_eq!(
        count(&cells, &[""]) - count(&cells, &["$_NOT_"]),
        gates + 2 * registers
    );
}

#[test]
fn yosys_counts_the_same_gates() {
    for_all(&GATES, assert_gates_and_registers);
    for_some(4, &AREA, assert_gates_and_registers);
}

#[test]
fn yosys_counts_the_same_registers() {
    for_some(
        2,
        &["--pipeline 2", "--pipeline 7 --optimize size"],
        assert_gates_and_registers,
    );
}

fn assert_luts_survive(scratch: &Scratch, flags: &str, synthesis: &str) {
    scratch.emit(&format!("{flags} --name f"), "f.v");
    let cells = scratch.yosys_cells(&format!("read_verilog f.v; {synthesis} -top f"));
    let luts = count(&cells, &["$lut", "SB_LUT4", "LUT", "INV"]);
    assert_eq!(
        scratch.cost(flags)["luts"],
        luts,
        "{flags}; {synthesis}: {cells:?}"
    );
}

#[test]
fn portable_luts_survive_synthesis() {
    let scratch = Scratch::default();
    for (flags, synthesis) in [
        ("iter --n 30 --target lut4", "synth -flatten -lut 4"),
        ("direct --n 57 --target lut4 --optimize size", "synth_ice40"),
        ("iter --n 30 --target lut4 --pipeline 2", "synth_ice40"),
        ("iter --n 75 --m 22 --target lut6", "synth -flatten -lut 6"),
        (
            "direct --n 57 --target lut6 --optimize size",
            "synth_xilinx -flatten",
        ),
    ] {
        assert_luts_survive(&scratch, &format!("--family {flags}"), synthesis);
    }
}

#[test]
fn portable_luts_survive_synthesis_from_vhdl() {
    let scratch = Scratch::default();
    let flags = "--family direct --n 21 --target lut6";
    scratch.emit(&format!("{flags} --name f"), "f.vhd");
    scratch.write("f.v", scratch.ghdl_to_verilog("f.vhd", "f"));
    // GHDL drops the attribute, so the script has to set it again.
    let script =
        "read_verilog f.v; setattr -mod -set keep_hierarchy 1 f_lut*; synth -flatten -lut 6";
    assert_eq!(
        scratch.cost(flags)["luts"],
        scratch.yosys_cells(script)["$lut"]
    );
}

#[test]
fn vendor_luts_survive_synthesis() {
    let scratch = Scratch::default();
    for Vendor { target, .. } in VENDORS {
        for circuit in ["direct --n 57 --optimize size", "iter --n 30 --pipeline 2"] {
            let flags = format!("--family {circuit} --target {target}");
            assert_luts_survive(&scratch, &flags, &format!("synth_{target}"));
        }
    }
}

/// The number after `key =` in what ABC's `print_stats` says of a BLIF file.
fn abc_figures(scratch: &Scratch, file: &str, keys: [&str; 2]) -> [u64; 2] {
    let script = format!("read_blif {file}; print_stats");
    let report = Run::of(scratch.command("yosys-abc -c").arg(script)).success();
    keys.map(|key| {
        let (_, rest) = report.split_once(&format!(" {key} =")).expect(&report);
        rest.split_whitespace().next().unwrap().parse().unwrap()
    })
}

#[test]
fn abc_counts_the_same_luts_and_levels() {
    for_some(4, &PORTABLE_LUTS, |Case { flags, scratch }| {
        scratch.emit(flags, "f.blif");
        let cost = scratch.cost(flags);
        // Where y is a bit of x, BLIF needs a buffer between the two names.
        let stated = ["luts", "depth"].map(|key| cost[key].as_u64().unwrap().max(1));
        assert_eq!(abc_figures(scratch, "f.blif", ["nd", "lev"]), stated);
    });
}

#[test]
fn abc_counts_the_same_latches() {
    let scratch = Scratch::default();
    let flags = "--family iter --n 30 --target lut4 --pipeline 3";
    scratch.emit(flags, "f.blif");
    let cost = scratch.cost(flags);
    let [latches, nodes] = abc_figures(&scratch, "f.blif", ["lat", "nd"]);
    assert_eq!(cost["registers"], latches);
    assert_eq!(cost["luts"], nodes - latches);
}

#[test]
fn graphviz_draws_a_node_for_each_cell_and_port() {
    let scratch = Scratch::default();
    for circuit in ["--optimize none", "--target lut4 --pipeline 2"] {
        let flags = format!("--family iter --n 9 {circuit}");
        scratch.emit(&flags, "f.dot");
        scratch.run("dot -Tsvg -o f.svg f.dot").silent();
        let cost = scratch.cost(&flags);
        let cells = cost["cells"].as_object().unwrap().values();
        let cells: u64 = cells.map(|count| count.as_u64().unwrap()).sum();
        let drawing = scratch.read("f.svg");
        let constants = scratch.read("f.dot").matches("shape = circle").count();
        let nodes = drawing.matches(r#"class="node""#).count() - constants;
        assert_eq!(nodes as u64, cells + 9 + 1);
    }
}
