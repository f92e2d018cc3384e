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
