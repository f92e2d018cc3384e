"use strict";

for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(button.dataset.copy);
    button.textContent = button.dataset.copied;
  });
}

// A field that matters only for some values of another is hidden for the rest.
for (const control of document.querySelectorAll("[data-switch]")) {
  const other = control.form.elements[control.dataset.switch];
  const update = () => (control.closest(".field").hidden = !control.dataset.shownFor.split(" ").includes(other.value));
  other.addEventListener("change", update);
  update();
}

for (const select of document.querySelectorAll("[data-own-zone]")) {
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...select.options].some((option) => option.value === own)) select.value = own;
}
