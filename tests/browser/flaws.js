// Scroll through the notebook in front, as a reader would, and list what is wrong on the page.
async (patience) => {
  const notebook = aw.panel.content;
  const VIEW = "application/vnd.jupyter.widget-view+json";

  const prose = (root) => {
    const copy = root.cloneNode(true);
    copy.querySelectorAll("code, pre, mjx-container, math, style").forEach((e) => e.remove());
    return copy.textContent;
  };

  const flawsOf = (cell) => {
    const all = (selector) => [...cell.node.querySelectorAll(selector)];
    const flaws = [];
    if (cell.model.type === "markdown" && !all(".jp-RenderedMarkdown > *").length) {
      flaws.push("text that isn't shown");
    }
    for (const e of all('[data-mime-type$=".stderr"], [data-mime-type$=".error"]')) {
      flaws.push(`error output: ${e.textContent.slice(-300)}`);
    }
    // MathJax prints a command that it doesn't know in red, and carries on.
    for (const e of all('mjx-assistive-mml [mathcolor="red"], merror')) {
      flaws.push(`bad mathematics: ${e.textContent}`);
    }
    for (const e of all(".jp-RenderedHTMLCommon, .aw")) {
      const raw = prose(e).match(/.{0,30}(\$|\\[a-zA-Z]{2}).{0,30}/);
      if (raw) flaws.push(`unrendered mathematics: ${raw[0]}`);
    }
    const outputs = cell.model.outputs?.toJSON() ?? [];
    const widgets = outputs.filter(({ data }) => data?.[VIEW] && !data["text/plain"]?.includes("%|"));
    const drawn = all(".jp-OutputArea-output > .aw").filter((e) => e.querySelector(".aw-scene svg"));
    if (drawn.length + all(".aw-guess").length < widgets.length || all(".jupyter-widgets-error-widget").length) {
      flaws.push("a broken widget");
    }
    if (all("img[src]").some((image) => !image.naturalWidth)) flaws.push("a broken picture");
    return flaws;
  };

  // Cells are drawn only once they are in view, and mathematics some time after that.
  const found = [];
  for (const [i, cell] of notebook.widgets.entries()) {
    const deadline = performance.now() + patience;
    let flaws = flawsOf(cell);
    while (flaws.length && performance.now() < deadline) {
      await Promise.race([notebook.scrollToItem(i), new Promise((done) => setTimeout(done, 200))]);
      await new Promise((done) => setTimeout(done, 20));
      flaws = flawsOf(cell);
    }
    found.push(...flaws.map((flaw) => `cell ${i + 1}: ${flaw}`));
    // One real flaw shows that the page has had its time, so the rest needn't wait as long.
    if (flaws.length) patience = Math.min(patience, 1000);
  }
  return found;
}
