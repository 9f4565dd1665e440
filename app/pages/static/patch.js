// Asks the server for a page, and patches its [data-live] regions into the open one.
// Elements are changed in place, so focus, typing, scrolling and open folds survive.
"use strict";

const OFFLINE = "The service is not answering. What you entered is kept.";

function showTrouble(text) {
  const place = document.getElementById("trouble");
  if (place.textContent !== text) place.textContent = text;
}

function localiseTimes(root) {
  for (const time of root.querySelectorAll("time")) {
    time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  }
}

// Resolves to {page}, {location} or, with the cause shown to the user, {status}. An aborted request gives {}.
async function ask(url, options = {}) {
  try {
    const response = await fetch(url, { ...options, headers: { "X-Requested-With": "fetch" } });
    const [text, type] = [await response.text(), response.headers.get("Content-Type") ?? ""];
    if (options.signal?.aborted) return {};
    if (response.status !== 204 && !(type.startsWith("text/html") && response.status < 500)) {
      showTrouble(type.includes("json") ? JSON.parse(text).detail : type.startsWith("text/plain") ? text : OFFLINE);
      return { status: response.status };
    }
    showTrouble("");
    if (response.status === 204) return { location: response.headers.get("Location") };
    return { page: new DOMParser().parseFromString(text, "text/html") };
  } catch (error) {
    if (error.name === "AbortError") return {};
    showTrouble(OFFLINE);
    return { status: 0 };
  }
}

function patchRegions(page) {
  localiseTimes(page);
  for (const region of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(region.id);
    if (fresh) patch(region, fresh);
  }
}

function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  if (old.matches("details")) {
    // The server opens a fold when it comes to matter. From then on it is the user's to close.
    const opens = fresh.open && !old.askedOpen;
    old.askedOpen = fresh.open;
    fresh.open = old.open || opens;
  }
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  const chosen = old.matches("select") && fresh.value;
  patchChildren(old, fresh);
  if (chosen !== false) old.value = chosen;
}

// A child with an id is matched by it, and any other by its position.
function patchChildren(old, fresh) {
  const ids = new Set([...fresh.children].map((child) => child.id));
  for (const child of [...old.children]) if (child.id && !ids.has(child.id)) child.remove();
  const named = new Map([...old.children].filter((child) => child.id).map((child) => [child.id, child]));
  let next = old.firstChild;
  const dropUpTo = (end) => {
    while (next && next !== end) {
      const dropped = next;
      next = next.nextSibling;
      named.delete(dropped.id);
      dropped.remove();
    }
  };
  for (const child of [...fresh.childNodes]) {
    const match = child.id ? named.get(child.id) : next?.id ? null : next;
    if (match?.nodeName === child.nodeName) {
      dropUpTo(match);
      next = match.nextSibling;
      patch(match, child);
    } else {
      old.insertBefore(child, next);
    }
  }
  dropUpTo(null);
}
