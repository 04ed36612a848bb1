// Starts the page.

import "../../src/report/html/page.css";
import "./playground.css";
import { button, tell } from "./dom.ts";
import { Engine } from "./engine.ts";
import { Playground } from "./playground.ts";

button("theme").onclick = () => {
  const style = document.documentElement.style;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : prefersDark;
  style.colorScheme = isDark ? "light" : "dark";
};

try {
  new Playground(await Engine.load());
} catch (error) {
  tell(`The checker could not be loaded: ${String(error)}`);
}
