// One key settles a crop. The next card is in the page already, and its picture is loaded.

import { base, post, pressButtonsByKey } from "./requests.js";

const { queue, csrf } = document.getElementById("cards").dataset;
const cards = [...document.querySelectorAll("[data-crop]")];
const problem = document.getElementById("problem");
const decided = JSON.parse(sessionStorage.getItem(`decided ${queue}`) ?? "[]");

let place = 0;
let sending = Promise.resolve();

function show(newPlace) {
  place = newPlace;
  if (place >= cards.length) {
    const after = Math.max(...cards.map((card) => card.dataset.crop));
    sending.then(() => place >= cards.length && location.assign(`${base}/review?queue=${queue}&after=${after}`));
  }
  cards.forEach((card, number) => (card.hidden = number !== place));
  for (const card of cards.slice(place, place + 3)) card.querySelector("img").loading = "eager";
  document.activeElement.blur();
}

function send(cropId, fields, onDone) {
  sending = sending.then(async () => {
    const response = await post(`${base}/review/${cropId}`, fields);
    problem.textContent = response.ok ? "" : await response.text();
    onDone(response.ok);
    sessionStorage.setItem(`decided ${queue}`, JSON.stringify(decided.slice(-50)));
  });
}

async function undo() {
  await sending;
  const cropId = decided.pop();
  if (!cropId) return;
  send(cropId, { csrf, action: "undo" }, (ok) => {
    const number = cards.findIndex((card) => card.dataset.crop === cropId);
    if (!ok) decided.push(cropId);
    else if (number >= 0) show(number);
    else location.assign(`${base}/review?queue=${queue}&crop=${cropId}`);
  });
}

cards.forEach((card, number) => {
  card.querySelector('[data-key="KeyE"]').addEventListener("click", () => card.elements.text.select());
  card.querySelector('[data-key="KeyL"]')?.addEventListener("click", () => show(number + 1));
  card.elements.text.addEventListener("keydown", (event) => event.key === "Escape" && event.target.blur());
  if (queue === "one") return;
  card.addEventListener("submit", (event) => {
    event.preventDefault();
    send(card.dataset.crop, new FormData(card, event.submitter), (ok) => (ok ? decided.push(card.dataset.crop) : show(number)));
    show(number + 1);
  });
});
document.getElementById("undo")?.addEventListener("click", undo);
pressButtonsByKey();
if (cards.length) show(0);
