//! Designs draw no warning, alone or beside other files.

use crate::cases::{AREA, Case, GATES, PIPELINES, PORTABLE_LUTS, for_all, for_some};
use crate::tools::Scratch;

/// The file is not named after its module, which Verilator would otherwise remark on.
fn is_clean(Case { flags, scratch }: &Case) {
    scratch.emit(flags, "f.v");
    scratch.verilator("f.v").silent();
    scratch.run("iverilog -g2001 -Wall -t null f.v").silent();
    assert_eq!(scratch.yosys("read_verilog f.v; proc; check -assert"), "");
}

#[test]
fn gates_are_clean() {
    for_all(&GATES, is_clean);
}

#[test]
fn luts_pipelines_and_least_area_are_clean() {
    for_some(
        4,
        &[&PORTABLE_LUTS[..], &PIPELINES, &AREA].concat(),
        is_clean,
    );
}

const PARENT: &str = "
module parent (input wire [29:0] x, output wire y);
  wire a, b;
  first  one (.x(x), .y(a));
  second two (.x(x), .y(b));
  assign y = a ^ b;
endmodule
";

fn two_designs(scratch: &Scratch, extension: &str) {
    for (name, family) in [("first", "iter"), ("second", "direct")] {
        let flags = format!("--family {family} --n 30 --target lut4 --name {name}");
        scratch.emit(&flags, &format!("{name}.{extension}"));
    }
}

#[test]
fn designs_lint_together_beside_files_with_and_without_a_timescale() {
    let scratch = Scratch::default();
    two_designs(&scratch, "v");
    for timescale in ["", "`timescale 1ns / 1ps"] {
        scratch.write("parent.v", format!("{timescale}{PARENT}"));
        scratch.verilator("first.v parent.v second.v").silent();
        scratch.verilator("first.v second.v parent.v").silent();
        scratch.verilator("parent.v first.v second.v").silent();
    }
    two_designs(&scratch, "vhd");
    scratch.run("ghdl -a first.vhd second.vhd").silent();
}

#[test]
fn a_design_leaves_the_files_after_it_as_they_were() {
    let scratch = Scratch::default();
    scratch.emit_with_bench("--family f5", "v");
    let implicit_net = "module next (output y); assign net = 0; assign y = net; endmodule\n";
    scratch.write("next.v", implicit_net);
    scratch.run("iverilog -t null f.v next.v").silent();
    scratch.run("iverilog -t null f.v f_tb.v next.v").silent();

    scratch.write("zero.hex", "0");
    scratch.emit("--family iter --base-g zero.hex --base-h zero.hex", "f.v");
    let design = scratch.read("f.v");
    assert!(design.contains("lint_off UNUSED"));
    scratch.write(
        "all.v",
        design + "module next (input wire idle); endmodule\n",
    );
    scratch
        .verilator("--top-module next all.v")
        .fails_with("UNUSED");
}
