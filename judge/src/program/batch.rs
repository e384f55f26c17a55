//! Work on many programs, in an order that lets their builds share what they have in common.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use super::compile::wanted_by;
use super::host::Host;
use super::prebuild::make_if_missing;
use super::prebuilt::Recipe;
use super::source::Source;

/// A prebuilt folder, and who would gain by it.
struct Demand {
    recipe: Recipe,
    /// The cache entries of the builds, so that equal sources count once.
    builds: HashSet<PathBuf>,
    items: Vec<usize>,
}

enum Step<'a> {
    Prebuild(&'a Recipe),
    Item(usize),
}

/// Applies `work` to each item in parallel, and returns the results in order. `sources` says what
/// that work will compile. It is only a forecast, and changes no result.
///
/// The prebuilt folders that will repay are made first. Meanwhile the other cores take the items
/// that do not need them.
pub(crate) fn map_compiling<T: Sync, R: Send + Sync>(
    host: &Host,
    items: &[T],
    sources: impl Fn(&T) -> Vec<Source> + Sync,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let demands = repaying(host, items, sources);
    let mut turns = vec![0; items.len()];
    for (turn, demand) in demands.iter().rev().enumerate() {
        demand.items.iter().for_each(|&item| turns[item] = turn + 1);
    }
    let mut order = Vec::from_iter(0..items.len());
    order.sort_by_key(|&item| turns[item]);

    let prebuilds = demands.iter().map(|demand| Step::Prebuild(&demand.recipe));
    let steps = Vec::from_iter(prebuilds.chain(order.into_iter().map(Step::Item)));
    let done = host.workers.map(&steps, |step| match *step {
        Step::Prebuild(recipe) => {
            make_if_missing(host, recipe);
            None
        }
        Step::Item(index) => Some((index, work(&items[index]))),
    });
    let mut results = Vec::from_iter(done.into_iter().flatten());
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The folders that are worth making, the most wanted first. One core makes a folder, but all of
/// them would share the builds without it, so it takes that many times more builds to repay.
fn repaying<T: Sync>(
    host: &Host,
    items: &[T],
    sources: impl Fn(&T) -> Vec<Source> + Sync,
) -> Vec<Demand> {
    if items.len() <= host.workers.jobs {
        return Vec::new();
    }
    let wants = host.workers.map(items, |item| {
        let wanted = sources(item).into_iter();
        Vec::from_iter(wanted.filter_map(|source| wanted_by(host, &source)))
    });
    let mut demands = BTreeMap::new();
    for (item, wanted) in wants.into_iter().enumerate() {
        for (recipe, build) in wanted {
            let demand = demands.entry(recipe.key()).or_insert_with(|| Demand {
                recipe,
                builds: HashSet::new(),
                items: Vec::new(),
            });
            demand.builds.insert(build);
            demand.items.push(item);
        }
    }
    let mut demands = Vec::from_iter(demands.into_values().filter(|demand| {
        let repaid_by = demand.recipe.prebuild.repaid_by;
        repaid_by > 0 && demand.builds.len() >= repaid_by * host.workers.jobs
    }));
    demands.sort_by_key(|demand| Reverse(demand.builds.len()));
    demands
}
