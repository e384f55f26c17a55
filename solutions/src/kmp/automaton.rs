//! The search with every fallback worked out in advance.

use super::prefix_function;

/// The transition table (state × byte) of a pattern: one look-up per byte, for 1 KiB per state.
///
/// A state is the length of the longest prefix of the pattern that ends the bytes read so far.
/// The start state is 0.
///
/// ```
/// use solutions::kmp::Automaton;
///
/// let automaton = Automaton::new(b"aba");
/// let state = b"abab".iter().fold(0, |state, &byte| automaton.next_state(state, byte));
/// assert_eq!(state, 2);
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    transitions: Vec<[u32; 256]>,
}

impl Automaton {
    /// Builds the table in O(256·m).
    ///
    /// ```
    /// # use solutions::kmp::Automaton;
    /// assert_eq!(Automaton::new(b"aba").state_count(), 4);
    /// ```
    pub fn new(pattern: &[u8]) -> Self {
        let pi = prefix_function(pattern);
        let mut transitions = vec![[0; 256]; pattern.len() + 1];
        for state in 0..=pattern.len() {
            if state > 0 {
                transitions[state] = transitions[pi[state - 1]];
            }
            if let Some(&byte) = pattern.get(state) {
                // A table with 2³² states would take 4 TiB.
                transitions[state][usize::from(byte)] = state as u32 + 1;
            }
        }
        Self { transitions }
    }

    /// The number of states: one more than the pattern's length.
    ///
    /// ```
    /// # use solutions::kmp::Automaton;
    /// assert_eq!(Automaton::new(b"").state_count(), 1);
    /// ```
    pub fn state_count(&self) -> usize {
        self.transitions.len()
    }

    /// The state after reading `byte` in `state`.
    ///
    /// # Panics
    ///
    /// If `state` is not below [`state_count`](Self::state_count).
    ///
    /// ```
    /// # use solutions::kmp::Automaton;
    /// assert_eq!(Automaton::new(b"aab").next_state(2, b'a'), 2);
    /// ```
    #[inline]
    pub fn next_state(&self, state: usize, byte: u8) -> usize {
        self.transitions[state][usize::from(byte)] as usize
    }

    /// Whether reaching `state` completes a match.
    ///
    /// ```
    /// # use solutions::kmp::Automaton;
    /// assert!(Automaton::new(b"ab").is_match(2));
    /// assert!(!Automaton::new(b"").is_match(0));
    /// ```
    #[inline]
    pub fn is_match(&self, state: usize) -> bool {
        state > 0 && state == self.state_count() - 1
    }

    /// Where each match starts, overlaps included.
    ///
    /// ```
    /// # use solutions::kmp::Automaton;
    /// assert!(Automaton::new(b"aba").find_iter(b"ababa").eq([0, 2]));
    /// ```
    pub fn find_iter(&self, text: &[u8]) -> impl Iterator<Item = usize> {
        let mut state = 0;
        text.iter().enumerate().filter_map(move |(index, &byte)| {
            state = self.next_state(state, byte);
            self.is_match(state).then(|| index + 1 - state)
        })
    }
}
