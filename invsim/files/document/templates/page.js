"use strict";

// The controls are added here, so that a viewer which runs no script shows none that are dead.
function button(content, action) {
  const made = document.createElement("button");
  made.type = "button";
  made.append(...content);
  made.addEventListener("click", action);
  return made;
}

const alphabet = new Intl.Collator(undefined, { numeric: true });

// Numbers come first, then words, and empty cells last, whichever the direction.
function sortKey(cell) {
  const text = cell.textContent.trim();
  if ("value" in cell.dataset) return { group: 0, number: Number(cell.dataset.value) };
  return { group: text ? 1 : 2, text };
}

function compare(a, b, sign) {
  if (a.group !== b.group) return a.group - b.group;
  return sign * (a.group === 0 ? a.number - b.number : alphabet.compare(a.text, b.text));
}

// A heading sorts upward, then downward, and then puts the rows back as they were.
function makeSortable(table) {
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const headings = [...table.tHead.lastElementChild.cells];
  if (rows.length < 2) return;
  headings.forEach((heading, column) => {
    const sort = () => {
      const before = heading.getAttribute("aria-sort");
      const order = before === null ? "ascending" : before === "ascending" ? "descending" : null;
      const keyed = rows.map((row) => ({ row, key: sortKey(row.cells[column]) }));
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      if (order) {
        heading.setAttribute("aria-sort", order);
        keyed.sort((a, b) => compare(a.key, b.key, order === "ascending" ? 1 : -1));
      }
      table.classList.toggle("sorted", order !== null);
      body.replaceChildren(...keyed.map(({ row }) => row));
    };
    const control = button(heading.childNodes, sort);
    control.title = "Sort by this column";
    heading.append(control);
  });
}

function makeEnlargeable(figure) {
  const control = button(["Enlarge"], () => {
    control.textContent = figure.classList.toggle("enlarged") ? "Fit to the screen" : "Enlarge";
  });
  figure.append(control);
}

// Paper cannot scroll, so a table that is wider than the text of an A4 page is shrunk to fit.
function fitToPaper(table) {
  const pixelsOnPaper = 670;
  table.style.cssText = "width: min-content; font-size: 8pt";
  table.style.cssText = `--fit: ${Math.min(1, pixelsOnPaper / table.offsetWidth)}`;
}

document.querySelectorAll("table").forEach(makeSortable);
document.querySelectorAll("figure").forEach(makeEnlargeable);
addEventListener("beforeprint", () => document.querySelectorAll("table").forEach(fitToPaper));
