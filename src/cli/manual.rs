//! `completions` and `man`, both made from the same definition as `--help`.

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man as Page;

use super::output::{Destination, OutputArgs};
use super::{Cli, Status};

/// Print a shell's completion script
///
/// Example:
///   mkdir -p ~/.local/share/bash-completion/completions
///   bfhdl completions bash > ~/.local/share/bash-completion/completions/bfhdl
#[derive(Args)]
#[command(verbatim_doc_comment)]
pub(super) struct Completions {
    /// The shell that will read the script
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self) -> Result<Status> {
        // The generator panics on a failed write, so it is given a buffer.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "bfhdl", &mut script);
        Destination::Stdout.write(|out| out.write_all(&script))?;
        Ok(Status::Success)
    }
}

/// Print the manual page of bfhdl or of one command
///
/// Example:
///   bfhdl man emit | man -l -
#[derive(Args)]
#[command(verbatim_doc_comment)]
pub(super) struct Man {
    /// The command to describe [default: bfhdl itself]
    command: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Man {
    pub(super) fn run(self) -> Result<Status> {
        let mut root = Cli::command().disable_help_subcommand(true);
        root.build();
        let command = match &self.command {
            None => &root,
            Some(name) => root.find_subcommand(name).ok_or_else(|| {
                let names: Vec<_> = root.get_subcommands().map(|c| c.get_name()).collect();
                anyhow::anyhow!(
                    "there is no command {name:?}; choose from {}",
                    names.join(", ")
                )
            })?,
        };
        let page = Page::new(command.clone()).source(concat!("bfhdl ", env!("CARGO_PKG_VERSION")));
        self.output.open()?.write(|out| page.render(out))?;
        Ok(Status::Success)
    }
}
