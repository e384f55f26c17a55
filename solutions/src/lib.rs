//! Knuth-Morris-Pratt, and the solutions to the built-in challenges.
