//! Turns search cases into mines.

use super::input::{MinesInput, Strings};
use crate::input::Input;
use crate::random::Random;
use crate::recipe::{AnyParameter, Arguments, BuildResult, Choice, Parameter};
use crate::search_case::{FromSearchCase, SearchCase};
use crate::shapes::ALPHABET;

#[derive(Clone, Copy)]
pub(super) enum Role {
    Jewel,
    Bomb,
}

pub(super) const ROLE: Parameter<Choice<Role>> = Parameter::new(
    "role",
    "jewel",
    Choice(&[("jewel", Role::Jewel), ("bomb", Role::Bomb)]),
    "whether the words are jewels or bombs",
);

impl FromSearchCase for MinesInput {
    const PLACEMENT: &'static dyn AnyParameter = &ROLE;
    const ALPHABET: &'static [u8] = ALPHABET;

    fn pack(case: SearchCase, arguments: &Arguments, random: &mut Random) -> BuildResult {
        let role = arguments.get(&ROLE)?;
        Ok(build_input(vec![case.word], case.texts, role, random).render())
    }
}

/// Makes a mine of each text. Whether it is listed depends only on whether it holds one of `words`.
pub(super) fn build_input(
    words: Strings,
    mut mines: Strings,
    role: Role,
    random: &mut Random,
) -> MinesInput {
    let runs = mines.iter().flat_map(|mine| mine.split(|&x| x != b'z'));
    let absent = vec![b'z'; runs.map(<[u8]>::len).max().unwrap_or(0) + 1];
    let (jewels, bombs) = match role {
        Role::Jewel => (words, vec![absent]),
        Role::Bomb => {
            for mine in &mut mines {
                let at = if random.one_in(2) { 0 } else { mine.len() };
                mine.splice(at..at, absent.iter().copied());
            }
            (vec![absent], words)
        }
    };
    MinesInput {
        jewels,
        bombs,
        mines,
    }
}
