"use strict";
// Saves each answer as it is given. An answer stays on the device until the server has acknowledged it,
// so neither a dropped network nor a closed tab loses it.

/** Unsent answers, one storage key each so that two tabs cannot overwrite each other's. */
class Unsent {
  constructor(store) {
    this.prefix = `tholos:${store}:`;
    this.entries = new Map();
    this.withStorage((storage) => {
      for (const key of Object.keys(storage).filter((key) => key.startsWith(this.prefix))) {
        this.entries.set(key.slice(this.prefix.length), JSON.parse(storage.getItem(key)));
      }
    });
  }

  add(question, entry) {
    this.entries.set(question, entry);
    this.withStorage((storage) => storage.setItem(this.prefix + question, JSON.stringify(entry)));
  }

  /** Forget an entry, unless a later choice has replaced it. */
  settle(question, entry) {
    this.withStorage((storage) => {
      if (storage.getItem(this.prefix + question) === JSON.stringify(entry)) storage.removeItem(this.prefix + question);
    });
    return this.entries.get(question) === entry && this.entries.delete(question);
  }

  withStorage(action) {
    try {
      action(localStorage);
    } catch {
      // Storage is off or full. The entries still live as long as the page.
    }
  }
}

function startQuestionnaire(form) {
  const words = form.dataset;
  const unsent = new Unsent(words.store);
  const questions = new Map([...form.querySelectorAll(".question")].map((box) => [box.dataset.question, box]));
  const element = (id) => document.getElementById(id);
  const radios = (box) => [...box.querySelectorAll("[type=radio]")];
  const open = () => [...questions.values()].filter((box) => !box.querySelector(":checked"));
  // Choices are stamped by the server's clock as this page saw it, since the device's own may be wrong.
  const clockOffset = Date.parse(words.now) - Date.now();
  let lastGiven = Date.parse(words.now);
  let sending = false;
  let offline = false;
  let refusal = "";
  let submitWanted = false;
  let retry;

  function select(box, choice) {
    for (const radio of radios(box)) radio.checked = radio.value === choice;
  }

  function mark(box, state, trouble = false) {
    box.querySelector(".state").textContent = state;
    box.classList.toggle("unsent", trouble);
  }

  function showProgress() {
    const answered = questions.size - open().length;
    element("answered").textContent = element("progress").value = answered;
    element("next").hidden = answered === questions.size;
    element("finish").classList.toggle("primary", answered === questions.size);
    const calm = unsent.entries.size ? words.saving : answered ? words.allSaved : "";
    element("status").textContent = refusal || (offline ? words.offline : calm);
    element("status").classList.toggle("trouble", Boolean(refusal) || offline);
  }

  function give(box, choice) {
    select(box, choice);
    lastGiven = Math.max(Date.now() + clockOffset, lastGiven + 1);
    unsent.add(box.dataset.question, { choice, given_at: new Date(lastGiven).toISOString() });
    mark(box, offline ? words.unsent : words.saving, offline);
  }

  async function post(batch) {
    const answers = batch.map(([question, entry]) => ({ question, ...entry }));
    const response = await fetch(words.saveUrl, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ answers }),
      signal: AbortSignal.timeout?.(15000),
    });
    if (response.status === 404) return { error: words.linkEnded };
    // Anything but our own reply, such as a hotel's sign-in page, throws and counts as no connection.
    const reply = await response.json();
    if (!reply.saved && !reply.error) throw new Error("unexpected reply");
    return reply;
  }

  async function send() {
    clearTimeout(retry);
    showProgress();
    if (sending) return;
    sending = true;
    try {
      while (unsent.entries.size) {
        const batch = [...unsent.entries];
        const reply = await post(batch);
        offline = false;
        refusal = reply.error || "";
        if (refusal) break;
        for (const [question, entry] of batch) {
          const box = questions.get(question);
          box.querySelector("[type=hidden]").value = reply.saved[question];
          if (unsent.settle(question, entry)) {
            select(box, reply.saved[question]); // a later choice made elsewhere may have won
            mark(box, words.saved);
          }
        }
      }
    } catch {
      offline = true;
      retry = setTimeout(send, 3000);
    }
    sending = false;
    for (const question of unsent.entries.keys()) mark(questions.get(question), refusal ? words.refused : words.unsent, true);
    showProgress();
    if (submitWanted && !unsent.entries.size) {
      submitWanted = false;
      form.submit();
    }
  }

  function goTo(box) {
    if (!box) return element("finish").focus();
    (box.querySelector(":checked") || radios(box)[0]).focus({ preventScroll: true });
    box.scrollIntoView({ block: "center" });
  }

  form.addEventListener("change", ({ target }) => {
    give(target.closest(".question"), target.value);
    send();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submitWanted = true;
    send();
  });
  document.addEventListener("keydown", (event) => {
    const focused = event.target.closest(".question");
    if (focused && event.key === "Enter") {
      event.preventDefault(); // it would submit the whole questionnaire
      goTo(open().find((box) => box !== focused));
    }
    if (!/^\d$/.test(event.key) || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    // With none in focus, the digit goes to the next open question. Dropping it would shift all that follow.
    const box = focused || open().find((each) => each.getBoundingClientRect().top >= 0);
    const radio = box && (event.key === "0" ? radios(box).at(-1) : radios(box).slice(0, -1)[event.key - 1]);
    if (!radio) return;
    give(box, radio.value);
    send();
    goTo(box.nextElementSibling?.closest(".question"));
  });
  element("next").addEventListener("click", () => goTo(open()[0]));
  element("keep")?.addEventListener("click", () => {
    for (const box of open()) if (box.dataset.earlier) give(box, box.dataset.earlier);
    send();
  });
  addEventListener("online", send);
  addEventListener("beforeunload", (event) => {
    if (unsent.entries.size && !refusal) event.preventDefault();
  });

  for (const hint of document.querySelectorAll("[data-needs-script]")) hint.hidden = false;
  for (const [question, { choice }] of unsent.entries) select(questions.get(question), choice);
  send();
}

const questionnaire = document.getElementById("questionnaire");
if (questionnaire) startQuestionnaire(questionnaire);

const lateNotice = document.querySelector("[data-unsent-of]");
if (lateNotice) lateNotice.hidden = !new Unsent(lateNotice.dataset.unsentOf).entries.size;
