//! The `mpaodv` program, with this crate's protocols added.

fn main() -> std::process::ExitCode {
    mpaodv::main_with(my_protocol::PROTOCOLS)
}
