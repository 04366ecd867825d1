//! Random problems under random options, judged by the fuzzer's checker. `PROBLEMS` sets their number.

mod checker;

#[test]
fn the_checker_agrees_with_the_solver() {
    let mut random = fastrand::Rng::with_seed(1);
    let count: usize = std::env::var("PROBLEMS").map_or(6000, |count| count.parse().unwrap());
    let mut bytes = [0; 200];
    let verdicts: Vec<Option<bool>> = (0..count)
        .map(|_| {
            random.fill(&mut bytes);
            checker::check(&bytes)
        })
        .collect();
    let percent =
        |verdict| 100 * verdicts.iter().filter(|&&other| other == verdict).count() / count;
    let shares = [Some(true), Some(false), None].map(percent);
    assert!(
        shares[0] >= 25 && shares[1] >= 25 && shares[2] < 3,
        "solved, refuted and undecided: {shares:?}"
    );
}
