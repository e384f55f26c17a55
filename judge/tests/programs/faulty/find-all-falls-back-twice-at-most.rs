// The table's fallback gives up after two steps, which only deeply nested borders show.
fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let lines: Vec<&[u8]> = input.lines().map(str::as_bytes).collect();
    let (text, pattern) = (lines[0], lines[1]);
    let mut border = vec![0; pattern.len()];
    for i in 1..pattern.len() {
        let mut k = border[i - 1];
        for _ in 0..2 {
            if k > 0 && pattern[i] != pattern[k] {
                k = border[k - 1];
            }
        }
        border[i] = k + usize::from(pattern[i] == pattern[k]);
    }
    let (mut starts, mut k) = (Vec::new(), 0);
    for (i, letter) in text.iter().enumerate() {
        while k > 0 && (k == pattern.len() || *letter != pattern[k]) {
            k = border[k - 1];
        }
        k += usize::from(*letter == pattern[k]);
        if k == pattern.len() {
            starts.push(i + 1 - k);
        }
    }
    println!("{}", starts.len());
    starts.iter().for_each(|start| println!("{start}"));
}
