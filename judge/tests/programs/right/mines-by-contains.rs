fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut words = input.split_whitespace();
    let mut list = || {
        let count = words.next().unwrap().parse().unwrap();
        words.by_ref().take(count).collect::<Vec<_>>()
    };
    let (jewels, bombs) = (list(), list());
    for (index, mine) in words.enumerate() {
        let holds = |list: &[&str]| list.iter().any(|word| mine.contains(word));
        if holds(&jewels) && !holds(&bombs) {
            println!("{index}");
        }
    }
}
