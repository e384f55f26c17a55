use solutions::*;

fn opinion_on(solver: &Solver, input: &str) -> &'static str {
    let (name, output) = solver.second_opinion(input.as_bytes()).unwrap();
    assert!(output == solver.solve(input.as_bytes(), Method::Fast).unwrap());
    name
}

#[test]
fn a_small_input_is_confirmed_by_brute_force() {
    assert_eq!(opinion_on(&CIRCUIT_BOARD, "1 2\nXX\n1 1\nX\n"), "naive");
}

#[test]
fn an_input_too_hard_for_brute_force_is_confirmed_by_another_algorithm() {
    let square = |side: usize| {
        format!(
            "{side} {side}\n{}",
            format!("{}\n", "X".repeat(side)).repeat(side)
        )
    };
    assert_eq!(
        opinion_on(&CIRCUIT_BOARD, &(square(600) + &square(300))),
        "Rabin-Karp"
    );
}
