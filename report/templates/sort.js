// Sorts a table by the heading that is clicked. Empty cells stay last in either direction.
const orders = new Map();
const collator = new Intl.Collator(undefined, { numeric: true });

function sortTable(id) {
  const table = document.getElementById(id);
  const { key, sign } = orders.get(id);
  const headings = [...(table?.querySelectorAll("th[data-key]") ?? [])];
  const column = headings.findIndex((cell) => cell.dataset.key === key);
  if (column < 0) return;
  headings.forEach((cell) => cell.removeAttribute("aria-sort"));
  headings[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = headings[column].classList.contains("number") ? (a, b) => a - b : collator.compare;
  const rows = [...table.tBodies[0].rows].sort((first, second) => {
    const [a, b] = [first, second].map((row) => row.cells[column].textContent);
    return a && b ? sign * compare(a, b) : !a - !b;
  });
  table.tBodies[0].append(...rows);
}

document.addEventListener("click", (event) => {
  const cell = event.target.closest("th[data-key]");
  if (!cell) return;
  const { id } = cell.closest("table");
  orders.set(id, { key: cell.dataset.key, sign: cell.ariaSort === "ascending" ? -1 : 1 });
  sortTable(id);
});
