// A draft opens beside the form, which must stay ready to send. This runs after site.js has marked the form busy.
window.addEventListener("submit", (event) => {
  if (event.submitter?.name === "draft") event.target.ariaBusy = null;
});
