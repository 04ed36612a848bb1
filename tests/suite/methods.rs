//! Each method earns its row in the table, and the fixed ones have room to spare.

use std::path::Path;

use pka::{AttemptResult, Options};

#[test]
fn each_late_row_of_the_table_settles_a_claim_of_its_own() {
    let reports = pka::check(
        include_str!("../cases/methods.pkp"),
        &Options::default().explain(),
    );
    let mut rows = String::new();
    for report in reports {
        assert!(report.holds(), "{}", report.to_json());
        let (last, row) = (report.attempts().last().unwrap(), report.attempts().len());
        rows += &format!("{}: row {row}, {}\n", report.name().unwrap(), last.method);
    }
    insta::assert_snapshot!(rows);
}

/// A recorded `decide`, `stores` or `bisimulation` is a search that must never come to need more than its budget.
#[test]
fn the_frozen_proofs_need_at_most_a_quarter_of_their_budget() {
    let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen");
    let releases = frozen.read_dir().unwrap().map(|it| it.unwrap().path());
    let files = releases.flat_map(|release| release.read_dir().unwrap());
    let mut methods = Vec::new();
    for file in files.map(|file| file.unwrap().path()) {
        if file.extension().is_none_or(|extension| extension != "pkp") {
            continue;
        }
        let folder = file.parent().unwrap().display();
        let text = std::fs::read_to_string(&file).unwrap();
        let text = text.replace("import \"", &format!("import \"{folder}/"));
        for report in pka::check(&text, &Options::default().no_search().explain()) {
            assert!(report.holds(), "{}", report.to_json());
            let attempts = report.attempts().iter();
            for attempt in attempts.filter(|it| it.result == AttemptResult::Proved) {
                assert!(4 * attempt.work <= attempt.share, "{file:?}: {attempt:?}");
                methods.push(attempt.method);
            }
        }
    }
    for method in ["algebra", "common system", "bisimulation"] {
        assert!(methods.contains(&method), "no frozen proof needs {method}");
    }
}
