"""Environments for Stable-Baselines3. PyTorch loads only when one is made."""

from typing import TYPE_CHECKING, Any

from gymnasium.vector import AutoresetMode

from cwenv.envs.v1.env import DispatchVectorEnvV1
from cwenv.envs.vector import DispatchVectorEnv
from cwenv.support.errors import InputError
from solvers.dispatchers.saved_model import maskable_ppo

if TYPE_CHECKING:
    from stable_baselines3.common.vec_env import VecEnv

_NATIVE = {"cwenv/Dispatch-v0": DispatchVectorEnv, "cwenv/Dispatch-v1": DispatchVectorEnvV1}


def make_sb3_env(num_envs: int, env_id: str = "cwenv/Dispatch-v0", **keywords: Any) -> "VecEnv":
    """A native vector environment as a VecEnv with masks. It takes that environment's keywords."""
    if env_id not in _NATIVE:
        raise InputError(
            f"make_sb3_env makes {' or '.join(_NATIVE)}, not {env_id!r}. "
            "For any other, use Stable-Baselines3's make_vec_env."
        )
    maskable_ppo()
    from solvers.training.sb3_env import DispatchVecEnv

    envs = _NATIVE[env_id](num_envs, autoreset_mode=AutoresetMode.SAME_STEP, **keywords)
    return DispatchVecEnv(envs)
