// @ts-check
"use strict";

const input = /** @type {HTMLInputElement} */ (document.getElementById("filter"));
const notice = /** @type {HTMLElement} */ (document.getElementById("filtered"));
const entries = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".entry"));
const matrices = /** @type {NodeListOf<HTMLTableElement>} */ (document.querySelectorAll("table.matrix"));

/** @type {(element: Element) => string} */
const textOf = (element) => (element.textContent ?? "").toLowerCase();

/**
 * A cell stays if each word is in the name of its group or of its folder.
 * @param {HTMLTableElement} table
 * @param {(text: string) => boolean} passes
 */
function filterMatrix(table, passes) {
  const [head, ...rows] = table.rows;
  const groups = [...head.cells].slice(1).map(textOf);
  const kept = rows.map((row) => groups.map((group) => passes(`${textOf(row.cells[0])} ${group}`)));
  const columns = groups.map((_, column) => kept.some((cells) => cells[column]));
  rows.forEach((row, index) => (row.hidden = !kept[index].includes(true)));
  for (const row of table.rows) {
    columns.forEach((isKept, column) => (row.cells[column + 1].hidden = !isKept));
  }
  table.hidden = !columns.includes(true);
}

function filter() {
  const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
  /** @type {(text: string) => boolean} */
  const passes = (text) => words.every((word) => text.includes(word));
  entries.forEach((entry) => (entry.hidden = !passes(textOf(entry))));
  matrices.forEach((table) => filterMatrix(table, passes));
  // A print of a part must not pass for the whole.
  notice.hidden = words.length === 0;
  notice.textContent = `This is not the whole review: it shows only what matches “${words.join(" ")}”.`;
}

input.hidden = false;
input.addEventListener("input", filter);
