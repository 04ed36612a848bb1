// Writes the site to `dist/`, given the path of the compiled library.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { shrunk } from "./shrink.ts";

/** For the whole site, in bytes of gzip. */
const LARGEST_DOWNLOAD = 1_500_000;

function theories(): Record<string, string> {
  const names = readdirSync("../theories").filter((name) => name.endsWith(".pkp"));
  const entries = names
    .sort()
    .map((name) => [name, readFileSync(`../theories/${name}`, "utf8")] as const);
  return Object.fromEntries(entries);
}

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
writeFileSync("dist/pka.wasm", shrunk(readFileSync(process.argv[2] ?? "")));
// This is a quarter smaller than gzip, and does not depend on what the host compresses.
execFileSync("xz", ["--check=crc32", "--lzma2=preset=6e,pb=0", "dist/pka.wasm"]);
copyFileSync("src/index.html", "dist/index.html");
await build({
  entryPoints: ["src/main.ts", "src/worker.ts"],
  outdir: "dist",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2023",
  loader: { ".pkp": "text" },
  define: { THEORIES: JSON.stringify(theories()) },
});

let total = 0;
for (const name of readdirSync("dist")) total += gzipSync(readFileSync(`dist/${name}`)).length;
console.log(`web/dist takes ${total.toLocaleString("en")} bytes with gzip`);
if (total > LARGEST_DOWNLOAD) throw new Error("the site is too large");
