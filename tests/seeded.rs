//! Random problems under random options, judged by the fuzzer's checker.

mod checker;

#[test]
fn the_checker_agrees_with_the_solver() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut bytes = [0; 200];
    let verdicts: Vec<Option<bool>> = (0..3000)
        .map(|_| {
            random.fill(&mut bytes);
            checker::check(&bytes)
        })
        .collect();
    let count = |verdict| verdicts.iter().filter(|&&other| other == verdict).count();
    assert!(count(Some(true)) > 900 && count(Some(false)) > 900 && count(None) < 300);
}
