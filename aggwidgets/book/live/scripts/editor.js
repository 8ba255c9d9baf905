// A cell's editor: CodeMirror, in the colours that Sphinx gave the cell.

import { libraries } from "./settings.js";

const names = ["codemirror-view", "codemirror-commands", "codemirror-language", "lezer-highlight", "lezer-python"];
const [view, commands, language, { tags, tagHighlighter }, { parser }] = await Promise.all(
  names.map((name) => import(new URL(`editor/${name}.js`, libraries))));

// Pygments' classes.
const highlighter = tagHighlighter([
  { tag: [tags.keyword, tags.bool, tags.null], class: "k" },
  { tag: tags.string, class: "s" },
  { tag: tags.number, class: "mi" },
  { tag: tags.comment, class: "c1" },
  { tag: tags.operator, class: "o" },
  { tag: tags.function(tags.definition(tags.variableName)), class: "nf" },
]);

// A new line is indented as the last was, or further after a colon or an open bracket.
const indentation = language.indentService.of((context, position) => {
  const { text } = context.lineAt(position, -1);
  return text.match(/^ */)[0].length + (/[:([{]\s*(#.*)?$/.test(text) ? 4 : 0);
});

// Puts an editor in the place of the element `pre`. Returns the function that sets its text.
export function mountEditor(pre, code, { onChange, onRun }) {
  const run = () => (onRun(), true);
  const editor = new view.EditorView({
    doc: code,
    extensions: [
      language.LRLanguage.define({ parser, languageData: { commentTokens: { line: "#" } } }),
      language.syntaxHighlighting(highlighter),
      language.indentUnit.of("    "),
      indentation,
      commands.history(),
      view.keymap.of([
        { key: "Shift-Enter", run }, { key: "Mod-Enter", run },
        ...commands.defaultKeymap, ...commands.historyKeymap, commands.indentWithTab,
      ]),
      view.EditorView.contentAttributes.of({ "aria-label": "Code. Shift+Enter runs it, and Escape and then Tab leave it", tabindex: "0" }),
      view.EditorView.updateListener.of((update) => update.docChanged && onChange(update.state.doc.toString())),
      pre.classList.contains("aw-wraps") ? view.EditorView.lineWrapping : [],
    ],
  });
  pre.replaceWith(editor.dom);
  return (insert) => editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert } });
}
