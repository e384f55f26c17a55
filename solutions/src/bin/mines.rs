//! The reference solution to the mines challenge.

mod command_line;

const ABOUT: &str = "\
Lists the mines that hold a jewel and no bomb.

Reads M and M jewels, then A and A bombs, each on a line of its own, then one line of mines
separated by spaces. Prints the index of each such mine, counted from 0, one a line.";

fn main() -> std::process::ExitCode {
    command_line::main(&solutions::MINES, ABOUT)
}
