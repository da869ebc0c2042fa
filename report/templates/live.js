// Fetches the page again every few seconds, and keeps the reader's order, place and selection.
const PAUSE_MS = 2000;
const PATIENCE_MS = 20000;
let shown;

function show(html) {
  const offsets = [...document.querySelectorAll(".scroll")].map((box) => [box.id, box.scrollLeft]);
  const fresh = new DOMParser().parseFromString(html, "text/html").querySelector("main");
  document.querySelector("main").replaceWith(fresh);
  orders.forEach((_, id) => sortTable(id));
  offsets.forEach(([id, left]) => document.getElementById(id)?.scrollTo({ left }));
  shown = html;
}

async function refresh() {
  const notice = document.getElementById("stale");
  try {
    if (document.hidden || !getSelection().isCollapsed) return;
    const response = await fetch(location.href, { signal: AbortSignal.timeout(PATIENCE_MS) });
    const html = await response.text();
    notice.hidden = response.ok;
    if (response.ok && html !== shown) show(html);
  } catch {
    notice.hidden = false;
  } finally {
    setTimeout(refresh, PAUSE_MS);
  }
}

setTimeout(refresh, PAUSE_MS);
