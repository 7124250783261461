"""Mixes scenes, fits the network and writes its weights. training/main.ts prepares the job and starts this."""
import copy
import json
import sys
from pathlib import Path

import torch

import recurrence
import sources
from dataset import load_dataset
from fit import evaluate, fit
from model import Network, export
from noises import Noises
from voices import Speech

PEAK_RATE = 4e-3
ABLATION_RATE = 1e-3
VALIDATION_HOURS = 4
STREAMS = ("training", "validation")


def scenes_from(job, speech_folders, noise_folders, hours, stream):
    work = Path(job["work"])
    (work / "sources").mkdir(exist_ok=True)
    speech = Speech(sources.load(speech_folders, work / "sources"))
    noises = Noises(sources.load(noise_folders, work / "sources"))
    if not speech.words:
        sys.exit(f"no clip in {', '.join(speech_folders)} has speech 27 dB above its background")
    if not noises.others:
        sys.exit(f"no file in {', '.join(noise_folders)} holds any sound")
    return load_dataset(work / "features.so", job["layout"], speech, noises, hours, (job["seed"], STREAMS.index(stream)), stream)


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
    training = scenes_from(job, job["speech"], job["noise"], job["hours"], "training")
    validation = scenes_from(job, job["validationSpeech"], job["validationNoise"], min(job["hours"], VALIDATION_HOURS), "validation")

    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(seed)
    recurrence.load(work / "recurrence.so")
    network = Network(layout["FEATURE_COUNT"])
    fit(network, training, layout, job["updates"], PEAK_RATE, seed,
        lambda update: print(f"update {update}: {evaluate(network, validation, layout)}", flush=True))
    partial = Path(job["out"] + ".partial")
    partial.write_text(export(network, layout["ONE"]))
    partial.replace(job["out"])
    torch.save(network.state_dict(), work / "network.pt")
    print(f"wrote {job['out']}", flush=True)
    if job["ablationUpdates"]:
        ablate(network, training, validation, layout, job["ablationUpdates"], seed)


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
