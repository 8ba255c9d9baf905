// A button that sends a file in pieces. Of a file over `limit` bytes, it sends the name and size.
const PIECE = 4_000_000;

function render({ model, el }) {
  el.innerHTML = `<button type="button" class="jupyter-button widget-button">Upload a file</button>
    <input type="file" hidden>`;
  const [button, input] = el.children;
  button.title = "CSV, TSV, plain text or .xlsx";
  button.onclick = () => input.click();
  input.onchange = async () => {
    const [file] = input.files;
    if (!file) return;
    const { name, size } = file;
    button.disabled = true;
    try {
      const wanted = size > model.get("limit") ? 0 : size;
      for (let at = 0; at === 0 || at < wanted; at += PIECE) {
        const piece = await file.slice(at, Math.min(at + PIECE, wanted)).arrayBuffer();
        model.send({ name, size, at, last: at + PIECE >= wanted }, undefined, [piece]);
      }
    } catch {
      model.send({ name, size, at: 0, last: true }, undefined, []);
    } finally {
      button.disabled = false;
      input.value = ""; // So that the same file can be chosen again, once it is mended.
    }
  };
}

export default { render };
