// Runs in `zensical serve` alone. A call is appended, with the current look of every page and the pages redrawn.
function calcbookPreview(looks, redrawn) {
  "use strict";
  const start = document.querySelector("template[data-cb-look]");
  if (!start || start.parentNode.querySelector(":scope > .cb-preview")) return;
  const notice = document.createElement("p");
  if (!looks.includes(start.dataset.cbLook)) {
    // The message that reloads a page is lost if it comes while the page is loading, so this asks again by itself.
    notice.className = "cb-preview cb-alarm";
    notice.textContent = "This page is out of date, and is being made again.";
    start.parentNode.replaceChildren(start, notice);
    // The server would pass off a copy that was replaced within a second as current.
    const renew = url => fetch(url, { cache: "reload" }).then(response => response.blob());
    const urls = [location.href, document.currentScript.src];
    setTimeout(() => Promise.allSettled(urls.map(renew)).then(() => location.reload()), 500);
  } else if (redrawn.length) {
    notice.className = "cb-preview cb-note";
    notice.textContent = `Search, the navigation and the table of contents may have old values from ${redrawn.join(", ")}. `
      + "Restart the preview to renew them.";
    start.before(notice);
  }
}
