use std::process::ExitCode;

/// Large terms are many small allocations, and the system allocator spends a third of a run on their page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    ecbpv::command_line()
}
