//! The built-in words of the language, for help and completion.

use crate::kernel::Axiom;
use crate::theory::METHODS;

/// Each rule with its law, and each method with what it does.
pub fn justifications() -> impl Iterator<Item = (&'static str, &'static str)> {
    let axioms = Axiom::TABLE.into_iter().map(|(_, name, law)| (name, law));
    let boolean = ("boolean", "any equation of Boolean algebra");
    axioms.chain([boolean]).chain(METHODS)
}
