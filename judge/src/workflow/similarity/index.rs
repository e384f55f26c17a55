//! Finds the programs that share fingerprints, without comparing every pair.

use std::ops::Range;

/// A fingerprint counts for nothing if more authors than this have it. That also bounds the work:
/// each fingerprint of a program leads to so many others at most.
const MOST_AUTHORS: usize = 100;
/// It also counts for nothing if more than this share of the authors have it, unless they are so few
/// that they may be one ring of copiers.
const MOST_SHARE: f32 = 0.8;
const LARGEST_RING: usize = 7;
/// A small class says little about what is common, so it is taken to have this many more authors.
const UNSEEN_AUTHORS: f32 = 4.0;

/// The programs are numbered in the order of their authors.
pub(super) struct Index {
    /// Each fingerprint that several authors have, in order.
    shared: Vec<Shared>,
    /// The programs that have them, one fingerprint after another.
    holders: Vec<u32>,
    /// For each program, the indices in `shared` of its fingerprints that count.
    own: Vec<Vec<u32>>,
    /// For each program, the weight of all its fingerprints.
    pub(super) weights: Vec<f32>,
    /// This is added to each program's weight, so that a few shared fingerprints make no high score.
    /// A larger class has more of them by chance.
    doubt: f32,
}

struct Shared {
    hash: u64,
    weight: f32,
    holders: Range<usize>,
}

/// Room for the sums of one program with each of the others.
pub(super) struct Tally(Vec<f32>);

impl Index {
    /// Takes each program's author and fingerprints.
    pub(super) fn new(programs: impl Iterator<Item = (usize, Vec<u64>)>) -> Self {
        let (mut authors, mut entries) = (Vec::new(), Vec::new());
        for (author, fingerprints) in programs {
            let program = authors.len() as u32;
            entries.extend(fingerprints.into_iter().map(|hash| (hash, program)));
            authors.push(author);
        }
        entries.sort_unstable();
        let class = authors.chunk_by(|one, next| one == next).count();
        let mut index = Self {
            shared: Vec::new(),
            holders: Vec::new(),
            own: vec![Vec::new(); authors.len()],
            weights: vec![0.0; authors.len()],
            doubt: 2.0 * (class as f32).ln(),
        };
        for same in entries.chunk_by(|one, next| one.0 == next.0) {
            let by_author =
                same.chunk_by(|one, next| authors[one.1 as usize] == authors[next.1 as usize]);
            index.add(same, by_author.count(), class);
        }
        index
    }

    fn add(&mut self, entries: &[(u64, u32)], authors: usize, class: usize) {
        let (weight, start) = (weight(authors, class), self.holders.len());
        for &(_, program) in entries {
            self.weights[program as usize] += weight;
            if authors > 1 && weight > 0.0 {
                self.own[program as usize].push(self.shared.len() as u32);
                self.holders.push(program);
            }
        }
        self.shared.extend((authors > 1).then_some(Shared {
            hash: entries[0].0,
            weight,
            holders: start..self.holders.len(),
        }));
    }

    /// `None` unless several authors have this fingerprint.
    pub(super) fn weight_of(&self, hash: u64) -> Option<f32> {
        let found = self
            .shared
            .binary_search_by_key(&hash, |shared| shared.hash);
        found.ok().map(|index| self.shared[index].weight)
    }

    pub(super) fn tally(&self) -> Tally {
        Tally(vec![0.0; self.own.len()])
    }

    /// Each later program that shares something with this one, and their score: the weight that they
    /// share, over the geometric mean of their own weights.
    pub(super) fn scores(&self, program: usize, Tally(sums): &mut Tally) -> Vec<(usize, f32)> {
        let mut others = Vec::new();
        for &shared in &self.own[program] {
            let Shared {
                weight, holders, ..
            } = &self.shared[shared as usize];
            let holders = &self.holders[holders.clone()];
            for &other in &holders[holders.partition_point(|&other| other as usize <= program)..] {
                let sum = &mut sums[other as usize];
                if *sum == 0.0 {
                    others.push(other as usize);
                }
                *sum += weight;
            }
        }
        let score = |other: usize| {
            let mean =
                ((self.weights[program] + self.doubt) * (self.weights[other] + self.doubt)).sqrt();
            (other, (std::mem::take(&mut sums[other]) / mean).min(1.0))
        };
        others.into_iter().map(score).collect()
    }
}

/// It is 1 for a fingerprint that one or two of the class have, and falls quickly as more do.
fn weight(authors: usize, class: usize) -> f32 {
    if authors > MOST_AUTHORS
        || authors > LARGEST_RING && authors as f32 > MOST_SHARE * class as f32
    {
        return 0.0;
    }
    let rarity = |authors: usize| ((class as f32 + UNSEEN_AUTHORS) / authors as f32).ln();
    (rarity(authors.max(2)) / rarity(2)).powi(2)
}
