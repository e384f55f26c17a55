//! Progress and warnings, on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::console::{WARNING, eprint, paint};
use super::text::printable;

#[derive(Debug)]
pub(crate) struct Progress(MultiProgress);

impl Progress {
    pub(crate) fn new(is_wanted: bool) -> Self {
        let is_drawn = is_wanted && io::stderr().is_terminal();
        Self(MultiProgress::with_draw_target(if is_drawn {
            ProgressDrawTarget::stderr()
        } else {
            ProgressDrawTarget::hidden()
        }))
    }

    /// Shows a progress bar until it is dropped.
    pub(crate) fn bar(&self, what: impl Display, steps: usize) -> Bar {
        if self.0.is_hidden() {
            return Bar(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template("{spinner} [{bar:24}] {pos}/{len} {wide_msg}");
        let bar = ProgressBar::new(steps as u64)
            .with_style(style.map_or(ProgressStyle::default_bar(), |style| {
                style.progress_chars("=> ")
            }))
            .with_message(printable(&what.to_string()))
            .with_finish(ProgressFinish::AndClear);
        let bar = self.0.add(bar);
        bar.enable_steady_tick(Duration::from_millis(100));
        Bar(bar)
    }

    /// A bar for one stage of long work. Where bars are not drawn, a line says that it has begun.
    pub(crate) fn stage(&self, what: &str, steps: usize) -> Bar {
        if self.0.is_hidden() {
            eprint(what);
        }
        self.bar(what, steps)
    }

    pub(crate) fn warn(&self, warning: impl Display) {
        let (label, text) = (paint(WARNING, "warning:"), printable(&warning.to_string()));
        self.0.suspend(|| eprint(format!("{label} {text}")));
    }
}

pub(crate) struct Bar(ProgressBar);

impl Bar {
    pub(crate) fn advance(&self) {
        self.0.inc(1);
    }

    /// Does one step's work, and then advances.
    pub(crate) fn step<R>(&self, work: impl FnOnce() -> R) -> R {
        let result = work();
        self.advance();
        result
    }
}
