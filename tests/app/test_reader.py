"""Replay files: whole, cut off, still being written, damaged and oversized."""

import gzip
import io
import random
import tracemalloc
import zlib

import pytest
from rich.console import Console

from cwenv import Bar, InputError
from cwenv.replay.reader import read_replay
from cwenv.replay.writer import streaming_replay
from cwenv.support import limits
from cwtui.app.feeds.file import FileFeed
from cwtui.app.playback import trip_story
from cwtui.app.playback.eligibility import eligibility
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.player import Player
from cwtui.app.playback.stories import comes_next, news_story, story
from cwtui.app.summary import summary
from tests.app.replays import EXAMPLE, FIFO, PRACTICE, as_bytes, records, saved

TEXT = EXAMPLE.read_bytes()
ODD = [None, True, -1, 0, 1, 2, 3, 60, 5000, -(10**7), 10**7, 2**70, 0.5, float("nan")]
ODD += ["", "x", "W", "\ud800", "0001-01-01", "9999-12-31", [], [[]], [0], [[0, 0]], {}]


def test_version_1_still_reads():
    replay = read_replay(EXAMPLE)
    names = [engineer.name for engineer in replay.header.roster] + ["nobody"]
    drivers = {
        trip: names[who] for trip, who in zip(replay.header.trips.ids, replay.drivers, strict=True)
    }
    assert " ".join(drivers[f"T{n}"] for n in range(1, 8)) == "E1 E2 E2 E3 E4 E4 nobody"
    assert list(replay.misses.values()) == [(3, Bar.REST, 20)]
    assert (replay.kpis["van_rides"], replay.kpis["uncovered"]) == (4, 1)


def test_version_2_reads_with_every_option():
    header, *events, end = records(PRACTICE)
    replay = read_replay(PRACTICE)
    assert replay.kpis == end["kpis"]
    assert {event["event"] for event in events} == {
        *("dispatch", "position", "arrival", "relief", "hold", "van")
    }
    assert set(header["actuals"]["status"]) == {"", "cancelled", "extra"}
    assert {absence.kind for absence in replay.header.absences} == {"leave", "sick"}
    assert replay.header.network.link_names() == ["A:B", "B:C", "B:D", "C:D", "D:E"]
    assert (replay.header.cycle, replay.header.prices.van) == ("5-2", 0.5)
    assert ("A",) in {engineer.qualified for engineer in replay.header.roster}


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(TEXT),
        gzip.compress(TEXT[:2000]) + gzip.compress(TEXT[2000:]),
        b"\xef\xbb\xbf" + TEXT.replace(b"\n", b"\r\n\r\n"),
        TEXT.rstrip(),
    ],
    ids=["gzip", "two gzip members", "as Windows saves it", "no last line end"],
)
def test_other_spellings_read_the_same(tmp_path, data):
    (path := tmp_path / "any name").write_bytes(data)
    replay, usual = read_replay(path), read_replay(EXAMPLE)
    assert replay.whole and [replay[n] for n in range(12)] == [usual[n] for n in range(12)]


def test_standings_survive_being_packed():
    replay = read_replay(FIFO)
    dispatches = [event for event in records(FIFO) if event.get("event") == "dispatch"]
    assert len(dispatches) > 128  # more than one block
    for event in dispatches:
        assert list(map(list, replay.standings(event["trip"]).options)) == event["options"]


@pytest.mark.parametrize("zipped", [False, True])
def test_a_file_cut_anywhere_gives_the_lines_before_the_cut(tmp_path, zipped):
    data, path = gzip.compress(TEXT) if zipped else TEXT, tmp_path / "cut"
    for size in range(0, len(data), 23):
        path.write_bytes(data[:size])
        text = zlib.decompressobj(31).decompress(data[:size]) if zipped else data[:size]
        if lines := TEXT[: len(text) + 1].count(b"\n"):
            assert len(replay := read_replay(path)) + replay.whole == lines - 1
        else:
            with pytest.raises(InputError, match="ends before its header"):
                read_replay(path)


@pytest.mark.parametrize(
    ("line", "change", "message"),
    [
        (1, {"format": "other"}, "not a replay"),
        (1, {"version": 4}, "Upgrade callwindow"),
        (1, {"days": 10**6}, "'days' must be a whole number, at most 3,700"),
        (3, {"t": 5}, "Time runs backwards"),
        (4, {"engineer": 0}, "Engineer 0 cannot have driven trip 1"),
        (4, {"bars": "--"}, "'bars' must be 4 letters"),
        (7, {"event": "nap"}, "'nap' is not a kind of event"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(tmp_path, line, change, message):
    lines = records(EXAMPLE)
    lines[line - 1] |= change
    with pytest.raises(InputError, match=rf"bad\.jsonl, line {line}: .*{message}"):
        read_replay(saved(tmp_path / "bad.jsonl", lines))


def with_odd_value(generator, path=EXAMPLE):
    lines = records(path)[:45]
    holder, key = lines, generator.choice([0, generator.randrange(len(lines))])
    while isinstance(inner := holder[key], dict | list) and inner and generator.random() < 0.95:
        holder, key = (
            inner,
            generator.choice(list(inner) if type(inner) is dict else range(len(inner))),
        )
    if generator.random() < 0.15:
        del holder[key]
    else:
        holder[key] = generator.choice(ODD)
    return as_bytes(lines)


def with_odd_option(generator):
    return with_odd_value(generator, PRACTICE)


def with_odd_bytes(generator):
    data = bytearray(generator.choice([TEXT, gzip.compress(TEXT, mtime=0)]))
    at, size = generator.randrange(len(data)), generator.choice([1, 1, 4, 200])
    data[at : at + size] = generator.choice([b"", b"9", generator.randbytes(size), data[:size]])
    return data


@pytest.mark.parametrize("damage", [with_odd_value, with_odd_option, with_odd_bytes])
def test_a_damaged_replay_is_refused_or_can_be_told_in_full(tmp_path, damage):
    path, refused = tmp_path / "damaged", 0
    for seed in range(200):
        path.write_bytes(damage(random.Random(seed)))
        try:
            player = Player(episode := Episode(read_replay(path)))
        except InputError as error:
            assert str(error).startswith(f"{path}, line "), seed
            refused += 1
            continue
        for number in range(len(episode.replay)):
            player.step(1)
            story(episode, number)
        for engineer in range(len(episode.names)):
            comes_next(player.now, player.now.status(engineer))
        for news in episode.trains.news_by(player.end):
            news_story(episode, news)
        for trip in episode.settled.trips:
            for tell in (trip_story.plan, trip_story.decision, trip_story.aftermath):
                tell(episode, trip)
        for trip in episode.replay.dispatched:
            eligibility(episode, trip)
        Console(file=io.StringIO()).print(summary(player))
    assert 100 < refused < 198


@pytest.mark.parametrize(
    ("opening", "filler", "message", "most_megabytes"),
    [
        (b"", b"\0", "not a replay", 1),
        (b"", b"\n", "more empty lines than events", 2),
        (b'{"format":"', b"x", "over the limit of 100,663,296 bytes", 150),
        (TEXT[: TEXT.index(b"\n") + 1], b" ", "over the limit of 4,224 bytes", 1),
    ],
    ids=["zeros", "empty lines", "endless header", "endless event"],
)
def test_a_small_file_that_unpacks_to_gigabytes(tmp_path, opening, filler, message, most_megabytes):
    path = tmp_path / "huge.jsonl.gz"
    path.write_bytes(gzip.compress(opening) + gzip.compress(filler * 2**22) * 1024)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_replay(path)
        assert tracemalloc.get_traced_memory()[1] < most_megabytes * 2**20
    finally:
        tracemalloc.stop()


def test_a_header_of_millions_of_values_is_refused_unparsed(tmp_path):
    most = 16 * limits.MAX_TRIPS
    path = tmp_path / "wide.gz"
    path.write_bytes(gzip.compress(b'{"a":[' + b"[]," * (most // 2) + b"0]}\n", 1))
    with pytest.raises(InputError, match=f"over the limit of {most:,} values"):
        read_replay(path)


@pytest.mark.parametrize("name", ["run.jsonl", "run.jsonl.gz"])
def test_following_keeps_up_through_the_writers_rename(start, tmp_path, name):
    header, *events = records(EXAMPLE)
    user = start(FileFeed(name, follow=True))
    user.wait_for(f"waiting for {name}")
    with streaming_replay(name, header) as write:
        write(events[:2])
        assert "following" in user.wait_for("Tue 6 Jan 09:11")
        write(events[2:5])
        user.wait_for("Tue 6 Jan 19:51")
        write(events[5:])
    assert "following" not in user.wait_for("The run is over")


def test_following_ends_when_the_writer_gives_up(start, tmp_path):
    header, *events = records(EXAMPLE)
    saved(tmp_path / "run.jsonl", records(FIFO))  # an earlier run's, which must not be shown
    with pytest.raises(KeyboardInterrupt), streaming_replay("run.jsonl", header) as write:
        write(events[:2])
        user = start(FileFeed("run.jsonl", follow=True))
        user.wait_for("following")
        write(events[2:3])
        raise KeyboardInterrupt
    user.wait_for("replay cut off")
    assert user.clock == "Tue 6 Jan 09:41"
