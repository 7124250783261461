"""Turns scenes into the features and labels that training reads, and keeps them in shards between runs."""
import hashlib
import multiprocessing
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import sources
from features import Extractor
from job import Job
from noises import Noises
from scenes import Mixer, Sounds
from signals import TAKE_FRAMES, Samples
from speech import LEAST_CONTRAST_DB, Speech

TAKES_PER_HOUR = 3600 * 100 // TAKE_FRAMES
TAKES_PER_SHARD = 2 * TAKES_PER_HOUR
WORKERS = 2
RECIPE = ("dataset", "noises", "recording", "rooms", "scenes", "signals", "speech", "synthesis", "talk", "voices")
# The labels are late by the network's delay, and these frames from before a scene count for nothing.
UNKNOWN = 0
CERTAIN = 100


@dataclass
class Dataset:
    """Takes in a row. A scene is a take that opens one, and those after it that do not."""
    # By [take, step, feature].
    features: Samples
    # By [take, step, frame of the step]: from -CERTAIN for no speech to CERTAIN for speech.
    truth: Samples
    opens: Samples
    # Of the sounds that it was mixed from.
    digest: str
    # Changes with anything that would change the takes.
    key: str


@dataclass
class Shards:
    folder: Path
    seed: list[int]
    takes: list[int]
    sounds: Sounds
    extractor: Extractor


# What forked workers inherit.
_shards: Shards


def path_of(folder: Path, index: int, takes: int) -> Path:
    return folder / f"{index}-{takes}.npz"


def mix_shard(index: int) -> None:
    """Each shard has its own seed, whichever worker makes it."""
    layout, takes = _shards.extractor.layout, _shards.takes[index]
    mixer = Mixer(np.random.default_rng([*_shards.seed, index]), _shards.sounds)
    steps, delay = TAKE_FRAMES // layout.step_frames, layout.delay_frames - (layout.step_frames - 1)
    features, truth = [], []
    opens: list[bool] = []
    while len(opens) < takes:
        scene = mixer.scene([*_shards.seed, index, len(opens)])
        features.append(_shards.extractor.extract(scene.samples, scene.rate).reshape(-1, steps, layout.feature_count))
        late = np.insert(np.round(CERTAIN * scene.truth[:-delay]), [0] * delay, UNKNOWN, axis=0)
        truth.append(late.astype(np.int8).reshape(-1, steps, layout.step_frames, *late.shape[1:]))
        opens += [True] + [False] * (len(features[-1]) - 1)
    partial = _shards.folder / f"{index}.partial.npz"
    np.savez(partial, features=np.concatenate(features)[:takes], truth=np.concatenate(truth)[:takes], opens=opens[:takes])
    partial.rename(path_of(_shards.folder, index, takes))


def mix(shards: Shards, missing: list[int]) -> None:
    global _shards
    _shards = shards
    with multiprocessing.get_context("fork").Pool(WORKERS) as pool:
        for done, _ in enumerate(pool.imap_unordered(mix_shard, missing), 1):
            print(f"mixed {done} of {len(missing)} shards", flush=True)
    del _shards


def load_dataset(job: Job, extractor: Extractor, name: str, speech_folders: list[str], noise_folders: list[str], hours: float) -> Dataset:
    """Mixes those shards that an earlier run has not left under `name`."""
    voices, noises = (sources.load(folders, job.work / "sources") for folders in (speech_folders, noise_folders))
    responses = sources.load_responses(job.responses)
    digest = sources.digest([*(clip for source in voices + noises for clip in source.clips), *responses])
    seed = [job.seed, *name.encode()[:1]]
    recipe = [Path(__file__).with_name(f"{module}.py").read_bytes() for module in RECIPE]
    kinds = [(source.name, len(source.clips)) for source in voices + noises]
    key = hashlib.sha256(repr((digest, kinds, extractor.digest, job.layout, seed, recipe)).encode()).hexdigest()[:16]
    folder = job.work / f"{name}-{key}"
    for stale in set(job.work.glob(f"{name}-" + "[0-9a-f]" * len(key))) - {folder}:
        shutil.rmtree(stale)
    folder.mkdir(exist_ok=True)

    total = round(hours * TAKES_PER_HOUR)
    takes = [min(TAKES_PER_SHARD, total - first) for first in range(0, total, TAKES_PER_SHARD)]
    missing = [index for index, count in enumerate(takes) if not path_of(folder, index, count).exists()]
    if missing:
        sounds = Sounds(Speech(voices), Noises(noises), responses)
        if not sounds.speech.words:
            sys.exit(f"no clip in {', '.join(speech_folders)} has speech {LEAST_CONTRAST_DB} dB above its background")
        if not sounds.noises.others:
            sys.exit(f"no file in {', '.join(noise_folders)} holds any sound")
        mix(Shards(folder, seed, takes, sounds, extractor), missing)

    arrays: dict[str, Samples] = {}
    for index, count in enumerate(takes):
        with np.load(path_of(folder, index, count)) as shard:
            for part, values in shard.items():
                whole = arrays.setdefault(part, np.empty((total, *values.shape[1:]), values.dtype))
                whole[index * TAKES_PER_SHARD:][:count] = values
    return Dataset(arrays["features"], arrays["truth"], arrays["opens"], digest, f"{key}-{total}")
