fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut words = input.split_whitespace();
    let mut list = || {
        let count = words.next().unwrap().parse().unwrap();
        words.by_ref().take(count).collect::<Vec<_>>()
    };
    let (jewels, bombs) = (list(), list());
    let mut seen = String::new();
    for (index, mine) in words.enumerate() {
        let (mut has_jewel, mut has_bomb) = (false, false);
        for letter in mine.chars() {
            seen.push(letter);
            has_jewel |= jewels.iter().any(|word| seen.ends_with(word));
            has_bomb |= bombs.iter().any(|word| seen.ends_with(word));
        }
        if has_jewel && !has_bomb {
            println!("{index}");
        }
    }
}
