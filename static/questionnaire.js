"use strict";
// Saves each answer as it is given. A choice and its reason travel apart, so that neither can undo the other.

function startQuestionnaire(form) {
  const words = form.dataset;
  const unsent = new Unsent(words.store);
  const all = [...form.querySelectorAll(".question")].map((box) => new Question(box));
  const questions = new Map(all.map((question) => [question.id, question]));
  const holding = (node) => questions.get(node.closest(".question")?.dataset.question);
  const element = (id) => document.getElementById(id);
  const open = () => all.filter((question) => !question.counts);
  const reasonKey = (id) => `${id}:reason`;
  const waits = (id) => unsent.entries.has(id) || unsent.entries.has(reasonKey(id));
  // Choices are stamped by the server's clock as this page saw it, since the device's own may be wrong.
  const clockOffset = Date.parse(words.now) - Date.now();
  const refusals = new WeakMap();
  const sendable = () => [...unsent.entries].filter(([, entry]) => !refusals.has(entry));
  let lastGiven = Date.parse(words.now);
  let sending = false;
  let offline = false;
  let destination;
  let retry;
  let refreshing;

  function showProgress() {
    const answered = Number(words.elsewhere) + all.length - open().length;
    const refusal = [...unsent.entries.values()].map((entry) => refusals.get(entry)).find(Boolean);
    element("answered").textContent = element("progress").value = answered;
    element("next").hidden = !open().length;
    element("finish").classList.toggle("primary", !open().length);
    const settled = form.querySelector(".reading.doubt") ? words.unfinished : answered ? words.allSaved : "";
    const calm = unsent.entries.size ? words.saving : settled;
    element("status").textContent = refusal || (offline ? words.offline : calm);
    element("status").classList.toggle("trouble", Boolean(refusal) || offline);
  }

  function give(question, key = question.id, content = { choice: question.fields }) {
    if (question.box.querySelector(".whole :checked")) question.box.classList.add("counts");
    lastGiven = Math.max(Date.now() + clockOffset, lastGiven + 1);
    unsent.add(key, { question: question.id, ...content, given_at: new Date(lastGiven).toISOString() });
    question.mark(offline ? words.unsent : words.saving, offline);
  }

  /** What still waits on this device is newer than what the server says. */
  function show(saved) {
    for (const [id, state] of Object.entries(saved)) {
      const question = questions.get(id);
      if (!unsent.entries.has(id)) question?.settle(state, words.readAs);
      if (!unsent.entries.has(reasonKey(id))) question?.fill({ reason: state.reason });
      if (!waits(id)) question?.mark(state.counts ? words.saved : state.reason && words.reasonSaved);
    }
  }

  async function post(batch) {
    const response = await fetch(words.saveUrl, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ answers: batch.map(([, entry]) => entry) }),
      signal: AbortSignal.timeout?.(15000),
    });
    // Anything but our own reply, such as a hotel's sign-in page, throws and counts as no connection.
    const reply = [404, 429].includes(response.status) && response.headers.get("X-Robots-Tag") ? { error: words.linkEnded } : await response.json();
    if (!reply.saved && !reply.error) throw new Error("unexpected reply");
    offline = false;
    if (response.status === 400 && batch.length > 1) {
      for (const one of batch) await post([one]); // one bad entry must not hold back the rest
    } else if (reply.error) {
      for (const [, entry] of batch) refusals.set(entry, reply.error);
    } else {
      for (const [key, entry] of batch) unsent.settle(key, entry);
      show(reply.saved);
    }
  }

  async function send() {
    clearTimeout(retry);
    showProgress();
    if (sending) return;
    sending = true;
    try {
      while (sendable().length) await post(sendable());
      if ("live" in words) refreshIn(300);
    } catch {
      offline = true;
      retry = setTimeout(send, 3000);
    }
    sending = false;
    for (const entry of unsent.entries.values()) {
      questions.get(entry.question)?.mark(refusals.has(entry) ? words.refused : words.unsent, true);
    }
    showProgress();
    if (destination && !sendable().length) {
      location.assign(destination);
      destination = undefined;
    }
  }

  /** Catch up with other tabs and devices, and in real time with the panel. */
  async function refresh() {
    if ("live" in words) refreshIn(10000);
    if (document.hidden || sending) return;
    const before = lastGiven;
    const reply = await fetch(words.stateUrl).then((response) => response.json()).catch(() => ({}));
    if (!reply.saved || sending || before !== lastGiven) return;
    show(reply.saved);
    for (const question of all) question.showFeedback(reply.feedback[question.id]);
    showProgress();
  }

  function refreshIn(milliseconds) {
    clearTimeout(refreshing);
    refreshing = setTimeout(refresh, milliseconds);
  }

  function goTo(question) {
    (question || element("finish")).focus();
  }

  function keep(question) {
    question.fill({ choice: JSON.parse(question.box.dataset.earlier) });
    give(question);
  }

  /** A digit picks an option, and moves on once the answer is whole. */
  function pick(question, digit, field) {
    const choices = question.radios("choice");
    const radios = field === "severity" ? question.radios(field) : choices.slice(0, -1);
    const radio = digit === 0 ? choices.at(-1) : radios[digit - 1];
    if (!radio) return;
    radio.checked = true;
    question.follow(radio);
    give(question);
    send();
    const severity = digit && field !== "severity" && question.radios("severity")[0];
    if (severity) severity.focus();
    else goTo(!digit || field === "severity" || question.box.querySelector(".whole") ? all[all.indexOf(question) + 1] : question);
  }

  form.addEventListener("input", ({ target }) => {
    const question = holding(target);
    if (target === question.reason) {
      give(question, reasonKey(question.id), { reason: target.value });
    } else {
      question.follow(target);
      give(question);
    }
    if (!target.matches("[type=text], textarea")) return send();
    // Each keystroke is kept on the device at once, and sent when the typing pauses.
    clearTimeout(retry);
    retry = setTimeout(send, target.matches("textarea") ? 1500 : 700);
    showProgress();
  });
  form.addEventListener("change", send);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    destination = event.submitter.dataset.href;
    send();
  });
  form.addEventListener("click", ({ target }) => {
    if (target.id === "next") return goTo(open()[0]);
    if (target.id === "keep") open().filter((each) => each.box.dataset.earlier && !Object.keys(each.fields).length).forEach(keep);
    else if (target.matches("[data-keep]")) keep(holding(target));
    else return;
    send();
  });
  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    const focused = holding(target);
    if (key === "Enter" && target.matches("input, select")) {
      event.preventDefault(); // it would leave the page
      const following = target.type === "text" && focused.controls[focused.controls.indexOf(target) + 1];
      if (following && !Question.ticks(following)) following.focus();
      else goTo(open().find((each) => all.indexOf(each) > all.indexOf(focused)) || open().find((each) => each !== focused));
    }
    if (target.matches("[type=text], textarea, select")) return;
    if (!/^\d$/.test(key) || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    // With none in focus, the digit goes to the next open question. Dropping it would shift all that follow.
    const question = focused || open().find((each) => each.box.getBoundingClientRect().top >= 0);
    if (!question) return;
    event.preventDefault(); // or it would be typed into the field that comes next
    pick(question, Number(key), target.dataset.field);
  });
  addEventListener("online", send);
  addEventListener("focus", () => refreshIn(0));
  addEventListener("pageshow", (event) => event.persisted && refreshIn(0));
  document.addEventListener("visibilitychange", () => (document.hidden ? send() : refreshIn(0)));
  addEventListener("beforeunload", (event) => {
    if (sendable().length) event.preventDefault();
  });

  for (const hint of document.querySelectorAll("[data-needs-script]")) hint.hidden = false;
  for (const entry of unsent.entries.values()) questions.get(entry.question)?.fill(entry);
  send();
}

function showLocalTime(place) {
  const { instant, zone, words } = place.dataset;
  const format = { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit", timeZoneName: "short" };
  const there = (timeZone) => new Date(instant).toLocaleString(document.documentElement.lang, { ...format, timeZone });
  if (there(undefined) !== there(zone)) place.textContent = `${words} ${there(undefined)}`;
}

startQuestionnaire(document.getElementById("questionnaire"));
document.querySelectorAll("[data-instant]").forEach(showLocalTime);
