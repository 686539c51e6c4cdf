//! `eval`: the function's value at chosen inputs.

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;

use super::function_args::FunctionArgs;
use super::{Status, output};
use crate::lanes::Lanes;

/// Print the function's value, 0 or 1, for each input vector
///
/// Example:
///   bfhdl eval --family iter --n 30 0x2aaaaaaa 0b1011
#[derive(Args)]
#[command(verbatim_doc_comment)]
pub(super) struct Eval {
    /// A number in hex (0x...) or binary (0b...) whose lowest bit is the first variable, or - to
    /// read such numbers from standard input
    #[arg(required = true, value_name = "VECTOR")]
    vectors: Vec<String>,
    #[command(flatten)]
    function: FunctionArgs,
}

impl Eval {
    pub(super) fn run(self) -> Result<Status> {
        let function = self.function.construction()?;
        let piped = if self.vectors.iter().any(|vector| vector == "-") {
            std::io::read_to_string(std::io::stdin()).context("cannot read standard input")?
        } else {
            String::new()
        };
        let vectors: Vec<_> = (self.vectors.iter())
            .flat_map(|vector| match vector.as_str() {
                "-" => piped.split_whitespace().collect(),
                vector => vec![vector],
            })
            .zip(1..)
            .collect();

        // Nothing is printed until every vector has been accepted.
        let mut values = String::new();
        for batch in vectors.chunks(Lanes::COUNT) {
            let mut x = vec![Lanes::ZERO; function.n()];
            for (lane, (vector, number)) in batch.iter().enumerate() {
                set_lane(&mut x, lane, vector)
                    .with_context(|| format!("vector {number} ({})", abridged(vector)))?;
            }
            let y = function.evaluate_lanes(&x);
            values.extend((0..batch.len()).map(|lane| if y.get(lane) { "1\n" } else { "0\n" }));
        }
        output::print(values)?;
        Ok(Status::Success)
    }
}

fn set_lane(x: &mut [Lanes], lane: usize, vector: &str) -> Result<()> {
    let (digits, digit_bits, base) = match vector.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 4, "hex"),
        Some(("0b" | "0B", digits)) => (digits, 1, "binary"),
        _ => bail!("start it with 0x for hex or 0b for binary"),
    };
    let digits = digits.chars().rev().filter(|&digit| digit != '_');
    ensure!(
        digits.clone().next().is_some(),
        "add {base} digits after the prefix"
    );
    let n = x.len();
    for (place, digit) in digits.enumerate() {
        let value = digit.to_digit(1 << digit_bits);
        let value = value.ok_or_else(|| anyhow!("{digit:?} is not a {base} digit"))?;
        for bit in (0..digit_bits).filter(|bit| value >> bit & 1 == 1) {
            let index = place * digit_bits + bit;
            ensure!(
                index < n,
                "it sets bit {index}, but the function has {n} variables, bits 0 to {}",
                n - 1
            );
            x[index].set(lane, true);
        }
    }
    Ok(())
}

fn abridged(vector: &str) -> String {
    const SHOWN: usize = 40;
    let start: String = vector.chars().take(SHOWN).collect();
    let cut = if start.len() < vector.len() {
        "..."
    } else {
        ""
    };
    format!("{}{cut}", start.escape_debug())
}
