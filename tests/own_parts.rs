//! Functions built from the user's files.

pub mod common;

use assert_cmd::Command;
use common::{assert_refused, bfhdl, stdout, stdout_of};
use tempfile::TempDir;

/// A directory of files to run the binary in.
struct Files(TempDir);

impl Files {
    fn new(files: &[(&str, &[u8])]) -> Self {
        let directory = tempfile::tempdir().unwrap();
        for (name, content) in files {
            std::fs::write(directory.path().join(name), content).unwrap();
        }
        Self(directory)
    }

    fn table(&self, flags: &str) -> Command {
        let mut command = bfhdl(&format!("table --family {flags}"));
        command.current_dir(&self.0);
        command
    }
}

const PAIR: &str = "iter --base-g g --base-h h";

fn pair(g: &str, h: &str) -> Files {
    Files::new(&[("g", g.as_bytes()), ("h", h.as_bytes())])
}

#[test]
fn a_majority_from_a_file_is_the_built_in_one() {
    for family in ["mm --n 10", "direct --n 12", "iter --n 13"] {
        let expected = stdout(&format!("table --family {family} --maj-inputs 3"));
        for (text, reading) in [
            ("e8", "hex"),
            ("00010111", "bits"),
            ("x1x2+x1x3+x2x3", "ANF"),
        ] {
            let files = Files::new(&[("h", text.as_bytes())]);
            let note = format!("note: read --core-h \"h\" as a 3-variable function: {reading}");
            let run = files
                .table(&format!("{family} --core-h h"))
                .assert()
                .stdout(expected.clone());
            assert!(
                run.get_output().stderr.starts_with(note.as_bytes()),
                "{text}"
            );
        }
    }
}

#[test]
fn the_papers_pair_from_files_is_the_built_in_one() {
    let files = pair("x1 + x2 + x0*x1 + x0*x3", "x1 + x3 + x0*x2");
    let expected = stdout("table --family iter --n 11 --m 5");
    assert_eq!(
        stdout_of(&mut files.table(&format!("{PAIR} --t 2"))),
        expected
    );
}

#[test]
fn a_polynomial_is_widened_to_fit() {
    let expected = stdout_of(&mut pair("88", "aa").table(PAIR));
    for (g, h, flags) in [
        ("x0*x1", "aa", ""),
        ("x1*x2", "aa", ""),
        ("x0*x1", "f(x0, x1, x2) = x0", ""),
        ("x0*x1", "x0", "--n 7"),
    ] {
        let table = stdout_of(&mut pair(g, h).table(&format!("{PAIR} {flags}")));
        assert_eq!(table, expected, "{g}, {h}");
    }
    let [constant, spelt_out] = ["1", "ff"].map(|g| stdout_of(&mut pair(g, "aa").table(PAIR)));
    assert_eq!(constant, spelt_out);
}

#[test]
fn a_permutation_file_may_be_saved_in_any_usual_way() {
    let expected = stdout("table --family mm --n 8 --perm 2,0,3,1");
    let utf16: Vec<_> = "\u{feff}2 0 3 1\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let plain = [
        "2,0,3,1",
        "\"2\";\"0\";\"3\";\"1\"",
        "[3, 1, 4, 2]\n",
        "\u{feff}# 4 taps\r\n2\r\n0\r\n\r\n3\r\n1 # last",
    ];
    for content in plain.map(str::as_bytes).into_iter().chain([&utf16[..]]) {
        let files = Files::new(&[("p", content)]);
        assert_eq!(stdout_of(&mut files.table("mm --n 8 --perm @p")), expected);
    }
}

#[test]
fn parts_that_do_not_fit_are_refused() {
    for (g, h, flags, phrase) in [
        (
            "e8",
            "6bd0",
            PAIR,
            "--base-g has 3 variables and --base-h has 4",
        ),
        ("x0*x1 + x2", "x1*x2", PAIR, "number both alike"),
        ("e8", "x0 + x16", PAIR, "--base-h \"h\""),
        ("e8", "", PAIR, "no function here"),
        ("e8", "e8", "iter --base-g g", "--base-h"),
        ("e8", "e8", &format!("{PAIR} --n 8"), "gives n = 7, not 8"),
        ("e8", "e8", &format!("{PAIR} --m 2"), "--t in place of --m"),
        (
            "e8",
            "e8",
            &format!("{PAIR} --t 999999"),
            "at most --t 333332",
        ),
        (
            "e8",
            "e8",
            &format!("{PAIR} --perm reverse"),
            "changes the core",
        ),
        (
            "e8",
            "e8",
            "direct --base-g g --base-h h",
            "needs --family iter",
        ),
        ("", "e8", "mm --n 4 --core-h h", "raise --n by 2"),
        ("", "e8", "mm --n 8 --core-h h --maj-inputs 3", "only one"),
        ("", "e8", "mm --n 8 --core-h absent", "\"absent\""),
        ("", "e8", "mm --n 8 --perm @absent", "readable text file"),
        ("", "e8", "mm --n 8 --perm @h", "not an index"),
    ] {
        assert_refused(&mut pair(g, h).table(flags), &[phrase]);
    }
}
