//! The format and limits of `mines`.

use std::ops::Range;

use crate::input::Input;
use crate::reader::{InvalidInput, LOWERCASE, Reader};

pub(super) const MAX_WORDS: usize = 50_000;
pub(super) const MAX_LETTERS: usize = 2_000_000;
pub(super) const MAX_LINE: usize = 20_000_000;

pub(super) type Strings = Vec<Vec<u8>>;

#[derive(Clone, Default)]
pub(super) struct MinesInput {
    pub(super) jewels: Strings,
    pub(super) bombs: Strings,
    pub(super) mines: Strings,
}

impl MinesInput {
    pub(super) fn words(&self) -> impl Iterator<Item = &Vec<u8>> {
        self.jewels.iter().chain(&self.bombs)
    }
}

/// The first axes are the lists of mines, jewels and bombs. Each of their strings follows.
const LISTS: usize = 3;

impl Input for MinesInput {
    fn parse(bytes: &[u8]) -> Result<Self, InvalidInput> {
        let (jewels, bombs, line) = read(bytes)?;
        Ok(Self {
            jewels,
            bombs,
            mines: mines_of(line).map(<[u8]>::to_vec).collect(),
        })
    }

    fn validate(bytes: &[u8]) -> Result<(), InvalidInput> {
        read(bytes).map(drop)
    }

    fn render(&self) -> Vec<u8> {
        write(&self.jewels, &self.bombs, &self.mines.join(&b' '))
    }

    fn lengths(&self) -> Vec<usize> {
        let lists = [self.mines.len(), self.jewels.len(), self.bombs.len()];
        let strings = self.mines.iter().chain(self.words()).map(Vec::len);
        lists.into_iter().chain(strings).collect()
    }

    fn cut(&mut self, axis: usize, stretch: Range<usize>) {
        let lists = [&mut self.mines, &mut self.jewels, &mut self.bombs];
        if axis < LISTS {
            lists[axis].drain(stretch);
        } else if let Some(string) = lists.into_iter().flatten().nth(axis - LISTS) {
            string.drain(stretch);
        }
    }

    fn pattern_text_axes(&self) -> Vec<(usize, usize)> {
        let mines = LISTS..LISTS + self.mines.len();
        let words = mines.end..mines.end + self.words().count();
        let in_each_mine = |word| mines.clone().map(move |mine| (word, mine));
        words.flat_map(in_each_mine).collect()
    }
}

/// Does not split the line of mines, since ten million separate mines would take 500 MB.
fn read(bytes: &[u8]) -> Result<(Strings, Strings, &[u8]), InvalidInput> {
    let mut reader = Reader::new(bytes);
    let mut letters = 0;
    let jewels = read_words(&mut reader, "jewel", &mut letters)?;
    let bombs = read_words(&mut reader, "bomb", &mut letters)?;
    let line = reader.line("the line of mines")?;
    if line.len() > MAX_LINE {
        let fault = format!("the line of mines has more than {MAX_LINE} characters");
        return Err(reader.fault(fault));
    }
    for mine in mines_of(line) {
        reader.check(mine, "a mine", 1..=MAX_LINE, LOWERCASE)?;
    }
    reader.end()?;
    Ok((jewels, bombs, line))
}

pub(super) fn write(jewels: &[Vec<u8>], bombs: &[Vec<u8>], line: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for words in [jewels, bombs] {
        bytes.extend(format!("{}\n", words.len()).bytes());
        bytes.extend(words.join(&b'\n'));
        bytes.push(b'\n');
    }
    bytes.extend_from_slice(line);
    bytes.push(b'\n');
    bytes
}

fn mines_of(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|&byte| byte == b' ')
}

fn read_words(
    reader: &mut Reader,
    kind: &str,
    letters: &mut usize,
) -> Result<Strings, InvalidInput> {
    let [count] = reader.numbers(&format!("the number of {kind}s"), [MAX_WORDS])?;
    let what = format!("a {kind}");
    let mut words = Vec::new();
    for _ in 0..count {
        let word = reader.string(&what, 1..=MAX_LETTERS, LOWERCASE)?;
        *letters += word.len();
        if *letters > MAX_LETTERS {
            let fault = format!("the words have more than {MAX_LETTERS} letters together");
            return Err(reader.fault(fault));
        }
        words.push(word.to_vec());
    }
    Ok(words)
}
