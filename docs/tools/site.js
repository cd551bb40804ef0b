// The search takes a dash before a word to mean "without", so it would never find an option.
document.addEventListener(
  "input",
  ({ target }) => {
    if (target instanceof HTMLInputElement && target.name === "query") {
      target.value = target.value.replace(/(^|\s)-+(?=\w)/g, "$1");
    }
  },
  { capture: true },
);
