//! The `mpaodv` program.

fn main() -> std::process::ExitCode {
    mpaodv::main()
}
