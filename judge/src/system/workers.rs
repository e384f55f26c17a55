//! Shares a fixed number of cores among work that may nest: submissions, and the tests of each.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize};
use std::sync::{OnceLock, PoisonError, RwLock};
use std::thread::{self, Scope};

use anyhow::Result;

#[derive(Debug)]
pub(crate) struct Workers {
    /// Cores that nobody is using. The calling thread counts as using one.
    spare: AtomicIsize,
    /// All busy work holds a read lock. A borderline run takes the write lock, and so runs alone.
    exclusive_lock: RwLock<()>,
}

impl Workers {
    pub(crate) fn new(jobs: usize) -> Self {
        let spare = isize::try_from(jobs).unwrap_or(isize::MAX) - 1;
        Self {
            spare: AtomicIsize::new(spare),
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
        };
        let thread_loop = |take: &mut dyn FnMut() -> Option<usize>| {
            let mut own = None;
            while let Some(index) = take() {
                let _ =
                    results[index].set(work(own.get_or_insert_with(&state), index, &items[index]));
            }
        };
        thread::scope(|scope| queue.work(scope, &thread_loop));
        // This thread lent its core while it waited for the others.
        self.spare.fetch_sub(1, Relaxed);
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
                let result = (!has_failed.load(Relaxed)).then(|| attempt(own, index, item))?;
                has_failed.fetch_or(result.is_err(), Relaxed);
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
            let index = self.next.fetch_add(1, Relaxed);
            let take_one = |spare: isize| (spare > 0).then_some(spare - 1);
            if index + 1 < self.count && spare.fetch_update(Relaxed, Relaxed, take_one).is_ok() {
                let helper = thread::Builder::new()
                    .spawn_scoped(scope, move || self.work(scope, thread_loop));
                spare.fetch_add(isize::from(helper.is_err()), Relaxed);
            }
            (index < self.count).then_some(index)
        });
        spare.fetch_add(1, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn nested_work_keeps_its_order_and_never_takes_more_cores_than_given() {
        let workers = Workers::new(3);
        let (busy, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let numbers: Vec<usize> = (0..20).collect();
        let table = workers.map(&numbers, |row| {
            workers.map(&numbers, |column| {
                most.fetch_max(busy.fetch_add(1, Relaxed) + 1, Relaxed);
                thread::yield_now();
                busy.fetch_sub(1, Relaxed);
                row * 20 + column
            })
        });
        assert_eq!(table.concat(), (0..400).collect::<Vec<_>>());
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
                started.fetch_add(1, Relaxed);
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
