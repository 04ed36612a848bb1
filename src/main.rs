//! The `pka` program.

/// Proofs make and drop millions of small nodes, which this allocator does much faster than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    pka::main()
}
