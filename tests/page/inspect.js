// Added to the end of a report.html. It uses the page as a reader would, and replaces it with what it saw.
const seen = [];
const table = Array.from(document.querySelectorAll("table")).find(next => next.tBodies[0].rows.length > 2);

function clickAndRead(place) {
  table.tHead.rows[0].cells[place].querySelector("button").click();
  return Array.from(table.tBodies[0].rows, row => row.cells[place].textContent).join(" / ");
}

const place = Array.from(table.tHead.rows[0].cells).findIndex(cell => cell.textContent === window.sortedHeading);
seen.push(`ascending: ${clickAndRead(place)}`, `descending: ${clickAndRead(place)}`);
for (const plot of document.querySelectorAll("figure svg")) {
  seen.push(`plot of ${Math.round(plot.getBoundingClientRect().width) > 300 ? "some" : "no"} width`);
}
for (const [name, selector] of [["answer", ".answer li"], ["cell", "td"], ["label", "svg text"]]) {
  document.querySelectorAll(selector).forEach(next => seen.push(`${name}: ${next.textContent.trim()}`));
}
seen.push(`scripts: ${document.scripts.length}`, `injected: ${document.querySelectorAll("img, #injected").length}`,
          `requests: ${performance.getEntriesByType("resource").length}`);
document.body.textContent = `SEEN ${btoa(String.fromCharCode(...new TextEncoder().encode(seen.join("\n") + "\n")))}`;
