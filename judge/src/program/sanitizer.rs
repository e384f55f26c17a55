//! Lets a program that was compiled with `-fsanitize=…` run in a sandbox, and reads its report.

use sandbox::{End, Limit, Outcome};

/// The flags that make a C or C++ compiler check memory accesses and arithmetic.
pub(super) const FLAGS: [&str; 2] = ["-O1", "-fsanitize=address,undefined"];

/// Variables that only a sanitizer reads.
///
/// - A leak is no wrong answer, and looking for one needs `ptrace`, which the sandbox refuses.
/// - A finding aborts the program. The usual exit status 1 would be a checker's "wrong answer".
/// - Freed memory is held back to catch its use, by default 256 MiB of it, which counts towards
///   the memory limit.
pub(super) const OPTIONS: [(&str, &str); 3] = [
    (
        "ASAN_OPTIONS",
        "detect_leaks=0:abort_on_error=1:quarantine_size_mb=16:allocator_may_return_null=1",
    ),
    ("LSAN_OPTIONS", "detect_leaks=0"),
    ("UBSAN_OPTIONS", "halt_on_error=1:abort_on_error=1"),
];

/// How much of a report is kept before its summary. Together they fit in a test's evidence.
const FIRST_LINES: usize = 11;
/// The summaries of an allocation that failed.
const OUT_OF_MEMORY: [&str; 2] = ["out-of-memory", "allocation-size-too-big"];

/// If AddressSanitizer ended the run, cuts standard error down to what was found and where. Only
/// the last lines are shown, and a whole report ends with fifty lines about shadow memory.
pub(super) fn read_report(outcome: &mut Outcome) {
    if outcome.end != End::Signalled(libc::SIGABRT) {
        return;
    }
    let Some((before, after)) = outcome.stderr.rsplit_once("SUMMARY: AddressSanitizer: ") else {
        return;
    };
    let summary = after.lines().next().unwrap_or_default();
    if OUT_OF_MEMORY.iter().any(|kind| summary.starts_with(kind)) {
        outcome.end = End::Exceeded(Limit::Memory);
    }
    let report = &before[before.rfind("ERROR: AddressSanitizer").unwrap_or(0)..];
    let lines = report.lines().filter(|line| !line.is_empty());
    let first = Vec::from_iter(lines.take(FIRST_LINES)).join("\n");
    outcome.stderr = format!("{first}\nSUMMARY: AddressSanitizer: {summary}\n");
}
