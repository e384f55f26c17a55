//! The reference solution to the circuit-board challenge.

mod command_line;

const ABOUT: &str = "\
Finds every occurrence of a rectangular pattern in a board.

Reads `R C` and the board's R rows, then `r c` and the pattern's r rows. Prints the number of
occurrences, then `row col` for each top-left corner, counted from 0, by column and then row.";

fn main() -> std::process::ExitCode {
    command_line::main(&solutions::CIRCUIT_BOARD, ABOUT)
}
