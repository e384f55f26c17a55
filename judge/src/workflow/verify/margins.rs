//! Checks that the time limit is well clear of the right submissions and of the too-slow ones.

use std::time::Duration;

use problems::Expectation;

use super::example::time_of;
use super::expectations::is_about;
use super::{ExampleResult, Findings};
use crate::grade::{is_lower_bound, is_upper_bound, lowest_allowed};
use crate::task::Task;

/// A run's time, divided by its language's factor, and whose run it was.
type TimedRun<'a> = (Duration, &'a str);

pub(super) fn check(task: &Task, findings: &mut Findings) {
    let (limits, limit) = (&task.problem.limits, task.time_limit(None));
    let marks = |applies: fn(&Expectation) -> bool| {
        findings
            .examples
            .iter()
            .flat_map(move |example| slowest_runs(example, applies))
    };
    let slowest_right = marks(is_lower_bound).max();
    let fastest_slow = marks(is_upper_bound).min();
    let Some((slowest, whose)) = slowest_right else {
        return;
    };

    let share = |time: Duration| format!("{:.0}% of", 100.0 * time.div_duration_f64(limit));
    let mut breaches = Vec::new();
    if slowest.mul_f64(limits.accepted_margin) > limit {
        let most = share(limit.div_f64(limits.accepted_margin));
        breaches.push(format!(
            "{whose} needs {} its time limit, and may need at most {most} it",
            share(slowest)
        ));
    }
    if let Some((fastest, whose)) =
        fastest_slow.filter(|&(fastest, _)| fastest < limit.mul_f64(limits.too_slow_margin))
    {
        let least = share(limit.mul_f64(limits.too_slow_margin));
        breaches.push(format!(
            "{whose} needs only {} its time limit, and must need {least} it",
            share(fastest)
        ));
    }
    if breaches.is_empty() {
        let slow = fastest_slow.map(|_| {
            format!(
                ", and each too-slow example needs at least {} times the limit",
                limits.too_slow_margin
            )
        });
        findings.proved.push(format!(
            "the time limit of {} s has its margins: {whose} needs {} it{}",
            limit.as_secs_f64(),
            share(slowest),
            slow.unwrap_or_default()
        ));
        return;
    }

    // A run that was cut off might have taken any time, so it rules out no higher limit.
    let finished = fastest_slow
        .map(|(fastest, _)| fastest)
        .filter(|&fastest| fastest < limit.mul_f64(limits.too_slow_margin));
    let highest = finished.map_or(Duration::MAX, |fastest| {
        fastest.div_f64(limits.too_slow_margin)
    });
    let tenths = (slowest.mul_f64(limits.accepted_margin).as_secs_f64() * 10.0)
        .ceil()
        .max(1.0);
    let suggestions = [
        lowest_allowed(limits, slowest),
        Duration::from_millis(tenths as u64 * 100),
    ];
    let advice = match suggestions
        .into_iter()
        .find(|&suggestion| suggestion <= highest)
    {
        Some(suggestion) => format!("suggested time limit: {} s", suggestion.as_secs_f64()),
        None => {
            "no limit has both margins: add larger tests, or change the time factors".to_owned()
        }
    };
    findings.faults.push(format!(
        "the time limit of {} s lacks its margins: {}; {advice}",
        limit.as_secs_f64(),
        breaches.join("; ")
    ));
}

/// For each expectation that applies, the example's slowest run on the tests that it covers.
fn slowest_runs(
    example: &ExampleResult,
    applies: fn(&Expectation) -> bool,
) -> impl Iterator<Item = TimedRun<'_>> {
    let expectations = example
        .expectations
        .iter()
        .filter(move |expectation| applies(expectation));
    expectations.filter_map(|expectation| {
        let slowest = example
            .tests
            .iter()
            .filter(|test| is_about(expectation, test))
            .map(time_of)
            .max()?;
        Some((slowest.div_f64(example.time_factor), example.name.as_str()))
    })
}
