//! Templates to bytes that are the same on every platform.

use std::io::{self, BufWriter, Write};

use askama::Template;

/// Writes `template` with LF line ends.
///
/// A template is compiled in as it is on disk, and a checkout or an editor on Windows may have given
/// it CRLF, which some BLIF parsers reject.
pub(crate) fn render(template: &impl Template, out: &mut dyn Write) -> io::Result<()> {
    let mut buffer = BufWriter::with_capacity(1 << 16, DropCarriageReturns(out));
    Template::write_into(template, &mut buffer)?;
    buffer.flush()
}

struct DropCarriageReturns<'a>(&'a mut dyn Write);

impl Write for DropCarriageReturns<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match memchr::memchr(b'\r', bytes) {
            None => self.0.write(bytes),
            Some(_) => {
                let kept: Vec<_> = bytes.iter().copied().filter(|&b| b != b'\r').collect();
                self.0.write_all(&kept).map(|()| bytes.len())
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Template)]
    #[template(
        source = ".model f\r\n{%- for i in 0..9999 %}\r\n.inputs x{{ i }}\r\n{%- endfor %}\r\n.end",
        ext = "txt"
    )]
    struct SavedOnWindows;

    #[test]
    fn a_template_saved_with_crlf_gives_lf() {
        let mut text = Vec::new();
        render(&SavedOnWindows, &mut text).unwrap();
        let inputs: String = (0..9999).map(|i| format!(".inputs x{i}\n")).collect();
        assert!(text == format!(".model f\n{inputs}.end").as_bytes());
    }
}
