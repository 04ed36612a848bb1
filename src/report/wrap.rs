//! Breaks long LaTeX formulas into lines.
//!
//! TeX breaks no line in an `align*`, so the widths are estimated here, for 10-point Computer Modern.
//! The printer puts spaces only around operators and after keywords, so a line may end at any space;
//! it ends before the loosest operator that is near enough. A group that is open there is closed, and
//! opened again on the next line.

/// The width of an ordinary letter. This and the widths below are in points.
const LETTER: f64 = 5.6;
const WIDE_LETTER: f64 = 8.8;
const PUNCTUATION: f64 = 3.9;
const OPERATOR: f64 = 12.3;
/// The space on both sides of a relation.
const AROUND_RELATION: f64 = 5.6;
const SPACE: f64 = 3.4;
/// The size of a subscript, as a share of the text.
const SCRIPT: f64 = 0.75;
/// A good place to break is worth a short line, down to this share of the room.
const SHORTEST_LINE: f64 = 0.35;

/// Splits `tex` into its commands, such as `\oplus`, and its other characters.
fn pieces(mut tex: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = tex.chars().next()?;
        let rest = &tex[first.len_utf8()..];
        let name = rest.len() - rest.trim_start_matches(char::is_alphabetic).len();
        let length = match first {
            '\\' if name > 0 => 1 + name,
            '\\' => 1 + rest.chars().next().map_or(0, char::len_utf8),
            _ => first.len_utf8(),
        };
        let piece;
        (piece, tex) = tex.split_at(length);
        Some(piece)
    })
}

/// About how wide `tex` is set, in points. It errs on the wide side.
pub fn width(tex: &str) -> f64 {
    let mut total = 0.0;
    let mut scales = vec![1.0];
    let mut previous = "";
    for piece in pieces(tex) {
        let scale = scales.last().copied().unwrap_or(1.0);
        match piece {
            "{" if matches!(previous, "_" | "^") => scales.push(SCRIPT),
            "{" => scales.push(scale),
            "}" => drop(scales.pop()),
            _ => total += scale * piece_width(piece, scale < 1.0),
        }
        previous = piece;
    }
    total
}

fn piece_width(piece: &str, in_script: bool) -> f64 {
    match piece {
        " " | "_" | "^" | "$" => 0.0,
        r"\mathit" | r"\mathsf" | r"\mathrm" | r"\text" | r"\textit" | r"\overline" => 0.0,
        r"\mathrel" => AROUND_RELATION,
        r"\ " | r"\," => SPACE,
        "(" | ")" | "[" | "]" | ";" | "," | "." | "'" | "i" | "l" | "t" => PUNCTUATION,
        "+" | "-" if in_script => WIDE_LETTER,
        "+" | "-" | "=" | "<" | ">" | r"\oplus" | r"\lor" | r"\land" => OPERATOR,
        "m" | "w" | r"\&" => WIDE_LETTER,
        _ if piece.contains(char::is_uppercase) => WIDE_LETTER,
        _ => LETTER,
    }
}

/// A stretch between two spaces, and how things stand at its start.
struct Word<'a> {
    tex: &'a str,
    width: f64,
    /// How bad it is to start a line with this word: its depth in brackets, then how tightly it binds.
    penalty: (usize, usize),
    /// How each group that is open before this word began, such as `{` or `\overline{`.
    open: Vec<&'static str>,
}

fn words(tex: &str) -> Vec<Word<'_>> {
    const LOOSEST_FIRST: [&str; 5] = ["=", r"\oplus", r"\mathrel{\&}", r"\mathrel{;}", r"\lor"];
    let mut words = Vec::new();
    let mut open = Vec::new();
    let mut depth = 0usize;
    let mut follows_comma = false;
    for tex in tex.split_inclusive(' ') {
        let binding = LOOSEST_FIRST.iter().position(|op| tex.starts_with(op));
        let binding = binding.unwrap_or(if follows_comma { 0 } else { usize::MAX });
        words.push(Word {
            tex,
            width: width(tex),
            penalty: (depth, binding),
            open: open.clone(),
        });
        follows_comma = tex.ends_with(r",\ ");
        let mut previous = "";
        for piece in pieces(tex) {
            match (previous, piece) {
                (r"\overline", "{") => open.push(r"\overline{"),
                ("_", "{") => open.push("{}_{"),
                (_, "{") => open.push("{"),
                (_, "}") => drop(open.pop()),
                (_, "(" | r"\{") => depth += 1,
                (_, ")" | r"\}") => depth = depth.saturating_sub(1),
                _ => {}
            }
            previous = piece;
        }
    }
    words
}

/// How many of `words` go on the next line. The break comes before the last word with the least penalty, among those
/// that leave the line neither too long nor too short.
fn line_length(words: &[Word], room: f64) -> usize {
    let mut best = 1;
    let mut used = 0.0;
    for (index, word) in words.iter().enumerate() {
        if index > 0 && (used < SHORTEST_LINE * room || word.penalty <= words[best].penalty) {
            best = index;
        }
        used += word.width;
        if used > room && index > 0 {
            return best;
        }
    }
    words.len()
}

/// `tex` in lines that each fit in `room` points, as far as its spaces allow.
pub fn lines(tex: &str, room: f64) -> Vec<String> {
    let words = words(tex);
    let mut rest = words.as_slice();
    let mut lines = Vec::new();
    while let Some(first) = rest.first() {
        let (own, next) = rest.split_at(line_length(rest, room));
        let mut line = first.open.concat();
        line.extend(own.iter().map(|word| word.tex));
        if !line.ends_with(r"\ ") {
            line.truncate(line.trim_end().len());
        }
        lines.push(line + &"}".repeat(next.first().map_or(0, |word| word.open.len())));
        rest = next;
    }
    lines
}
