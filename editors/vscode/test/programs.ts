// Where the programs that the tests run are.

import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

/** The build of pka under test. */
export const PKA = process.env.PKA ?? resolve("../../target/debug/pka");

/** The path of a program on the `PATH`. */
export function find(program: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => join(folder, program)).find(existsSync);
}
