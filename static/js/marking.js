// Saves each mark as it is given, and lets one key give it. Without this script, a button saves the page.

const byId = (id) => document.getElementById(id);
const rows = () => [...document.querySelectorAll(".applications > li")];
let queue = Promise.resolve();
let pending = 0;

async function save(radio) {
  const form = radio.form;
  const was = radio.closest("fieldset").querySelector("[type=hidden]");
  const body = new FormData();
  for (const name of ["csrfmiddlewaretoken", "phase"]) body.set(name, form.elements[name].value);
  body.set(radio.name, radio.value);
  let answer = { error: "the site did not answer, or you have been signed out." };
  try {
    answer = await (await fetch(form.action, { method: "POST", body, headers: { Accept: "application/json" } })).json();
  } catch {
    // The error above stands.
  }
  radio.closest("li").classList.toggle("unsaved", Boolean(answer.error));
  if (!answer.error) was.value = radio.value;
  const unsaved = document.querySelector(".unsaved");
  byId("save-page").hidden = !unsaved;
  byId("saved").className = unsaved ? "bad" : "muted";
  byId("saved").textContent = unsaved ? `Not saved: ${answer.error || "an earlier mark. Use the button."}` : `Saved. ${answer.tally}`;
}

function focusRow(row) {
  row?.querySelector("input:checked").focus({ preventScroll: true });
  row?.scrollIntoView({ block: "center" });
}

document.addEventListener("change", ({ target }) => {
  if (!target.matches(".marks input")) return;
  pending += 1;
  queue = queue.then(() => save(target)).finally(() => { pending -= 1; });
});

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("[type=search]")) return;
  const all = rows();
  const at = all.indexOf(event.target.closest("li"));
  if (event.key === "j" || event.key === "k") return focusRow(all[at < 0 ? 0 : at + (event.key === "j" ? 1 : -1)]);
  if (!/^\d$/.test(event.key)) return;
  if (at < 0) return focusRow(all[0]);
  const radio = all[at].querySelector(`[type=radio][value="${event.key === "0" ? "" : event.key}"]`);
  if (!radio) return;
  radio.click();
  focusRow(all[at + 1] ?? all[at]);
});

function enhance() {
  byId("keys").hidden = false;
  if (byId("save-page") && !document.querySelector(".notice.bad")) byId("save-page").hidden = true;
}

enhance();
document.addEventListener("htmx:afterSwap", enhance);
document.addEventListener("submit", () => document.querySelectorAll(".unsaved").forEach((row) => row.classList.remove("unsaved")));
addEventListener("beforeunload", (event) => (pending > 0 || document.querySelector(".unsaved")) && event.preventDefault());
