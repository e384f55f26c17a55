use proptest::prelude::*;

use super::*;
use crate::challenge::Challenge;
use crate::test_support::{alphabet, assert_methods_agree, seeded, string};

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn every_method_agrees_on_one_string(s in alphabet().prop_flat_map(|letters| string(letters, 1..40))) {
        assert_methods_agree::<PrefixFunction>(&&s[..]);
        assert_methods_agree::<ShortestPalindrome>(&&s[..]);
        assert_methods_agree::<BorderCounts>(&&s[..]);
    }

    #[test]
    fn every_method_finds_the_same_starts(
        (text, pattern) in alphabet().prop_flat_map(|letters| (string(letters, 1..80), string(letters, 1..8)))
    ) {
        let input = [text, pattern].join(&b'\n');
        assert_methods_agree::<FindAll>(&FindAll::parse(&input).unwrap());
    }
}
