//! Accepted and rejected uses of the two rules on flow graphs.

use super::{condition, equation};
use crate::base::budget::{self, Limits, Stop};
use crate::base::{Name, scramble};
use crate::kernel::bisimulation::congruence::{Guess, doubtful};
use crate::kernel::bisimulation::{Flow, Id, Place};
use crate::kernel::{Grade, Theorem};
use crate::term::{Condition, Connective, Equation, Term};

#[test]
fn guarded_programs_are_equal_just_where_their_runs_are() {
    let accepted = [
        "if t then a else b == if !t then b else a",
        "while t do a == if t then a;(while t do a) else skip",
        "while t do skip == !t",
        "while t do (while t do a) == while t do a",
        "(while true do a);b == c;fail",
        "assert(t and (w or !w));a == t;a",
        "if t then (if t then a else b) else c == if t then a else c",
        "rec { x = a;y, y = if t then x else skip } == a;(while t do a)",
        "fix x. if t then (fix y. if w then a;y else (b;x)) else skip == while t do ((while w do a);b)",
    ];
    let rejected = [
        "if t then a else b == if t then b else a",
        "while t do skip == skip",
        "t;a == a;t",
        "t;a;t == t;a",
        "a;b == a;c",
        "a;fail == a",
        "while t do (while w do a) == while t do a",
        "assert(t or w) == assert(t and w)",
    ];
    for (texts, is_equal) in [(&accepted[..], true), (&rejected[..], false)] {
        for text in texts {
            let goal = equation(text);
            let result = Theorem::guarded(&Flow::of(&goal).unwrap());
            assert_eq!(result.is_ok(), is_equal, "{text}");
            assert!(result.is_ok_and(|theorem| theorem.grade() == Grade::Invariant) == is_equal);
        }
    }
}

#[test]
fn only_programs_with_one_sure_run_are_guarded() {
    for text in [
        "a & a == a",
        "t;a & t;a == t;a",
        "t;a & !w;a == a",
        "a +[1/2] a == a",
    ] {
        let goal = equation(text);
        assert!(
            matches!(Theorem::guarded(&Flow::of(&goal).unwrap()), Err(None)),
            "{text}"
        );
    }
    assert!(Flow::of(&equation("e;a == e;a")).is_none());
    assert!(Flow::of(&Equation::new(&Term::var(0), &Term::var(0))).is_none());
}

fn random_condition(seed: u64, depth: u32) -> Condition {
    let part = |number| random_condition(scramble(seed, number), depth - 1);
    match scramble(seed, 0) % 7 {
        _ if depth == 0 => Condition::new(Connective::Test(Name::new(&format!("t{}", seed % 5)))),
        0 => part(1).not(),
        1..4 => part(1).and(&part(2).not()),
        _ => part(1).or(&part(2)),
    }
}

/// The same function, written as its decision diagram is, has nothing in common with it but the tests.
#[test]
fn the_tableau_agrees_with_decision_diagrams() {
    // So many other tests must hold that no random case gets as far, and the tableau has to search.
    let others =
        (0..24).map(|number| Condition::new(Connective::Test(Name::new(&format!("u{number}")))));
    let rare = Term::test(&others.fold(condition("true"), |all, other| all.and(&other)));
    for seed in 0..600 {
        let written = random_condition(seed, 2 + seed as u32 % 4);
        let other = match seed % 2 {
            0 => Condition::meaning_of(written.meaning()),
            _ => Condition::meaning_of(
                &written.meaning().or(random_condition(!seed, 3)
                    .and(&random_condition(seed + 1, 2))
                    .meaning()),
            ),
        };
        let [left, right] = [&written, &other].map(|side| rare.seq(&Term::test(side)));
        let goal = Equation { left, right };
        let is_proved = Theorem::guarded(&Flow::of(&goal).unwrap()).is_ok();
        assert_eq!(
            is_proved,
            written.meaning() == other.meaning(),
            "seed {seed}"
        );
    }
}

/// Whether the rule accepts any of the ways to put the nodes of `text` in classes.
fn is_congruent_somehow(text: &str) -> bool {
    let goal = equation(text);
    let flow = Flow::of(&goal).unwrap();
    let size = flow.places().len();
    assert!(size <= 10 && matches!(flow.at(0), Place::Fail), "{text}");
    let mut partitions = vec![vec![0u32]];
    for _ in 1..size {
        let extended = |classes: &Vec<u32>| {
            let fresh = classes.iter().max().unwrap() + 1;
            Vec::from_iter((0..=fresh).map(|class| [&classes[..], &[class]].concat()))
        };
        partitions = partitions.iter().flat_map(extended).collect();
    }
    partitions.into_iter().any(|classes| {
        let is_shared = vec![false; size];
        Theorem::congruent(&flow, &Guess { classes, is_shared }).is_ok()
    })
}

#[test]
fn no_guess_makes_unequal_programs_congruent() {
    let accepted = [
        "a +[r] b == b +[1-r] a",
        "a;(skip & skip) == a & a",
        "a;(skip +[1/3] fail) == a +[1/3] fail",
        "fix x. a;x == fail",
        "t;(a & a) == t;a & t;a",
        "fix x. a;x +[r] skip == a;(fix x. a;x +[r] skip) +[r] skip",
    ];
    let rejected = [
        "a +[1/3] b == b +[1/3] a",
        "a == b",
        "a & a == a",
        "a & a == a & a & a",
        "skip == fail",
        "(skip +[1/2] fail);(a & a) == a",
        "t;a == a;t",
        "t;a;t & fail == t;a",
        "a* == fail",
        // With a silent cycle, a node could be its own reason.
        "fix x. x +[1/2] a == b",
    ];
    for text in accepted {
        assert!(is_congruent_somehow(text), "{text}");
    }
    for text in rejected {
        assert!(!is_congruent_somehow(text), "{text}");
    }
}

/// Enough actions in a row for the check to take a second core.
fn long_word() -> Equation {
    let word = ["a"; 5000].join(";");
    budget::bounded(|| equation(&format!("{word} == b"))).unwrap()
}

/// Each node is alone in its class, but for `wrong`, which is put with node 0.
fn guess_with_fault(flow: &Flow, wrong: Id) -> Guess {
    let size = flow.places().len();
    let class = |node| if node == wrong { 0 } else { node };
    Guess {
        classes: (0..size as Id).map(class).collect(),
        is_shared: vec![false; size],
    }
}

fn on_cores<T>(second_core: bool, job: impl FnOnce() -> T) -> Result<T, Stop> {
    let limits = Limits {
        second_core,
        ..Limits::default()
    };
    budget::run(&limits, job)
}

#[test]
fn a_fault_in_either_half_of_the_nodes_is_found_on_one_core_or_two() {
    let goal = long_word();
    let flow = budget::bounded(|| Flow::of(&goal)).unwrap().unwrap();
    for wrong in [100, 101] {
        let guess = guess_with_fault(&flow, wrong);
        let check = || (doubtful(&flow, &guess), budget::spent());
        let [alone, together] = [false, true].map(|second| on_cores(second, check).unwrap());
        assert_eq!(alone.0, Some(vec![wrong]));
        assert_eq!(alone, together);
    }
}

#[test]
fn a_half_that_is_stopped_gives_no_result() {
    for second_core in [false, true] {
        let stopped = || budget::both(u64::MAX, || (), || budget::spend(2 * budget::WORK));
        assert_eq!(on_cores(second_core, stopped), Err(Stop::Work));
        // Either half would fit the budget alone.
        let half = || budget::spend(budget::WORK / 3 * 2);
        let too_much = || budget::both(u64::MAX, half, half);
        assert_eq!(on_cores(second_core, too_much), Err(Stop::Work));
    }
}
