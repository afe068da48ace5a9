//! The `prodform` command.

fn main() -> std::process::ExitCode {
    prodform::__internal::main()
}
