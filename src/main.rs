//! The `bfhdl` command.

fn main() -> std::process::ExitCode {
    bfhdl::run_command_line()
}
