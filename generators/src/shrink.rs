//! Shrinks a failing input of any challenge.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use crate::input::Input;

/// Limits the tries in one pass, so that shrinking gives up on a large input that it cannot cut.
const FINE_CUTS_UP_TO: usize = 160;

pub(crate) fn shrink<I: Input>(
    bytes: &[u8],
    still_fails: &mut dyn FnMut(&[u8]) -> bool,
) -> Vec<u8> {
    let Ok(smallest) = I::parse(bytes) else {
        return bytes.to_vec();
    };
    let mut shrinker = Shrinker {
        smallest,
        tried: HashSet::new(),
        still_fails,
    };
    while shrinker.cut_ends() || shrinker.cut_inside() || shrinker.cut_pattern_and_text() {}
    shrinker.smallest.render()
}

struct Shrinker<'a, I> {
    smallest: I,
    /// Hashes of the candidates so far, since each try costs a run of the submission.
    tried: HashSet<u64>,
    still_fails: &'a mut dyn FnMut(&[u8]) -> bool,
}

impl<I: Input> Shrinker<'_, I> {
    /// Trims each axis from both ends, in a logarithmic number of tries.
    fn cut_ends(&mut self) -> bool {
        self.on_each_axis(|shrinker, axis| {
            let mut size = shrinker.length(axis).next_power_of_two() / 2;
            while size > 0 {
                let tail = shrinker.length(axis).saturating_sub(size);
                let shrunk = shrinker.try_cuts(&[(axis, tail..tail + size)])
                    || shrinker.try_cuts(&[(axis, 0..size)]);
                if !shrunk {
                    size /= 2;
                }
            }
        })
    }

    /// Cuts ever shorter stretches from the inside of each axis.
    fn cut_inside(&mut self) -> bool {
        self.on_each_axis(|shrinker, axis| {
            let mut size = shrinker.length(axis) / 2;
            while size > 0 && shrinker.length(axis) / size <= FINE_CUTS_UP_TO {
                let mut start = 0;
                while start + size <= shrinker.length(axis) {
                    if !shrinker.try_cuts(&[(axis, start..start + size)]) {
                        start += size;
                    }
                }
                size = if size > 4 { size / 2 } else { size - 1 };
            }
        })
    }

    /// Cuts the same range from a pattern and from its copy at the start or the end of its text.
    fn cut_pattern_and_text(&mut self) -> bool {
        if self.smallest.render().len() > FINE_CUTS_UP_TO {
            return false;
        }
        for (pattern, text) in self.smallest.pattern_text_axes() {
            let length = self.length(pattern);
            let Some(slack) = self.length(text).checked_sub(length) else {
                continue;
            };
            for size in 1..length.min(4) {
                for start in 0..=length - size {
                    let stretch = |offset| offset + start..offset + start + size;
                    let mut cuts =
                        |offset| self.try_cuts(&[(text, stretch(offset)), (pattern, stretch(0))]);
                    if cuts(slack) || cuts(0) {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// Calls `cut` on each axis, and returns whether the input got smaller.
    fn on_each_axis(&mut self, cut: impl Fn(&mut Self, usize)) -> bool {
        let before = self.smallest.lengths();
        let mut axis = 0;
        while axis < self.smallest.lengths().len().min(FINE_CUTS_UP_TO) {
            cut(self, axis);
            axis += 1;
        }
        self.smallest.lengths() != before
    }

    fn length(&self, axis: usize) -> usize {
        self.smallest.lengths()[axis]
    }

    /// Keeps the cuts if they leave a valid input that still fails.
    fn try_cuts(&mut self, cuts: &[(usize, Range<usize>)]) -> bool {
        let mut candidate = self.smallest.clone();
        for (axis, stretch) in cuts {
            if stretch.len() >= self.length(*axis) {
                return false;
            }
            candidate.cut(*axis, stretch.clone());
        }
        let bytes = candidate.render();
        let mut hasher = DefaultHasher::new();
        bytes.hash(&mut hasher);
        let keep = self.tried.insert(hasher.finish())
            && I::parse(&bytes).is_ok()
            && (self.still_fails)(&bytes);
        if keep {
            self.smallest = candidate;
        }
        keep
    }
}
