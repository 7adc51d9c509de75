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

document.querySelectorAll("[data-suggest]").forEach(suggestPeople);
document.querySelectorAll("[data-own-zone]").forEach(preferOwnZone);
