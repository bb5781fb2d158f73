"""Each step's costs by part, and masks in a batch's observations."""

import gymnasium
import numpy as np
import pytest

import cwenv
from tests.envs.playing import V1, same, v1

PRICES = {"engineer_week": 0.5, "run_around": 0.3, "day_off": 2, "unfilled": 7}
OPTIONS = {"days": 28, "disruption": "typical", "extra_board": 2, "costs": PRICES}


def any_legal(masks, random):
    return (masks * (1 + random.random(masks.shape))).argmax(-1)


def test_the_parts_add_up_to_each_reward_and_to_the_kpis():
    env = v1(report_costs=True, **OPTIONS)
    random = np.random.default_rng(0)
    info = env.reset(seed=1)[1]
    paid = dict(info["costs"])
    assert set(paid.values()) == {0}
    while "kpis" not in info:
        _, reward, _, _, info = env.step(any_legal(info["action_mask"], random))
        assert sum(info["costs"].values()) == pytest.approx(-reward, abs=1e-9)
        paid = {name: paid[name] + cost for name, cost in info["costs"].items()}
    kpis = info["kpis"]
    assert min(paid.values()) > 0
    assert sum(paid.values()) == pytest.approx(kpis["cost"])
    del paid["day_off"]  # the one part that is left
    assert paid == pytest.approx(
        {
            "uncovered": 5 * kpis["uncovered"],
            "delay_hour": 0.02 * kpis["delay_hours_per_trip"] * kpis["trips"],
            "van": 0.02 * kpis["van_rides"],
            "held_hour": 0.002 * kpis["held_away_hours"],
            "relief": kpis["reliefs"],
            "engineer_week": 0.5 * 4 * kpis["engineers"],
            "run_around": 0.3 * kpis["run_arounds"],
            "unfilled": 7 * kpis["unfilled"],
        }
    )


@pytest.mark.parametrize("mode", ["NextStep", "SameStep"])
def test_a_batch_reports_costs_and_masks_as_single_environments_do(mode):
    keywords = OPTIONS | {"report_costs": True, "days": 2}
    native = cwenv.MaskInObservation(gymnasium.make_vec(V1, 3, autoreset_mode=mode, **keywords))
    singles = gymnasium.vector.SyncVectorEnv(
        [lambda: cwenv.MaskInObservation(v1(**keywords))] * 3, autoreset_mode=mode
    )
    assert native.observation_space == singles.observation_space
    random = np.random.default_rng(0)
    step = native.reset(seed=4)
    same(step, singles.reset(seed=4))
    ended = 0
    for _ in range(120):
        actions = any_legal(step[0]["action_mask"], random)
        step = native.step(actions)
        same(step, singles.step(actions))
        ended += step[2].sum()
    assert ended >= 3
