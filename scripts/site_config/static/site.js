// Enlarge a figure on a click, and mark whatever scrolls sideways. site.css draws both.

function enlarge(figure) {
  const dialog = document.createElement("dialog");
  dialog.className = "enlarged";
  const close = Object.assign(document.createElement("button"), { textContent: "Close" });
  const picture = Object.assign(new Image(), { src: figure.src, alt: figure.alt });
  // As large as fits the window, but on a small screen large enough to read, and so scrolled.
  const { clientWidth, clientHeight } = document.documentElement;
  const fitted = Math.min(clientWidth, (clientHeight * figure.width) / figure.height);
  picture.style.width = `${Math.max(fitted, figure.naturalWidth, 1.5 * figure.width)}px`;
  dialog.append(close, picture);
  dialog.addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

addEventListener("DOMContentLoaded", () => {
  for (const figure of document.querySelectorAll("article img:not(a img)")) {
    const button = document.createElement("button");
    Object.assign(button, { className: "enlarge", title: "Enlarge" });
    button.addEventListener("click", () => enlarge(figure));
    figure.replaceWith(button);
    button.append(figure);
  }

  // A box changes its size when the window does, when it is unfolded, and when it is typeset.
  const boxes = document.querySelectorAll(
    "article :is(pre, .table-wrapper, p:has(span.math):not(table p))",
  );
  const mark = () => {
    const wide = [...boxes].map((box) => box.scrollWidth > box.clientWidth + 1);
    boxes.forEach((box, k) => box.classList.toggle("scrolls", wide[k]));
  };
  const observer = new ResizeObserver(() => requestAnimationFrame(mark));
  boxes.forEach((box) => observer.observe(box));
  addEventListener("load", () => MathJax.startup.promise.then(mark));
});
