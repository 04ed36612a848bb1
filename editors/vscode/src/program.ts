// Finds the program to run. Left to itself, Windows would look in the working directory first, and
// that is the workspace, whose files must not be run just because it was opened.

import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, isAbsolute, join } from "node:path";

/** The names that the file of a program may have. Windows starts no file that lacks an ending. */
function fileNames(name: string): string[] {
  const needsEnding = process.platform === "win32" && !/\.(com|exe)$/i.test(name);
  return needsEnding ? [`${name}.com`, `${name}.exe`] : [name];
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * The path of the program that `setting` names, if there is one that may be run.
 *
 * A bare name is sought in the absolute folders of the `PATH`, since any other is relative to the
 * workspace. So is a relative path, which therefore needs the workspace to be trusted.
 */
export function locate(setting: string, isTrusted: boolean): string | undefined {
  if (basename(setting) !== setting) {
    return isTrusted || isAbsolute(setting) ? setting : undefined;
  }
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, "$1"))
    .filter((folder) => isAbsolute(folder))
    .flatMap((folder) => fileNames(setting).map((name) => join(folder, name)))
    .find(isProgram);
}
