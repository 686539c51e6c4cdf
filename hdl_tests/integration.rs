//! Build systems that call bfhdl.

use crate::common::{assert_refused, stdout};
use crate::tools::{Run, Scratch, repository_file};

/// Runs FuseSoC on the generator and the scratch directory's cores, away from the user's set-up.
fn fusesoc(scratch: &Scratch, args: &str) -> Run {
    scratch.write("fusesoc.conf", "[main]\ncache_root = cache\n");
    let mut command = scratch.command("fusesoc --config fusesoc.conf --cores-root . --cores-root");
    Run::of(
        command
            .arg(repository_file("fusesoc"))
            .args(args.split(' ')),
    )
}

#[test]
fn fusesoc_generates_and_simulates_the_example() {
    for target in ["sim", "sim_vhdl"] {
        let scratch = Scratch::default();
        scratch.copy_in("examples/fusesoc/filter.core");
        fusesoc(
            &scratch,
            &format!("run --target {target} example:bfhdl:filter"),
        )
        .passes();
    }
}

#[test]
fn fusesoc_generates_and_simulates_a_keystream_core() {
    let scratch = Scratch::default();
    scratch.copy_in("examples/fusesoc/keystream.core");
    scratch.copy_in("examples/cipher/cipher80.toml");
    scratch.edit("keystream.core", "../cipher/", "");
    fusesoc(&scratch, "run --target sim example:bfhdl:keystream").passes();
}

#[test]
fn fusesoc_shows_why_parameters_were_refused() {
    let scratch = Scratch::default();
    scratch.copy_in("examples/fusesoc/filter.core");
    scratch.edit("filter.core", "n: 30", "n: 31\n      m: 4");
    fusesoc(&scratch, "run --target sim example:bfhdl:filter").fails_with("even n");
}

#[test]
fn the_generator_reads_files_beside_the_core_and_writes_to_the_working_directory() {
    let (core, work) = (Scratch::default(), Scratch::default());
    core.write("h.hex", "e8");
    let input = format!(
        "files_root: {:?}\ngapi: '1.0'\nvlnv: acme:ip:my-core-gen:1.0\n\
         parameters: {{family: mm, 'n': 8, core_h: h.hex, perm: [1, 0, 3, 2]}}\n",
        core.path("")
    );
    work.write("input.yml", input);
    work.bfhdl("fusesoc input.yml")
        .assert()
        .success()
        .stdout("");
    core.emit("--family mm --n 8 --core-h h.hex --perm 1,0,3,2", "f.v");
    assert_eq!(work.read("bf_mm_n8.v"), core.read("f.v"));
    assert!(
        work.read("bf_mm_n8.core")
            .starts_with("CAPI=2:\nname: \"acme:ip:my-core-gen:1.0\"")
    );
}

#[test]
fn the_generator_refuses_bad_input() {
    let scratch = Scratch::default();
    for (input, phrase) in [
        ("vlnv: [", "cannot read"),
        ("", "no vlnv"),
        ("vlnv: a:b:c:1", "--family"),
        (
            "{vlnv: 'a:b:c:1', parameters: {family: f5, colour: red}}",
            "colour",
        ),
        (
            "{vlnv: 'a:b:c:1', parameters: {family: f5, format: dot}}",
            "verilog, vhdl",
        ),
        (
            "{vlnv: 'a:b:c:1', parameters: {family: maj, n: {a: 1}}}",
            "a number",
        ),
        (
            "{vlnv: 'a:b:c:1', parameters: {family: f5, name: my-filter}}",
            "cannot name",
        ),
    ] {
        scratch.write("input.yml", input);
        assert_refused(&mut scratch.bfhdl("fusesoc input.yml"), &[phrase]);
    }
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 1);
}

#[test]
fn the_makefile_builds_once_and_keeps_nothing_of_a_failure() {
    let scratch = Scratch::default();
    scratch.copy_in("examples/make/Makefile");
    scratch
        .run("make filter.v FILTER=--family=iter")
        .fails_with("--n");
    assert!(!scratch.path("filter.v").exists());
    scratch.run("make check filter.vhd").passes();
    let vhdl = stdout("emit --family iter --n 30 --name filter --format vhdl");
    assert_eq!(scratch.read("filter.vhd"), vhdl);
    scratch.run("make --question filter.v filter.vhd").silent();
}
