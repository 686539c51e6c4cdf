//! The flags that choose a function.

use anyhow::{Context, Result, bail};
use clap::Args;

use super::whole_number;
use crate::construction::{Construction, Family, Parameters};

// No doc comment, which clap would take for the help of any command that flattens this.
#[derive(Args, Clone, Default, PartialEq)]
pub(super) struct FunctionArgs {
    /// The kind of function
    #[arg(long, ignore_case = true, help_heading = HEADING)]
    pub(super) family: Option<Family>,
    /// The number of variables
    #[arg(long, value_parser = whole_number, allow_negative_numbers = true, help_heading = HEADING)]
    pub(super) n: Option<usize>,
    /// The resiliency order [default for direct: 0 if n is odd, else 1]
    #[arg(long, value_parser = whole_number, allow_negative_numbers = true, help_heading = HEADING)]
    m: Option<usize>,
    /// The number of Steps of iter, in place of --m [default: 1]
    #[arg(long, value_parser = whole_number, allow_negative_numbers = true, help_heading = HEADING)]
    t: Option<usize>,
    /// The core's permutation: identity, reverse, a list such as 2,0,1, or @FILE holding a list.
    /// A list with a 0 counts from 0, any other from 1
    #[arg(long, value_name = "PERM", help_heading = HEADING)]
    perm: Option<String>,
    /// Take the core's majority over the first J bits of U only
    #[arg(long, value_name = "J", value_parser = whole_number)]
    #[arg(allow_negative_numbers = true, help_heading = HEADING)]
    maj_inputs: Option<usize>,
}

const HEADING: &str = "Choosing a function";

impl FunctionArgs {
    /// The function that the flags name, for a command that needs one.
    pub(super) fn construction(&self) -> Result<Construction> {
        let family = self.family.context(
            "no function is chosen; give --family (maj, f5, mm, direct or iter) and --n, as in \
             --family iter --n 30",
        )?;
        let mut parameters = Parameters::new(family);
        (parameters.n, parameters.m, parameters.t) = (self.n, self.m, self.t);
        parameters.majority_inputs = self.maj_inputs;
        parameters.permutation = self.perm.as_deref().map(str::parse).transpose()?;
        Ok(parameters.build()?)
    }

    /// `None` without `--family`. Then `--n` alone is left for the command to use or refuse.
    pub(super) fn optional_construction(&self) -> Result<Option<Construction>> {
        let only_n = Self {
            n: self.n,
            ..Self::default()
        };
        match self.family {
            Some(_) => self.construction().map(Some),
            None if *self == only_n => Ok(None),
            None => bail!("the flags under \"{HEADING}\" need --family; add it, or leave them out"),
        }
    }
}
