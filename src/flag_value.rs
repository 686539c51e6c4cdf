//! How a choice is spelt on the command line.

use std::fmt;

use clap::ValueEnum;

pub(crate) fn write_flag_value(
    value: &impl ValueEnum,
    out: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    out.pad(value.to_possible_value().ok_or(fmt::Error)?.get_name())
}
