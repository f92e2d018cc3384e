"use strict";
// A preview offers one next step: to import it, or once something is changed, to read the file again.

const confirmButton = document.querySelector(".preview [name=confirm]");
const againButton = document.querySelector(".preview [name=preview-again]");
if (confirmButton) {
  againButton.hidden = true;
  document.querySelector("[data-rereads]").addEventListener("input", () => {
    confirmButton.hidden = true;
    againButton.hidden = false;
    againButton.classList.add("primary");
  });
}

// A survey's export begins with a screenful of bookkeeping, so its sheet starts scrolled to the answers.
for (const sheet of document.querySelectorAll(".sheet:has(.roles > td + .left-out)")) {
  const answers = sheet.querySelector(".of-answers");
  if (answers && answers.offsetLeft > sheet.clientWidth) {
    sheet.scrollLeft = answers.offsetLeft - sheet.clientWidth / 3;
  }
}
