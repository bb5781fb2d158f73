"""Every key, once. The footer, the help and the command palette are all built from these."""

from collections.abc import Iterator
from typing import Any

from textual.binding import Binding
from textual.screen import Screen

from cwtui.app.playback.viewpoint import VIEWS


def _key(keys: str, action: str, meaning: str, footer: str = "", shown_as: str = "") -> Binding:
    # With priority, each key has had its effect before the next is routed, however fast they come.
    return Binding(
        keys, action, footer, bool(footer), shown_as or None, priority=True, tooltip=meaning
    )


GROUPS = {
    "Dispatching": [
        _key("enter", "choose", "Take the selected choice", "Choose", "↵"),
        _key("h", "hint", "Ask the policy for a hint", "Hint"),
        _key("f", "forecast", "Forecast: the caller's desk", "Forecast"),
        _key("b", "undo", "Take back the last choice", "Undo"),
        _key("A", "hand_over", "Let the policy finish", "Finish"),
        _key("c", "score", "Show the score", "Score"),
    ],
    "Playback": [
        _key("space", "toggle_play", "Play or pause", "Play"),
        _key("right", "step(1)", "Step to the next event", "Step", "→"),
        _key("left", "step(-1)", "Step back", shown_as="←"),
        _key("plus,equals_sign", "speed(1)", "Faster", "Faster", "+"),
        _key("minus", "speed(-1)", "Slower", "Slower", "-"),
        _key("right_square_bracket", "skip(1440)", "A day on", shown_as="]"),
        _key("left_square_bracket", "skip(-1440)", "A day back", shown_as="["),
        _key("home", "edge(-1)", "Go to the start"),
        _key("end", "edge(1)", "Go to the end"),
        _key("g", "go_to", "Go to a time or a trip", "Go to"),
        _key("n", "marker(1)", "Next mark on the seek bar", "Marker"),
        _key("N,p", "marker(-1)", "Last mark on the seek bar", shown_as="N"),
        _key("u", "uncovered(1)", "Explain the next uncovered", "Why"),
        _key("U", "uncovered(-1)", "Explain the last uncovered"),
        _key("d", "difference(1)", "Next difference", "Difference"),
        _key("D", "difference(-1)", "Previous difference"),
        _key("x", "swap", "Swap the two replays", "Swap"),
    ],
    "Views": [
        *(
            _key(str(number), f"view('{name.lower()}')", f"{name} view")
            for number, name in enumerate(VIEWS, 1)
        ),
        _key("down,j", "move(1)", "Down the list", shown_as="↓"),
        _key("up,k", "move(-1)", "Up the list", shown_as="↑"),
        _key("pagedown", "move(10)", "Ten rows down"),
        _key("pageup", "move(-10)", "Ten rows up"),
        _key("tab", "app.focus_next", "Next panel"),
        _key("r", "sort", "Sort the list another way", "Sort"),
        _key("R", "reverse", "Reverse the list"),
        _key("slash", "filter", "Filter the list", "Filter", "/"),
        _key("escape", "clear_filter", "Clear the filter"),
        _key("z", "zoom(-1)", "Zoom the timeline in", "Zoom"),
        _key("Z", "zoom(1)", "Zoom the timeline out"),
    ],
    "Run": [
        _key("e", "app.new_episode", "New live run", "New"),
        _key("o", "app.open", "Open a replay", "Open"),
        _key("O", "app.compare", "Compare with a second replay", "Compare"),
        _key("s", "app.save", "Save the replay", "Save"),
        _key("w", "warnings", "Read the warnings", "Warnings"),
        _key("t", "app.switch_theme", "Light or dark", "Theme"),
        _key("ctrl+p,colon", "app.command_palette", "Command palette", "Commands", "^p"),
        _key("question_mark,f1", "help", "Help", "Help", "?"),
        _key("q", "app.quit", "Quit, as does Ctrl-C", "Quit"),
    ],
}

KEYS = [binding for group in GROUPS.values() for binding in group]


def live_keys(screen: Screen[Any]) -> Iterator[tuple[str, Binding]]:
    """Each group's name with each of its bindings that would work now."""
    active = {found.binding.action for found in screen.active_bindings.values() if found.enabled}
    for group, bindings in GROUPS.items():
        yield from ((group, binding) for binding in bindings if binding.action in active)


def key_name(binding: Binding) -> str:
    return binding.key_display or binding.key.partition(",")[0].replace("page", "pg")
