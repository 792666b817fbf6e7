"""Python agents in the simulator's evaluations. Episodes, statistics and files are all the simulator's."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from gymnasium import spaces

from leo_beam_gym.errors import InputError
from leo_beam_gym.remote import bare_id, shaped_power, square, without_none
from leo_beam_gym.satellites import Satellites
from leo_beam_gym.server import Imports, Server
from leo_beam_gym.spaces import Unpacker, as_arrays, shapes_of, to_arrays, to_space

Policy = Callable[[Any], Any]
Path = str | os.PathLike[str]
VIEW_FIELDS = {
    "priority_action": "priorityAction",
    "decoder": "decoder",
    "edge_action": "edgeAction",
    "graph_observation": "graphObservation",
    "flat_observation": "flatObservation",
    "flat_action": "flatAction",
    "per_satellite": "satelliteAgents",
}


@dataclass(frozen=True)
class EnvView:
    """All that an agent may know besides its observations. With ``per_satellite``, spaces are one agent's."""

    id: str
    scenario: dict[str, Any]
    reward: str
    facts: Any
    observation_space: spaces.Space[Any]
    action_space: spaces.Space[Any]
    feature_names: dict[str, list[str]] | None
    _server: Server | None = field(default=None, repr=False, compare=False)

    def coupling(self) -> Any:
        """As the environment's, in the step for which the agent is being asked."""
        return square(self._request({"op": "coupling"})["coupling"])

    def solve_power(self, beam_user: Any, channel_mask: Any = None) -> Any:
        """As the environment's, in the step for which the agent is being asked."""
        request = {"op": "solvePower", "beamUser": as_arrays(beam_user, "beam_user")}
        if channel_mask is not None:
            request["channelMask"] = as_arrays(channel_mask, "channel_mask")
        return shaped_power(self._request(request)["action"])

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_server": None}

    def _request(self, request: dict[str, Any]) -> dict[str, Any]:
        if self._server is None:
            raise InputError(
                "A copy of an EnvView belongs to no evaluation. Ask the one that create was given."
            )
        return self._server.request(request)


def _check_view(view: Mapping[str, Any]) -> None:
    for name in view.keys() - VIEW_FIELDS.keys():
        raise TypeError(f"There is no argument {name!r}. An agent's view takes: {', '.join(VIEW_FIELDS)}.")


class Agent:
    """A policy with a view of its own, or ``create``, which makes each episode's from an ``EnvView``."""

    def __init__(
        self,
        act: Policy | None = None,
        *,
        create: Callable[[EnvView], Policy] | None = None,
        **view: bool | str,
    ) -> None:
        if (act is None) == (create is None) or not callable(create if act is None else act):
            raise TypeError("Agent takes one function: act(observation), or create=create(env).")
        _check_view(view)
        self.create: Callable[[EnvView], Any] = create or (lambda _: act)
        self.view = view


Agents = Mapping[str, Path | Policy | Agent] | Sequence[Path | Policy | Agent]


class _Player:
    """Answers the server's questions to one agent."""

    def __init__(self, agent: Agent, view: Mapping[str, bool | str]) -> None:
        self.view = {**view, **agent.view}
        self._create = agent.create
        # Each satellite's view is cut from the whole graph here, and so flattened here.
        self._is_flat = False
        if self.view.get("per_satellite"):
            self._is_flat = bool(self.view.pop("flat_observation", False))
            self.view.pop("flat_action", None)

    def answer(self, ask: dict[str, Any], server: Server) -> dict[str, Any]:
        if "env" in ask:
            self._enter(ask["env"], server)
        if "seed" in ask:
            self._policy = self._create(self._env)
            if callable(reset := getattr(self._policy, "reset", None)):
                reset(ask["seed"])
            return {}
        observation = self._unpack(ask["observation"])
        if self._satellites:
            return {"action": self._satellites.join(self._policy(self._satellites.split(observation)))}
        return {"action": to_arrays(self._policy(observation), self._shapes)}

    def _enter(self, env: dict[str, Any], server: Server) -> None:
        observations = to_space(env["observationSpace"], is_action=False)
        actions = to_space(env["actionSpace"], is_action=True)
        self._unpack, self._shapes = Unpacker(observations), shapes_of(actions)
        self._satellites = Satellites(observations, self._is_flat) if self.view.get("per_satellite") else None
        if self._satellites:
            observations, actions = self._satellites.observation_space(), self._satellites.action_space()
        known = (env["id"], env["scenario"], env["reward"], env.get("facts"))
        self._env = EnvView(*known, observations, actions, env.get("featureNames"), server)


def _named(agents: Agents) -> list[tuple[str, Any]]:
    if isinstance(agents, Mapping):
        return list(agents.items())
    if isinstance(agents, str) or not isinstance(agents, Sequence):
        raise InputError('agents must be a dict or a list, such as {"mine": act, "gnn": "gnn"}.')
    return [
        (
            os.fspath(agent)
            if isinstance(agent, str | os.PathLike)
            else getattr(agent, "__name__", f"agent-{place}"),
            agent,
        )
        for place, agent in enumerate(agents, 1)
    ]


def _run(
    request: dict[str, Any], agents: Agents | None, view: dict[str, bool | str], imports: Imports
) -> dict[str, Any]:
    _check_view(view)
    entries: list[dict[str, Any]] = []
    players: dict[str, _Player] = {}
    for name, agent in [] if agents is None else _named(agents):
        if isinstance(agent, str | os.PathLike):
            entries.append({"name": name, "agent": agent})
        elif callable(agent) or isinstance(agent, Agent):
            players[name] = _Player(agent if isinstance(agent, Agent) else Agent(agent), view)
            flags = {VIEW_FIELDS[flag]: value for flag, value in players[name].view.items()}
            entries.append({"name": name, "packed": True, **without_none(flags)})
        else:
            raise InputError(f"The agent {name!r} must be a name, a path, a callable or an Agent.")
    with closing(Server(imports, None)) as server:
        result = server.request(without_none({**request, "agents": None if agents is None else entries}))
        while "ask" in result:
            try:
                answer = players[result["ask"]["agent"]].answer(result["ask"], server)
            except Exception as error:
                # The benchmark leaves an agent out of a task that it cannot start. Otherwise this is the end.
                try:
                    result = server.request({"op": "answer", "error": f"{type(error).__name__}: {error}"})
                except InputError:
                    raise error from error.__cause__
            else:
                result = server.request({"op": "answer", **answer})
    done: dict[str, Any] = result["done"]
    return done


def evaluate(
    env_id: str,
    agents: Agents | None = None,
    *,
    episodes: int | None = None,
    seed: int = 0,
    out: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    baseline: str | None = None,
    deadline_ms: float | None = None,
    workers: int | None = None,
    scenario: Path | Mapping[str, Any] | None = None,
    set: Mapping[str, Any] | None = None,
    reward: str | None = None,
    imports: Imports = (),
    **view: bool | str,
) -> dict[str, Any]:
    """Gives what ``beamgym eval --json`` prints. With ``out``, it writes that command's files and report.

    An agent is a built-in's name, a path, or a callable from an observation to an action. ``view``, such as
    ``priority_action=True``, applies to the callables.
    """
    request: dict[str, Any] = {
        "op": "evaluate",
        "env": bare_id(env_id),
        "scenario": scenario,
        "set": set,
        "reward": reward,
        "deadlineMs": deadline_ms,
    }
    request |= {"episodes": episodes, "seed": seed, "baseline": baseline, "workers": workers}
    return _run({**request, "out": out, "overwrite": overwrite, "report": report}, agents, view, imports)


def benchmark(
    agents: Agents | None = None,
    *,
    suite: str | None = None,
    tasks: Sequence[str] | None = None,
    episodes: int | None = None,
    seed: int = 0,
    out: Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    bounds: bool = True,
    workers: int | None = None,
    **view: bool | str,
) -> dict[str, Any]:
    """Gives what ``beamgym benchmark --json`` prints. The arguments are as for ``evaluate``."""
    request: dict[str, Any] = {"op": "benchmark", "tasks": tasks, "episodes": episodes, "seed": seed}
    request |= {"bounds": bounds, "workers": workers, "out": out, "overwrite": overwrite, "report": report}
    return _run({**request, "suite": suite}, agents, view, ())
