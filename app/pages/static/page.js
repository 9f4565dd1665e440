// What the pages add to plain HTML: live regions, the branch table without reloads, and confirmations.
"use strict";

async function keepFresh() {
  for (let region; (region = document.querySelector("[data-refresh]")); ) {
    await new Promise((wake) => setTimeout(wake, 1000 * region.dataset.refresh * (document.hidden ? 5 : 1)));
    const answer = await ask(location.href);
    if (answer.location || [401, 403, 404].includes(answer.status)) return location.reload();
    if (answer.page) {
      patchRegions(answer.page);
      document.title = answer.page.title;
      allowComparing();
    }
  }
}

function allowComparing() {
  const form = document.querySelector("[data-pick-two]");
  const button = document.getElementById("compare");
  if (form && button) button.disabled = new FormData(form).getAll("job").length !== 2;
}

function enhanceBranchTable(form) {
  let request;
  async function show(query) {
    request?.abort();
    request = new AbortController();
    const { page } = await ask(`${form.dataset.table}?${query}`, { signal: request.signal });
    if (!page) return;
    patchRegions(page);
    history.replaceState(null, "", `?${query}#branches`);
  }
  for (const kind of ["input", "submit"]) {
    form.addEventListener(kind, (event) => {
      event.preventDefault();
      show(new URLSearchParams(new FormData(form)));
    });
  }
  document.getElementById("branches").addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!link || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(new URL(link.href).searchParams);
  });
}

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
document.addEventListener("change", allowComparing);
addEventListener("pageshow", allowComparing);
document.querySelectorAll("[data-table]").forEach(enhanceBranchTable);
localiseTimes(document);
keepFresh();
