use super::*;
use crate::boolean::TruthTable;
use crate::netlist::Simulator;

/// `x[0] & !x[1] | x[2]`, whose table is f2.
const TEXT: &str = "aag 5 3 0 1 2\n2\n4\n6\n11\n8 5 2\n10 9 7\n";
const BINARY: &[u8] = b"aig 5 3 0 1 2\n11\n\x03\x03\x01\x02";

fn table(bytes: impl AsRef<[u8]>) -> String {
    let simulator = Simulator::new(&read_aiger(bytes.as_ref(), 3).unwrap().netlist);
    let value = |x: u64| simulator.evaluate(&[0, 1, 2].map(|i| x >> i & 1 == 1));
    TruthTable::from_fn(3, value).unwrap().to_hex()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, phrase: &str) {
    let message = read_aiger(bytes.as_ref(), 3).unwrap_err().to_string();
    assert!(message.contains(phrase), "no {phrase:?} in: {message}");
}

#[test]
fn both_forms_give_the_same_function() {
    assert_eq!(table(TEXT), "f2");
    assert_eq!(table(BINARY), "f2");
    assert_eq!(table([BINARY, b"c\n\xff\0\xfe"].concat()), "f2");
}

#[test]
fn text_may_be_saved_in_any_way() {
    assert_eq!(
        table(format!("\u{feff}{}", TEXT.replace('\n', " \r\n\r\n"))),
        "f2"
    );
    assert_eq!(table(TEXT.trim_end().replace(' ', "\t")), "f2");
    let utf16 = TEXT.encode_utf16().flat_map(u16::to_le_bytes);
    assert_eq!(table(utf16.collect::<Vec<_>>()), "f2");
}

#[test]
fn gates_may_be_out_of_order_and_sparsely_numbered() {
    let text = "aag 2000000000 3 0 1 2\n2\n4\n6\n11\n10 4000000001 7\n4000000000 5 2\n";
    assert_eq!(table(text), "f2");
}

#[test]
fn the_output_may_be_a_constant_or_an_input() {
    for (literal, expected) in [(0, "00"), (1, "ff"), (2, "aa"), (7, "0f")] {
        assert_eq!(table(format!("aig 3 3 0 1 0\n{literal}\n")), expected);
    }
}

#[test]
fn names_beat_positions() {
    let names = "i0 x[1]\ni1 alias x[2]\ni2 x[0]\no0 y\n";
    assert_eq!(table(format!("{TEXT}{names}")), "ae");
    assert_eq!(table([BINARY, names.as_bytes()].concat()), "ae");
    assert_eq!(table(format!("{TEXT}i0 c\ni1 b\ni2 a\n")), "f2");
    assert_refused(format!("{TEXT}i0 x[0]\ni1 x[0]\ni2 x[2]\n"), "same number");
    assert_refused(format!("{TEXT}i0 x[0]\ni1 x[1]\n"), "has no name");
}

#[test]
fn the_header_is_checked_first() {
    assert_refused("aag 4 4 0 1 0\n", "4 inputs, but the function has 3");
    assert_refused("aig 2000000000 2000000000 0 1 0\n", "2000000000 inputs");
    assert_refused("aag 5 4 1 1 0\n", "latches");
    assert_refused("aag 3 3 0 99999999999 0\n", "99999999999 outputs");
    assert_refused("aag 9 3 0 1 0 1\n", "properties");
    assert_refused(
        "aig 2000000003 3 0 1 2000000000\n2\n",
        "claims 2000000000 gates",
    );
    assert_refused("aag 99999999999999999999999 3 0 1 0\n", "damaged");
}

#[test]
fn a_truncated_file_is_refused() {
    for length in 4..BINARY.len() {
        assert_refused(&BINARY[..length], "truncated");
    }
    for length in 3..TEXT.len() - 1 {
        assert_refused(&TEXT[..length], "truncated");
    }
}

#[test]
fn bad_wiring_is_refused() {
    assert_refused(TEXT.replace("8 5 2", "8 5 10"), "cycle");
    assert_refused(b"aig 4 3 0 1 1\n8\n\0\x02", "cycle");
    assert_refused(TEXT.replace("8 5 2", "6 5 2"), "redefined");
    assert_refused("aag 4 3 0 1 0\n2\n4\n6\n8\n", "not defined");
    assert_refused(TEXT.replace("8 5 2", "8 5 z"), "\"8 5 z\"");
}

#[test]
fn other_formats_are_named() {
    assert_refused("// Mine.\nmodule f(x, y);\n", "read_verilog");
    assert_refused("# Mine.\n.model f\n", "read_blif");
    assert_refused("library ieee;\nENTITY f IS\n", "ghdl --synth");
    assert_refused(b"\x1f\x8b\x08\0", "compressed");
    assert_refused("\n", "empty");
    assert_refused(format!("{TEXT}\0"), "NUL byte");
    assert_refused(b"\x7fELF\0\0", "not AIGER");
}

#[test]
fn no_damage_makes_the_reader_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for round in 0..4000 {
        let mut bytes = [
            [TEXT.as_bytes(), BINARY][round % 2],
            b"i0 x[0]\ni1 x[1]\ni2 x[2]\n",
        ]
        .concat();
        let at = rng.usize(..bytes.len());
        bytes[at] = if rng.bool() {
            rng.u8(..)
        } else {
            rng.u8(b'0'..=b'9')
        };
        refused += usize::from(read_aiger(&bytes, 3).is_err());
    }
    assert!(refused > 2500);
}

#[test]
fn each_output_of_any_combinational_file_has_a_table() {
    let tables = |text: &str| {
        let functions = AigerFunctions::read(text.as_bytes(), 3)?;
        let outputs = functions.outputs().iter();
        let hex: Vec<_> = outputs.map(|it| functions.table(it).to_hex()).collect();
        Ok::<_, AigerError>((hex.join(" "), functions.by_number))
    };
    let two = "aag 5 3 0 2 2\n2\n4\n6\n11\n2\n8 5 2\n10 9 7\n";
    let named = |names: &str| tables(&format!("{two}{names}")).unwrap();
    assert_eq!(named("i0 d2\ni1 d3\ni2 d1\n"), ("ae cc".to_owned(), true));
    assert_eq!(named("i0 a1\ni1 a0\ni2 b0\n"), ("f2 aa".to_owned(), false));
    for (header, phrase) in [
        ("aag 4 4 0 1 0\n", "from 1 to 3"),
        ("aag 0 0 0 1 0\n", "0 inputs"),
        ("aag 3 3 0 0 0\n", "no output"),
        ("aag 4 3 1 1 0\n", "latches"),
        ("aag 3 3 0 999999999999 0\n", "truncated"),
    ] {
        let message = tables(header).unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}
