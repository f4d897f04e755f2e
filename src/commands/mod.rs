//! One file a subcommand.

mod check;
mod new;
