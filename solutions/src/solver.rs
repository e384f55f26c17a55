//! The one interface to every challenge's solutions.

use std::fmt;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;

use crate::budget::Budget;
use crate::challenge::Challenge;
use crate::input::InputError;
use crate::method::Method;
use crate::platform::StandardInput;

/// The inner result is that of writing the answer.
type Solved = Result<io::Result<()>, InputError>;
type NamedOutput = Result<(&'static str, Vec<u8>), InputError>;

/// The solutions to one challenge, such as [`MINES`](crate::MINES).
///
/// Inputs may have CRLF line ends, a byte-order mark, blank lines, spaces around a line and no
/// last newline. They may exceed the statement's limits.
pub struct Solver {
    solve: fn(&[u8], Method, &mut dyn Write) -> Solved,
    second_opinion: fn(&[u8]) -> NamedOutput,
    explain: fn(&[u8], &[u8]) -> Option<String>,
}

impl Solver {
    pub(crate) const fn of<C: Challenge>() -> Self {
        Self {
            solve: solve::<C>,
            second_opinion: second_opinion::<C>,
            explain: |input, output| C::explain(&C::parse(input).ok()?, output),
        }
    }

    /// The right output for `input`.
    ///
    /// ```
    /// use solutions::{FIND_ALL, Method};
    ///
    /// assert_eq!(FIND_ALL.solve(b"ababa\naba\n", Method::Model)?, b"2\n0\n2\n");
    /// # Ok::<(), solutions::InputError>(())
    /// ```
    pub fn solve(&self, input: &[u8], method: Method) -> Result<Vec<u8>, InputError> {
        let mut output = Vec::new();
        (self.solve)(input, method, &mut output)?.expect("a vector takes every write");
        Ok(output)
    }

    /// The name of a method that is independent of [`Method::Fast`], and its output for `input`.
    ///
    /// That is the naive method if it ends within a fixed number of steps, a second's worth at most,
    /// and otherwise an algorithm that is quick on every valid input.
    ///
    /// ```
    /// use solutions::PREFIX_FUNCTION;
    ///
    /// assert_eq!(PREFIX_FUNCTION.second_opinion(b"aab\n")?, ("naive", b"0 1 0\n".to_vec()));
    /// # Ok::<(), solutions::InputError>(())
    /// ```
    pub fn second_opinion(&self, input: &[u8]) -> Result<(&'static str, Vec<u8>), InputError> {
        (self.second_opinion)(input)
    }

    /// Why `output` is wrong for `input`: a one-line summary, then perhaps lines of detail.
    ///
    /// `output` may be any bytes; the text has no control character but newlines. `None` if the
    /// output is right, the input is malformed, or the challenge is a warm-up.
    ///
    /// ```
    /// let why = solutions::MINES.explain(b"1\nruby\n1\ntnt\nrubytnt\n", b"0\n").unwrap();
    /// assert!(why.starts_with("mine 0 holds the bomb tnt at letter 4"));
    /// ```
    pub fn explain(&self, input: &[u8], output: &[u8]) -> Option<String> {
        (self.explain)(input, output)
    }

    /// Solves standard input to standard output, as the whole of a program's work.
    ///
    /// Fails, with a message on standard error, if the input is malformed or a stream is broken.
    /// A reader that closes the output early, as `head` does, is not a failure. A large file is mapped
    /// into memory, not copied, so it must not change meanwhile, and nothing may have been read
    /// through [`io::stdin`] before.
    ///
    /// ```no_run
    /// fn main() -> std::process::ExitCode {
    ///     solutions::MINES.run(solutions::Method::Fast)
    /// }
    /// ```
    pub fn run(&self, method: Method) -> ExitCode {
        match self.solve_standard_streams(method) {
            Ok(()) => ExitCode::SUCCESS,
            Err(message) => {
                // If standard error is closed too, only the exit status reports the failure.
                let _ = writeln!(io::stderr(), "error: {message}");
                ExitCode::FAILURE
            }
        }
    }

    fn solve_standard_streams(&self, method: Method) -> Result<(), String> {
        let input =
            StandardInput::read().map_err(|error| format!("cannot read the input: {error}"))?;
        let mut out = BufWriter::with_capacity(1 << 15, io::stdout().lock());
        let written = (self.solve)(&input, method, &mut out).map_err(|error| error.to_string())?;
        match written.and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(format!("cannot write the output: {error}"))
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").finish_non_exhaustive()
    }
}

fn solve<C: Challenge>(input: &[u8], method: Method, out: &mut dyn Write) -> Solved {
    Ok(match method {
        Method::Fast => C::parse_and_solve(input, out)?,
        Method::Model => C::print(&C::model(&C::parse(input)?), out),
        Method::Naive => {
            let (input, mut budget) = (C::parse(input)?, Budget::UNLIMITED);
            C::print(
                &C::naive(&input, &mut budget).expect("2⁶⁴ steps take centuries"),
                out,
            )
        }
    })
}

fn second_opinion<C: Challenge>(input: &[u8]) -> NamedOutput {
    let input = C::parse(input)?;
    let mut budget = Budget::UP_TO_A_SECOND;
    let (name, answer) = match C::naive(&input, &mut budget) {
        Some(answer) => ("naive", answer),
        None => (C::CROSS_CHECK, C::cross_check(&input)),
    };
    let mut output = Vec::new();
    C::print(&answer, &mut output).expect("a vector takes every write");
    Ok((name, output))
}
