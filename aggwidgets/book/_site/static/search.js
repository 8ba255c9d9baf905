// Two changes to Sphinx's search.

// It quotes a page as plain text: leave out its contents, its answers and LaTeX's commands.
function quoteOnlyProse() {
  const { htmlToText } = Search;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const others = ".onlyprint, .bd-header-article, .aw-ways, .aw, .aw-exercise, .aw-if-no-python";
    page.querySelectorAll(others).forEach((x) => x.remove());
    for (const formula of page.querySelectorAll(".math")) {
      formula.textContent = formula.textContent.replace(/\\[([](.*)\\[)\]]/s, (_, latex) => (/[\\{]/.test(latex) ? "…" : latex));
    }
    return htmlToText(page.documentElement.outerHTML, anchor);
  };
}

// "Eq. (31)" or "(C16)" finds where that equation stands, and not each page that has a 31 in it.
function findEquations() {
  const { query } = Search;
  Search.query = async (words) => {
    const number = words.match(/^\s*(?:eq(?:n|uation)?\.?\s*\(?|\()([a-d]?\d+)\)?\s*$/i)?.[1].toUpperCase();
    const places = number && (await (await fetch(new URL("equations.json", import.meta.url))).json())[number];
    if (!places) return query(words);
    for (const [title, address] of places) {
      const link = Object.assign(document.createElement("a"), { href: new URL(`../${address}`, import.meta.url) });
      link.append(`Eq. (${number}), in ${title}`);
      Search.output.appendChild(document.createElement("li")).append(link);
    }
    Search.stopPulse();
    Search.title.innerText = "Search Results";
    Search.status.innerText = "";
  };
}

export function mendSearch() {
  if (typeof Search === "undefined") return;
  quoteOnlyProse();
  findEquations();
}
