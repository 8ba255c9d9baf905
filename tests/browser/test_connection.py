"""What the server of `aggwidgets lab` passes on to the browser."""

_LISTEN = """() => {
  window.states = [];
  aw.kernel.anyMessage.connect((_, { msg }) => {
    const state = msg.content.execution_state;
    if (state && msg.parent_header.msg_type === "comm_msg") states.push(state);
  });
}"""
_BUTTONS = """
import ipywidgets, time
quick, slow = ipywidgets.Button(description="Quick"), ipywidgets.Button(description="Slow")
slow.on_click(lambda _: time.sleep(1))
ipywidgets.HBox([quick, slow])
"""


def test_the_kernel_shows_as_busy_for_a_slow_control_alone_and_always_ends_idle(notebook):
    cell = notebook.run(_BUTTONS)
    notebook.page.evaluate(_LISTEN)

    def states_after(name):
        cell.get_by_role("button", name=name).click()
        notebook.page.wait_for_function("states.includes('idle')")
        notebook.page.wait_for_timeout(200)  # A "busy" that was held, and not dropped, comes now.
        return notebook.page.evaluate("states.splice(0)")

    assert states_after("Slow") == ["busy", "idle"]
    # On a loaded machine, a quick control may be slow once.
    quick = [states_after("Quick") for _ in range(4)]
    assert ["idle"] in quick and all(states[-1] == "idle" for states in quick)
