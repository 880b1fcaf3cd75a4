// Shows the next crop at once, while the answer to the last is still on its way.

import { base, documentOf, post } from "./requests.js";

const form = document.getElementById("work");
const input = form.elements.text;
const context = document.getElementById("context");
const shift = document.getElementById("shift");
const letterKeys = [...form.querySelectorAll("[data-small]")];
const MOVES_ON = ["answer", "skip", "no_word"];

let upcoming = null;
let sending = Promise.resolve();

function preload(cropId) {
  upcoming = cropId || null;
  if (upcoming) new Image().src = `${base}/crops/${upcoming}/photo`;
}

function show(cropId, text = "") {
  form.elements.crop.value = cropId;
  document.getElementById("crop").src = `${base}/crops/${cropId}/photo`;
  context.hidden = true;
  input.value = text;
}

async function send(fields) {
  const response = await post(form.getAttribute("action"), fields);
  const feedback = document.getElementById("feedback");
  if (!response.ok && response.status !== 422) {
    show(fields.get("crop"), fields.get("text"));
    feedback.replaceChildren(Object.assign(document.createElement("p"), { className: "problem", textContent: await response.text() }));
    return;
  }
  const page = await documentOf(response);
  const next = page.getElementById("work");
  if (!next?.elements.crop) {
    document.getElementById("main").replaceWith(page.getElementById("main"));
    return;
  }
  feedback.replaceChildren(...page.getElementById("feedback").childNodes);
  document.getElementById("record").replaceWith(page.getElementById("record"));
  if (next.elements.crop.value !== form.elements.crop.value || response.status === 422) {
    show(next.elements.crop.value, next.elements.text.value);
  }
  preload(next.dataset.next);
}

function setShift(on) {
  shift.setAttribute("aria-pressed", on);
  for (const key of letterKeys) key.textContent = on ? key.dataset.capital : key.dataset.small;
}

function type(key, capital) {
  input.setRangeText(capital ? key.dataset.capital : key.textContent, input.selectionStart, input.selectionEnd, "end");
  setShift(false);
  input.focus();
}

if (input) {
  preload(form.dataset.next);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    input.focus();
    const fields = new FormData(form, event.submitter);
    const action = fields.get("action") ?? "answer";
    if (action === "answer" && !input.value.trim()) return;
    if (MOVES_ON.includes(action) && upcoming) {
      show(upcoming);
      upcoming = null;
    }
    sending = sending.then(() => send(fields));
  });
  document.getElementById("show-context").addEventListener("click", (event) => {
    event.preventDefault();
    context.src = `${base}/crops/${form.elements.crop.value}/context`;
    context.hidden = !context.hidden;
    input.focus();
  });
  shift?.addEventListener("click", () => setShift(shift.getAttribute("aria-pressed") === "false"));
  for (const key of letterKeys) key.addEventListener("click", (event) => type(key, event.shiftKey));
  // Taking the focus would close a phone's keyboard.
  form.querySelector(".keys")?.addEventListener("pointerdown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    const key = event.altKey && !event.ctrlKey && letterKeys[event.code.replace("Digit", "") - 1];
    if (!key) return;
    event.preventDefault();
    type(key, event.shiftKey);
  });
}
