// Serves `dist/` on this machine, and opens Chromium on it.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { context } from "esbuild";
import { type Browser, chromium } from "playwright-core";

export interface Site {
  address: string;
  close(): Promise<void>;
}

/** Port 0 is any that is free. */
export async function serve(port: number): Promise<Site> {
  const server = await context({});
  const host = "127.0.0.1";
  const served = await server.serve({ servedir: "dist", host, port });
  return { address: `http://${host}:${served.port.toString()}/`, close: () => server.dispose() };
}

/** The browser in `$CHROMIUM`, or else the one on the path. */
export function launch(): Promise<Browser> {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (executablePath === undefined) throw new Error("install Chromium, or name it in $CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
