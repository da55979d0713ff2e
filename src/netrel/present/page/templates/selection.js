// Ties the tables, the failures, the designs and the drawing together. Hovering shows a thing, and a click keeps it.
(() => {
  const readout = document.getElementById("readout");
  // A shape with several rows stands for the first.
  const rowOf = new Map([...document.querySelectorAll("[data-shape]")].reverse().map((row) => [row.dataset.shape, row]));
  let chosen = null;
  let current = null;

  // A shape of the drawing and a point of a chart stand for their row, if they have one.
  function itemAt(target) {
    const hit = target.closest?.("[data-lights], [data-same-as], .link, .node");
    if (!hit) return null;
    return hit.dataset.sameAs ? document.getElementById(hit.dataset.sameAs) : (rowOf.get(hit.id) ?? hit);
  }

  function mark(name, item) {
    for (const old of document.querySelectorAll(`.${name}`)) old.classList.remove(name);
    item?.classList.add(name);
    if (item?.id) document.querySelector(`[data-same-as="${item.id}"]`)?.classList.add(name);
  }

  function caption(item) {
    if (item.dataset.caption) return item.dataset.caption;
    if (!item.cells) return item.querySelector("title").textContent;
    const heading = item.closest("table").rows[0].cells[1].textContent.toLowerCase();
    return `${item.cells[0].textContent}: ${heading} ${item.cells[1].textContent}`;
  }

  function show(item) {
    if (item === current) return;
    current = item;
    mark("current", item);
    const keys = item ? (item.dataset.lights ?? item.id).split(" ").filter(Boolean) : [];
    drawing.light(keys, item?.dataset.mood);
    if (readout) readout.textContent = item ? caption(item) : "";
  }

  function choose(item, target) {
    chosen = item === chosen ? null : item;
    mark("chosen", chosen);
    show(chosen);
    if (!chosen) return;
    if (!target.closest("#map")) drawing.reveal();
    // Only the table scrolls: the page stays where the reader put it.
    const box = chosen.closest(".scroll");
    if (box && !chosen.contains(target)) box.scrollTop = chosen.offsetTop - box.clientHeight / 2;
  }

  document.addEventListener("pointerover", (event) => {
    if (event.pointerType !== "touch" && !event.buttons) show(itemAt(event.target) ?? chosen);
  });
  document.addEventListener("focusin", (event) => show(itemAt(event.target) ?? chosen));
  document.addEventListener("click", (event) => {
    const item = itemAt(event.target);
    if (item || event.target.closest("#map svg")) choose(item, event.target);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") choose(null, event.target);
    if ((event.key === "Enter" || event.key === " ") && event.target.matches("tr[data-lights]")) {
      event.preventDefault();
      choose(event.target, event.target);
    }
  });
})();
