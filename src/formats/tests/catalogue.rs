//! The texts in `tests/inputs`, as people and programs write them.

use std::path::Path;

use super::{read, tables};
use crate::formats::read_text_file;

/// Each case of a catalogue: the parts of its `@@` line, and its text.
pub(super) fn cases(file: &str) -> Vec<(Vec<String>, String)> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/inputs")
        .join(file);
    let text = read_text_file(&path, 1 << 20).unwrap();
    let cases = text.split("\n@@ ").skip(1).map(|case| {
        let (heading, text) = case.split_once('\n').unwrap();
        (
            heading.split("; ").map(str::to_owned).collect(),
            text.to_owned(),
        )
    });
    let cases: Vec<_> = cases.collect();
    assert!(cases.len() > 40);
    cases
}

#[test]
fn each_spelling_gives_its_functions_and_notes() {
    for (heading, text) in cases("spellings.txt") {
        let windows = format!("\u{feff}# saved\n\n{text}\n\n").replace('\n', " \r\n");
        for text in [text, windows] {
            assert_eq!(tables(&text).join(" "), heading[0], "{text}");
            let notes = read(&text)
                .unwrap()
                .into_iter()
                .flat_map(|function| function.notes);
            let notes: String = notes.map(|note| note.to_string()).collect();
            let is_right = heading
                .get(1)
                .map_or(notes.is_empty(), |phrase| notes.contains(phrase));
            assert!(is_right && !notes.contains("--"), "{text}\n{notes}");
        }
    }
}

#[test]
fn each_refusal_names_its_cause_and_no_flag() {
    for (phrases, text) in cases("refusals.txt") {
        let message = read(&text).expect_err(&text).to_string();
        let own_words = message.split("convert it").next().unwrap();
        assert!(
            phrases.iter().all(|phrase| message.contains(phrase)),
            "{text}\n{message}"
        );
        assert!(!own_words.contains("--"), "{message}");
    }
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    let nested = |depth| {
        format!(
            "{}x0{}",
            "x1 || x0 && x1 | x0 ^ x1 & ~(".repeat(depth),
            ")".repeat(depth)
        )
    };
    assert_eq!(tables(nested(256)), ["e"]);
    for text in [
        nested(257),
        "(".repeat(1 << 16) + "x0",
        "x0 ? x1 : ".repeat(300) + "x0",
    ] {
        let message = read(format!("f = x0 | {text}")).unwrap_err().to_string();
        assert!(message.contains("more than 256 deep"), "{message}");
    }
    assert_eq!(tables("~".repeat(100_001) + "x0 & x1"), ["4"]);
    // Multiplied out, this product would have 2^30000 terms.
    assert_eq!(tables(vec!["(x0 + x1)"; 30_000].join("*")), ["6"]);
}
