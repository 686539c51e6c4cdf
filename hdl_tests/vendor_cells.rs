//! Designs made of a vendor's LUTs, against models of those LUTs.

use crate::cases::{Case, for_some, vendor_circuits};
use crate::common::assert_refused;
use crate::tools::Scratch;
use crate::vendors::{VENDORS, Vendor};

const VHDL_FILES: &str = "f.vhd f_tb.vhd";

/// The Verilog that GHDL synthesises from `f.vhd`, with no vendor library at hand. It puts empty
/// modules for the components first, which are cut so that models can replace them.
fn translated(scratch: &Scratch) -> String {
    let verilog = scratch.ghdl_to_verilog("f.vhd", "f");
    verilog[verilog.find("module f\n").unwrap()..].to_owned()
}

#[test]
fn both_languages_pass_with_the_models_that_yosys_ships() {
    for Vendor { target, .. } in VENDORS {
        for_some(6, &vendor_circuits(target), |Case { flags, scratch }| {
            scratch.emit_with_bench(flags, "v");
            scratch.icarus_for(target, "-g2001 f.v f_tb.v").passes();
            scratch.emit(&format!("{flags} --name f"), "f.vhd");
            scratch.write("f.v", translated(scratch));
            scratch.icarus("f.v f_tb.v luts.v").passes();
        });
    }
}

#[test]
fn the_verilog_is_clean_given_its_cells() {
    let scratch = Scratch::default();
    for Vendor { target, .. } in VENDORS {
        for circuit in vendor_circuits(target) {
            scratch.emit(
                &format!("--family iter --n 75 --m 22 {circuit} --name f"),
                "f.v",
            );
            scratch.verilator_for(target, "f", "f.v").silent();
            scratch
                .run("iverilog -g2001 -Wall -t null -s f f.v luts.v")
                .silent();
        }
        scratch.edit("f.v", "endmodule", "wire idle;\nendmodule");
        scratch.verilator_for(target, "f", "f.v").fails_with("idle");
    }
}

#[test]
fn the_vhdl_binds_to_the_vendors_precompiled_library() {
    for Vendor { target, .. } in VENDORS {
        let scratch = Scratch::default();
        for (standard, circuit) in [
            ("93", "direct --n 57 --optimize size"),
            ("08", "iter --n 30 --pipeline 2"),
        ] {
            scratch.emit_with_bench(&format!("--family {circuit} --target {target}"), "vhd");
            scratch
                .ghdl_for(target, standard, VHDL_FILES, "f_tb")
                .passes();
        }
        // Without the clause, no LUT is bound.
        scratch.edit(
            "f.vhd",
            "translate_off\nlibrary",
            "translate_off\n-- library",
        );
        scratch.edit("f.vhd", ";\nuse ieee", "; use ieee");
        scratch.edit("f.vhd", ";\nuse ", ";\n-- use ");
        scratch
            .ghdl("08", VHDL_FILES, "f_tb")
            .fails_with("gives y = 'U'");
    }
}

#[test]
fn models_in_the_designs_own_library_need_only_an_empty_one() {
    for vendor @ Vendor {
        target, library, ..
    } in &VENDORS
    {
        let scratch = Scratch::default();
        scratch.emit_with_bench(&format!("--family f5 --target {target}"), "vhd");
        scratch.write("luts.vhd", vendor.vhdl_models());
        scratch.write("empty.vhd", "package empty is end;");
        scratch
            .run(&format!("ghdl -a --std=08 --work={library} empty.vhd"))
            .silent();
        scratch
            .ghdl("08", "luts.vhd f.vhd f_tb.vhd", "f_tb")
            .passes();
    }
}

#[test]
fn a_design_may_have_the_name_of_the_vendors_library() {
    for vendor @ Vendor {
        target, library, ..
    } in &VENDORS
    {
        let scratch = Scratch::default();
        let flags = format!("--family f5 --target {target} --name {library}");
        scratch.emit(&flags, "f.vhd");
        scratch
            .bfhdl(&format!("testbench {flags} -o f_tb.vhd"))
            .assert()
            .success();
        scratch.write("luts.vhd", vendor.vhdl_models());
        scratch
            .ghdl("08", "luts.vhd f.vhd f_tb.vhd", &format!("{library}_tb"))
            .passes();
    }
}

#[test]
fn the_two_output_lut_is_no_name_for_a_xilinx_design() {
    let scratch = Scratch::default();
    for file in ["f.v", "f.vhd"] {
        let emit = format!("emit --family f5 --name LUT6_2 -o {file}");
        assert_refused(
            &mut scratch.bfhdl(&format!("{emit} --target xilinx")),
            &["clashes"],
        );
        scratch
            .bfhdl(&format!("{emit} --target lut6"))
            .assert()
            .success();
    }
}

#[test]
fn two_output_luts_pass_and_fail_when_miswired() {
    let scratch = Scratch::default();
    for circuit in vendor_circuits("xilinx") {
        let flags = format!("--family direct --n 102 {circuit}");
        scratch.emit_with_bench(&flags, "vhd");
        scratch
            .ghdl_for("xilinx", "93", VHDL_FILES, "f_tb")
            .passes();
        scratch.emit_with_bench(&flags, "v");
        scratch.verilator_for("xilinx", "f", "f.v").silent();
        scratch.icarus("f.v f_tb.v luts.v").passes();
        scratch.edit("f.v", ".I5(1'b1), .O5", ".I5(1'b0), .O5");
        scratch
            .icarus("f.v f_tb.v luts.v")
            .fails_with("FAIL: vector");
    }
}
