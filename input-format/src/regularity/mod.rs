//! What all the tests have in common beyond their description, such as that a matrix is symmetric.
//!
//! The generator knows nothing of these, so they can only tell which of its inputs are doubtful.
//! Its inputs also show how likely each is to hold by chance.

mod features;

use self::features::{Feature, Reading};
use crate::number::Number;
use crate::{Format, Size};

/// How many generated inputs measure the chance.
const TRIALS: u64 = 40;
/// A description has dozens of features, so each needs strong evidence.
const MOST_CHANCE: f64 = 0.003;

/// Something that holds in every test, and that chance does not explain.
#[derive(Clone, Debug)]
pub struct Regularity {
    /// What it says of the tests, as in "In every test, the grid of a is symmetric".
    pub claim: String,
    /// The line of the description whose mark as a guess makes it count.
    pub line: usize,
    feature: Feature,
    least: Number,
    /// `None` if there is no limit.
    most: Option<Number>,
}

#[doc(hidden)]
impl Format {
    /// Those of these tests, on the lines that are marked as guesses.
    pub fn regularities(&self, tests: &[&[u8]]) -> Vec<Regularity> {
        let tests = Vec::from_iter(tests.iter().filter_map(|test| Reading::of(self, test)));
        let trials = (0..TRIALS).map_while(|seed| self.generate(Size::Typical, seed));
        let trials = Vec::from_iter(trials.filter_map(|input| Reading::of(self, &input)));
        let found = Feature::all(self)
            .into_iter()
            .filter_map(|(feature, line)| {
                let seen = Vec::from_iter(tests.iter().filter_map(|test| feature.measure(test)));
                let least = seen.iter().map(|ends| ends.0).min()?;
                let most = seen.iter().map(|ends| ends.1).max()?;
                let regularity = self.regularity(feature, line, (least, most))?;
                let kept = trials.iter().filter(|it| regularity.holds_in(it)).count();
                let chance = (kept as f64 + 0.5) / (trials.len() as f64 + 0.5);
                // A range inside a word is held to what the tests show, as any other range is.
                let is_range = matches!(regularity.feature, Feature::Inner(..));
                (is_range || seen.len() > 2 && chance.powi(seen.len() as i32) < MOST_CHANCE)
                    .then_some(regularity)
            });
        found.collect()
    }

    /// The indices of the regularities that a valid input breaks.
    pub fn broken(&self, regularities: &[Regularity], input: &[u8]) -> Vec<usize> {
        let reading = regularities.first().and_then(|_| Reading::of(self, input));
        let is_broken = |index: &usize| {
            (reading.as_ref()).is_some_and(|reading| !regularities[*index].holds_in(reading))
        };
        (0..regularities.len()).filter(is_broken).collect()
    }

    /// `None` if it is nothing special that a feature stays between these ends.
    fn regularity(
        &self,
        feature: Feature,
        line: usize,
        ends: (Number, Number),
    ) -> Option<Regularity> {
        use Feature::*;
        let ((least, most), name) = (ends, |name| self.name(name));
        let is_special = match feature {
            Inner(..) => true,
            Sum(_) => least == most,
            Room(..) => least == Number::ZERO || least + Number::ONE == Number::ZERO,
            Lead(..) => least == Number::ZERO,
            Below(..) | Above(..) => least >= Number::ZERO,
            _ => least == Number::ONE,
        };
        let or_equal = if least == Number::ZERO {
            " or equals it"
        } else {
            ""
        };
        let claim = match feature {
            Symmetric(a) => format!("the grid of {} is symmetric", name(a)),
            EvenDiagonal(a) => format!(
                "the grid of {} has one value all along its diagonal",
                name(a)
            ),
            EvenBorder(a) => format!(
                "the grid of {} has one value all around its border",
                name(a)
            ),
            EqualCorners(a) => format!(
                "the grid of {} ends with the value that it starts with",
                name(a)
            ),
            PowersOfTwo(a) => format!("{} is a power of two", name(a)),
            OneRoot(a) => format!("exactly one value of {} is below 1", name(a)),
            Sum(a) => format!("the values of {} add up to {least}", name(a)),
            Inner(a, place) => format!(
                "number {} in {} is from {least} to {most}",
                place + 1,
                name(a)
            ),
            Among(a, b) => format!("{} is among the values of {}", name(a), name(b)),
            Rearranged(a, b) => format!("{} is {} in some order", name(a), name(b)),
            Disjoint(a, b) => format!("the ranges from {} to {} do not overlap", name(a), name(b)),
            Below(a, b) => format!("{} stays below {}{or_equal}", name(a), name(b)),
            Above(a, b) => format!("{} stays above {}{or_equal}", name(a), name(b)),
            Apart(a, b) => format!("the values of {} are at least {} apart", name(a), name(b)),
            Room(a, b, size) => format!("{}+{} stays within {}", name(a), name(b), name(size)),
            Lead(ref one, ref other) => format!("`{other}` never gets ahead of `{one}`"),
        };
        is_special.then(|| Regularity {
            claim: format!("In every test, {claim}"),
            line,
            least,
            most: (!matches!(feature, Room(..) | Lead(..) | Below(..) | Above(..))).then_some(most),
            feature,
        })
    }
}

impl Regularity {
    fn holds_in(&self, input: &Reading) -> bool {
        self.feature.measure(input).is_none_or(|(least, most)| {
            least >= self.least && self.most.is_none_or(|limit| most <= limit)
        })
    }
}
