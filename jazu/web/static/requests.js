// What the console's scripts share.

export const base = document.body.dataset.base;

// The header asks the server to explain an error as plain text.
export async function post(url, fields) {
  try {
    return await fetch(url, { method: "POST", body: new URLSearchParams(fields), headers: { "x-script": "1" } });
  } catch {
    return new Response(document.body.dataset.offline, { status: 503 });
  }
}

export async function documentOf(response) {
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

// Keys are matched by their place, so that they work in a Cyrillic layout too.
export function pressButtonsByKey() {
  addEventListener("keydown", (event) => {
    if (event.target.matches("input, select") || event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
    const button = [...document.querySelectorAll(`[data-key="${event.code}"]`)].find((found) => found.offsetParent);
    if (!button) return;
    event.preventDefault();
    button.click();
  });
}
