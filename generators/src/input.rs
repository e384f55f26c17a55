//! What the parsed input of every challenge can do.

use std::ops::Range;

use crate::reader::InvalidInput;

/// An input as a few sequences, its axes, from which stretches can be cut.
pub(crate) trait Input: Clone {
    fn parse(bytes: &[u8]) -> Result<Self, InvalidInput>;

    fn validate(bytes: &[u8]) -> Result<(), InvalidInput> {
        Self::parse(bytes).map(drop)
    }

    fn render(&self) -> Vec<u8>;

    /// The length of each axis. Cutting one axis renumbers no earlier one.
    fn lengths(&self) -> Vec<usize>;

    /// Removes a stretch that is not the whole axis.
    fn cut(&mut self, axis: usize, stretch: Range<usize>);

    /// Pairs of axes: a pattern, and a text in which it is sought.
    fn pattern_text_axes(&self) -> Vec<(usize, usize)>;
}
