// If the page takes over 2 s to load a widget's script, anywidget 0.11 refuses all of that widget's
// messages for good. Then hand them straight to ipywidgets' model, and ask for what was missed.
// This needs the model's private handler, so where that is absent it does nothing.
function recoverFromStall(model) {
  const own = model.set({}); // `model` is a stand-in, whose `set` returns the real one.
  if (!own?._handle_comm_msg || !own.comm) return;
  const nothing = { content: { data: {} } };
  Promise.resolve(own._handle_comm_msg(nothing)).catch(() => {
    const plainModel = Object.getPrototypeOf(Object.getPrototypeOf(own));
    own.comm?.on_msg(plainModel._handle_comm_msg.bind(own));
    own.comm?.send({ method: "request_state" }, {});
  });
}

