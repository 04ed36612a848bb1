// Makes the compiled library smaller. egg's clock brings in thousands of bindings to the browser,
// as exports and in a custom section, which nothing uses.

import binaryen from "binaryen";

const USED_EXPORTS = ["memory", "pka_buffer", "pka_call"];
const HEADER = 8;
const CUSTOM_SECTION = 0;

/** A section is a byte for its kind, its length in groups of seven bits, and its contents. */
function withoutCustomSections(wasm: Uint8Array): Uint8Array {
  const kept = [wasm.subarray(0, HEADER)];
  for (let at = HEADER; at < wasm.length;) {
    const start = at++;
    let length = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      byte = wasm[at++] ?? 0;
      length |= (byte & 0x7f) << shift;
    }
    at += length;
    if (wasm[start] !== CUSTOM_SECTION) kept.push(wasm.subarray(start, at));
  }
  return Buffer.concat(kept);
}

export function shrunk(wasm: Uint8Array): Uint8Array {
  const module = binaryen.readBinary(wasm);
  module.setFeatures(
    binaryen.Features.ExceptionHandling |
      binaryen.Features.ReferenceTypes |
      binaryen.Features.BulkMemory |
      binaryen.Features.BulkMemoryOpt |
      binaryen.Features.MutableGlobals |
      binaryen.Features.NontrappingFPToInt |
      binaryen.Features.SignExt |
      binaryen.Features.Multivalue,
  );
  for (let index = module.getNumExports() - 1; index >= 0; index -= 1) {
    const { name } = binaryen.getExportInfo(module.getExportByIndex(index));
    if (!USED_EXPORTS.includes(name)) module.removeExport(name);
  }
  module.runPasses([
    "remove-unused-module-elements",
    "duplicate-function-elimination",
    "reorder-functions",
  ]);
  return withoutCustomSections(module.emitBinary());
}
