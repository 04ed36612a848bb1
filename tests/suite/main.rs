//! The tests, in one program so that they link once. They use only the `pka` command and the library's API.

mod campaigns;
mod support;
