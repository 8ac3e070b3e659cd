// Comforts only: every page works without this script.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const named = (form, name) => [...form.elements].filter((each) => each.name === name);

// The server records a repeated form once; this spares it the repeat. A draft leaves its form ready to send.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || event.submitter?.name === "draft") return;
  const needed = form.dataset.needs && named(form, form.dataset.needs);
  if (needed && !needed.some((each) => each.checked)) {
    event.preventDefault();
    needed[0].setCustomValidity(form.dataset.needsWords);
    needed[0].reportValidity();
  } else if (form.ariaBusy) {
    event.preventDefault();
  } else {
    form.ariaBusy = "true";
    setTimeout(() => (form.ariaBusy = null), 10000);
  }
});
addEventListener("pageshow", () => all("form").forEach((form) => (form.ariaBusy = null)));

for (const box of all("[data-all]")) (box.closest("[hidden]") ?? box).hidden = false;
document.querySelector("#secret[autofocus]")?.select();

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.target.matches("input, textarea, select") && document.getElementById("search")) {
    event.preventDefault();
    document.getElementById("search").focus();
  }
  if (event.key === "Escape") all(".menu[open]").forEach((menu) => (menu.open = false));
  // Enter in the policy's number looks it up, and does not send a form that is still empty.
  if (event.key === "Enter" && event.target.name === "policy.number") {
    event.preventDefault();
    reshape(event.target.form, "find");
  }
});

document.addEventListener("change", ({ target }) => {
  const form = target.form;
  if (!form) return;
  if (target.dataset.all) named(form, target.dataset.all).forEach((each) => (each.checked = target.checked));
  if (form.dataset.needs) named(form, form.dataset.needs)[0].setCustomValidity("");
  if (target.dataset.most) {
    const size = [...target.files].reduce((sum, file) => sum + file.size, 0);
    target.setCustomValidity(size > Number(target.dataset.most) ? target.dataset.tooLarge : "");
    target.reportValidity();
  }
  if (target.name === "policy.number") reshape(form, "find");
  if (target.name === "policy.rulebook") reshape(form, "apply");
  if ("preview" in form.dataset) showPreview(form);
});

let latest = 0;

// The page that pressing `button` would give, or null if it failed or a later request has overtaken it.
async function pressed(form, button) {
  const body = new URLSearchParams(new FormData(form));
  const mine = ++latest;
  body.set(button, "yes");
  try {
    const response = await fetch(form.getAttribute("action"), { method: "POST", body });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    return mine === latest && !form.ariaBusy ? page : null;
  } catch {
    return null;
  }
}

async function showPreview(form) {
  const fresh = (await pressed(form, "preview"))?.getElementById("preview");
  if (fresh) document.getElementById("preview").replaceChildren(...fresh.childNodes);
}

// Rows copied from a spreadsheet are read by the server, the same way as with scripts off.
document.addEventListener("paste", async (event) => {
  const text = event.clipboardData.getData("text/plain");
  const form = event.target.closest?.(".cells")?.closest("form");
  if (!form || !text.trim().includes("\t")) return;
  event.preventDefault();
  form.elements.pasted.value = text;
  const page = await pressed(form, "more");
  const fresh = page?.getElementById(form.id);
  if (!fresh) return void (form.elements.pasted.closest("details").open = true);
  document.getElementById("preview").replaceChildren(...page.getElementById("preview").childNodes);
  document.getElementById("changes")?.remove();
  // The page's notice of someone else's change must come with the form's newer version.
  form.replaceWith(fresh);
  if (page.getElementById("changes")) fresh.parentNode.before(page.getElementById("changes"));
  addPickers();
  document.getElementById(event.target.id)?.focus();
});

// A date stays a text field, which takes any usual spelling. The browser's own calendar only types into it.
function addPickers() {
  if (!("showPicker" in HTMLInputElement.prototype)) return;
  for (const field of all(":is(.w-day, .w-when, .w-days, .w-times) > :is(input:not([type]), textarea)")) {
    const holder = Object.assign(document.createElement("div"), { className: "dated" });
    const button = Object.assign(document.createElement("button"), { type: "button", tabIndex: -1 });
    const calendar = Object.assign(document.createElement("input"), { type: "date", tabIndex: -1 });
    button.ariaLabel = calendar.ariaLabel = document.body.dataset.pickDate;
    const wasFocused = field === document.activeElement;
    field.replaceWith(holder);
    holder.append(field, button, calendar);
    if (wasFocused) field.focus();
    button.addEventListener("click", () => {
      const [, day, month, year] = field.value.match(/^(\d\d)\.(\d\d)\.(\d{4})/) ?? [];
      calendar.value = year && !field.matches("textarea") ? `${year}-${month}-${day}` : "";
      calendar.showPicker();
    });
    calendar.addEventListener("input", () => {
      if (!calendar.value) return;
      const day = calendar.value.split("-").reverse().join(".");
      const time = field.value.match(/ \d?\d:\d\d$/)?.[0] ?? "";
      field.value = field.matches("textarea") ? `${field.value.trim()}\n${day}`.trim() : day + time;
      field.focus();
    });
  }
}
addPickers();

document.addEventListener("click", ({ target }) => {
  for (const menu of all(".menu[open]")) menu.open = menu.contains(target);
});

async function reshape(form, button) {
  const sent = new Map([...form.elements].map((each) => [each, each.value]));
  const fresh = (await pressed(form, button))?.getElementById(form.id);
  if (!fresh || fresh.dataset.shape === form.dataset.shape) return;
  const focused = document.activeElement.id;
  const typedMeanwhile = [...form.elements].filter((each) => each.id && each.value !== sent.get(each));
  form.replaceWith(fresh);
  addPickers();
  for (const each of typedMeanwhile) {
    const twin = document.getElementById(each.id);
    if (twin) twin.value = each.value;
  }
  const next = document.getElementById(focused) ?? document.getElementById("f-claim.peril");
  next.focus();
  if (next.matches("input:not([type])")) next.setSelectionRange(next.value.length, next.value.length);
}
