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
  const controls = (box) => [...box.querySelectorAll("[data-field]")];
  const ticks = (control) => control.type === "radio" || control.type === "checkbox";
  const open = () => [...questions.values()].filter((box) => !box.classList.contains("counts"));
  // Choices are stamped by the server's clock as this page saw it, since the device's own may be wrong.
  const clockOffset = Date.parse(words.now) - Date.now();
  let lastGiven = Date.parse(words.now);
  let sending = false;
  let offline = false;
  let refusal = "";
  let submitWanted = false;
  let retry;

  function fieldsOf(box) {
    const filled = controls(box).filter((control) => control.value && (!ticks(control) || control.checked));
    return Object.fromEntries(filled.map((control) => [control.dataset.field, control.value]));
  }

  function fill(box, choice) {
    const fields = typeof choice === "string" ? { choice } : choice;
    for (const control of controls(box)) {
      const value = fields[control.dataset.field] ?? "";
      if (ticks(control)) control.checked = control.value === value;
      else if (control.value.trim() !== value) control.value = value;
    }
  }

  /** Show what the server made of an answer. A later one from another device may have won. */
  function settle(box, state) {
    fill(box, state.fields);
    box.classList.toggle("counts", state.counts);
    mark(box, state.counts ? words.saved : "");
    const reading = box.querySelector(".reading");
    if (!reading) return;
    reading.textContent = state.problem || (state.reading && `${words.readAs} ${state.reading}`);
    reading.classList.toggle("doubt", Boolean(state.problem));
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
    const settled = form.querySelector(".reading.doubt") ? words.unfinished : answered ? words.allSaved : "";
    const calm = unsent.entries.size ? words.saving : settled;
    element("status").textContent = refusal || (offline ? words.offline : calm);
    element("status").classList.toggle("trouble", Boolean(refusal) || offline);
  }

  /** A new term starts a new answer, or the old range's far end would cling to it. */
  function forgetRange(box) {
    for (const end of box.querySelectorAll("[data-field=to]")) end.value = "";
  }

  function give(box) {
    const choice = fieldsOf(box);
    if (box.querySelector(".whole :checked")) box.classList.add("counts");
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
          box.querySelector("[type=hidden]").value = reply.saved[question].signature;
          if (unsent.settle(question, entry)) settle(box, reply.saved[question]);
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
    (box.querySelector("[type=radio]:checked") || controls(box)[0]).focus({ preventScroll: true });
    box.scrollIntoView({ block: "center" });
  }

  form.addEventListener("input", ({ target }) => {
    const box = target.closest(".question");
    const abstention = box.querySelector("[type=checkbox]");
    if (abstention && target !== abstention) abstention.checked = false;
    if (target.type === "radio") forgetRange(box);
    give(box);
    if (target.type !== "text") return send();
    // Each keystroke is kept on the device at once, and sent when the typing pauses.
    clearTimeout(retry);
    retry = setTimeout(send, 700);
    showProgress();
  });
  form.addEventListener("change", send);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submitWanted = true;
    send();
  });
  document.addEventListener("keydown", (event) => {
    const focused = event.target.closest(".question");
    if (focused && event.key === "Enter") {
      event.preventDefault(); // it would submit the whole questionnaire
      const following = event.target.type === "text" && controls(focused)[controls(focused).indexOf(event.target) + 1];
      if (following && !ticks(following)) following.focus();
      else goTo(open().find((box) => box !== focused));
    }
    if (event.target.matches("[type=text], select")) return;
    if (!/^\d$/.test(event.key) || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    // With none in focus, the digit goes to the next open question. Dropping it would shift all that follow.
    const box = focused || open().find((each) => each.getBoundingClientRect().top >= 0);
    const radio = box && (event.key === "0" ? radios(box).at(-1) : radios(box).slice(0, -1)[event.key - 1]);
    if (!radio) return;
    radio.checked = true;
    forgetRange(box);
    give(box);
    send();
    const boxes = [...questions.values()];
    goTo(box.querySelector(".whole") ? boxes[boxes.indexOf(box) + 1] : box);
  });
  element("next").addEventListener("click", () => goTo(open()[0]));
  element("keep")?.addEventListener("click", () => {
    for (const box of open().filter((each) => each.dataset.earlier && !Object.keys(fieldsOf(each)).length)) {
      fill(box, JSON.parse(box.dataset.earlier));
      give(box);
    }
    send();
  });
  addEventListener("online", send);
  addEventListener("beforeunload", (event) => {
    if (unsent.entries.size && !refusal) event.preventDefault();
  });

  for (const hint of document.querySelectorAll("[data-needs-script]")) hint.hidden = false;
  for (const [question, { choice }] of unsent.entries) fill(questions.get(question), choice);
  send();
}

const questionnaire = document.getElementById("questionnaire");
if (questionnaire) startQuestionnaire(questionnaire);

const lateNotice = document.querySelector("[data-unsent-of]");
if (lateNotice) lateNotice.hidden = !new Unsent(lateNotice.dataset.unsentOf).entries.size;
