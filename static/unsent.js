"use strict";
// An answer stays on the device until the server has acknowledged it, so neither a dropped network nor a closed tab
// loses it.

/** Unsent answers, one storage key each so that two tabs cannot overwrite each other's. */
class Unsent {
  constructor(store) {
    this.prefix = `tholos:${store}:`;
    this.entries = new Map();
    this.withStorage((storage) => {
      for (const key of Object.keys(storage).filter((each) => each.startsWith(this.prefix))) {
        this.entries.set(key.slice(this.prefix.length), JSON.parse(storage.getItem(key)));
      }
    });
  }

  add(key, entry) {
    this.entries.set(key, entry);
    this.withStorage((storage) => storage.setItem(this.prefix + key, JSON.stringify(entry)));
  }

  /** Forget an entry, unless a later choice has replaced it. */
  settle(key, entry) {
    this.withStorage((storage) => {
      if (storage.getItem(this.prefix + key) === JSON.stringify(entry)) storage.removeItem(this.prefix + key);
    });
    return this.entries.get(key) === entry && this.entries.delete(key);
  }

  withStorage(action) {
    try {
      action(localStorage);
    } catch {
      // Storage is off or full. The entries still live as long as the page.
    }
  }
}

const lateNotice = document.querySelector("[data-unsent-of]");
if (lateNotice) lateNotice.hidden = !new Unsent(lateNotice.dataset.unsentOf).entries.size;
