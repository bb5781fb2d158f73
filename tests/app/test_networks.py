"""Maps, the list of stations, and the order of every list."""

import re
from collections import Counter

import pytest

from cwenv import Lane, load_district, write_trips
from cwenv.model.network import Network
from cwtui.app.playback.stations import schematic
from cwtui.cli.main import main
from tests.app.replays import FIFO, PRACTICE, RANDOM, records, saved

# PL001 has eight branches, and a line goes on from PL002.
LINKS = [(1, other) for other in range(2, 10)] + [(2, 10), (10, 11)]


@pytest.fixture(scope="module")
def stations(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stations")
    names = [(f"PL{one:03}", f"PL{other:03}") for one, other in LINKS]
    lanes = [Lane(*way, 7, 5) for link in names for way in (link, link[::-1])]
    district = load_district(links=names, lanes=lanes, days=4)
    write_trips(folder / "trips.csv", district.draw_trips(0))
    flags = ["--trips", folder / "trips.csv", "--planner", "staggered", "--engineers", 22]
    main(["run", "--json", *map(str, flags), "--replay", str(folder / "run.jsonl")])
    return folder / "run.jsonl"


def test_a_loop_is_drawn_as_a_bypass_with_its_trains_on_it(replay):
    user = replay(PRACTICE, at="Mon 08:00")
    rails, _, bypass = user.rows[4:7]
    assert re.findall(r"\[ (\w) \]", rails) == list("ABCDE")
    assert abs(bypass.index("╚") - rails.index("B")) <= 1
    assert abs(bypass.index("╝") - rails.index("D")) <= 1
    user.answer("g", "09:30")  # E23 left D by van at 08:36, for X1 from B
    assert re.search("╚.*◁.*╝", user.rows[6])


def test_every_link_of_a_small_network_has_a_track():
    star = Network(tuple("ABCDE"), ((0, 4), (1, 4), (2, 4), (3, 4)), (60,) * 4)
    plan = schematic(star)
    assert plan.cities[2] == 4
    assert plan.bypasses == [[(0, 2)], [(2, 4)]]
    pairs = tuple((one, other) for one in range(6) for other in range(one))
    assert schematic(Network(tuple("ABCDEF"), pairs, (60,) * 15)) is None


def test_stations_go_busiest_or_worst_first(replay, stations):
    header, *events = records(stations)
    trains, uncovered = Counter(), Counter()
    for event in events:
        for end in ("origin", "destination") if event["event"] == "dispatch" else ():
            city = header["cities"][header["trips"][end][event["trip"]]]
            trains[city] += 1
            uncovered[city] += event["engineer"] is None
    user = replay(stations, at="day 2", size=(100, 40))

    def listed():
        rows = re.findall(r"(?m)^│ .(PL\d+) +(\d+) +(\d+)", "\n".join(user.rows[4:18]))
        assert {(city, int(a), int(b)) for city, a, b in rows} == {
            (city, trains[city], uncovered[city]) for city in trains
        }
        return [city for city, _, _ in rows]

    busiest = listed()
    assert [trains[city] for city in busiest] == sorted(trains.values(), reverse=True)
    assert "PL001 8 links" in user.text
    assert f"Line-up at {busiest[1]}" in user.press("down")
    user.press("r")
    worst = listed()
    assert [uncovered[city] for city in worst] == sorted(uncovered.values(), reverse=True)
    assert f"Line-up at {worst[0]}" in user.text
    assert "PL010 2 links" in user.answer("/", "010")
    assert "PL011 1 link " in user.click("PL011")


def test_at_80_columns_long_names_that_begin_alike_stay_distinct(replay, tmp_path):
    header, *events = records(FIFO)
    header["cities"] = [f"Warszawa Praga Towarowa {end}" for end in ("WPA", "WPB", "WPC")]
    for number, engineer in enumerate(header["engineers"], 1):
        engineer["name"] = f"Engineer of the pool {number}"
    user = replay(saved(tmp_path / "long.jsonl", [header, *events]), at="day 3")
    lanes = re.findall(r"(WP.) → [^│]*?(WP.)", "\n".join(user.rows[16:20]))
    assert len(lanes) == 4 and all(origin != destination for origin, destination in lanes)
    assert re.findall("WP.", user.row("═")) == ["WPA", "WPB", "WPC"]
    for view, rows in (("2", slice(4, 14)), ("4", slice(6, 18))):
        user.press(view)
        names = [re.match(r"│ .(Eng.*?….*?\d+) ", row)[1] for row in user.rows[rows]]
        assert len(set(names)) == len(names)


def test_lists_sort_by_a_key(replay):
    user = replay(FIFO, RANDOM, at="day 7", view="engineers", size=(120, 60))

    def column(pattern, right=120):
        return re.findall(pattern, "\n".join(row[:right] for row in user.rows[2:-3]))

    assert "↕ most hours" in user.press("r", "r", "r")
    hours = list(map(int, column(r"[━┄] +(\d+)  +[━┄]")))
    assert hours == sorted(hours, reverse=True) and len(set(hours)) > 5
    user.press("R")
    assert int(column(r"[━┄] +(\d+)  +[━┄]")[0]) <= min(hours)
    user.press("5", "r")
    assert column(r". → .", right=42) == sorted(column(r". → .", right=42))
    most = max(event.get("delay", 0) for event in records(FIFO)) // 60
    assert f"delayed {most} h" in user.press("r", "r")
    user.press("1", "r", "r")
    lengths = [(int(h), int(m)) for h, m in column(r"→ \w +(\d+)h(\d\d)")]
    assert lengths == sorted(lengths, reverse=True) and len(lengths) > 5
    user.press("6", "r", "r")
    assert user.row("▸").count("uncovered") == 1


def test_a_station_keeps_its_own_latest_miss_in_sight(replay, stations):
    header, *events = records(stations)
    trips = header["trips"]
    latest = {}
    for event in events:
        if event["event"] == "dispatch" and event["engineer"] is None:
            for end in ("origin", "destination"):
                latest[header["cities"][trips[end][event["trip"]]]] = trips["id"][event["trip"]]
    user = replay(stations, at="end")
    for _ in header["cities"]:
        city = re.search(r"Line-up at (\w+)", user.text)[1]
        shown = re.search(r"✕ (\w+) \(.*uncovered", user.text)
        assert (shown and shown[1]) == latest.get(city)
        user.press("down")


def test_a_miss_where_nobody_lives_is_explained_once(replay, tmp_path):
    (tmp_path / "r.csv").write_text("engineer,home,first_day,window_start,window_hours,days\n")
    path = tmp_path / "run.jsonl"
    main(["run", "--json", "--days=2", f"--roster={tmp_path / 'r.csv'}", f"--replay={path}"])
    text = replay(path, at="start").press("u")
    assert "  Nobody lives in " in text
    assert "Barred by" not in text
