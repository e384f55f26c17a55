//! The structure of an input: its lines, lists and repeats, without ranges or rules.

/// Names a value, a list, a line or a repeat. Each is numbered after those that come before it.
pub(super) type Id = usize;

/// The repeat whose runs are the tests themselves.
pub(super) const ROOT: Id = 0;

#[derive(Clone)]
pub(super) enum Node {
    Line(Id, Vec<Item>),
    Repeat(Id, Count, Vec<Node>),
    /// Lines that each start with a tag of their own.
    Choice(Vec<Node>),
}

#[derive(Clone)]
pub(super) enum Item {
    Tag(Vec<u8>),
    Value(Id),
    /// The rest of the line, which may be nothing.
    Text(Id),
    /// A group of one or more values that is repeated on the line.
    List(Id, Count, Vec<Id>),
}

#[derive(Clone)]
pub(super) enum Count {
    Exactly(Formula),
    /// To the end of the line, or of the input.
    Open,
    Until(Vec<u8>),
}

/// An expression in at most two earlier values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Formula {
    Constant(i128),
    /// `factor * value + offset`
    Linear(i128, Id, i128),
    Half(Id),
    /// `2^value + offset`
    Power(Id, i128),
    /// The number of pairs among so many things.
    Pairs(Id),
    Product(Id, Id),
    Sum(Id, Id),
    Difference(Id, Id),
    /// How many values this one has had so far, plus an offset.
    Seen(Id, i128),
    /// The first value, less how many the second has had so far, plus an offset.
    Unseen(Id, Id, i128),
}

impl Formula {
    pub(super) fn plus(value: Id, offset: i128) -> Self {
        Self::Linear(1, value, offset)
    }

    /// `seen` is what `Seen` counts, without its offset.
    pub(super) fn evaluate(self, value: impl Fn(Id) -> Option<i128>, seen: usize) -> Option<i128> {
        // No value has more than 20 digits, so only products can overflow.
        Some(match self {
            Self::Constant(constant) => constant,
            Self::Linear(factor, a, offset) => factor * value(a)? + offset,
            Self::Half(a) => value(a)?.div_euclid(2),
            Self::Power(a, offset) => {
                i128::from(1_u32.checked_shl(value(a)?.try_into().ok()?)?) + offset
            }
            Self::Pairs(a) => value(a)?.checked_mul(value(a)? - 1)? / 2,
            Self::Product(a, b) => value(a)?.checked_mul(value(b)?)?,
            Self::Sum(a, b) => value(a)? + value(b)?,
            Self::Difference(a, b) => value(a)? - value(b)?,
            Self::Seen(_, offset) => seen as i128 + offset,
            Self::Unseen(a, _, offset) => value(a)? - seen as i128 + offset,
        })
    }

    /// The values whose size it depends on.
    pub(super) fn operands(self) -> Vec<Id> {
        match self {
            Self::Constant(_) | Self::Seen(..) => Vec::new(),
            Self::Linear(_, a, _) | Self::Half(a) | Self::Power(a, _) => vec![a],
            Self::Pairs(a) | Self::Unseen(a, ..) => vec![a],
            Self::Product(a, b) | Self::Sum(a, b) | Self::Difference(a, b) => vec![a, b],
        }
    }

    pub(super) fn text(self, name: impl Fn(Id) -> String) -> String {
        let (start, offset) = match self {
            Self::Constant(constant) => (number(constant), 0),
            Self::Linear(1, a, offset) => (name(a), offset),
            Self::Linear(factor, a, offset) => (format!("{factor}*{}", name(a)), offset),
            Self::Half(a) => (format!("{}/2", name(a)), 0),
            Self::Power(a, offset) => (format!("2^{}", name(a)), offset),
            Self::Pairs(a) => (format!("{0}*({0}-1)/2", name(a)), 0),
            Self::Product(a, b) => (format!("{}*{}", name(a), name(b)), 0),
            Self::Sum(a, b) => (format!("{}+{}", name(a), name(b)), 0),
            Self::Difference(a, b) => (format!("{}-{}", name(a), name(b)), 0),
            Self::Seen(a, offset) => (format!("count({})", name(a)), offset),
            Self::Unseen(a, b, offset) => (format!("{}-count({})", name(a), name(b)), offset),
        };
        match offset {
            0 => start,
            _ => format!("{start}{offset:+}"),
        }
    }
}

impl Node {
    /// Whether any count in it depends on such a value.
    pub(super) fn has_operand(&self, is_wanted: &dyn Fn(Id) -> bool) -> bool {
        let counts = |count: &Count| count.operands().into_iter().any(is_wanted);
        let any_has = |nodes: &[Node]| nodes.iter().any(|node| node.has_operand(is_wanted));
        match self {
            Self::Line(_, items) => items
                .iter()
                .any(|it| matches!(it, Item::List(_, count, _) if counts(count))),
            Self::Repeat(_, count, body) => counts(count) || any_has(body),
            Self::Choice(lines) => any_has(lines),
        }
    }
}

impl Count {
    pub(super) fn operands(&self) -> Vec<Id> {
        match self {
            Self::Exactly(formula) => formula.operands(),
            _ => Vec::new(),
        }
    }
}

/// A number as a statement would write it.
pub(super) fn number(value: i128) -> String {
    let plain = value.to_string();
    let start = plain.trim_end_matches('0');
    match (start, plain.len() - start.len()) {
        ("1" | "-1", zeros @ 4..) => format!("{start}0^{zeros}"),
        (_, zeros @ 5..) if start.trim_start_matches('-').len() == 1 => {
            format!("{start}*10^{zeros}")
        }
        _ => plain,
    }
}
