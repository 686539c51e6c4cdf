//! A shell command, spelt so that it is safe in any comment and still works when pasted.
//!
//! Arguments hold users' text. Only plain ASCII gets through as it is, so nothing can end the
//! comment; a space is always escaped and no line starts with a user's letter, so nothing reads as
//! a directive such as `synthesis translate_off`.

use std::fmt::Write;

/// Where the lines of a header wrap, before the comment's own mark is added.
pub(super) const WIDTH: usize = 92;

/// The lines of `words` as a command, each but the last ending in a backslash.
pub(super) fn command_lines(words: &[String]) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut wrap = |line: &mut String| lines.push(std::mem::take(line) + "\\");
    let is_flag = |word: &String| word.starts_with("--");
    for flag_and_values in words.chunk_by(|_, next| !is_flag(next)) {
        let escaped: Vec<_> = flag_and_values.iter().map(|word| escape(word)).collect();
        let pieces = escaped.join(&" ".to_owned());
        let length: usize = pieces.iter().map(String::len).sum();
        if !line.is_empty() {
            line.push(' ');
            if line.len() + length > WIDTH {
                wrap(&mut line);
            }
        }
        for piece in pieces {
            if line.len() + piece.len() > WIDTH {
                wrap(&mut line);
                if !piece.starts_with(|c: char| c.is_ascii_digit()) {
                    line.push_str("''");
                }
            }
            line.push_str(&piece);
        }
    }
    lines.push(line);
    lines
}

/// Escapes `word` for the shell, in short pieces. A line may break between any two of them.
fn escape(word: &str) -> Vec<String> {
    if word.is_empty() {
        return vec!["''".to_owned()];
    }
    let mut pieces: Vec<String> = Vec::new();
    for c in word.chars() {
        match pieces.last_mut() {
            // A list stays legible if each number stays whole, with its comma.
            Some(last) if (c.is_ascii_digit() || c == ',') && is_short_number(last) => last.push(c),
            _ => pieces.push(escape_char(c)),
        }
    }
    pieces
}

fn is_short_number(piece: &str) -> bool {
    piece.len() < 10 && piece.bytes().all(|byte| byte.is_ascii_digit())
}

fn escape_char(c: char) -> String {
    if c.is_ascii_alphanumeric() || "_-+./,:=@%".contains(c) {
        c.into()
    } else if " ()".contains(c) {
        format!("\\{c}")
    } else {
        let mut quoted = "$'".to_owned();
        for byte in c.encode_utf8(&mut [0; 4]).bytes() {
            write!(quoted, "\\x{byte:02x}").expect("a string grows");
        }
        quoted + "'"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(words: &[&str]) -> Vec<String> {
        command_lines(
            &words
                .iter()
                .map(|&word| word.to_owned())
                .collect::<Vec<_>>(),
        )
    }

    #[test]
    fn plain_words_stay_plain() {
        let words = ["bfhdl", "emit", "--perm", "2,0,1", "--core-h", "../h_1.hex"];
        assert_eq!(lines(&words), [words.join(" ")]);
    }

    #[test]
    fn other_text_is_escaped() {
        assert_eq!(
            lines(&["f", "--h", "a b\n*/é", ""]),
            [r"f --h a\ b$'\x0a'$'\x2a'/$'\xc3\xa9' ''"]
        );
    }

    #[test]
    fn no_line_starts_with_a_users_word() {
        for padding in 0..2 * WIDTH {
            let path = "p".repeat(padding) + "verilator lint_off";
            for line in &lines(&["bfhdl", "--core-h", &path])[1..] {
                assert!(line.starts_with("--core-h") || line.starts_with("''"));
                assert!(line.len() <= WIDTH + 2, "{line}");
            }
        }
    }
}
