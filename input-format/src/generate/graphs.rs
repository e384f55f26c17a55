//! Graphs of many shapes.

use std::collections::HashSet;

use crate::format::Property;
use crate::random::Dice;

/// `count` edges among the vertices `0..vertices`, with all these properties.
pub(super) fn edges(
    vertices: usize,
    count: usize,
    properties: &[Property],
    dice: &mut Dice,
) -> Option<Vec<[usize; 2]>> {
    let has = |property| properties.contains(&property);
    let (is_simple, tree_size) = (has(Property::Simple), vertices.saturating_sub(1));
    let is_connected = has(Property::Tree) || has(Property::Connected);
    let is_too_dense = is_simple && count > vertices.saturating_mul(tree_size) / 2;
    if is_connected && count < tree_size || is_too_dense || vertices > usize::MAX / 2 {
        return None;
    }
    let mut edges = Vec::with_capacity(count);
    if is_connected || count >= tree_size && dice.one_in(2) {
        edges = tree(vertices, dice);
    }
    let mut known = HashSet::<_>::from_iter(edges.iter().copied().filter(|_| is_simple));
    // Short edges keep a long graph long.
    let mut span = dice.one_of([vertices, vertices, 3]);
    let mut misses = 0;
    while edges.len() < count && misses < 20 * count + 100 {
        let one = dice.below(vertices);
        let other = (one + dice.below(span)) % vertices.max(1);
        let edge = [one.min(other), one.max(other)];
        let is_loop = one == other && (is_simple || has(Property::Acyclic));
        if is_loop || is_simple && !known.insert(edge) {
            misses += 1;
            span = vertices.min(span + misses / 8);
        } else {
            edges.push(edge);
        }
    }
    disguise(&mut edges, vertices, has(Property::Acyclic), dice);
    (edges.len() == count).then_some(edges)
}

/// Each edge goes from a parent to a vertex with a higher number.
fn tree(vertices: usize, dice: &mut Dice) -> Vec<[usize; 2]> {
    let (shape, half) = (dice.below(8), vertices / 2);
    let parent = |child: usize| match shape {
        // A path, a star, a binary tree, a broom and a caterpillar.
        0 => child - 1,
        1 => 0,
        2 => (child - 1) / 2,
        3 => (child - 1).min(half),
        4 if child > half => child - half - 1,
        4 => child - 1,
        5 => child - 1 - dice.below(child.min(3)),
        _ => dice.below(child),
    };
    let parents = (1..vertices).map(parent);
    parents.zip(1..).map(<[usize; 2]>::from).collect()
}

/// May rename the vertices, and reorder and turn the edges, each of which some programs rely on.
fn disguise(edges: &mut Vec<[usize; 2]>, vertices: usize, is_directed: bool, dice: &mut Dice) {
    if vertices <= 4 * edges.len() + 4 && !dice.one_in(3) {
        let mut names = Vec::from_iter(0..vertices);
        dice.shuffle(&mut names);
        let renamed = edges.iter().map(|edge| edge.map(|vertex| names[vertex]));
        *edges = renamed.collect();
    }
    if dice.one_in(4) {
        return;
    }
    let mut order = Vec::from_iter(0..edges.len());
    dice.shuffle(&mut order);
    let turned = order.into_iter().map(|index| match edges[index] {
        [u, v] if !is_directed && dice.one_in(2) => [v, u],
        edge => edge,
    });
    *edges = turned.collect();
}
