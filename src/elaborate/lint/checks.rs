//! Runs every check on one text.

use super::linter::Linter;
use super::{
    arguments, hypotheses, layout, lookalikes, precedence, quantities, ranges, scopes, slips,
    undeclared, unmentioned,
};
use crate::base::budget;
use crate::claim::Names;
use crate::elaborate::expand::Sightings;
use crate::elaborate::text::{Context, Text};
use crate::syntax::Diagnostic;
use crate::syntax::ast::ExprKind;
use crate::syntax::visit::{Part, walk};

/// The checks that look at one piece of syntax at a time.
const OF_EACH_PART: &[fn(&mut Linter, Part)] = &[
    layout::indented_as_a_body,
    layout::dangling_else,
    layout::product_across_lines,
    precedence::body_before_an_operator,
    precedence::unfair_chain,
    precedence::product_after_a_division,
    precedence::power_of_a_power,
    precedence::copies_of_a_fork,
    slips::operator_between_values,
    slips::equals_for_an_assignment,
    slips::numeral_for_a_comparison,
    slips::equals_before_not,
    ranges::backward_range,
    scopes::index_hides,
    scopes::local_hides_a_var,
    scopes::value_reads_the_outer_name,
    unmentioned::not_in_the_body,
];

/// The checks that look at the whole text, or at its terms.
const OF_THE_WHOLE: &[fn(&mut Linter)] = &[
    undeclared::probably_something_else,
    unmentioned::not_in_the_program,
    lookalikes::confusable_names,
    lookalikes::one_spelling,
    lookalikes::shared_between_imports,
    ranges::two_ends_of_a_range,
    ranges::misshapen_list,
    quantities::test_with_no_value,
    quantities::wrong_number_of_indices,
    quantities::action_that_is_no_word,
    quantities::endless_run,
    arguments::read_too_late,
    hypotheses::contradiction,
    hypotheses::no_initial_store,
];

/// The work that each check may take. One that runs out keeps the warnings that it has found.
const EACH_CHECK: u64 = 100_000_000;
/// The most warnings that one text gets.
const MOST_WARNINGS: usize = 50;

/// The warnings of `text`, in its order. It has been expanded with no error.
pub fn lint(
    context: &Context,
    text: Text,
    names: &Names,
    sightings: &Sightings,
) -> Vec<Diagnostic> {
    let mut linter = Linter::new(context, text, names, sightings);
    let parts = linter.parts();
    within_its_share(|| {
        walk(parts, |part| {
            // Half of a large text is lone names, of which no check has anything to say.
            if !matches!(part, Part::Expr(expr) if matches!(expr.kind(), ExprKind::Name(_))) {
                OF_EACH_PART
                    .iter()
                    .for_each(|check| check(&mut linter, part));
            }
        });
    });
    for check in OF_THE_WHOLE {
        within_its_share(|| check(&mut linter));
    }
    let mut warnings = linter.finish();
    warnings.truncate(MOST_WARNINGS);
    warnings
}

/// Runs one check with a budget of its own, so that no warning uses up the work that reading has left.
fn within_its_share(check: impl FnOnce()) {
    if let Err(stop) = budget::afresh(|| budget::within(EACH_CHECK, check)) {
        budget::stop(stop);
    }
}
