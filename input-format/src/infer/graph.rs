//! Finds pairs of names that are the edges of a graph.

use super::bounds::{Bounds, End};
use super::column::{Column, Columns, Kind, are_distinct};
use super::shape::{Formula, Id};
use crate::rules::{edges_that_close_cycles, has_directed_cycle};

/// How many edges, in all tests together, are too few to tell anything.
const TOO_FEW_EDGES: usize = 2;

pub(super) struct Graph {
    pub(super) ends: [Id; 2],
    /// The value that counts the vertices.
    pub(super) size: Id,
    pub(super) vertices: Bounds,
    /// The functions of the rules that hold, each with what it says of the tests.
    pub(super) properties: Vec<(&'static str, &'static str)>,
    /// Whether each edge names its lesser end first.
    pub(super) is_ordered: bool,
}

pub(super) fn graphs(columns: &Columns) -> Vec<Graph> {
    let firsts = columns
        .all
        .values()
        .filter(|it| it.is_repeated() && !it.place.is_in_choice);
    let found = firsts.filter_map(|first| match columns.row_of(first)[..] {
        [u, v, ..] if u.id == first.id => graph(u, v, columns),
        _ => None,
    });
    found.collect()
}

fn graph(u: &Column, v: &Column, columns: &Columns) -> Option<Graph> {
    let (least, most) = (u.ends().0.min(v.ends().0), u.ends().1.max(v.ends().1));
    let are_vertices = [u, v]
        .iter()
        .all(|end| end.kind == Kind::Integer && !end.is_count);
    if !are_vertices || least < 0 || v.sizes.len() <= TOO_FEW_EDGES {
        return None;
    }
    let first = least.min(1);
    let holds_all = |size: &&Column| {
        let fits = |end: &Column| {
            end.latest(size)
                .zip(&end.sizes)
                .all(|(size, vertex)| *vertex < first + size)
        };
        size.kind == Kind::Integer && size.holder() != u.holder() && fits(u) && fits(v)
    };
    // Of the values that could count the vertices, the least is the one that does.
    let size = columns
        .earlier(u)
        .filter(holds_all)
        .min_by_key(|size| u.latest(size).sum::<i128>())?;
    let sizes: Vec<_> = u.latest(size).collect();
    if size.ends().1 > 2 * (most + 1) {
        return None;
    }

    let (mut is_simple, mut is_connected, mut is_forest, mut is_acyclic) = (true, true, true, true);
    let mut spare_edges = 0;
    let mut runs = columns.runs(v, v.holder());
    for ((run, is_whole), record) in runs.by_ref().zip(&columns.survey.records[v.holder()].runs) {
        let Some(&vertices) = sizes.get(run.start).filter(|_| !run.is_empty()) else {
            let size = size
                .record
                .times
                .partition_point(|&time| time < record.times.start)
                .checked_sub(1)
                .map(|at| size.sizes[at]);
            is_connected &= !is_whole || size <= Some(1);
            continue;
        };
        let mut used: Vec<_> = run
            .clone()
            .flat_map(|at| [u.sizes[at], v.sizes[at]])
            .collect();
        used.sort_unstable();
        used.dedup();
        let index = |vertex| used.partition_point(|&other| other < vertex);
        let edges: Vec<_> = run
            .map(|at| (index(u.sizes[at]), index(v.sizes[at])))
            .collect();
        let closing = edges_that_close_cycles(used.len(), &edges).len();
        is_forest &= closing == 0;
        is_connected &= !is_whole || (edges.len() - closing + 1) as i128 == vertices;
        is_simple = is_simple
            && edges.iter().all(|(u, v)| u != v)
            && are_distinct(edges.iter().map(|&(u, v)| (u.min(v), u.max(v))));
        is_acyclic = is_acyclic && !has_directed_cycle(used.len(), &edges);
        spare_edges += closing;
    }

    let pairs = || u.sizes.iter().zip(&v.sizes);
    let is_ordered = pairs().all(|(u, v)| u < v);
    if pairs().all(|(u, v)| u <= v) && !(is_ordered && is_connected) {
        // These are ranges, or edges that their bounds and `distinct_rows` describe as well.
        return None;
    }
    let is_tree = is_forest && is_connected;
    // An edge that closes a cycle gives it a direction about one time in four.
    let is_acyclic = is_acyclic && !is_ordered && spare_edges >= 4;
    let properties = [
        (is_tree, "tree", "the edges form a tree in every test"),
        (
            is_simple && !is_tree,
            "simple",
            "no test has a loop or a repeated edge",
        ),
        (
            is_connected && !is_tree,
            "connected",
            "the graph is connected in every test",
        ),
        (is_acyclic, "acyclic", "no test has a directed cycle"),
    ];
    let properties: Vec<_> = properties
        .iter()
        .filter(|it| it.0)
        .map(|it| (it.1, it.2))
        .collect();
    let high = End::of(Formula::plus(size.id, first - 1));
    (!properties.is_empty()).then_some(Graph {
        ends: [u.id, v.id],
        size: size.id,
        vertices: Bounds {
            low: End::at(first),
            high,
        },
        properties,
        is_ordered: is_ordered && v.sizes.len() >= 6,
    })
}
