// Calls to the server, and what the page says of their answers.

const TOKEN = new URLSearchParams(location.search).get("token") ?? "";
const GONE = "The workbench has stopped. All that it confirmed is saved; start methodc review again to go on.";

class Refusal extends Error {}

async function post(path, body) {
  const request = { method: "POST", headers: { "x-methodc-token": TOKEN }, body };
  const response = await fetch(path, request).catch(() => null);
  if (!response || response.status === 403) throw new Refusal(GONE);
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.error);
  return answer;
}

const api = (name, asked = {}) => post(`/api/${name}`, JSON.stringify(asked));
const sentence = (text) => text.replace(/^[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1));

let saying = null;

// An error stays until it is clicked away, or until something else is said.
function say(text, isError = false) {
  clearTimeout(saying);
  const said = byId("said");
  said.replaceChildren(...withCode(sentence(text)));
  said.className = isError ? "fail" : "pass";
  said.hidden = !text;
  if (!isError) saying = setTimeout(() => (said.hidden = true), 3500);
}

function complain(error) {
  if (!(error instanceof Refusal)) console.error(error);
  say(error instanceof Refusal ? error.message : `methodc failed (${error}); please report this.`, true);
}

const problemOf = (error) => el("p.problem", withCode(sentence(error.message)));

// Wraps a loader so that only the answer to its latest call is used.
function latestOnly(load, use) {
  let calls = 0;
  return async (...given) => {
    const own = ++calls,
      answer = await load(...given);
    if (own === calls) use(answer, ...given);
  };
}

byId("said").onclick = () => say("");
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  complain(event.reason);
});
