//! Both challenges as a good programmer would solve them with the aho-corasick crate.

use std::collections::HashMap;
use std::io::{self, Read, Write};

use aho_corasick::AhoCorasick;
use solutions::kmp::prefix_function;

/// Solves standard input to standard output.
pub(crate) fn run(challenge: &str) {
    let (mut input, mut output) = (Vec::new(), Vec::new());
    io::stdin().read_to_end(&mut input).unwrap();
    let pieces = input.split(u8::is_ascii_whitespace);
    let tokens = &mut pieces.filter(|token| !token.is_empty());
    match challenge {
        "board" => board(tokens, &mut output),
        _ => mines(tokens, &mut output),
    }
    io::stdout().write_all(&output).unwrap();
}

/// One searcher for each list. Each stops at its first match in a mine.
fn mines<'a>(tokens: &mut impl Iterator<Item = &'a [u8]>, output: &mut Vec<u8>) {
    let [jewels, bombs] = [(); 2].map(|()| {
        let count = number(tokens);
        AhoCorasick::new(tokens.take(count)).unwrap()
    });
    let wanted = |&(_, mine): &(usize, &[u8])| jewels.is_match(mine) && !bombs.is_match(mine);
    (tokens.enumerate().filter(wanted)).for_each(|(index, _)| print(index, b'\n', output));
}

/// Baker-Bird. A column is only touched where a row of the pattern starts in it.
fn board<'a>(tokens: &mut impl Iterator<Item = &'a [u8]>, output: &mut Vec<u8>) {
    let [board, pattern] = [(); 2].map(|()| {
        let [height, _] = [(); 2].map(|()| number(tokens));
        Vec::from_iter(tokens.take(height))
    });
    let (mut known, mut rows) = (HashMap::new(), Vec::new());
    let ids = Vec::from_iter(pattern.iter().map(|&row| {
        *known.entry(row).or_insert_with(|| {
            rows.push(row);
            rows.len() - 1
        })
    }));
    let (searcher, borders) = (AhoCorasick::new(rows).unwrap(), prefix_function(&ids));

    // For each column: the row that would go on with its match, and the length of that match.
    let mut progress = vec![(0, 0); board[0].len()];
    let mut tops = vec![Vec::new(); progress.len()];
    for (row, cells) in board.iter().enumerate() {
        for found in searcher.find_overlapping_iter(cells) {
            let (id, (next_row, length)) = (found.pattern().as_usize(), progress[found.start()]);
            let mut length = if next_row == row { length } else { 0 };
            while length > 0 && ids.get(length) != Some(&id) {
                length = borders[length - 1];
            }
            length += usize::from(ids[length] == id);
            progress[found.start()] = (row + 1, length);
            if length == ids.len() {
                tops[found.start()].push((row + 1 - length) as u32);
            }
        }
    }
    print(tops.iter().map(Vec::len).sum(), b'\n', output);
    for (col, tops) in tops.iter().enumerate() {
        let mut ending = Vec::new();
        print(col, b'\n', &mut ending);
        for &top in tops {
            print(top as usize, b' ', output);
            output.extend_from_slice(&ending);
        }
    }
}

fn number<'a>(tokens: &mut impl Iterator<Item = &'a [u8]>) -> usize {
    str::from_utf8(tokens.next().unwrap())
        .unwrap()
        .parse()
        .unwrap()
}

fn print(number: usize, separator: u8, output: &mut Vec<u8>) {
    output.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    output.push(separator);
}
