"""Turns scenes into the features and labels that training reads."""
import ctypes
import hashlib
import multiprocessing
from pathlib import Path

import numpy as np

from rooms import Room
from scenes import make_scene
from signals import SCENE_FRAMES

SCENES_PER_SHARD = 200
ROOMS_PER_SHARD = 30
WORKERS = 2
RECIPE_MODULES = ("dataset", "noises", "rooms", "scenes", "signals", "sources", "voices")

_job = None


def extract(core, layout, samples, rate):
    """The product's features of a recording, one row a step."""
    frames = len(samples) // (rate // 100)
    out = np.empty((frames // layout["STEP_FRAMES"], layout["FEATURE_COUNT"]), np.int16)
    defaults = np.array(layout["settings"], np.float32)
    if not core.extract(samples.ctypes, frames, rate, samples.shape[1], defaults.ctypes, out.ctypes):
        raise MemoryError
    return out


def _make_shard(index):
    core, layout, speech, noises, mix, seed = _job
    rng = np.random.default_rng([*seed, index])
    rooms = [Room(rng) for _ in range(ROOMS_PER_SHARD)]
    scenes = (make_scene(rng, speech, noises, rooms, mix) for _ in range(SCENES_PER_SHARD))
    pairs = [(extract(core, layout, scene.samples, scene.rate), scene.labels) for scene in scenes]
    return tuple(np.stack(column) for column in zip(*pairs))


def _make_dataset(library, layout, speech, noises, mix, hours, seed):
    """Features [scene, step, feature] and labels [scene, frame]. Each shard has its own seed, whichever worker makes it."""
    global _job
    _job = (ctypes.CDLL(str(library)), layout, speech, noises, mix, seed)
    shards = max(round(hours * 3600 * 100 / SCENE_FRAMES / SCENES_PER_SHARD), 1)
    count = shards * SCENES_PER_SHARD
    features = np.empty((count, SCENE_FRAMES // layout["STEP_FRAMES"], layout["FEATURE_COUNT"]), np.int16)
    labels = np.empty((count, SCENE_FRAMES), np.uint8)
    with multiprocessing.get_context("fork").Pool(WORKERS) as pool:
        for index, shard in enumerate(pool.imap(_make_shard, range(shards))):
            place = slice(index * SCENES_PER_SHARD, (index + 1) * SCENES_PER_SHARD)
            features[place], labels[place] = shard
            if (index + 1) % 10 == 0:
                print(f"mixed {place.stop} of {count} scenes", flush=True)
    _job = None
    return features, labels


def load_dataset(library, layout, speech, noises, mix, hours, seed, name):
    """Mixes scenes, unless those last kept under `name`, beside the library, were made in the same way."""
    recipe = [library, *(Path(__file__).with_name(f"{module}.py") for module in RECIPE_MODULES)]
    stamps = [[source.stamp for source in chooser.sources] for chooser in (*vars(speech).values(), *vars(noises).values())]
    inputs = (stamps, layout["settings"], mix, hours, seed, [path.read_bytes() for path in recipe])
    key = hashlib.sha256(repr(inputs).encode()).hexdigest()
    note, *files = (library.with_name(f"{name}{ending}") for ending in (".key", "-features.npy", "-labels.npy"))
    if not note.exists() or note.read_text() != key:
        note.unlink(missing_ok=True)
        for file, array in zip(files, _make_dataset(library, layout, speech, noises, mix, hours, seed)):
            np.save(file, array)
        note.write_text(key)
    return tuple(np.load(file, mmap_mode="c") for file in files)
