//! Shares a fixed number of cores among work that may nest: submissions, and the tests of each.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{OnceLock, PoisonError, RwLock};
use std::thread::{self, Scope};

use anyhow::Result;

#[derive(Debug)]
pub(crate) struct Workers {
    pub(crate) jobs: usize,
    /// Cores that nobody is using. The calling thread counts as using one.
    spare: AtomicUsize,
    /// All busy work holds a read lock. A borderline run takes the write lock, and so runs alone.
    exclusive_lock: RwLock<()>,
}

impl Workers {
    pub(crate) fn new(jobs: usize) -> Self {
        Self {
            jobs,
            spare: AtomicUsize::new(jobs.saturating_sub(1)),
            exclusive_lock: RwLock::new(()),
        }
    }

    /// Applies `work` to each item, and returns the results in order.
    pub(crate) fn map<T: Sync, R: Send + Sync>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> R + Sync,
    ) -> Vec<R> {
        self.map_with(items, || (), |(), _, item| work(item))
    }

    /// Like [`Self::map`], with state for each thread and the item's index.
    ///
    /// Items start in order, on this thread and on one more for each spare core. So each submission
    /// gets one core while many are waiting, and the last ones share all the cores.
    pub(crate) fn map_with<T: Sync, S, R: Send + Sync>(
        &self,
        items: &[T],
        state: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, usize, &T) -> R + Sync,
    ) -> Vec<R> {
        let results: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
        let queue = Queue {
            workers: self,
            count: items.len(),
            next: AtomicUsize::new(0),
            threads: AtomicUsize::new(1),
        };
        let thread_loop = |take: &mut dyn FnMut() -> Option<usize>| {
            let mut own = None;
            while let Some(index) = take() {
                let _ =
                    results[index].set(work(own.get_or_insert_with(&state), index, &items[index]));
            }
        };
        thread::scope(|scope| queue.work(scope, &thread_loop));
        results
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect()
    }

    /// Like [`Self::map_with`], for work that can fail. After an error no more items are started,
    /// and the error of the earliest item is returned.
    pub(crate) fn try_map_with<T: Sync, S, R: Send + Sync>(
        &self,
        items: &[T],
        state: impl Fn() -> Result<S> + Sync,
        work: impl Fn(&mut S, usize, &T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let has_failed = AtomicBool::new(false);
        let attempt = |own: &mut Option<S>, index, item: &T| match own {
            Some(own) => work(own, index, item),
            None => work(own.insert(state()?), index, item),
        };
        let results = self.map_with(
            items,
            || None,
            |own, index, item| {
                let result = (!has_failed.load(SeqCst)).then(|| attempt(own, index, item))?;
                has_failed.fetch_or(result.is_err(), SeqCst);
                Some(result)
            },
        );
        results.into_iter().flatten().collect()
    }

    /// Runs work that keeps a core busy, beside other such work. Calls must not nest.
    pub(crate) fn run_shared<R>(&self, work: impl FnOnce() -> R) -> R {
        let _guard = self
            .exclusive_lock
            .read()
            .unwrap_or_else(PoisonError::into_inner);
        work()
    }

    /// Runs work while this judge runs nothing else.
    pub(crate) fn run_exclusive<R>(&self, work: impl FnOnce() -> R) -> R {
        let _guard = self
            .exclusive_lock
            .write()
            .unwrap_or_else(PoisonError::into_inner);
        work()
    }
}

/// One thread's work: it takes indices until there are none.
type ThreadLoop<'a> = dyn Fn(&mut dyn FnMut() -> Option<usize>) + Sync + 'a;

struct Queue<'a> {
    workers: &'a Workers,
    count: usize,
    next: AtomicUsize,
    /// How many threads are working on it.
    threads: AtomicUsize,
}

impl Queue<'_> {
    /// Works until nothing is left, then gives up this thread's core.
    fn work<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        thread_loop: &'scope ThreadLoop<'_>,
    ) {
        let spare = &self.workers.spare;
        thread_loop(&mut || {
            let index = self.next.fetch_add(1, SeqCst);
            let take_one = |spare: usize| spare.checked_sub(1);
            if index + 1 < self.count && spare.fetch_update(SeqCst, SeqCst, take_one).is_ok() {
                self.threads.fetch_add(1, SeqCst);
                let helper = thread::Builder::new()
                    .spawn_scoped(scope, move || self.work(scope, thread_loop));
                if helper.is_err() {
                    self.release_core();
                }
            }
            (index < self.count).then_some(index)
        });
        self.release_core();
    }

    /// The last thread's core does not become spare, because the caller goes on with it.
    fn release_core(&self) {
        if self.threads.fetch_sub(1, SeqCst) > 1 {
            self.workers.spare.fetch_add(1, SeqCst);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::time::Duration;

    use super::*;

    #[test]
    fn nested_work_keeps_its_order_and_never_takes_more_cores_than_given() {
        let workers = Workers::new(3);
        let (busy, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let numbers = [0, 1, 2, 3];
        // Cores change hands when an inner list ends, so there are many short lists.
        for _ in 0..300 {
            let table = workers.map(&numbers, |row| {
                workers.map(&numbers, |column| {
                    most.fetch_max(busy.fetch_add(1, SeqCst) + 1, SeqCst);
                    thread::sleep(Duration::from_micros(50));
                    busy.fetch_sub(1, SeqCst);
                    row * 4 + column
                })
            });
            assert_eq!(table.concat(), Vec::from_iter(0..16));
        }
        assert!(most.into_inner() <= 3);
        assert_eq!(workers.spare.into_inner(), 2);
    }

    #[test]
    fn nothing_is_started_after_an_error() {
        let started = AtomicUsize::new(0);
        let result = Workers::new(1).try_map_with(
            &["1", "x", "3"],
            || Ok(()),
            |(), _, text| {
                started.fetch_add(1, SeqCst);
                Ok(text.parse::<u8>()?)
            },
        );
        assert!(result.is_err());
        assert_eq!(started.into_inner(), 2);
    }

    #[test]
    fn the_only_outer_item_gets_every_core() {
        let (workers, all_three) = (Workers::new(3), Barrier::new(3));
        let leaders = workers.map(&[()], |()| {
            workers.map(&[(); 3], |()| all_three.wait().is_leader())
        });
        assert_eq!(leaders[0].iter().filter(|&&leads| leads).count(), 1);
    }
}
