//! Which language `emit` and `testbench` write.

use super::output::{self, OutputArgs};
use crate::emit::Format;

/// The format that `--format` names, or else the one that the output's extension does. It says so
/// when the file's name will mislead.
pub(super) fn choose_format(flag: Option<Format>, output: &OutputArgs) -> Format {
    let by_extension = output.path().and_then(Format::of_path);
    let format = flag.or(by_extension).unwrap_or_default();
    if let Some(usual) = by_extension.filter(|&usual| usual != format) {
        output::note(format_args!(
            "note: --format asks for {}, though the file's extension suggests {}",
            format.language(),
            usual.language()
        ));
    }
    if flag.is_none()
        && let Some(other) = output.path().and_then(Format::other_suggested_by)
    {
        output::note(format_args!(
            "warning: the file's extension suggests {other}, but it will hold {}; choose the \
             language with --format, or end the name in .v or .vhd",
            format.language()
        ));
    }
    format
}
