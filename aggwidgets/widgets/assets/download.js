// Saves a file from the kernel. A PNG comes as SVG, since Python may have nothing to draw it with.
async function download({ name, type }, bytes) {
  const file = type === "image/png" ? await toPng(bytes) : new Blob([bytes], { type });
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// At twice the size, for dense screens.
async function toPng(svg) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new TextDecoder().decode(svg))}`;
  await image.decode();
  const [width, height] = [2 * image.width, 2 * image.height];
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").drawImage(image, 0, 0, width, height);
  return new Promise((done) => canvas.toBlob(done, "image/png"));
}

