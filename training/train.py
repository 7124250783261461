"""Mixes scenes, fits the network and writes its weights. training/main.ts prepares the job and starts this."""
import hashlib
import sys
from dataclasses import replace
from pathlib import Path

import torch

import layers
import teacher
import weights
from cleaning import Cleaning
from dataset import load_datasets
from detection import Detection
from fit import Schedule, Task, fit
from job import Job, parse
from model import Network, auto_shape

# A change to any of these makes a checkpoint useless.
FITTING = ("fit.py", "layers.c", "losses.py", "model.py", "optimiser.py", "teacher.py", "updates.py")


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
    code = [Path(__file__).with_name(name).read_bytes() for name in FITTING]

    def fitted(first: Network, schedule: Schedule, name: str) -> Network:
        def report(current: Network, update: int) -> float:
            weights.write(current, job.layout.one, prefix, task.digest, job.work / f"{name}-latest.ts")
            figures = task.evaluate(current, validation)
            print(f"update {update}: {figures}", flush=True)
            return figures.get("loss", 0)

        key = hashlib.sha256(repr((training.key, validation.key, parent, name, schedule, code)).encode()).hexdigest()[:16]
        report(first, 0)
        return fit(first, training, task, schedule, job.work / f"{key}.checkpoint", report)

    schedule = Schedule(job.updates, job.rate, job.seed)
    if isinstance(task, Detection) and not job.start:
        print("training a teacher", flush=True)
        torch.manual_seed(job.seed)
        large = Network(auto_shape(job.layout.feature_count, teacher.WIDTHS))
        large = fitted(large, replace(schedule, updates=min(job.updates, teacher.MOST_UPDATES)), "teacher")
        task.teacher, schedule.weight_decay = teacher.Teacher(large, training, job.layout), teacher.PUPIL_WEIGHT_DECAY
        print("training its pupil", flush=True)
    network = fitted(network, schedule, job.network)
    task.finish(network, validation)
    weights.write(network, job.layout.one, prefix, task.digest, job.out)


if __name__ == "__main__":
    try:
        main(parse(sys.argv[1]))
    except KeyboardInterrupt:
        sys.exit("stopped; the same command goes on from the last checkpoint")
