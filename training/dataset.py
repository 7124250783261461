"""Turns scenes into the features and labels that training reads, and keeps them in shards between runs."""
import hashlib
import multiprocessing
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Protocol

import numpy as np

import sources
from job import Job, Layout
from noises import Noises
from scenes import Mixer, Sounds
from signals import TAKE_FRAMES, Samples
from speech import LEAST_CONTRAST_DB, Speech

TAKES_PER_HOUR = 3600 * 100 // TAKE_FRAMES
TAKES_PER_SHARD = TAKES_PER_HOUR
WORKERS = 2
TRAINING_HOURS_PER_HELD_OUT = 18
RECIPE = ("dataset", "noises", "recording", "rooms", "scenes", "signals", "speech", "synthesis", "talk", "tap", "voices")
# The labels are late by the network's delay, and these frames from before a scene count for nothing.
UNKNOWN = 0
CERTAIN = 100

Sources = list[sources.Source[Samples]]


@dataclass
class Dataset:
    """The steps that the network hears, scene after scene."""
    # By [step, feature].
    features: Samples
    # By step, as the task has it.
    truth: Samples
    # The first step of each scene, and then the number of all.
    starts: Samples
    # Changes with anything that would change the steps.
    key: str


@dataclass
class Steps:
    """Those of one scene."""
    features: Samples
    truth: Samples
    # The scene's length.
    frames: int


class StepMaker(Protocol):
    layout: Layout
    # Of the features of the probes, which stand for the code that computes them.
    digest: str
    # They take turns at the shards.
    mixers: list[type[Mixer]]

    @property
    def recipe(self) -> tuple[str, ...]:
        """Its own modules."""

    def steps(self, mixer: Mixer, seed: list[int]) -> Iterator[Steps]: ...


def delayed(truth: Samples, layout: Layout) -> Samples:
    """Labels by [frame, kind] as the network is to give them: by [step, frame of the step, kind], from -CERTAIN for none to CERTAIN."""
    delay = layout.delay_frames - (layout.step_frames - 1)
    late = np.insert(np.round(CERTAIN * truth[:-delay]).astype(np.int8), [0] * delay, UNKNOWN, axis=0)
    return late.reshape(-1, layout.step_frames, late.shape[1])


@dataclass
class Shards:
    folder: Path
    seed: list[int]
    takes: list[int]
    sounds: Sounds
    maker: StepMaker


# What forked workers inherit.
_shards: Shards


def path_of(folder: Path, index: int, takes: int) -> Path:
    return folder / f"{index}-{takes}.npz"


def part_of(path: Path, name: str) -> Samples:
    with np.load(path) as shard:
        values: Samples = shard[name]
    return values


def mix_shard(index: int) -> None:
    """Each shard has its own seed, whichever worker makes it."""
    takes, mixers = _shards.takes[index], _shards.maker.mixers
    mixer = mixers[index % len(mixers)](np.random.default_rng([*_shards.seed, index]), _shards.sounds)
    features: list[Samples] = []
    truth, frames = [], 0
    while frames < takes * TAKE_FRAMES:
        for scene in _shards.maker.steps(mixer, [*_shards.seed, index, len(features)]):
            features.append(scene.features)
            truth.append(scene.truth)
            frames += scene.frames
    partial = _shards.folder / f"{index}.partial.npz"
    np.savez(partial, features=np.concatenate(features), truth=np.concatenate(truth), lengths=[len(rows) for rows in features])
    partial.rename(path_of(_shards.folder, index, takes))


def mix(shards: Shards, missing: list[int]) -> None:
    global _shards
    _shards = shards
    with multiprocessing.get_context("fork").Pool(WORKERS) as pool:
        for done, _ in enumerate(pool.imap_unordered(mix_shard, missing), 1):
            print(f"mixed {done} of {len(missing)} shards", flush=True)
    del _shards


def load_datasets(job: Job, maker: StepMaker) -> tuple[Dataset, Dataset]:
    """The scenes to train on, and those of held-out sounds."""
    def parts(folders: list[str], held_out: list[str]) -> tuple[Sources, Sources]:
        loaded = sources.load(folders, job.work / "sources")
        return (loaded, sources.load(held_out, job.work / "sources")) if held_out else sources.split(loaded)

    voices, noises = parts(job.speech, job.validation_speech), parts(job.noise, job.validation_noise)
    held_out_hours = min(job.hours, max(job.hours // TRAINING_HOURS_PER_HELD_OUT, 1))
    validation = mixed(job, maker, "validation", voices[1], noises[1], held_out_hours)
    training = mixed(job, maker, "training", voices[0], noises[0], job.hours)
    del voices, noises
    return joined(training), joined(validation)


def mixed(job: Job, maker: StepMaker, name: str, voices: Sources, noises: Sources, hours: float) -> list[Path]:
    """The files of the shards. Mixes those that an earlier run has not left under `name`."""
    responses = sources.load_responses(job.responses)
    digest = sources.digest([*(clip for source in voices + noises for clip in source.clips), *responses])
    seed = [job.seed, *name.encode()[:1]]
    recipe = [Path(__file__).with_name(f"{module}.py").read_bytes() for module in RECIPE + maker.recipe]
    kinds = [(source.name, len(source.clips)) for source in voices + noises]
    key = hashlib.sha256(repr((digest, kinds, maker.digest, job.layout, seed, recipe)).encode()).hexdigest()[:16]
    folder = job.work / f"{job.network}-{name}-{key}"
    for stale in set(job.work.glob(f"{job.network}-{name}-" + "[0-9a-f]" * len(key))) - {folder}:
        shutil.rmtree(stale)
    folder.mkdir(exist_ok=True)

    total = round(hours * TAKES_PER_HOUR)
    takes = [min(TAKES_PER_SHARD, total - first) for first in range(0, total, TAKES_PER_SHARD)]
    missing = [index for index, count in enumerate(takes) if not path_of(folder, index, count).exists()]
    if missing:
        sounds = Sounds(Speech(voices), Noises(noises), responses)
        if not sounds.speech.words:
            sys.exit(f"no clip in {', '.join(job.speech)} has speech {LEAST_CONTRAST_DB} dB above its background")
        if not sounds.noises.others:
            sys.exit(f"no file in {', '.join(job.noise)} holds any sound")
        mix(Shards(folder, seed, takes, sounds, maker), missing)
    return [path_of(folder, index, count) for index, count in enumerate(takes)]


def stacked(paths: list[Path], name: str, starts: Samples) -> Samples:
    """One part of all the shards. They are read one by one, as it may not fit in memory twice."""
    first = part_of(paths[0], name)
    whole, at = np.empty((starts[-1], *first.shape[1:]), first.dtype), 0
    for path in paths:
        rows = part_of(path, name)
        whole[at: at + len(rows)], at = rows, at + len(rows)
    return whole


def joined(paths: list[Path]) -> Dataset:
    starts = np.cumsum(np.concatenate([[0], *(part_of(path, "lengths") for path in paths)]))
    return Dataset(stacked(paths, "features", starts), stacked(paths, "truth", starts), starts, repr([path.parts[-2:] for path in paths]))
