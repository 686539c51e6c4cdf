//! The flags that choose a keystream core, and those that give it a key.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::function_args::FunctionArgs;
use super::{output, whole_number};
use crate::cipher::{Cipher, KeyAndIv};
use crate::emit::CoreIdentity;
use crate::formats::parse_vector;
use crate::options::CircuitOptions;
use crate::rtl::CorePlan;

// No doc comment, which clap would take for the help of any command that flattens this.
#[derive(Args)]
pub(super) struct CipherArgs {
    /// A cipher's description in TOML: take its whole keystream core in place of a bare function
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    cipher: Option<PathBuf>,
    /// Bits of keystream a clock, from 1 to 256 [default: 1]
    #[arg(long, value_name = "W", requires = "cipher", value_parser = whole_number)]
    #[arg(allow_negative_numbers = true, help_heading = HEADING)]
    width: Option<usize>,
}

const HEADING: &str = "Choosing a keystream core";

/// A core that the flags ask for. It is within every limit, and not yet built.
pub(super) struct ChosenCore {
    pub(super) cipher: Cipher,
    pub(super) plan: CorePlan,
    pub(super) options: CircuitOptions,
}

impl ChosenCore {
    pub(super) fn identity(&self) -> CoreIdentity<'_> {
        CoreIdentity {
            cipher: &self.cipher,
            plan: self.plan,
            options: self.options,
        }
    }
}

impl CipherArgs {
    /// `None` without `--cipher`.
    pub(super) fn core(
        &self,
        function: &FunctionArgs,
        options: CircuitOptions,
    ) -> Result<Option<ChosenCore>> {
        let Some(path) = &self.cipher else {
            return Ok(None);
        };
        ensure!(
            *function == FunctionArgs::default(),
            "--cipher takes its function from the file's [filter]; leave out --family and the \
             other flags that choose a function"
        );
        let cipher = read_cipher(path)?;
        let plan = CorePlan::new(&cipher, self.width.unwrap_or(1), options)?;
        Ok(Some(ChosenCore {
            cipher,
            plan,
            options,
        }))
    }
}

/// Reads a description, and passes on what it has to say.
pub(super) fn read_cipher(path: &Path) -> Result<Cipher> {
    let source = format!("--cipher {path:?}");
    let cipher = Cipher::read(path).context(source.clone())?;
    for (kind, lines) in [("note", &*cipher.notes), ("warning", cipher.warnings())] {
        for line in lines {
            output::note(format_args!("{kind}: {source}: {line}"));
        }
    }
    Ok(cipher)
}

/// The values of `--key` and `--iv`, as bits for `cipher`.
pub(super) fn key_and_iv(cipher: &Cipher, key: &str, iv: Option<&str>) -> Result<KeyAndIv> {
    let bits = |flag: &str, text: &str, width: usize| -> Result<Vec<bool>> {
        let number =
            parse_vector(text, width).with_context(|| format!("{flag} of {width} bits"))?;
        Ok((0..width as u64).map(|bit| number.bit(bit)).collect())
    };
    let iv = match (iv, cipher.iv_bits) {
        (None, 0) => Vec::new(),
        (Some(_), 0) => bail!("this cipher takes no IV, as its iv_bits is 0; leave --iv out"),
        (None, width) => {
            bail!("this cipher takes an IV of {width} bits; give --iv with each --key")
        }
        (Some(iv), width) => bits("--iv", iv, width)?,
    };
    let key = bits("--key", key, cipher.key_bits)?;
    Ok(KeyAndIv { key, iv })
}
