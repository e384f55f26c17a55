//! What each challenge provides.

use std::io::{self, Write};

use crate::budget::Budget;
use crate::input::InputError;

/// A challenge's format and solutions, from which a [`Solver`](crate::Solver) is made.
pub(crate) trait Challenge {
    type Input<'a>;
    type Answer;

    /// The name of the algorithm behind [`Challenge::cross_check`].
    const CROSS_CHECK: &'static str;

    fn parse(input: &[u8]) -> Result<Self::Input<'_>, InputError>;

    fn print(answer: &Self::Answer, out: &mut dyn Write) -> io::Result<()>;

    /// The definition, by brute force. `None` if the budget runs out.
    fn naive(input: &Self::Input<'_>, budget: &mut Budget) -> Option<Self::Answer>;

    fn model(input: &Self::Input<'_>) -> Self::Answer;

    /// A solution that is quick on every valid input and shares no search code with `fast`.
    fn cross_check(input: &Self::Input<'_>) -> Self::Answer;

    /// The reference solution. It prints the answer itself, since printing can be most of the work.
    fn fast(input: &Self::Input<'_>, out: &mut dyn Write) -> io::Result<()> {
        Self::print(&Self::model(input), out)
    }

    /// Parses an input and runs [`Challenge::fast`]. The inner result is that of writing the answer.
    fn parse_and_solve(input: &[u8], out: &mut dyn Write) -> Result<io::Result<()>, InputError> {
        Ok(Self::fast(&Self::parse(input)?, out))
    }

    /// Why `output` is wrong, if the challenge can say more than where it first differs.
    fn explain(_input: &Self::Input<'_>, _output: &[u8]) -> Option<String> {
        None
    }
}
