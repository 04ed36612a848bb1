//! The tests, in one program so that they link once. They use only the `pka` command and the library's API.

mod bisimulation;
mod campaigns;
mod cases;
mod commands;
mod compiler;
mod editor;
#[cfg(unix)]
mod escapes;
mod files;
mod language;
mod layers;
mod library;
mod loops;
mod measures;
mod methods;
mod models;
mod numbers;
#[cfg(unix)]
mod outputs;
mod pages;
mod project;
mod proofs;
mod protocol;
mod questions;
mod reading;
mod renaming;
mod repl;
mod rewriting;
mod slips;
mod support;
mod variables;
mod warnings;
mod writing;
