// Sends the ranking form's moves without reloading the page, and adds dragging.
// The server applies every move, so the form behaves the same without this script.

const byId = (id) => document.getElementById(id);
let queue = Promise.resolve();
let pending = 0;

// One request at a time: each carries the list and the stamp that the one before brought back.
function inTurn(work) {
  pending += 1;
  queue = queue.then(work).catch(sayNotSaved).finally(() => { pending -= 1; });
}

function sayNotSaved() {
  const words = "Not saved: the site did not answer, or you have been signed out. Your list is as shown. Try again.";
  Object.assign(byId("saved"), { className: "bad", textContent: words });
  byId("announcer").textContent = words;
}

async function show(response, parts) {
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = parts.map((id) => page.getElementById(id));
  if (fresh.includes(null)) throw new Error("That is not the ranking form.");
  const focused = document.activeElement;
  const pane = focused.closest("#options-rows") ? "finder" : "list-title";
  parts.forEach((id, place) => byId(id).replaceWith(fresh[place]));
  if (!focused.isConnected) {
    (byId(focused.id) ?? (pane === "finder" ? document.querySelector("#options-rows button") : byId(pane)))?.focus({ preventScroll: true });
  }
}

// A move brings back the list alone, so what else shows it is brought into line here.
function markListed() {
  const listed = new Set([...document.querySelectorAll("#editor [data-pk]")].map((row) => row.dataset.pk));
  byId("to-list").textContent = `Go to the list (${listed.size})`;
  for (const button of document.querySelectorAll("#options-rows button[data-name]")) {
    const pk = button.value.split(":")[1];
    const [action, look, text, label] = listed.has(pk) ? ["remove", "quiet", "✓ Listed", "Listed: remove"] : ["add", "primary", "Add", "Add"];
    Object.assign(button, { value: `${action}:${pk}`, className: `btn btn-sm btn-${look}`, textContent: text });
    button.setAttribute("aria-label", `${label} ${button.dataset.name}`);
  }
}

function move(action) {
  inTurn(async () => {
    const body = new FormData(byId("editor"));
    body.set("do", action);
    const response = await fetch(location.href, { method: "POST", body, headers: { "X-Part": "editor" } });
    if (action === "submit" && response.redirected && response.url.endsWith("?receipt")) {
      pending = 0;
      return location.assign(response.url);
    }
    await show(response, ["editor"]);
    markListed();
    const row = document.querySelector(`#editor [data-pk="${action.split(":")[1]}"]`);
    const where = row ? `${row.querySelector(".who").textContent} is at rank ${row.querySelector(".rank").textContent}. ` : "";
    byId("announcer").textContent = where + byId("saved").textContent.trim();
    byId("trouble")?.focus();
  });
}

function browse(query) {
  inTurn(async () => {
    history.replaceState(null, "", query);
    await show(await fetch(location.href), ["options-rows"]);
  });
}

const search = () => browse(`?${new URLSearchParams(new FormData(byId("finder")))}`);
let typing;
byId("finder").addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(search, 200);
});
document.addEventListener("submit", (event) => {
  if (!["editor", "finder"].includes(event.target.id)) return;
  event.preventDefault();
  if (event.target.id === "finder") search();
  else move(event.submitter.value);
});
byId("options").addEventListener("click", (event) => {
  const link = event.target.closest(".pager a");
  if (!link) return;
  event.preventDefault();
  browse(link.search);
});
addEventListener("beforeunload", (event) => pending > 0 && event.preventDefault());

document.addEventListener("pointerdown", (down) => {
  const row = down.target.closest("#editor [data-pk] .rank")?.parentElement;
  if (!row || down.button !== 0) return;
  down.preventDefault();
  const others = [...row.parentElement.children].filter((other) => other !== row);
  const stop = new AbortController();
  const listen = (name, handle) => document.addEventListener(name, handle, { signal: stop.signal });
  const middle = (element) => element.getBoundingClientRect().top + element.offsetHeight / 2;
  let below = row.nextElementSibling;
  const finish = () => {
    stop.abort();
    row.style.translate = "";
    row.parentElement?.querySelectorAll("li").forEach((each) => each.removeAttribute("class"));
  };
  row.className = "dragged";
  listen("pointermove", (event) => {
    row.style.translate = `0 ${event.pageY - down.pageY}px`;
    below = others.find((other) => event.clientY < middle(other)) ?? null;
    others.forEach((other) => { other.className = other === below ? "drop-above" : ""; });
    if (!below && others.length) others.at(-1).className = "drop-below";
  });
  listen("pointercancel", finish);
  listen("pointerup", () => {
    finish();
    if (below !== row.nextElementSibling) move(`before:${row.dataset.pk}:${below?.dataset.pk ?? 0}`);
  });
});
