//! Designs against their test benches, and the benches against broken designs.

use crate::cases::{AREA, Case, GATES, PIPELINES, PORTABLE_LUTS, for_all, for_some};
use crate::tools::{Run, Scratch};

fn icarus(scratch: &Scratch) -> Run {
    scratch.icarus("-g2001 f.v f_tb.v")
}

fn ghdl(scratch: &Scratch, standard: &str) -> Run {
    scratch.ghdl(standard, "f.vhd f_tb.vhd", "f_tb")
}

fn passes_in_both_languages(Case { flags, scratch }: &Case) {
    scratch.emit_with_bench(flags, "v");
    icarus(scratch).passes();
    scratch.emit_with_bench(flags, "vhd");
    ghdl(scratch, "93").passes();
    ghdl(scratch, "08").passes();
}

#[test]
fn gates_pass_their_benches() {
    for_all(&GATES, passes_in_both_languages);
}

#[test]
fn least_area_passes_its_benches() {
    for_some(4, &AREA, passes_in_both_languages);
}

#[test]
fn portable_luts_pass_their_benches() {
    for_some(4, &PORTABLE_LUTS, passes_in_both_languages);
}

#[test]
fn pipelines_pass_their_benches() {
    for_some(4, &PIPELINES, passes_in_both_languages);
}

#[test]
fn a_wide_design_passes_its_benches() {
    passes_in_both_languages(&Case {
        flags: "--family iter --n 600 --t 41".to_owned(),
        scratch: Scratch::default(),
    });
}

#[test]
fn six_input_luts_pass_after_ghdl_synthesises_them() {
    let scratch = Scratch::default();
    let flags = "--family direct --n 21 --target lut6";
    scratch.emit_with_bench(flags, "v");
    scratch.emit_with_bench(flags, "vhd");
    scratch.write("f.v", scratch.ghdl_to_verilog("f.vhd", "f"));
    icarus(&scratch).passes();
}

#[test]
fn blif_passes_the_verilog_bench() {
    let circuits = [
        "--optimize none",
        "--target lut6",
        "--target ice40 --pipeline 3",
        "--pipeline 1",
    ];
    for_some(6, &circuits, |Case { flags, scratch }| {
        scratch.emit_with_bench(flags, "v");
        scratch.emit(&format!("{flags} --name f"), "f.blif");
        // As gates, the enable's multiplexer lets an unknown register go, as silicon would.
        scratch.yosys("read_blif -sop -wideports f.blif; techmap; opt_clean; write_verilog f.v");
        icarus(scratch).passes();
    });
}

#[test]
fn verilator_runs_the_bench_too() {
    let scratch = Scratch::default();
    scratch.emit_with_bench("--family iter --n 30 --target lut4 --pipeline 2", "v");
    scratch
        .run("verilator --binary -Wall --top-module f_tb f.v f_tb.v")
        .success();
    scratch.run("obj_dir/Vf_tb").passes();
}

/// Makes one edit to the design in each language, after which both benches must fail.
#[track_caller]
fn assert_caught(flags: &str, verilog: [&str; 2], vhdl: [&str; 2]) {
    let scratch = Scratch::default();
    scratch.emit_with_bench(flags, "v");
    scratch.edit("f.v", verilog[0], verilog[1]);
    icarus(&scratch).fails_with("FAIL: vector");
    scratch.emit_with_bench(flags, "vhd");
    scratch.edit("f.vhd", vhdl[0], vhdl[1]);
    ghdl(&scratch, "93").fails_with("FAIL: vector");
}

#[test]
fn the_benches_fail_on_one_wrong_gate() {
    for flags in ["--n 9", "--n 102 --optimize size", "--n 57 --pipeline 3"] {
        let flags = format!("--family direct {flags}");
        assert_caught(&flags, ["] & x[", "] | x["], [") and x(", ") or x("]);
    }
}

#[test]
fn the_verilog_bench_catches_each_gate_of_a_filter() {
    let scratch = Scratch::default();
    scratch.emit_with_bench("--family iter --n 30", "v");
    let good = scratch.read("f.v");
    let mut caught = 0;
    for (from, to) in [
        (" & ", " | "),
        (" | ", " & "),
        (" ^ ", " & "),
        (" ~^ ", " & "),
    ] {
        for line in good
            .lines()
            .filter(|line| line.ends_with(';') && line.contains(from))
        {
            scratch.write("f.v", good.replace(line, &line.replace(from, to)));
            icarus(&scratch).fails_with("FAIL: vector");
            caught += 1;
        }
    }
    assert_eq!(scratch.cost("--family iter --n 30")["gates"], caught);
}

#[test]
fn the_benches_fail_on_an_unknown_or_floating_output() {
    for flags in ["--family f5", "--family f5 --pipeline 2"] {
        assert_caught(
            flags,
            ["assign y =", "assign y = 1'bx ^"],
            ["y <=", "y <= 'X' xor"],
        );
        assert_caught(flags, ["assign y =", "//"], ["y <=", "--"]);
    }
}

#[test]
fn the_benches_fail_on_a_register_that_ignores_the_enable() {
    for flags in [
        "--family iter --n 30 --pipeline 3",
        "--family maj --n 1 --pipeline 1",
    ] {
        assert_caught(flags, ["if (en) ", ""], ["if en = '1'", "if true"]);
    }
}

#[test]
fn the_benches_fail_on_any_other_latency() {
    for function in ["--family maj --n 1", "--family iter --n 30"] {
        for stages in [1, 2, 4, 5] {
            let scratch = Scratch::default();
            for extension in ["v", "vhd"] {
                scratch.emit_with_bench(&format!("{function} --pipeline 3"), extension);
                let other = format!("{function} --pipeline {stages} --name f");
                scratch.emit(&other, &format!("f.{extension}"));
            }
            icarus(&scratch).fails_with("FAIL: vector");
            ghdl(&scratch, "08").fails_with("FAIL: vector");
        }
    }
}
