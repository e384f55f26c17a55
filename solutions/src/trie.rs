//! Aho-Corasick: a trie of many words, with KMP's fallback from each node.

#[derive(Clone, Copy, Default)]
struct Node {
    /// 0, the root, stands for no child and no sibling.
    child: u32,
    sibling: u32,
    fallback: u32,
    letter: u8,
}

/// Nodes are numbered by depth, so a node's fallback comes before it.
pub(crate) struct Trie(Vec<Node>);

impl Trie {
    /// The trie of `words`, and the node of each.
    pub(crate) fn new(words: &[&[u8]]) -> (Self, Vec<u32>) {
        let mut trie = Self(vec![Node::default()]);
        let mut ends = vec![0; words.len()];
        let mut unfinished: Vec<_> = (0..words.len()).collect();
        let mut depth = 0;
        while !unfinished.is_empty() {
            for &word in &unfinished {
                ends[word] = trie.insert(ends[word], words[word][depth]);
            }
            depth += 1;
            unfinished.retain(|&word| words[word].len() > depth);
        }
        (trie, ends)
    }

    fn insert(&mut self, parent: u32, letter: u8) -> u32 {
        self.child(parent, letter).unwrap_or_else(|| {
            let Node {
                child: sibling,
                fallback,
                ..
            } = self.0[parent as usize];
            let fallback = if parent == 0 {
                0
            } else {
                self.step(fallback, letter)
            };
            let node = self.0.len() as u32;
            self.0.push(Node {
                child: 0,
                sibling,
                fallback,
                letter,
            });
            self.0[parent as usize].child = node;
            node
        })
    }

    fn child(&self, parent: u32, letter: u8) -> Option<u32> {
        let mut node = self.0[parent as usize].child;
        while node != 0 && self.0[node as usize].letter != letter {
            node = self.0[node as usize].sibling;
        }
        (node != 0).then_some(node)
    }

    pub(crate) fn step(&self, mut node: u32, letter: u8) -> u32 {
        loop {
            match self.child(node, letter) {
                Some(child) => return child,
                None if node == 0 => return 0,
                None => node = self.0[node as usize].fallback,
            }
        }
    }

    pub(crate) fn fallbacks(&self) -> impl ExactSizeIterator<Item = u32> {
        self.0.iter().map(|node| node.fallback)
    }
}
