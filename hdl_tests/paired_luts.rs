//! Networks of two-output LUTs go through Yosys's model of the cell, and come back proved.

use serde_json::Value;

use crate::tools::Scratch;

const FUNCTION: &str = "--family direct --n 257";

/// The verdict on `f.v`, after synthesis to AIGER.
fn sign_off(scratch: &Scratch) -> Value {
    scratch.yosys(
        "read_verilog f.v; read_verilog +/xilinx/cells_sim.v; hierarchy -top f; \
         synth -flatten; aigmap; write_aiger -symbols f.aig",
    );
    // No clock decides it, only the node limit.
    let flags = "--netlist f.aig --max-nodes 2000000 --time-limit 3600 --json";
    let run = scratch
        .bfhdl(&format!("verify {FUNCTION} {flags}"))
        .output();
    serde_json::from_slice::<Value>(&run.unwrap().stdout).unwrap()["verdict"].take()
}

fn emitted(goal: &str) -> Scratch {
    let scratch = Scratch::default();
    let flags = format!("{FUNCTION} --target xilinx --optimize {goal} --name f");
    scratch.emit(&flags, "f.v");
    assert!(scratch.read("f.v").matches("LUT6_2 #").count() > 30);
    scratch
}

#[test]
fn the_smallest_network_comes_back_proved() {
    assert_eq!(sign_off(&emitted("size")), "proved");
}

#[test]
fn the_shallowest_network_comes_back_proved() {
    assert_eq!(sign_off(&emitted("depth")), "proved");
}

#[test]
fn a_site_whose_sixth_pin_is_low_fails() {
    let scratch = emitted("size");
    scratch.edit("f.v", ".I5(1'b1)", ".I5(1'b0)");
    assert_eq!(sign_off(&scratch), "failed");
}
