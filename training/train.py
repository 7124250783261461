"""Mixes scenes, fits the network and writes its weights. training/main.ts prepares the job and starts this."""
import hashlib
import sys
from pathlib import Path

import torch

import layers
import weights
from cleaning import Cleaning
from dataset import load_dataset
from detection import Detection
from fit import Schedule, Task, fit
from job import Job, parse
from model import Network

VALIDATION_HOURS = 4
# A change to any of these makes a checkpoint useless.
RECIPE = ("fit.py", "layers.c", "losses.py", "model.py", "optimiser.py")


def task_for(job: Job) -> Task:
    if job.network == "auto":
        return Detection(job)
    return Cleaning(job)


def main(job: Job) -> None:
    torch.set_num_threads(1)
    torch.manual_seed(job.seed)
    task = task_for(job)
    # The core has one name for each table.
    prefix = "" if job.network == "auto" else f"{job.network.upper()}_"
    network = Network(task.shape())
    parent = "nothing"
    if job.start:
        network = weights.read(job.layout.feature_count, job.layout.one, prefix, Path(job.start))
        parent = hashlib.sha256(Path(job.start).read_bytes()).hexdigest()
    training = load_dataset(job, task, "training", job.speech, job.noise, job.hours)
    held_out_hours = min(job.hours, VALIDATION_HOURS, max(job.hours // 12, 1))
    validation = load_dataset(job, task, "validation", job.validation_speech, job.validation_noise, held_out_hours)

    torch.set_flush_denormal(True)
    layers.load(job.work / "layers.so")
    provenance = {"features": task.digest, "sources": training.digest, "started from": parent}
    schedule = Schedule(job.updates, job.rate, job.seed)
    recipe = [Path(__file__).with_name(name).read_bytes() for name in RECIPE]
    checkpoint = job.work / f"{hashlib.sha256(repr((training.key, parent, schedule, recipe)).encode()).hexdigest()[:16]}.checkpoint"

    def report(current: Network, update: int) -> None:
        weights.write(current, job.layout.one, prefix, provenance, job.work / "latest-weights.ts")
        print(f"update {update}: {task.evaluate(current, validation)}", flush=True)

    report(network, 0)
    network = fit(network, training, task, schedule, checkpoint, report)
    weights.write(network, job.layout.one, prefix, provenance, job.out)


if __name__ == "__main__":
    try:
        main(parse(sys.argv[1]))
    except KeyboardInterrupt:
        sys.exit("stopped; the same command goes on from the last checkpoint")
