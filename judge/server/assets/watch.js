// Keeps a result or a report up to date without reloading the page, which would lose the reader's
// place. The server renders it all; without this script the page reloads itself.

const grading = document.getElementById("grading");
const announcement = document.getElementById("announcement");
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

async function update() {
  const response = await fetch(location.href);
  if (response.status === 401) location.reload();
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const latest = page.getElementById("grading");
  if (!latest || latest.innerHTML === grading.innerHTML) return;
  grading.replaceChildren(...latest.childNodes);
  if (grading.dataset.status !== latest.dataset.status) {
    grading.dataset.status = latest.dataset.status;
    announcement.textContent = grading.querySelector(".outcome b")?.textContent;
  }
}

(async () => {
  while (grading.dataset.status !== "done") {
    await pause(grading.dataset.status === "running" ? 700 : 1500);
    // The server may be restarting.
    await update().catch(() => pause(3000));
  }
})();
