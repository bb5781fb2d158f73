"""Each key and click. Times and names are worked out from the example's duty log."""

import re

import pytest

from tests.app.replays import EXAMPLE, FIFO, RANDOM, records, saved

SEEK_BAR, FOOTER = 22, 23


def test_space_plays_and_pauses_and_starts_again_from_the_end(replay):
    user = replay(EXAMPLE, at="Tue 12:00")
    assert "playing" in user.press("space")
    user.wait_until(lambda: user.clock != "Tue 6 Jan 12:00")
    assert "paused" in user.press("space")
    assert "The run is over" in user.press("end")
    user.press(*"----", "space", "space")
    assert user.clock.startswith("Mon 5 Jan")


def test_speed_steps_between_its_ends(replay):
    user = replay(EXAMPLE)
    assert "2 h/s" in user.press("+")
    assert "10 min/s" in user.press(*"----")
    assert "30 min/s" in user.click("+", SEEK_BAR)
    assert "10 min/s" in user.click("−", SEEK_BAR)


def test_steps_go_from_event_to_event(replay):
    user = replay(EXAMPLE)
    assert "23:49 ✓ E4 is called for T5 B → A at Tue 02:49" in user.press("right")
    assert "09:11 ▷ E4 deadheads home from A" in user.press("right")
    assert "09:41 + E3 is called for T4 B → A at 13:41, delayed 1 h" in user.click("›", SEEK_BAR)
    user.click("‹", SEEK_BAR)
    assert user.clock == "Tue 6 Jan 09:11"
    assert "Everyone starts at home" in user.press("left", "left")


def test_days_and_edges(replay):
    user = replay(EXAMPLE)
    for key, clock in [
        ("]", "Tue 6 Jan 07:00"),
        ("end", "Thu 8 Jan 07:00"),
        ("[", "Wed 7 Jan 07:00"),
        ("home", "Mon 5 Jan 07:00"),
    ]:
        user.press(key)
        assert user.clock == clock


def test_markers_are_the_delayed_and_the_uncovered_trip(replay):
    user = replay(EXAMPLE)
    for key, clock in [("n", "09:41"), ("n", "19:51"), ("N", "09:41")]:
        user.press(key)
        assert user.clock == f"Tue 6 Jan {clock}"
    user.press("N")
    user.wait_for("No earlier marked trip.")


def test_u_explains_an_uncovered_trip(replay):
    user = replay(EXAMPLE)
    assert "Not yet rested: E4 rested 20 min too late." in user.press("u")
    assert "rest rest ends 22:11" in user.row("≈ E4")
    assert "on duty driving T4" in user.row("  E3 ")
    assert "Taken by E4" in user.press("down")
    assert "Not yet rested" in user.press("U")


def test_go_to_says_what_is_wrong_and_takes_a_second_try(replay):
    user = replay(EXAMPLE)
    assert "is outside the replay" in user.answer("g", "2027-01-06")
    user.press("ctrl+u")
    user.paste("2026-01-06 14:30")
    user.press("enter")
    assert user.clock == "Tue 6 Jan 14:30"


def test_seek_bar_takes_clicks_and_drags(replay):
    user = replay(EXAMPLE)
    user.click("✕", SEEK_BAR)
    assert user.clock == "Tue 6 Jan 19:51"
    user.mouse("click", 78, SEEK_BAR)
    assert user.clock == "Thu 8 Jan 07:00"
    user.mouse("mouse_down", 31 + 16, SEEK_BAR)  # a third of the 48 cells
    assert user.clock == "Tue 6 Jan 07:00"
    user.mouse("hover", 31 + 32, SEEK_BAR)
    user.mouse("mouse_up", 31 + 32, SEEK_BAR)
    user.mouse("hover", 35, SEEK_BAR)
    assert user.clock == "Wed 7 Jan 07:00"


def test_clicks_lead_to_views_engineers_and_trips(replay):
    user = replay(EXAMPLE, at="Tue 21:00")
    assert "KPIs so far" in user.click("KPIs")
    user.click("Board")
    assert "Duties of E2, who lives in A" in user.click("E2")
    assert "Taken by E2" in user.click("T2")
    assert "Such as" in user.click("Go to", FOOTER)


def test_selecting_an_engineer_shows_their_duties(replay):
    user = replay(EXAMPLE, at="end", view="engineers")
    user.press("down")
    assert "Tue 6 Jan 20:48 ◆ held B 12h59" in user.row("held")
    assert "Duties of E4" in user.press("pagedown")
    assert "Duties of E3" in user.press("k")
    assert "Duties of E4" in user.wheel(*user.place_of("E1"))


def test_tab_gives_the_arrows_to_the_next_panel(replay):
    user = replay(FIFO, at="end", view="engineers")
    assert "1–4 of" in user.text
    text = user.press("tab", "down")
    assert "2–5 of" in text and "Duties of E1," in text


def test_filter_narrows_engineers_and_trips(replay):
    user = replay(EXAMPLE, at="Tue 21:00", view="engineers")

    def listed():
        return [name for name in ("E1", "E2", "E3", "E4") if name in "".join(user.rows[3:14])]

    user.answer("/", "held")
    assert listed() == ["E2"]
    user.press("escape", "/", "b", "left", "end")  # these two move the caret, not the clock
    assert (listed(), user.clock) == (["E3", "E4"], "Tue 6 Jan 21:00")
    assert "Nobody matches" in user.press(",", "q")
    user.press("escape", "5")
    trips = "".join(row[:28] for row in user.answer("/", "delayed").splitlines()[3:20])
    assert "T4" in trips and "T5" not in trips


def test_timeline_zooms_and_seeks(replay):
    user = replay(EXAMPLE, view="timeline")
    assert "15 min a cell" in user.press("z")
    assert "1 h a cell" in user.press("Z", "Z")
    assert user.row(" E2 ").count("═") == 13  # held for 12 h 59 min
    user.click("▏Tue")
    assert user.clock == "Tue 6 Jan 00:00"
    assert "30 min a cell" in user.click("[z in]")


def test_two_replays_jump_to_where_they_differ_and_swap(replay):
    def dispatches(path):
        return [(r["engineer"], r["delay"]) for r in records(path) if r.get("event") == "dispatch"]

    pairs = zip(dispatches(FIFO), dispatches(RANDOM), strict=True)
    first = next(trip for trip, (ours, theirs) in enumerate(pairs) if ours != theirs)
    user = replay(FIFO, RANDOM)
    user.press("d")
    assert f" T{first + 1} " in user.row("▸")
    there = user.clock
    user.press("d")
    assert user.clock != there
    user.press("D")
    assert user.clock == there
    assert re.search("Lane +fifo +random", user.text) and "★ better  ● on call" in user.text
    assert "random" in user.press("x").splitlines()[0]


def test_help_and_footer_offer_only_keys_that_work(replay):
    user = replay(EXAMPLE, size=(160, 50))
    text = user.press("?")
    assert "Play or pause" in text and "long rest" in text
    assert "Zoom" not in text and "difference" not in text and "hint" not in text
    assert "z Zoom" in user.press("escape", "4")
    assert "Zoom the timeline in" in user.press("?")


def test_palette_runs_a_command(replay):
    user = replay(EXAMPLE)
    user.press("ctrl+p")
    user.wait_for("Play or pause")
    user.paste("Timeline view")
    user.wait_until(lambda: "Play or pause" not in user.text and "4  Timeline view" in user.text)
    user.press("enter")
    user.wait_for("[4 Timeline]")


def test_theme_turns_light_and_back(replay):
    user = replay(EXAMPLE)

    def papers():
        return {sum(s.style.bgcolor.triplet) > 384 for row in user.frame[5:20] for s in row}

    assert papers() == {False}
    user.press("t")
    assert papers() == {True}
    user.press("t")
    assert papers() == {False}


def test_open_offers_replays_and_refuses_other_files(replay, tmp_path):
    saved(tmp_path / "other.jsonl", records(FIFO))
    (tmp_path / "trips.csv").write_text("id,origin\n")
    user = replay(EXAMPLE)
    assert "This is not a replay" in user.answer("o", "trips.csv")
    user.press("down", "enter")
    user.wait_for("three-city")


def test_a_second_replay_opens_beside_the_first(replay):
    both = replay(FIFO, RANDOM, at="day 3").text
    user = replay(FIFO, at="day 3")
    assert "not of the same trips" in user.answer("O", str(EXAMPLE))
    user.press("escape")
    user.answer("O", str(RANDOM))
    assert user.wait_for("[6 Compare]") == both


def test_a_second_replay_may_be_cut_off_and_be_replaced(replay, tmp_path):
    saved(tmp_path / "cut.jsonl", records(RANDOM)[:20])
    user = replay(FIFO, at="end")
    user.answer("O", "cut.jsonl")
    user.wait_for("The second replay is cut off.")
    player = user.app.main.player
    assert player.now.t == player.rival.end
    user.answer("O", str(FIFO))
    user.wait_until(lambda: not player.differences)


@pytest.mark.parametrize("keys", [["q"], ["ctrl+c"], ["?", "q"], ["g", "ctrl+c"]])
def test_quitting(replay, keys):
    user = replay(EXAMPLE)
    user.press(*keys[:-1])
    assert user.quit_with(keys[-1]) == 0


def test_a_frame_that_falls_due_while_quitting_does_nothing(replay):
    """The timer outlives the screens, and once raised ScreenStackError on the way out."""
    quitted = replay(EXAMPLE).app
    replay(EXAMPLE)
    assert not quitted.screen_stack
    quitted.tick()
