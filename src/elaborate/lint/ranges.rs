//! A range that was not meant, and a list that has not the shape of its array.

use super::linter::Linter;
use super::shapes::numeral;
use super::warning::Warning;
use crate::syntax::visit::Part;
use crate::term::Domain;

/// Warns of `for i in 3..1`, which never runs.
pub fn backward_range(linter: &mut Linter, part: Part) {
    if let Part::Loop(header) = part
        && let Some((low, high)) = numeral(&header.range.low).zip(numeral(&header.range.high))
        && low > high
    {
        let meant = if header.descends {
            format!("{high}..{low}")
        } else {
            format!("{low} downto {high}")
        };
        linter.warn(header.range.span(), Warning::BackwardRange { meant });
    }
}

/// Warns of `uniform(1, 6)` into a variable in `1..6`, which draws only the two ends. So does each of two such dice
/// whose sum goes into `2..12`.
pub fn two_ends_of_a_range(linter: &mut Linter) {
    for pair in &linter.sightings.pairs {
        let [low, high] = pair.values;
        let spans_the_range = matches!(pair.variable.domain, Domain::Range(range) if [range.low, range.high] == pair.extremes);
        if spans_the_range && low.abs_diff(high) > 1 {
            linter.warn(pair.span, Warning::TwoEnds { low, high });
        }
    }
}

/// Warns of `[[1, 2, 3], [4]]` for an array of two by two. A list fills the cells in order, whatever its brackets say.
pub fn misshapen_list(linter: &mut Linter) {
    let misfits = linter.sightings.rows.iter().filter_map(|row| {
        let inner = row.array.dimensions.iter().skip(row.depth);
        let wanted = inner.map(|bounds| bounds.count() as usize).product();
        (row.cells.len() != wanted || !row.cells.start.is_multiple_of(wanted))
            .then_some((row, wanted))
    });
    if let Some((row, wanted)) =
        misfits.min_by_key(|(row, _)| (row.span, row.cells.start, row.depth))
    {
        linter.warn(
            row.span,
            Warning::MisshapenList {
                array: row.array.name.clone(),
                wanted,
            },
        );
    }
}
