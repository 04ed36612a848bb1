//! Keeps the indentation by which a writer shows where the body of a loop or of an `if` ends.
//!
//! ```text
//! while c do
//!   a;
//! b
//! ```
//!
//! The grammar ignores it. But a warning compares it with the grammar, so the formatter must neither wipe it out
//! nor make it up.

/// How far a line is indented.
#[derive(Clone, Copy, Default)]
pub struct Indent {
    /// The indent as the writer had it.
    pub written: usize,
    /// The indent that the formatter gives it.
    pub formatted: usize,
}

/// The indents that are in force in one statement, hypothesis or step. Each is listed with how many brackets were
/// open where it began, and the deepest comes last.
#[derive(Default)]
pub struct Bodies(Vec<(usize, Indent)>);

impl Bodies {
    /// The indent of a line that starts a body, below the line `above`. `own` has its standard indent.
    pub fn enter(&mut self, brackets: usize, own: Indent, above: Indent) -> usize {
        if own.written <= above.written {
            return self.go_on(brackets, own);
        }
        let formatted = own.formatted.max(above.formatted + 2);
        self.0.push((brackets, Indent { formatted, ..own }));
        formatted
    }

    /// The indent of a line that starts no body. One that the writer has indented less than a body stays outside it.
    pub fn go_on(&mut self, brackets: usize, own: Indent) -> usize {
        while self.0.pop_if(|(open, _)| *open > brackets).is_some() {}
        let mut left = None;
        while let Some((_, body)) = self
            .0
            .pop_if(|(open, body)| *open == brackets && body.written > own.written)
        {
            left = Some(body.formatted);
        }
        match (self.0.last(), left) {
            (Some((open, body)), _) if *open == brackets => body.formatted,
            (_, Some(body)) if body <= own.formatted => {
                let formatted = body.saturating_sub(2);
                self.0.push((brackets, Indent { formatted, ..own }));
                formatted
            }
            _ => own.formatted,
        }
    }
}
