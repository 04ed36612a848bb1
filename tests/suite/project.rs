//! The docs say what pka does.

use crate::support::{Folder, assert_holds};

#[test]
fn the_examples_in_the_docs_are_right() {
    let blocks = |language: &str| {
        let pages = [
            include_str!("../../README.md"),
            include_str!("../../docs/tutorial.md"),
            include_str!("../../docs/language.md"),
            include_str!("../../docs/trust.md"),
            include_str!("../../docs/questions.md"),
            include_str!("../../docs/variables.md"),
            include_str!("../../docs/warnings.md"),
        ];
        Vec::from_iter(
            pages
                .iter()
                .flat_map(|page| page.split("```"))
                .filter_map(|block| block.strip_prefix(language)),
        )
    };
    assert!(blocks("pkp\n").len() > 3 && blocks("console\n").len() > 3);
    blocks("pkp\n")
        .into_iter()
        .for_each(|block| assert_holds(block, &pka::Options::default()));
    for example in blocks("console\n")
        .into_iter()
        .flat_map(|block| block.split("$ pka ").skip(1))
    {
        let (command, printed) = example.split_once('\n').unwrap();
        let args = shlex::split(command).unwrap();
        assert_eq!(
            Folder::with(&[])
                .run(&Vec::from_iter(args.iter().map(String::as_str)))
                .1,
            printed
        );
    }
}
