// The left and right arrows go through a claim's files.
"use strict";

document.addEventListener("keydown", (event) => {
  const rel = { ArrowLeft: "prev", ArrowRight: "next" }[event.key];
  const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (rel && !modified && !event.target.matches("input, textarea, select")) document.querySelector(`a[rel=${rel}]`)?.click();
});
