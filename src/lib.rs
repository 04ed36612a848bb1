mod base;
mod kernel;
mod search;
mod semantics;
mod syntax;
mod term;
mod weight;
