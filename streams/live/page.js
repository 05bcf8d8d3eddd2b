// Everything that comes from Kafka is set as text, never as markup.
"use strict";

const MAX_CALLS = 12;
const MAX_LINES = 100;
const calls = new Map(); // By call id, the least recently active first.
let change = 0;
let paused = false;

const byId = (id) => document.getElementById(id);
const percent = (share) => `${Math.round(100 * share)}%`;
const plain = (word) => word.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
const isUnspaced = (word) => /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u.test(word);

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function sentence(tag, className, words) {
  const node = element(tag, className);
  node.dir = "auto";
  words.forEach((word, index) => {
    if (index && !(isUnspaced(word.textContent) && isUnspaced(words[index - 1].textContent))) node.append(" ");
    node.append(word);
  });
  return node;
}

function shaded({ word, confidence = 1 }) {
  const shade = confidence >= 0.9 ? "" : confidence >= 0.75 ? "fair" : confidence >= 0.5 ? "doubtful" : "poor";
  const node = element("span", `word ${shade}`, word);
  node.title = percent(confidence);
  return node;
}

function versionsOf({ result, versions }) {
  const fused = new Set(result.words.map(({ word }) => plain(word)));
  const list = element("dl", "versions");
  for (const system of [...result.systems, ...result.missing]) {
    const text = Object.hasOwn(versions, system) ? versions[system] : null;
    const missing = result.missing.includes(system);
    const words = (text ?? "").split(/\s+/).filter(Boolean);
    const marked = words.map((word) => element("span", fused.has(plain(word)) ? "" : "differs", word));
    const absence = text === "" ? "silence" : missing ? "nothing in time" : "not seen by this page";
    list.append(
      element("dt", "", missing && text !== null ? `${system} (late)` : system),
      words.length ? sentence("dd", "", marked) : element("dd", "absent", absence),
    );
  }
  return list;
}

function fill(line, entry) {
  const { result } = entry;
  const partial = result.is_final && result.missing.length > 0;
  const voters = `${result.systems.length}/${result.systems.length + result.missing.length} · `;
  const skipped = Object.entries(result.skipped).map(([stage, reason]) => `${stage} skipped: ${reason}`);
  line.className = partial ? "partial" : result.is_final ? "" : "interim";
  line.replaceChildren(
    element(
      "summary",
      "",
      element("span", "speaker", result.speaker ?? ""),
      result.words.length ? sentence("span", "text", result.words.map(shaded)) : element("span", "absent", "silence"),
      element("span", "score", result.is_final ? (partial ? voters : "") + percent(result.confidence) : "…"),
    ),
    versionsOf(entry),
    element("p", "notes", [result.utterance_id, result.stages.join(" → "), ...skipped].join(" · ")),
  );
}

function callFor(id) {
  let call = calls.get(id);
  if (!call) {
    const list = element("div", "lines");
    const title = element("h2", "", id ?? "No call id");
    call = { list, lines: new Map(), card: element("section", "", title, list) };
    byId("calls").append(call.card);
  }
  calls.delete(id);
  calls.set(id, call);
  if (calls.size > MAX_CALLS) {
    const [oldest, { card }] = calls.entries().next().value;
    card.remove();
    calls.delete(oldest);
  }
  return call;
}

function show(entry) {
  const { list, lines } = callFor(entry.result.call_id);
  const following = list.scrollHeight - list.scrollTop - list.clientHeight < 30;
  const id = entry.result.utterance_id;
  if (!lines.has(id)) lines.set(id, list.appendChild(element("details", "")));
  fill(lines.get(id), entry);
  if (lines.size > MAX_LINES) {
    const [oldest, line] = lines.entries().next().value;
    line.remove();
    lines.delete(oldest);
  }
  if (following) list.scrollTop = list.scrollHeight;
  byId("empty").hidden = true;
}

function showFigures({ total, rate, median_ms, p99_ms, confidence }) {
  byId("total").textContent = total.toLocaleString("en");
  byId("rate").textContent = rate.toFixed(1);
  byId("median").textContent = median_ms === null ? "–" : `${median_ms} ms`;
  byId("p99").textContent = p99_ms === null ? "–" : `${p99_ms} ms`;
  byId("confidence").textContent = confidence === null ? "–" : percent(confidence);
}

async function refresh() {
  let status = paused ? "paused" : "live";
  try {
    const changes = await (await fetch(`changes?after=${change}`)).json();
    showFigures(changes);
    if (!paused) {
      change = changes.change;
      changes.utterances.forEach(show);
    }
  } catch {
    status = "disconnected";
  }
  byId("status").textContent = byId("status").className = status;
  setTimeout(refresh, 250);
}

byId("pause").addEventListener("click", ({ target }) => {
  paused = !paused;
  target.textContent = paused ? "Resume" : "Pause";
  target.setAttribute("aria-pressed", paused);
});
refresh();
