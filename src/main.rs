use std::process::ExitCode;

// Loading allocates in many threads at once, where glibc's allocator is much slower.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    xmadmin::run()
}
