//! Large programs are settled on their flow graphs, and get the verdicts that small ones do.

use serde_json::Value;

use crate::support::equations::{DECLARATIONS, Features, Generator, Instance};
use crate::support::silent::SilentLoops;
use crate::support::{Folder, assert_replays, judge, programs, seeds};

fn verdict(text: &str) -> Value {
    let options = pka::Options::default().explain();
    let reports = pka::check(&format!("{DECLARATIONS}{text}"), &options);
    serde_json::from_str(&reports[0].to_json()).unwrap()
}

/// The same behaviour, behind a large branch that is never taken.
fn padded(program: &str) -> String {
    format!("if t and !t then z^300 else ({program})")
}

/// Whether it was the first method that gave the verdict on the padded sides. It must be that on the plain ones.
fn agrees_when_padded([left, right]: [&str; 2]) -> (Value, bool) {
    let small = verdict(&format!("theorem g : ({left}) = ({right})"));
    let large = verdict(&format!(
        "theorem g : ({}) = ({})",
        padded(left),
        padded(right)
    ));
    assert_eq!(large["verdict"], small["verdict"], "{left} = {right}");
    let [found, expected] = [&large, &small].map(|report| &report["counterexample"]);
    if expected["least"] == true && found["least"] == true {
        assert_eq!(found["depth"], expected["depth"], "{left} = {right}");
    }
    let by_flow = large["attempts"]
        .as_array()
        .is_some_and(|all| all.len() == 1);
    (large, by_flow)
}

#[test]
fn guarded_programs_get_the_verdicts_and_depths_of_the_other_methods() {
    let mut refuted = 0;
    for seed in seeds(80) {
        let pair = programs::pair(seed, 10, 2 + seed as usize % 4, seed % 2 == 1);
        let (left, right) = pair.split_once(" = ").unwrap();
        let (report, by_flow) = agrees_when_padded([left, right]);
        assert!(by_flow, "{pair}");
        refuted += u32::from(report["verdict"] == "refuted");
    }
    assert!(refuted > 0);
}

#[test]
fn coins_forks_and_silent_loops_get_the_verdicts_and_depths_of_the_other_methods() {
    let (mut proved, mut refuted) = (0, 0);
    for seed in seeds(150) {
        let features = Features {
            params: seed % 5 == 0,
            tests: true,
            exprs: false,
        };
        let mut generator = Generator::new(seed, features);
        let sides = match seed % 3 {
            0 => SilentLoops::new(seed).conjecture(),
            _ => generator.conjecture(),
        };
        let [left, right] = sides.each_ref().map(|side| side.text(&Instance::new()));
        let (report, by_flow) = agrees_when_padded([&left, &right]);
        if by_flow && report["verdict"] == "refuted" {
            judge::confirm(&sides, &report["counterexample"], &mut generator);
            refuted += 1;
        }
        proved += u32::from(by_flow && report["verdict"] == "proved");
    }
    println!("on the flow graph: {proved} proved, {refuted} refuted");
    assert!(proved > 0 && refuted > 0);
}

#[test]
fn a_bisimulation_is_recorded_and_is_no_proof_from_the_axioms() {
    let text = format!("theorem g : {}\n", programs::pair(1, 250, 20, false));
    let folder = Folder::with(&[("g.pkp", &text)]);
    assert_eq!(folder.run(&["record", "g.pkp"]).0, 0);
    let recorded = folder.read("g.pkp");
    assert!(recorded.trim_end().ends_with("by bisimulation"));
    assert_replays(&recorded);
    assert_eq!(folder.run(&["check", "--axioms-only", "g.pkp"]).0, 1);
}

#[test]
fn a_second_core_changes_neither_the_answer_nor_the_work() {
    for (differs, verdict) in [(false, "proved"), (true, "refuted")] {
        let pair = programs::pair(1, 2000, 20, differs);
        let (left, right) = pair.split_once(" = ").unwrap();
        let text = format!("theorem g : ({left}) +[1/3] z = z +[2/3] ({right})\n");
        let folder = Folder::with(&[("g.pkp", &text)]);
        let [alone, together] =
            ["1", "2"].map(|jobs| folder.run(&["check", "--explain", "--jobs", jobs, "g.pkp"]));
        assert!(alone.1.contains(verdict), "{}", alone.1);
        assert_eq!(alone, together);
    }
}

#[test]
fn the_word_is_a_justification_only_where_it_names_nothing_else() {
    assert_eq!(
        verdict("theorem g : a & b = b & a by bisimulation")["grade"],
        "invariant"
    );
    assert_eq!(
        verdict("theorem g : a & b = b & b by bisimulation")["verdict"],
        "refuted"
    );
    let own = verdict("theorem g : a = b given bisimulation : a = b by bisimulation");
    assert_eq!(own["grade"], "axioms");
}
