use std::process::ExitCode;

// Loading allocates in many threads at once, where the system allocator is much slower.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    xmadmin::run()
}
