// The proof or the counterexample of one claim.

import { element, span } from "./dom.ts";

const details = element("details", HTMLElement);

/** What is shown is about another claim, or an older text. */
export function dim(): void {
  details.classList.add("stale");
}

export function showRemark(text: string): void {
  details.classList.remove("stale");
  details.replaceChildren(span("soft", text));
}

/** `section` is HTML from the library, which has escaped all that came from the text. */
export function showSection(section: string): void {
  details.classList.remove("stale");
  details.innerHTML = section;
  const depths = details.querySelector(".depths");
  if (depths) addSlider(depths);
}

/** Where the report lists the distributions at every depth, shows one at a time. */
function addSlider(depths: Element): void {
  const tables = [...depths.querySelectorAll<HTMLElement>("[data-depth]")];
  if (tables.length < 2) return;
  const slider = document.createElement("input");
  slider.type = "range";
  slider.max = slider.value = (tables.length - 1).toString();
  const showChosen = () => {
    for (const [index, table] of tables.entries()) table.hidden = index !== slider.valueAsNumber;
    slider.ariaValueText = tables[slider.valueAsNumber]?.dataset.depth ?? null;
  };
  slider.oninput = showChosen;
  showChosen();
  const label = document.createElement("label");
  label.className = "slider";
  label.append("Depth", slider);
  depths.prepend(label);
}
