//! The worked cipher in `examples/cipher`.

use std::process::Command;

use crate::tools::{Run, Scratch, repository_file};

#[test]
fn every_keystream_comes_out_in_both_languages() {
    for flags in [&[][..], &["--target", "lut6"]] {
        let mut script = Command::new(repository_file("examples/cipher/simulate.sh"));
        let report =
            Run::of(script.args(flags).env("BFHDL", env!("CARGO_BIN_EXE_bfhdl"))).success();
        assert_eq!(report.matches("PASS: 5 keystreams").count(), 6, "{report}");
    }
}

/// The cipher's files in one language, and filters with the permutation `perm`.
fn cipher_files(scratch: &Scratch, extension: &str, perm: &str) -> String {
    let mut files = Vec::new();
    for (bits, n) in [(80, 75), (128, 119)] {
        let file = format!("filter{bits}.{extension}");
        scratch.emit(
            &format!("--family direct --n {n} --perm {perm} --name filter{bits}"),
            &file,
        );
        files.push(file);
    }
    for file in ["cipher_state", "cipher80", "cipher128"] {
        scratch.copy_in(&format!("examples/cipher/{file}.{extension}"));
        files.push(format!("{file}.{extension}"));
    }
    files.join(" ")
}

#[test]
fn the_benches_fail_with_another_filter() {
    let scratch = Scratch::default();
    for file in ["keystreams80.txt", "cipher_tb.v", "cipher_tb.vhd"] {
        scratch.copy_in(&format!("examples/cipher/{file}"));
    }
    let verilog = cipher_files(&scratch, "v", "identity") + " cipher_tb.v";
    scratch.icarus(&verilog).fails_with("FAIL: keystream 0");
    let vhdl = cipher_files(&scratch, "vhd", "identity") + " cipher_tb.vhd";
    scratch
        .ghdl("08", &vhdl, "cipher_tb")
        .fails_with("FAIL: keystream 0");
}

#[test]
fn the_ciphers_lint_and_synthesise() {
    let scratch = Scratch::default();
    let verilog = cipher_files(&scratch, "v", "reverse");
    let vhdl = cipher_files(&scratch, "vhd", "reverse");
    for top in ["cipher80", "cipher128"] {
        scratch
            .verilator(&format!("--top-module {top} {verilog}"))
            .silent();
        assert!(scratch.ghdl_to_verilog(&vhdl, top).contains("posedge clk"));
    }
}
