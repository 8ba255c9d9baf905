"""Sphinx's conf.py for the book."""

import json
import re
import unicodedata
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

import aggwidgets

from ._links import relinked

project = html_title = "aggwidgets"
release = aggwidgets.__version__
extensions = ["myst_nb", "sphinx.ext.githubpages"]
exclude_patterns = ["_served", "static"]
templates_path = ["templates"]
highlight_language = "none"
add_module_names = False
maximum_signature_line_length = 1000
toc_object_entries_show_parents = "hide"

nb_execution_mode = "off"
nb_render_markdown_format = "myst"
myst_enable_extensions = ["deflist", "dollarmath"]
myst_dmath_double_inline = True
myst_fence_as_directive = ["math"]  # As GitHub has it.
myst_heading_anchors = 4
myst_all_links_external = True  # They are all mended in one place, raw HTML's too.
myst_update_mathjax = False

mathjax_path = "mathjax/es5/tex-chtml-full.js"
mathjax3_config = {
    # Without these two, a fault in a formula is marked as one.
    "tex": {"packages": {"[-]": ["noerrors", "noundefined"]}},
    # It would measure the text in a closed fold as having no size.
    "chtml": {"matchFontHeight": False, "scale": 1.1},
    # The menu's extras come from another host.
    "options": {"enableMenu": False, "ignoreHtmlClass": "bd-container", "processHtmlClass": "math"},
}

html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "use_download_button": False,
    "use_fullscreen_button": False,
    "footer_content_items": [],
    "navbar_persistent": [],
    "enable_search_shortcuts": False,  # They would take "/" from a cell's editor.
    "pygments_light_style": "a11y-high-contrast-light",
    "pygments_dark_style": "a11y-high-contrast-dark",
}
html_context = {"default_mode": "auto"}
html_static_path = ["static"]
html_extra_path = ["_served"]
html_favicon = "static/icon.svg"
html_css_files = ["widgets.css", "book.css"]
html_js_files = [("book.js", {"type": "module"})]
html_copy_source = html_domain_indices = html_use_index = False


def setup(app: Sphinx) -> None:
    settings = json.loads(Path(app.confdir, "book.json").read_bytes())

    def finish(_app: Sphinx, page: str, _template: str, context: Any, _tree: Any) -> None:
        context.update(settings["page"])
        if "body" in context:
            # A line must not break between a formula and its comma.
            body = re.sub(r"\\\)</span>([,.;:?)]+)", r"\\)\1</span>", context["body"])
            # These would stop a long path from wrapping, and weigh the reference down.
            body = re.sub(r'<span class="pre">([^<]*)</span>', r"\1", body)
            context["body"] = relinked(body, page, **settings["links"])

    app.set_html_assets_policy("always")  # Sphinx doesn't see the formulas in raw HTML.
    app.connect("doctree-read", _mend)
    app.connect("html-page-context", finish)
    app.connect("build-finished", _lighten)


def _mend(_app: Sphinx, tree: nodes.document) -> None:
    for block in tree.findall(nodes.math_block):
        # Sphinx would wrap several lines in `split`, inside which MathJax refuses a \tag.
        if not block.get("nowrap"):
            block["nowrap"] = block["no-wrap"] = True
            block.children = [nodes.Text(rf"\[{block.astext()}\]")]
    for section in tree.findall(nodes.section):
        # Links name a heading as GitHub does.
        if section.get("slug") and section["slug"] not in tree.ids:
            section["ids"].append(section["slug"])
    for image in tree.findall(nodes.image):
        image["loading"] = "lazy"
    # The search finds Łepek as Lepek, and Erdős as Erdos.
    accented = {word for word in re.findall(r"\w+", tree.astext()) if not word.isascii()}
    if spellings := sorted(filter(str.isascii, map(_without_accents, accented))):
        tree.insert(0, nodes.meta(name="keywords", content=", ".join(spellings)))


def _without_accents(word: str) -> str:
    letters = unicodedata.normalize("NFD", word.translate(str.maketrans("ŁłØø", "LlOo")))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _lighten(app: Sphinx, error: Exception | None) -> None:
    """Drop 1.5 MB of script for icons, which the theme's fonts draw as well."""
    if error is None:
        for path in Path(app.outdir, "_static").rglob("*"):
            if path.name == "fontawesome.js":
                path.write_bytes(b"")
            elif re.search(r"\.(map|po|mo)$", path.name):
                path.unlink()
