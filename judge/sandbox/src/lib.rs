//! Runs one untrusted process under limits.
