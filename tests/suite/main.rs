//! The tests, in one program so that they link once. They use only the `pka` command and the library's API.

mod campaigns;
mod cases;
mod commands;
mod compiler;
mod editor;
mod files;
mod language;
mod layers;
mod loops;
mod measures;
mod models;
mod numbers;
mod pages;
mod project;
mod proofs;
mod protocol;
mod questions;
mod repl;
mod support;
