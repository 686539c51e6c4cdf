//! A name is either refused, or good in every tool. A refusal changes no file.

use rayon::prelude::*;

use crate::common::assert_refused;
use crate::tools::Scratch;

#[track_caller]
fn assert_names_refused(extension: &str, names: &[&str], phrases: &[&str]) {
    let scratch = Scratch::default();
    let file = format!("f.{extension}");
    scratch.write(&file, "old");
    for name in names {
        for command in ["emit", "testbench"] {
            let mut command = scratch.bfhdl(&format!("{command} --family f5 -o {file}"));
            assert_refused(command.arg(format!("--name={name}")), phrases);
            assert_eq!(scratch.read(&file), "old");
        }
    }
}

#[test]
fn keywords_are_refused() {
    let phrases = ["reserved word", "choose another name"];
    assert_names_refused(
        "v",
        &["xor", "table", "logic", "bit", "context", "wreal"],
        &phrases,
    );
    assert_names_refused(
        "vhd",
        &["xor", "Entity", "context", "IEEE", "work", "std"],
        &phrases,
    );
}

#[test]
fn misspelt_names_are_refused() {
    for extension in ["v", "vhd", "blif", "dot"] {
        let strays = ["my-filter", "a b", "f\n", "f\"", "größe", "a::b:1.0"];
        assert_names_refused(extension, &strays, &["use only ASCII letters"]);
        assert_names_refused(extension, &["3f"], &["start it with a letter"]);
        assert_names_refused(extension, &[""], &["empty"]);
        assert_names_refused(extension, &[&"f".repeat(2000)], &["at most 100 characters"]);
    }
    assert_names_refused("vhd", &["f__g", "f_"], &["underscore", "remove"]);
    assert_names_refused("vhd", &["_f"], &["start it with a letter"]);
}

#[test]
fn the_name_of_any_port_net_or_cell_is_refused() {
    let scratch = Scratch::default();
    scratch.emit("--family iter --n 12 --target ice40 --pipeline 2", "f.vhd");
    let text = scratch.read("f.vhd");
    let declared = text
        .lines()
        .filter_map(|line| line.strip_prefix("  ")?.split_once(" : "));
    let declared = declared.filter_map(|(before, _)| before.split_whitespace().last());
    let mut names: Vec<_> = declared
        .filter(|name| name.contains('_') && !name.contains('('))
        .collect();
    assert!(names.len() > 10, "{names:?}");
    names.extend(["x", "y", "clk", "en", "SB_LUT4", "LUT6"]);
    assert_names_refused("v", &names, &["clashes"]);
    let shouted: Vec<_> = names.iter().map(|name| name.to_uppercase()).collect();
    assert_names_refused(
        "vhd",
        &shouted.iter().map(String::as_str).collect::<Vec<_>>(),
        &["clashes"],
    );
}

/// Tries as the name every word of the files themselves, and some that other tools reserve.
fn assert_accepted_names_work(extension: &str, check: impl Fn(&Scratch, &str) + Sync) {
    let flags = "--family maj --n 5 --target lut4 --pipeline 1";
    let scratch = Scratch::default();
    scratch.emit_with_bench(flags, extension);
    let text =
        scratch.read(&format!("f.{extension}")) + &scratch.read(&format!("f_tb.{extension}"));
    let code = text
        .lines()
        .filter(|line| !line.trim().starts_with(['/', '-']));
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let longest = "f".repeat(100);
    let mut names: Vec<_> = words
        .filter(|word| !word.contains(char::is_numeric))
        .collect();
    names.extend([
        "verilator",
        "synthesis",
        "register",
        "delete",
        "bit",
        "TOP",
        "main",
    ]);
    names.extend([
        "randomize",
        "std_logic_1164",
        "a__b",
        "_a",
        "maj_5",
        &longest,
    ]);
    names.sort_unstable();
    names.dedup();

    let works = |name: &&&str| {
        let scratch = Scratch::default();
        let accepted = [("emit", "f"), ("testbench", "f_tb")]
            .iter()
            .all(|(command, file)| {
                let args = format!("{command} {flags} --name={name} -o {file}.{extension}");
                scratch.bfhdl(&args).ok().is_ok()
            });
        accepted.then(|| check(&scratch, name)).is_some()
    };
    assert!(names.par_iter().filter(works).count() > 30);
}

#[test]
fn accepted_names_work_in_verilog() {
    assert_accepted_names_work("v", |scratch, _| {
        scratch.icarus("-g2012 f.v f_tb.v").passes();
        scratch.verilator("f.v").silent();
    });
}

#[test]
fn accepted_names_work_in_vhdl() {
    assert_accepted_names_work("vhd", |scratch, name| {
        scratch
            .ghdl("08", "f.vhd f_tb.vhd", &format!("{name}_tb"))
            .passes();
    });
}

#[test]
fn an_unwritable_path_is_refused_with_the_way_out() {
    let scratch = Scratch::default();
    scratch.write("file", "old");
    for command in ["emit", "testbench"] {
        for (path, way_out) in [
            ("missing/f.v", "create its directory"),
            (".", "name of a file"),
            ("file/f.v", "another path"),
        ] {
            let mut command = scratch.bfhdl(&format!("{command} --family f5 -o {path}"));
            assert_refused(&mut command, &["cannot write", way_out]);
        }
    }
    assert_eq!(scratch.read("file"), "old");
}

#[test]
fn bad_flags_leave_an_existing_file_alone() {
    let scratch = Scratch::default();
    scratch.write("f.blif", "old");
    for (args, phrase) in [
        ("emit --family iter --n 31 --m 4", "even n"),
        ("emit --family mm --n 6 --perm 0,1,1", "--perm"),
        (
            "emit --family f5 --optimize none --target lut4",
            "--target generic",
        ),
        ("testbench --family f5", "no test bench in BLIF"),
        ("testbench --family f5 --format dot", "verilog, vhdl"),
    ] {
        assert_refused(&mut scratch.bfhdl(&format!("{args} -o f.blif")), &[phrase]);
        assert_eq!(scratch.read("f.blif"), "old");
    }
}
