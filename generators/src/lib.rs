//! Inputs for the built-in challenges: families, validators and shrinkers.
