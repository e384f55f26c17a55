//! The operations on a parsed input that validation, generation and shrinking need.

use std::ops::Range;

use crate::reader::InvalidInput;

/// A parsed input. The shrinker sees it as a few sequences, called axes, and cuts ranges from them.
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

    /// Each pair is the axis of a pattern and the axis of a text that is searched for it.
    fn pattern_text_axes(&self) -> Vec<(usize, usize)>;
}
