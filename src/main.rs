//! The `facetty` command.

fn main() -> std::process::ExitCode {
    facetty::run()
}
