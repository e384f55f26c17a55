//! Checks the rules that start with `where`.

use std::collections::{HashMap, HashSet};

use crate::format::{Claim, Graph, Property, Series};
use crate::number::Number;
use crate::values::{Value, Values, quoted};

/// Why a claim does not hold for these values, if it does not.
pub(crate) fn fault(claim: &Claim, values: &mut Values) -> Option<String> {
    let shown = |value: &Value| quoted(&value.to_string());
    match claim {
        Claim::Compare(left, orderings, right) => {
            let (left, right) = (values.of(left), values.of(right));
            let holds = orderings.contains(&left.cmp(&right));
            (!holds).then(|| format!("the left side is {left}, and the right is {right}"))
        }
        Claim::Distinct(all) => {
            let mut pooled = Vec::from_iter(all.iter().flat_map(|&series| values.all(series)));
            pooled.sort_unstable();
            let twice = pooled.windows(2).find(|pair| pair[0] == pair[1])?;
            Some(format!("{} occurs twice", shown(twice[0])))
        }
        Claim::DistinctRows(all) => repeated_row(all, values),
        Claim::Sorted(series, wrong) => {
            let mut pairs = values.all(*series).windows(2);
            let pair = pairs.find(|pair| pair[0].cmp(&pair[1]) == *wrong)?;
            let (first, second) = (shown(&pair[0]), shown(&pair[1]));
            Some(format!("{first} comes before {second}"))
        }
        Claim::Prime(series) => {
            let mut all = values.all(*series).iter();
            let other = all.find(|value| !value.number().is_prime())?;
            Some(format!("{} is not a prime", shown(other)))
        }
        Claim::Graph(graph) => graph_fault(graph, values),
    }
}

fn repeated_row(all: &[Series], values: &Values) -> Option<String> {
    let columns = Vec::from_iter(all.iter().map(|&series| values.all(series)));
    let row = |index: usize| columns.iter().map(move |column| &column[index]);
    let mut order = Vec::from_iter(0..columns.iter().map(|column| column.len()).min()?);
    order.sort_unstable_by(|&left, &right| row(left).cmp(row(right)));
    let twice = order
        .windows(2)
        .find(|pair| row(pair[0]).eq(row(pair[1])))?;
    let words = Vec::from_iter(row(twice[0]).map(Value::to_string));
    Some(format!("{} occurs twice", quoted(&words.join(" "))))
}

fn graph_fault(graph: &Graph, values: &mut Values) -> Option<String> {
    let [lowest, highest] = graph.vertices.each_ref().map(|bound| values.of(bound));
    let [from, to] = graph.ends.map(|series| values.all(series));
    // Vertices are numbered as they come, since their range may be far larger than the input.
    let mut numbers = HashMap::new();
    let mut number_of = |vertex| {
        let next = numbers.len();
        *numbers.entry(vertex).or_insert(next)
    };
    let edges = Vec::from_iter((from.iter().zip(to)).map(|(u, v)| (number_of(u), number_of(v))));
    let edge = |index: usize| format!("the edge {} {}", from[index], to[index]);
    match graph.property {
        Property::Simple => {
            let mut seen = HashSet::new();
            let mut unordered = edges.iter().map(|&(u, v)| (u.min(v), u.max(v)));
            let index = unordered.position(|(u, v)| u == v || !seen.insert((u, v)))?;
            let is_loop = from[index] == to[index];
            let fault = if is_loop { "is a loop" } else { "occurs twice" };
            Some(format!("{} {fault}", edge(index)))
        }
        Property::Acyclic => {
            has_directed_cycle(numbers.len(), &edges).then(|| "there is a cycle".to_owned())
        }
        Property::Connected | Property::Tree => {
            let closing = edges_that_close_cycles(numbers.len(), &edges);
            if let (Property::Tree, Some(&index)) = (graph.property, closing.first()) {
                return Some(format!("{} closes a cycle", edge(index)));
            }
            let parts = highest - lowest + Number::ONE - (edges.len() - closing.len()).into();
            (parts > Number::ONE).then(|| format!("the vertices fall into {parts} parts"))
        }
    }
}

/// The indices of the edges whose ends earlier edges have joined already.
pub(crate) fn edges_that_close_cycles(vertices: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let mut parents = Vec::from_iter(0..vertices);
    let closes_cycle = |&index: &usize| {
        let [u, v] = [edges[index].0, edges[index].1].map(|mut vertex| {
            while parents[vertex] != vertex {
                parents[vertex] = parents[parents[vertex]];
                vertex = parents[vertex];
            }
            vertex
        });
        parents[u] = v;
        u == v
    };
    (0..edges.len()).filter(closes_cycle).collect()
}

/// Removes vertices that no edge enters. Only a cycle can keep some from going.
pub(crate) fn has_directed_cycle(vertices: usize, edges: &[(usize, usize)]) -> bool {
    let (mut targets, mut entering) = (vec![Vec::new(); vertices], vec![0; vertices]);
    for &(u, v) in edges {
        targets[u].push(v);
        entering[v] += 1;
    }
    let mut free = Vec::from_iter((0..vertices).filter(|&vertex| entering[vertex] == 0));
    while let Some(vertex) = free.pop() {
        for &target in &targets[vertex] {
            entering[target] -= 1;
            free.extend((entering[target] == 0).then_some(target));
        }
    }
    entering.iter().any(|&count| count > 0)
}
