//! Choosing a function, as seen through `table` and `eval`.

#![cfg(feature = "cli")]

pub mod common;

use common::{assert_refused, bfhdl, data_rows, stdout, stdout_of};

#[test]
fn known_tables_come_out_bit_for_bit() {
    let rows = data_rows("constructions.jsonl");
    assert_eq!(rows.len(), 17);
    for row in rows {
        let (args, hex) = (row["args"].as_str().unwrap(), row["hex"].as_str().unwrap());
        assert_eq!(stdout(&format!("table {args}")).trim_end(), hex, "{args}");

        let inputs = (0..4 * hex.len()).map(|x| format!("{x:#x}\n"));
        let mut eval = bfhdl(&format!("eval {args} -"));
        let values = stdout_of(eval.write_stdin(inputs.collect::<String>()));
        let digits = hex.chars().rev().map(|digit| digit.to_digit(16).unwrap());
        let bits =
            digits.flat_map(|digit| (0..4).map(move |bit| format!("{}\n", digit >> bit & 1)));
        assert_eq!(values, bits.collect::<String>(), "{args}");
    }
}

#[test]
fn tables_come_in_three_forms() {
    let table = |form| stdout(&format!("table --family maj --n 3 --as {form}"));
    assert_eq!(table("hex"), "e8\n");
    assert_eq!(table("bits"), "00010111\n");
    assert_eq!(table("anf"), "x0*x1 + x0*x2 + x1*x2\n");
    assert_eq!(stdout("table --family direct --n 1"), "2\n");
}

#[test]
fn different_spellings_name_the_same_function() {
    for (one, other) in [
        ("direct --n 9", "direct --n 9 --m 0"),
        ("direct --n 10", "direct --n 10 --m 1"),
        ("iter --n 12", "iter --n 12 --m 3"),
        ("iter --n 12 --t 2", "iter --n 12 --m 4"),
        ("iter --n 13 --t 2 --m 5", "ITER --n 13 --m 5"),
        ("mm --n 8 --perm 3,1,4,2", "mm --n 8 --perm [2,0,3,1]"),
        ("mm --n 8 --perm reverse", "mm --n 8 --perm 4,3,2,1"),
        ("mm --n 8 --perm identity --maj-inputs 4", "mm --n 8"),
        ("direct --n 5 --m 1 --perm reverse", "f5"),
    ] {
        let table = |args| stdout(&format!("table --family {args}"));
        assert_eq!(table(one), table(other), "{one}");
    }
}

#[test]
fn bad_parameters_get_the_cause_and_the_way_out() {
    for (args, cause, way_out) in [
        (
            "iter --n 31 --m 4",
            "m = 4 needs an even n",
            "--n 30 --m 4 or --n 32 --m 4 or --n 31 --m 2",
        ),
        ("iter --n 30 --m 1", "m must be at least 2", "--n 30 --m 3"),
        ("iter --n 3", "at least 7", "--n 7 --m 2"),
        ("iter --n 30 --t 0", "at least one Step", "--t 1"),
        ("iter --n 30 --t 2 --m 3", "gives m = 4 or 5", "only one"),
        ("direct --n 8 --m 0", "needs an odd n", "--n 8 --m 1"),
        (
            "direct --n 6 --m 4",
            "an even n of at least 8",
            "--n 5 --m 4",
        ),
        ("direct --n 9 --t 1", "--t counts Steps", "--family iter"),
        ("direct", "needs --n", "number of variables"),
        ("direct --n 0", "no variables", "at least 1"),
        ("direct --n -3", "'-3'", "whole number"),
        ("direct --n 1000001", "limit of 1000000", "choose less"),
        ("direct --n 99999999999999999999999", "limit", "choose less"),
        ("direct --n 33", "at most 32", "eval"),
        ("f5 --n 6", "has 5 variables", "leave --n out"),
        ("f5 --perm reverse", "has none", "leave it out"),
        ("maj --n 5 --maj-inputs 3", "has none", "leave it out"),
        ("mm --n 7", "needs an even n", "--n 8"),
        ("mm --n 6 --m 1", "no choice of resiliency", "leave --m out"),
        ("mm --n 6 --maj-inputs 4", "k = 3", "at most 3"),
        ("mm --n 6 --perm 0,1", "length 2", "each of 0 to 2 once"),
        (
            "mm --n 6 --perm 0,1,1",
            "1 comes twice",
            "each of 0 to 2 once",
        ),
        (
            "mm --n 6 --perm 1,2,4",
            "4 is out of range",
            "each of 1 to 3 once",
        ),
        ("mm --n 6 --perm 0,one,2", "entry 2", "a list such as"),
        ("bent --n 6", "'bent'", "direct"),
    ] {
        assert_refused(
            &mut bfhdl(&format!("table --family {args}")),
            &[cause, way_out],
        );
    }
    assert_refused(&mut bfhdl("table --n 5"), &["give --family"]);
}

#[test]
fn vectors_are_hex_or_binary_of_any_length() {
    let values = stdout("eval --family maj --n 5 0b111 0B1_0001 0X1C 0x0000_0003");
    assert_eq!(values, "1\n0\n1\n0\n");
    let half = "f".repeat(25_000);
    let mut wide = bfhdl("eval --family maj --n 200001 -");
    assert_eq!(
        stdout_of(wide.write_stdin(format!("0x{half} 0x1{half}"))),
        "0\n1\n"
    );
}

#[test]
fn one_bad_vector_stops_all_output() {
    for (vector, cause) in [
        ("101", "0x for hex or 0b for binary"),
        ("0x", "add hex digits"),
        ("0b102", "'2' is not a binary digit"),
        ("0x20", "sets bit 5"),
        ("0é", "0x for hex"),
    ] {
        assert_refused(
            bfhdl("eval --family f5 0x1").arg(vector),
            &["vector 2", cause],
        );
    }
}

#[test]
fn a_truth_file_has_f0_last() {
    let folder = tempfile::tempdir().unwrap();
    for (name, bits) in [("f.txt", "00010111\n"), ("f.truth", "11101000\n")] {
        let path = folder.path().join(name);
        bfhdl("table --family maj --n 3 --as bits -o")
            .arg(&path)
            .assert()
            .success();
        assert_eq!(std::fs::read_to_string(path).unwrap(), bits);
    }
}
