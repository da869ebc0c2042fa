//! The `ftsp` command.

fn main() {}
