"""A policy's episodes as a dataset in Minari's local store. Minari loads only when one is made."""

import re
import shutil
import tempfile
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np
from gymnasium.envs.registration import EnvSpec, load_env_creator

from cwenv.board.scoring import Scorer
from cwenv.config.options import OPTIONS
from cwenv.config.saving import save_district
from cwenv.envs.dispatch import SingleEnv
from cwenv.support.errors import InputError
from cwenv.support.seeds import episode_seeds
from cwenv.tables.rosters import write_roster
from solvers.dispatchers.registry import load_policy
from solvers.training.export import Steps

_DATASET_ID = re.compile(r"([-\w]{2,}(/[-\w]{2,})*/)?[-\w]+-v\d+")
_DISTRICT = "district.toml"
_ROSTER = "roster.csv"
_OF_ONE_RUN = ("seed", "policy", "planner", "roster")
_REFERENCE_SEEDS = episode_seeds("validation", 0, 10)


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

    `keywords` are the environment's, and `given` the options that made its district. The dataset's
    spec holds the district's files and no path, so it can be moved, and combined with its like.
    """
    import minari
    from minari.dataset.minari_storage import MinariStorage

    folder = dataset_folder(dataset_id)
    about = {
        "dataset_id": dataset_id,
        "minari_version": minari.__version__,
        "algorithm_name": policy,
        "description": f"{policy} dispatching in {env.district.name}. Masks are in the infos.",
        "requirements": ["callwindow"],
        "ref_min_score": _mean_return(env, "random"),
        "ref_max_score": _mean_return(env, "learned"),
        "num_episodes_average_score": len(_REFERENCE_SEEDS),
    }
    try:
        _make_namespace(dataset_id)
        with tempfile.TemporaryDirectory(prefix=".", dir=folder.parent) as parent:
            draft = Path(parent, folder.name)
            draft.mkdir()
            kwargs = {"env_id": env_id, "files": _save_files(draft, env, given), **keywords}
            spec = EnvSpec(env_id, f"{__name__}:{recovered.__name__}", kwargs=kwargs)
            spaces = env.observation_space, env.action_space
            storage = MinariStorage.new(draft / "data", *spaces, spec, "hdf5")
            storage.update_metadata(about)
            storage.update_episodes(map(_buffer, episodes))
            steps = int(storage.total_steps)
            draft.rename(folder)
    except OSError as error:
        raise _refusal(dataset_id, error) from error
    return steps


def recovered(env_id: str, files: Mapping[str, str], **keywords: Any) -> Any:
    """A dataset's environment. Datasets name this function, so it stays here."""
    with tempfile.TemporaryDirectory() as folder:
        for name, packed in files.items():
            Path(folder, Path(name).name).write_bytes(zlib.decompress(b64decode(packed)))
        own = {"district": Path(folder, _DISTRICT), "roster": Path(folder, _ROSTER)}
        return load_env_creator(str(gymnasium.registry[env_id].entry_point))(**own | keywords)


def _save_files(folder: Path, env: SingleEnv, given: Mapping[str, Any]) -> dict[str, str]:
    """Save all that makes the environment in an empty folder. Gives the same files as text."""
    options = {name: value for name, value in given.items() if name not in _OF_ONE_RUN}
    for option in OPTIONS:
        table = options.get(option.name)
        if option.kind == "file" and isinstance(table, str | Path):
            copy = folder / (option.name + Path(table).suffix)
            options[option.name] = shutil.copyfile(table, copy)
    save_district(folder / _DISTRICT, env.district, options)
    write_roster(folder / _ROSTER, env.roster)
    files = sorted(folder.iterdir())
    return {file.name: b64encode(zlib.compress(file.read_bytes())).decode() for file in files}


def _mean_return(env: SingleEnv, policy: str) -> float:
    scorer = Scorer(env.district, load_policy(policy), _REFERENCE_SEEDS)
    return -float(scorer.run(env.roster).cost.mean())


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
