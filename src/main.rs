use std::process::ExitCode;

fn main() -> ExitCode {
    ecbpv::command_line()
}
