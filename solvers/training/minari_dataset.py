"""A policy's episodes as a dataset in Minari's local store. Minari loads only when one is made."""

import re
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np

from cwenv.config.saving import save_district
from cwenv.envs.dispatch import SingleEnv
from cwenv.support.errors import InputError
from cwenv.tables.rosters import write_roster
from solvers.training.export import Steps

_DATASET_ID = re.compile(r"([-\w]{2,}(/[-\w]{2,})*/)?[-\w]+-v\d+")
_DISTRICT = "district.toml"
_ROSTER = "roster.csv"


def dataset_folder(dataset_id: str) -> Path:
    """Where Minari will look for it. Ask before long work: it refuses what cannot be written."""
    try:
        import minari.dataset._storages.hdf5_storage  # noqa: F401
        from minari.storage import get_dataset_path
    except ImportError as error:
        raise InputError(
            "This needs the minari extra: pip install 'callwindow[minari]'."
        ) from error
    if not _DATASET_ID.fullmatch(dataset_id):
        raise InputError(
            f"{dataset_id!r} is not the id of a Minari dataset. One is like callwindow/fifo-v0."
        )
    try:
        folder = Path(get_dataset_path(dataset_id)).absolute()
    except OSError as error:
        raise _refusal(dataset_id, error) from error
    if folder.exists():
        raise InputError(
            f"There is already a dataset at {folder}. Give the next version, or remove it with "
            f"`minari delete {dataset_id}`."
        )
    return folder


def write_dataset(
    dataset_id: str,
    episodes: Iterable[Steps],
    env: SingleEnv,
    env_id: str,
    *,
    keywords: Mapping[str, Any],
    given: Mapping[str, Any],
    policy: str,
) -> int:
    """Gives the number of steps. The dataset appears whole or not at all.

    `keywords` are the environment's, and `given` the options that made its district. With the
    district and the roster saved beside the data, `recover_environment` makes it again.
    """
    import minari
    from minari.dataset.minari_storage import MinariStorage

    folder = dataset_folder(dataset_id)
    files = {"district": str(folder / _DISTRICT), "roster": str(folder / _ROSTER)}
    spec = replace(gymnasium.registry[env_id], kwargs=files | dict(keywords))
    about = {
        "dataset_id": dataset_id,
        "minari_version": minari.__version__,
        "algorithm_name": policy,
        "description": f"{policy} dispatching in {env.district.name}. Masks are in the infos.",
        "requirements": ["callwindow"],
    }
    try:
        _make_namespace(dataset_id)
        with tempfile.TemporaryDirectory(prefix=".", dir=folder.parent) as parent:
            draft = Path(parent, folder.name)
            draft.mkdir()
            save_district(draft / _DISTRICT, env.district, given)
            write_roster(draft / _ROSTER, env.roster)
            spaces = env.observation_space, env.action_space
            storage = MinariStorage.new(draft / "data", *spaces, spec, "hdf5")
            storage.update_metadata(about)
            storage.update_episodes(map(_buffer, episodes))
            steps = int(storage.total_steps)
            draft.rename(folder)
    except OSError as error:
        raise _refusal(dataset_id, error) from error
    return steps


def _refusal(dataset_id: str, error: OSError) -> InputError:
    return InputError(
        f"Cannot write the dataset {dataset_id}: {error}. Set MINARI_DATASETS_PATH elsewhere."
    )


def _make_namespace(dataset_id: str) -> None:
    from minari.namespace import create_namespace, list_local_namespaces

    namespace = dataset_id.rpartition("/")[0]
    if namespace and namespace not in list_local_namespaces():
        create_namespace(namespace)


def _buffer(episode: Steps) -> Any:
    from minari.data_collector import EpisodeBuffer

    steps = len(episode.actions)
    columns: dict[str, Any] = {
        "observations": episode.observations,
        "actions": episode.actions,
        "rewards": episode.rewards,
        "terminations": np.arange(steps) == steps - 1,
        "truncations": np.zeros(steps, bool),
    }
    return EpisodeBuffer(seed=episode.seed, infos={"action_mask": episode.masks}, **columns)
