//! The `facetty` command.

fn main() {}
