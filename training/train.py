"""Mixes scenes, fits the network and writes its weights. training/main.ts prepares the job and starts this."""
import copy
import json
import math
import sys
from pathlib import Path

import numpy as np
import torch

import recurrence
import sources
from dataset import load_dataset
from fit import evaluate, fit
from model import Network, export
from noises import Noises
from scenes import BROAD, PAIRED, VOICES
from voices import Speech

ABLATION_RATE = 1e-3
VALIDATION_HOURS = 4
# Each set of scenes, and its share of --hours. A set's place here seeds it.
STREAMS = {"training": (BROAD, 1), "validation": (BROAD, 1), "paired": (PAIRED, 1 / 4), "voices": (VOICES, 1 / 12)}
# Each round's share of --updates, its peak learning rate, and the share of each set that it learns from.
ROUNDS = [
    (1, 4e-3, {"training": 1}),
    (1 / 4, 1.5e-3, {"training": 1 / 2, "paired": 1}),
    (1 / 10, 7e-4, {"training": 1 / 4, "paired": 1, "voices": 1}),
]


def scenes_from(job, speech_folders, noise_folders, hours, stream):
    work = Path(job["work"])
    (work / "sources").mkdir(exist_ok=True)
    speech = Speech(sources.load(speech_folders, work / "sources"))
    noises = Noises(sources.load(noise_folders, work / "sources"))
    if not speech.words:
        sys.exit(f"no clip in {', '.join(speech_folders)} has speech 27 dB above its background")
    if not noises.others:
        sys.exit(f"no file in {', '.join(noise_folders)} holds any sound")
    mix, share = STREAMS[stream]
    seed = (job["seed"], list(STREAMS).index(stream))
    return load_dataset(work / "features.so", job["layout"], speech, noises, mix, hours * share, seed, stream)


def pool(sets, shares):
    parts = [[array[: math.ceil(len(array) * share)] for array in sets[name]] for name, share in shares.items()]
    return parts[0] if len(parts) == 1 else [np.concatenate(arrays) for arrays in zip(*parts)]


def ablate(network, training, validation, layout, updates, seed):
    """Deafens a copy of the network to each group of inputs in turn, and lets it adapt before it is measured."""
    starts = sorted((value, name[3:].lower()) for name, value in layout.items() if name.startswith("AT_"))
    ends = [start for start, _ in starts[1:]] + [layout["FEATURE_COUNT"]]
    for start, end, name in [(0, 0, "nothing")] + [(start, end, name) for (start, name), end in zip(starts, ends)]:
        deaf = copy.deepcopy(network)
        # The first of the canceller's inputs only says that two microphones work.
        deaf.mask[start + (name == "removed"): end] = 0
        fit(deaf, training, layout, updates, ABLATION_RATE, seed)
        print(f"without {name}: {evaluate(deaf, validation, layout)}", flush=True)


def main(job):
    layout, work, seed = job["layout"], Path(job["work"]), job["seed"]
    sets = {name: scenes_from(job, job["speech"], job["noise"], job["hours"], name) for name in STREAMS if name != "validation"}
    validation = scenes_from(job, job["validationSpeech"], job["validationNoise"], min(job["hours"], VALIDATION_HOURS), "validation")

    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(seed)
    recurrence.load(work / "recurrence.so")
    network = Network(layout["FEATURE_COUNT"])

    def report(update):
        print(f"update {update}: {evaluate(network, validation, layout)}", flush=True)

    for number, (share, rate, shares) in enumerate(ROUNDS, 1):
        print(f"round {number} of {len(ROUNDS)}", flush=True)
        training = pool(sets, shares)
        fit(network, training, layout, math.ceil(job["updates"] * share), rate, seed, report)
    partial = Path(job["out"] + ".partial")
    partial.write_text(export(network, layout["ONE"]))
    partial.replace(job["out"])
    print(f"wrote {job['out']}", flush=True)
    if job["ablationUpdates"]:
        ablate(network, training, validation, layout, job["ablationUpdates"], seed)


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
