// Small comforts on every page. Each page works without them.

function suggestPeople(input) {
  const list = Object.assign(document.createElement("datalist"), { id: `${input.id}-suggestions` });
  input.after(list);
  input.setAttribute("list", list.id);
  input.addEventListener("input", async () => {
    const typed = input.value;
    const response = await fetch(`${input.dataset.suggest}?${new URLSearchParams({ q: typed })}`);
    if (!response.ok || response.redirected) return;
    const { people } = await response.json();
    if (input.value === typed) list.replaceChildren(...people.map(({ id, name }) => new Option(name, id)));
  });
}

function preferOwnZone(select) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (select.value === "UTC" && [...select.options].some(({ value }) => value === zone)) select.value = zone;
}

function addOwnTime(time) {
  const moment = new Date(time.dateTime);
  const [, sign, hours, minutes] = time.dateTime.match(/([+-])(\d\d):(\d\d)$/);
  if (-moment.getTimezoneOffset() === (sign === "-" ? -1 : 1) * (hours * 60 + Number(minutes))) return;
  const style = { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" };
  time.append(` (${moment.toLocaleString("en-GB", style)} your time)`);
}

function followChoice(part) {
  const form = part.closest("form");
  const update = () => { part.hidden = !part.dataset.when.split(" ").includes(form.elements[part.dataset.follows].value); };
  form.addEventListener("change", update);
  update();
}

document.querySelectorAll("[data-follows]").forEach(followChoice);
document.querySelectorAll("[data-print]").forEach((button) => Object.assign(button, { hidden: false, onclick: () => print() }));
document.querySelectorAll("[data-suggest]").forEach(suggestPeople);
document.querySelectorAll("[data-own-zone]").forEach(preferOwnZone);
document.querySelectorAll("time[datetime]").forEach(addOwnTime);
