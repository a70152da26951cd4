// A click on a heading sorts its table, and another reverses it. Cells without a number come last either way.
"use strict";
const words = new Intl.Collator("en", {numeric: true});

function compare(left, right, numeric, direction) {
  if (!numeric) {
    return direction * words.compare(left, right);
  }
  const one = parseFloat(left), other = parseFloat(right);
  return isNaN(one) || isNaN(other) ? isNaN(one) - isNaN(other) : direction * (one - other);
}

function sortBy(heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const sibling of heading.parentElement.cells) {
    sibling.removeAttribute("aria-sort");
  }
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const numeric = heading.classList.contains("number");
  const rows = Array.from(body.rows, row => ({row, text: row.cells[heading.cellIndex].textContent}));
  rows.sort((left, right) => compare(left.text, right.text, numeric, direction));
  rows.forEach(({row}) => body.append(row));
}

for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
