//! The front end that runs in a browser, as WebAssembly. `web/src/engine.ts` is the other side.
//!
//! A call has three steps: [`buffer`] makes room, the caller writes a request there as JSON, and
//! [`call`] replaces it by the reply. Each request is one short piece of work, such as checking one
//! claim, so that the page can take turns between them.

mod columns;
mod messages;
mod reading;
mod workspace;

use std::cell::RefCell;

use self::messages::Reply;
use self::workspace::Workspace;
use crate::base::budget;
use crate::report::data::json;

/// The allocator in a browser. It is quicker with small nodes than that of the standard library.
#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// Makes the buffer `length` bytes long, and gives its address.
#[unsafe(export_name = "pka_buffer")]
extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Answers the request in the buffer, and gives the length of the reply.
#[unsafe(export_name = "pka_call")]
extern "C" fn call() -> usize {
    let answer = || match serde_json::from_slice(&BUFFER.take()) {
        Ok(request) => WORKSPACE.with_borrow_mut(|workspace| workspace.answer(request)),
        Err(error) => Reply::Failure(error.to_string()),
    };
    // egg times itself for its log, and its own clock would need bindings to the browser.
    let (stopped_clock, _) = quanta::Clock::mock();
    let reply = quanta::with_clock(&stopped_clock, || budget::bounded(answer));
    let reply = json(&reply.unwrap_or_else(|stop| Reply::Failure(stop.to_string())));
    let length = reply.len();
    BUFFER.set(reply.into_bytes());
    length
}
