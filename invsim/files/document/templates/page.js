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

// A long table may have rows that are not shown. They are sorted with the rest.
const moreRows = new Map();

// A heading sorts upward, then downward, and then puts the rows back as they were.
function makeSortable(table) {
  const body = table.tBodies[0];
  const own = [...body.rows];
  const headings = [...table.tHead.lastElementChild.cells];
  if (own.length < 2) return;
  headings.forEach((heading, column) => {
    const sort = () => {
      const before = heading.getAttribute("aria-sort");
      const order = before === null ? "ascending" : before === "ascending" ? "descending" : null;
      const rows = [...own, ...(moreRows.get(table)?.() ?? [])];
      const keyed = rows.map((row) => ({ row, key: sortKey(row.cells[column]) }));
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      if (order) {
        heading.setAttribute("aria-sort", order);
        keyed.sort((a, b) => compare(a.key, b.key, order === "ascending" ? 1 : -1));
      }
      table.classList.toggle("sorted", order !== null);
      body.replaceChildren(...keyed.slice(0, body.rows.length).map(({ row }) => row));
    };
    const control = button(heading.childNodes, sort);
    control.title = "Sort by this column";
    heading.append(control);
  });
}

// The columns that name the rows stay put while a table scrolls, as far as they leave room for it.
function pinRowNames(frame) {
  const table = frame.querySelector("table");
  const names = [...table.tHead.lastElementChild.querySelectorAll(".stub")];
  const edges = [0];
  for (const name of frame.scrollWidth > frame.clientWidth ? names : []) {
    const edge = edges.at(-1) + name.getBoundingClientRect().width;
    if (edges.length > 1 && edge > 0.6 * frame.clientWidth) break;
    edges.push(edge);
  }
  frame.style.scrollPaddingLeft = `${edges.pop()}px`;
  for (const cell of table.querySelectorAll(".stub")) {
    const isPinned = cell.cellIndex < edges.length;
    cell.classList.toggle("pinned", isPinned);
    cell.classList.toggle("last-pinned", cell.cellIndex === edges.length - 1);
    cell.style.left = isPinned ? `${edges[cell.cellIndex]}px` : "";
  }
}

function makeEnlargeable(figure) {
  const control = button(["Enlarge"], () => {
    control.textContent = figure.classList.toggle("enlarged") ? "Fit to the screen" : "Enlarge";
  });
  figure.append(control);
}

// The page holds every step of a slider's figures, and all but one are hidden.
function makeSlider(group) {
  const values = [...group.querySelectorAll(".setting [data-step]")];
  const stepped = group.querySelectorAll("[data-step]");
  if (values.length < 2) return;
  const control = document.createElement("input");
  Object.assign(control, { type: "range", min: 0, max: values.length - 1, value: 0 });
  control.setAttribute("aria-label", group.getAttribute("aria-label"));
  const show = () => {
    stepped.forEach((part) => part.toggleAttribute("hidden", part.dataset.step !== control.value));
    control.setAttribute("aria-valuetext", values[control.value].textContent);
  };
  control.addEventListener("input", show);
  show();
  group.querySelector(".control").prepend(control);
}

// Paper cannot scroll, so a table that is wider than the text of an A4 page is shrunk to fit.
function fitToPaper(table) {
  const pixelsOnPaper = 670;
  table.style.cssText = "width: min-content; font-size: 8pt";
  table.style.cssText = `--fit: ${Math.min(1, pixelsOnPaper / table.offsetWidth)}`;
}

document.querySelectorAll("table").forEach(makeSortable);
document.querySelectorAll("figure").forEach(makeEnlargeable);
document.querySelectorAll(".slider").forEach(makeSlider);
const resized = new ResizeObserver((changes) => changes.forEach(({ target }) => pinRowNames(target)));
document.querySelectorAll(".table:not(.prose) .scroll").forEach((frame) => resized.observe(frame));
addEventListener("beforeprint", () => document.querySelectorAll("table").forEach(fitToPaper));
