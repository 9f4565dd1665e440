// The order form. It is never reloaded, so nothing typed or chosen is lost: each change is sent for a preview.
"use strict";

const form = document.getElementById("order");
const PAUSE_MS = 300;
const EXAMPLE_NAME = "Linen shirt (synthetic example).csv";
let timer, request, submitting, demandName;

const suggested = () => form.querySelectorAll("[data-suggested]");

// What is only suggested is left out, so that the server derives it again.
function entries() {
  const data = new FormData(form);
  for (const input of suggested()) data.delete(input.name);
  if (data.get("source") !== "file") data.delete("demand");
  if (data.get("source") !== "paste") data.delete("pasted");
  return data;
}

function tooLarge(data) {
  const bytes = [...data.values()].reduce((sum, value) => sum + (value.size ?? value.length), 0);
  const megabytes = (count) => `${+(count / 2 ** 20).toFixed(1)} MB`;
  const limit = form.dataset.mostBytes;
  if (bytes > limit) showTrouble(`This is ${megabytes(bytes)}, and the limit is ${megabytes(limit)}. Choose a smaller file.`);
  return bytes > limit;
}

function cancelPreview() {
  clearTimeout(timer);
  request?.abort();
  request = new AbortController();
  form.setAttribute("aria-busy", "true");
  return request.signal;
}

async function send(query, signal) {
  const body = entries();
  const answer = tooLarge(body) ? {} : await ask(form.getAttribute("action") + query, { method: "POST", body, signal });
  if (signal.aborted) return {};
  if (answer.page) showAnswer(answer.page);
  if (!answer.location) form.removeAttribute("aria-busy");
  return answer;
}

function preview(pause = 0) {
  if (submitting) return;
  const signal = cancelPreview();
  timer = setTimeout(send, pause, "?preview=true", signal);
}

function showAnswer(page) {
  // While a rule is refused the server can suggest nothing, and the last suggestions stay.
  for (const fresh of page.querySelectorAll("[data-suggested=unknown]")) {
    const old = document.getElementById(fresh.id);
    if (old?.value) fresh.defaultValue = old.value;
  }
  patchRegions(page);
  for (const box of form.querySelectorAll("[name=article]")) box.checked = box.defaultChecked;
  for (const input of suggested()) {
    const typing = input === document.activeElement;
    if (input.value === input.defaultValue || (typing && !input.value)) continue;
    input.value = input.defaultValue;
    if (typing) input.select();
  }
}

function reveal(element) {
  if (!element) return;
  for (let fold = element; (fold = fold.parentElement.closest("details")); ) fold.open = true;
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block: "center" });
}

function useSource(source) {
  form.elements.source.value = source;
  // Corrections belong to one table.
  document.getElementById("reading").replaceChildren();
}

// The form holds a copy, since a browser refuses to send a file that has been saved again since it was chosen.
async function take(input, file) {
  cancelPreview();
  const held = new DataTransfer();
  try {
    const content = file.size > form.dataset.mostBytes ? file : await file.arrayBuffer();
    held.items.add(new File([content], file.name));
  } catch {
    form.removeAttribute("aria-busy");
    return showTrouble(`“${file.name}” cannot be opened. Choose a file, not a folder.`);
  }
  input.files = held.files;
  if (input.id === "demand") {
    if (file.name !== demandName || form.elements.source.value !== "file") useSource("file");
    demandName = file.name;
  }
  preview();
}

form.addEventListener("input", ({ target }) => {
  if (target.type === "file") return target.files.length ? take(target, target.files[0]) : preview();
  if (target.name === "source") useSource(target.value);
  if ("suggested" in target.dataset) {
    delete target.dataset.suggested;
    delete document.getElementById(target.dataset.partner)?.dataset.suggested;
  }
  preview(["text", "textarea"].includes(target.type) ? PAUSE_MS : 0);
});

form.addEventListener("focusout", ({ target }) => {
  if ("suggested" in target.dataset) target.value = target.defaultValue;
});

form.addEventListener("click", async (event) => {
  const { target } = event;
  if (target.id === "example") {
    const response = await fetch("/example.csv").catch(() => null);
    if (!response?.ok || response.redirected) return showTrouble("The example could not be fetched. Reload the page.");
    take(form.elements.demand, new File([await response.blob()], EXAMPLE_NAME));
  } else if (target.id === "suggest") {
    for (const input of form.querySelectorAll(".range input")) input.dataset.suggested = "";
    preview();
  } else if (target.dataset.tick) {
    reveal(form.elements[target.dataset.tick]);
    form.elements[target.dataset.tick].click();
  } else if (target.dataset.clear) {
    document.getElementById(target.dataset.clear).value = "";
    document.getElementById(target.dataset.clear).focus();
    preview();
  } else if (target.matches("a[href^='#']")) {
    event.preventDefault();
    const name = target.hash.slice(1);
    reveal(document.getElementById(name) ?? document.getElementById(`${name}_file`));
  }
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (submitting) return;
  submitting = true;
  const answer = await send("", cancelPreview());
  if (answer.location) return location.assign(answer.location);
  submitting = false;
  if (answer.page) reveal(form.querySelector("[data-refused], [aria-invalid]"));
});

// Enter in a correction shows its effect; it does not send an order whose reading nobody has seen.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("#reading input")) {
    event.preventDefault();
    preview();
  }
});

const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
document.addEventListener("dragover", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  form.classList.add("dropping");
});
document.addEventListener("dragleave", () => form.classList.remove("dropping"));
document.addEventListener("drop", (event) => {
  form.classList.remove("dropping");
  if (!carriesFiles(event)) return;
  event.preventDefault();
  take(event.target.type === "file" ? event.target : form.elements.demand, event.dataTransfer.files[0]);
});

document.addEventListener("paste", (event) => {
  const [pasted, text] = [form.elements.pasted, event.clipboardData.getData("text/plain")];
  if (event.target === pasted && pasted.selectionEnd - pasted.selectionStart === pasted.value.length) useSource("paste");
  if (event.target.matches("textarea, input:not([type=file], [type=radio])") || !text.trim().includes("\n")) return;
  pasted.value = text;
  useSource("paste");
  preview();
});

// After Back, the browser puts back what the fields held.
addEventListener("pageshow", ({ persisted }) => {
  submitting = false;
  if (persisted) return preview();
  reveal(location.hash && document.getElementById(location.hash.slice(1)));
  const typed = [...suggested()].filter((input) => input.value !== input.defaultValue);
  for (const input of typed) delete input.dataset.suggested;
  if (typed.length || form.elements.demand.files.length || form.elements.pasted.value) preview();
});
