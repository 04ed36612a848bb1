//! Typed answers as text, JSON, HTML, pictures and LaTeX. It words and draws what a session has
//! worked out, and computes nothing itself.

pub mod answer;
pub mod ci;
pub mod comparison;
pub mod data;
pub mod diagnostic;
pub mod escape;
mod exact;
pub mod html;
pub mod latex;
pub mod measurement;
pub mod number;
pub mod picture;
pub mod plot;
pub mod text;
mod wrap;
