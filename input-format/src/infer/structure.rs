//! Chooses the tests to search on and the way to split them, and sets aside a few that differ.

use std::collections::BTreeMap;
use std::io;

use super::Tests;
use super::cost::Cost;
use super::lines::Layout;
use super::sample::Sample;
use super::search::{Structure, cheapest_structure, fits};
use super::shape::{Count, Item, Node};

const MOST_SAMPLES: usize = 16;
/// How much cheaper a structure must be for leaving out some tests, and for each of them.
const SIMPLER: Cost = 20;
const MISFIT: Cost = 8;
const ANY_SPACING: Cost = 12;
/// With any spacing, a whole test is in memory at once.
const LARGEST_WITH_ANY_SPACING: u64 = 16 << 20;

/// The tests to search on, each with the lines of it that an earlier structure did not fit.
pub(super) type Sampled = BTreeMap<usize, Vec<usize>>;

/// The smallest tests, which the samples hold whole, and some of every other size.
pub(super) fn first_samples(tests: &Tests) -> Sampled {
    let (small, large) = tests
        .by_size
        .split_at(tests.by_size.len().min(MOST_SAMPLES / 2));
    let step = large.len().div_ceil(MOST_SAMPLES / 2).max(1);
    let chosen = small.iter().chain(large.iter().rev().step_by(step));
    chosen.map(|&test| (test, Vec::new())).collect()
}

pub(super) fn find(tests: &Tests, sampled: &Sampled) -> io::Result<Option<(Structure, Layout)>> {
    let read = |layout| {
        let samples = sampled
            .iter()
            .map(|(&test, lines)| Sample::read((tests.open)(test)?, layout, lines));
        samples.collect::<io::Result<Vec<_>>>()
    };
    let search =
        |samples: &[Sample], layout| Some((with_misfits(samples, tests.most_misfits())?, layout));
    let plain = read(Layout::Plain)?;
    let lines = || {
        plain
            .iter()
            .flat_map(|sample| sample.lines(0..sample.len))
            .map(|(_, kept)| &kept.line)
    };

    let texts = Vec::from_iter(lines().map(|line| String::from_utf8_lossy(&line.text)));
    if let Some(separator) = [",", ", "].into_iter().find(|it| separates(it, &texts)) {
        let layout = Layout::Separator(separator);
        let found = search(&read(layout)?, layout);
        if found
            .as_ref()
            .is_some_and(|(it, _)| !has_item(&it.nodes, &|item| matches!(item, Item::Text(_))))
        {
            return Ok(found);
        }
    }
    let mut found = Vec::from_iter(search(&plain, Layout::Plain));
    if lines().any(|line| line.follows_blank) {
        found.extend(search(&read(Layout::WithBlanks)?, Layout::WithBlanks));
    }
    let is_small = tests
        .sizes
        .iter()
        .all(|&size| size <= LARGEST_WITH_ANY_SPACING);
    let one_liners = plain.iter().filter(|sample| sample.len <= 1).count();
    let is_column = |sample: &Sample| {
        sample.len > 2 && (sample.lines(0..sample.len)).all(|(_, kept)| kept.line.width == 1)
    };
    // Any spacing fits much that has lines too hard to describe, so some test must show an extreme.
    let is_spacing_free = (1..plain.len()).contains(&one_liners) || plain.iter().any(is_column);
    if is_small && is_spacing_free && found.iter().all(|(it, _)| !is_counted(&it.nodes)) {
        let joined = search(&read(Layout::AnySpacing)?, Layout::AnySpacing);
        // An uncounted list with any spacing fits everything, so most tests must show it on one line.
        let is_telling = |it: &Structure| {
            let has_text = has_item(&it.nodes, &|item| matches!(item, Item::Text(_)));
            !has_text && (is_counted(&it.nodes) || 2 * one_liners > plain.len())
        };
        found.extend(joined.filter(|(it, _)| is_telling(it)));
    }
    let cost = |(it, layout): &(Structure, Layout)| {
        it.cost
            + if *layout == Layout::AnySpacing {
                ANY_SPACING
            } else {
                0
            }
    };
    Ok(found.into_iter().min_by_key(cost))
}

/// Whether the lines are lists with this separator, and have numbers in them.
fn separates(separator: &str, lines: &[impl AsRef<str>]) -> bool {
    let parts = || lines.iter().flat_map(|line| line.as_ref().split(separator));
    let numbers = parts().filter(|part| super::lines::is_numeric(part.as_bytes()));
    parts().count() > lines.len()
        && parts().all(|part| !part.is_empty() && !part.contains([' ', '\t', ',']))
        && 3 * numbers.count() >= parts().count()
}

/// The cheapest structure of all the samples, or a much cheaper one of all but a few.
fn with_misfits(samples: &[Sample], most_misfits: usize) -> Option<Structure> {
    let all = Vec::from_iter(samples);
    let mut best = cheapest_structure(&all);
    if most_misfits == 0
        || best
            .as_ref()
            .is_some_and(|best| best.cost <= SIMPLER + MISFIT)
    {
        return best;
    }
    let mut price = best.as_ref().map_or(Cost::MAX, |best| best.cost);
    let mut tried = vec![vec![true; all.len()]];
    // With few misfits, one of these small groups is likely to have none.
    for group in all.chunks(if all.len() < 8 { 2 } else { 3 }) {
        let Some(guess) = cheapest_structure(group) else {
            continue;
        };
        let fit = Vec::from_iter(all.iter().map(|sample| fits(&guess, sample)));
        let most = Vec::from_iter(
            all.iter()
                .zip(&fit)
                .filter(|(_, fit)| **fit)
                .map(|(it, _)| *it),
        );
        let misfits = all.len() - most.len();
        if misfits > most_misfits || misfits >= most.len() || tried.contains(&fit) {
            continue;
        }
        tried.push(fit);
        if let Some(simpler) = cheapest_structure(&most)
            && simpler.cost + SIMPLER + MISFIT * misfits < price
        {
            price = simpler.cost + SIMPLER + MISFIT * misfits;
            best = Some(simpler);
        }
    }
    best
}

fn has_item(nodes: &[Node], is_wanted: &dyn Fn(&Item) -> bool) -> bool {
    nodes.iter().any(|node| match node {
        Node::Line(_, items) => items.iter().any(is_wanted),
        Node::Repeat(_, _, nodes) | Node::Choice(nodes) => has_item(nodes, is_wanted),
    })
}

fn is_counted(nodes: &[Node]) -> bool {
    let is_open = |item: &Item| matches!(item, Item::Text(_) | Item::List(_, Count::Open, _));
    !has_item(nodes, &is_open)
        && !nodes
            .iter()
            .any(|node| matches!(node, Node::Repeat(_, Count::Open, _)))
}
