"""Mixes scenes, fits the network and writes its weights. training/main.ts prepares the job and starts this."""
import hashlib
import sys
from pathlib import Path

import torch

import layers
import weights
from cleaning import Cleaning
from dataset import load_datasets
from detection import Detection
from fit import Schedule, Task, fit
from job import Job, parse
from model import Network

# A change to any of these makes a checkpoint useless.
FITTING = ("fit.py", "layers.c", "losses.py", "model.py", "optimiser.py", "updates.py")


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
    network, parent = Network(task.shape()), b""
    if job.start:
        network, parent = weights.read(job.layout.one, prefix, task.digest, Path(job.start)), Path(job.start).read_bytes()
    training, validation = load_datasets(job, task)

    torch.set_flush_denormal(True)
    layers.load(job.work / f"{job.network}-layers.so")
    schedule = Schedule(job.updates, job.rate, job.seed)
    code = [Path(__file__).with_name(name).read_bytes() for name in FITTING]
    key = hashlib.sha256(repr((training.key, validation.key, parent, schedule, code)).encode()).hexdigest()[:16]

    def report(current: Network, update: int) -> float:
        weights.write(current, job.layout.one, prefix, task.digest, job.work / f"{job.network}-latest.ts")
        figures = task.evaluate(current, validation)
        print(f"update {update}: {figures}", flush=True)
        return figures.get("loss", 0)

    report(network, 0)
    network = fit(network, training, task, schedule, job.work / f"{key}.checkpoint", report)
    task.finish(network, validation)
    weights.write(network, job.layout.one, prefix, task.digest, job.out)


if __name__ == "__main__":
    try:
        main(parse(sys.argv[1]))
    except KeyboardInterrupt:
        sys.exit("stopped; the same command goes on from the last checkpoint")
