"""Aligns the speech, fits the phone network and writes its weights. training/main.ts prepares the job and starts this."""
import hashlib
import json
import pickle
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

import sources
from phones.align import Alignment, Dictionary, align, words_of
from phones.fit import Judge, Schedule, batch, fit
from phones.kernels import Kernels
from phones.model import Network, Shape, tables
from phones.scenes import Mixer
from phones.spectra import Clips
from phones.talk import Talkers
from phones.transcribed import labelled_clips, public_sources
from signals import Samples

SIZES = {"channels": 96, "units": 192, "taps": 6, "depth": 7}
# The last clip in so many of each source is held out: to report on, and for the search to be fitted on.
CLIPS_PER_HELD_OUT = 24
VALIDATION_BATCHES = 8
HERE = Path(__file__).parent


@dataclass
class Job:
    # The table of public speech, unless only the user's folders are heard.
    table: str | None
    mirror: str | None
    speech: list[str]
    noise: list[str]
    responses: list[str]
    updates: int
    rate: float
    seed: int
    out: str
    work: str
    # Files: kernels.c compiled; each word's pronunciations; and the 16-bit samples of the probe.
    library: str
    dictionary: str
    probe: str
    # The core's constants.
    band_edges: list[int]
    inputs: int
    input_one: int
    outputs: int
    one: int
    tap_bits: int
    delay_steps: int
    middle_blocks: int


def key_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def load_speech(job: Job, dictionary: Dictionary) -> tuple[Clips, Samples, Samples]:
    """The clips, the weight of each, and which are held out."""
    mirror = Path(job.mirror) if job.mirror else None
    parts = list(public_sources(Path(job.table), Path(job.work) / "phones-speech", mirror)) if job.table else []
    for folder in job.speech:
        parts.append((Clips.of(labelled_clips(Path(folder))), 1))
        if not any(word in dictionary for text in parts[-1][0].texts for word in words_of(text)):
            sys.exit(f"{folder} holds no recording whose labels have English words")
    counts = [len(clips.texts) for clips, _ in parts]
    held_out = np.concatenate([np.arange(count) >= count - count // CLIPS_PER_HELD_OUT for count in counts])
    return Clips.joined([clips for clips, _ in parts]), np.repeat([weight for _, weight in parts], counts), held_out


def aligned(job: Job, clips: Clips, dictionary: Dictionary, kernels: Kernels) -> tuple[Alignment, str]:
    code = [(HERE / name).read_bytes() for name in ("align.py", "kernels.c", "kernels.py")]
    key = key_of(sources.digest([clips.levels, clips.starts]), clips.texts, dictionary, job.seed, code)
    path = Path(job.work) / f"{key}.alignment"
    if not path.exists():
        print(f"aligning {len(clips.texts)} clips", flush=True)
        torch.manual_seed(job.seed)
        path.with_suffix(".partial").write_bytes(pickle.dumps(align(clips, dictionary, kernels, np.random.default_rng(job.seed))))
        path.with_suffix(".partial").replace(path)
    return pickle.loads(path.read_bytes()), key


@dataclass
class Prepared:
    # Its talkers are those of the held-out clips. If there are too few to part, all are held out and all are learnt.
    mixer: Mixer
    held_out: Samples
    learnt: Talkers
    # Changes with any of the sounds.
    key: str


def prepare(job: Job) -> Prepared:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    kernels = Kernels(Path(job.library), job.band_edges, job.inputs)
    dictionary: Dictionary = json.loads(Path(job.dictionary).read_text("utf-8"))
    clips, weights, kept_back = load_speech(job, dictionary)
    noises, responses = sources.load(job.noise, Path(job.work) / "sources"), sources.load_responses(job.responses)
    alignment, speech_key = aligned(job, clips, dictionary, kernels)
    held_out = kept_back | ~kept_back.any()
    mixer = Mixer(Talkers(clips, alignment, weights * held_out), noises, responses, kernels, job.delay_steps)
    sounds = sources.digest([weights, *responses, *(clip for source in noises for clip in source.clips)])
    return Prepared(mixer, held_out, Talkers(clips, alignment, weights * ~kept_back), key_of(speech_key, sounds))


def main(job: Job) -> None:
    prepared, work, rng = prepare(job), Path(job.work), np.random.default_rng(0)
    mixer = prepared.mixer
    features = hashlib.sha256(mixer.kernels.probe(np.fromfile(job.probe, np.int16)).tobytes()).hexdigest()
    validation = [batch(mixer, rng) for _ in range(VALIDATION_BATCHES)]
    mixer.talkers = prepared.learnt
    judge, schedule = Judge(mixer, job.input_one, job.middle_blocks), Schedule(job.updates, job.rate, job.seed)
    code = [path.read_bytes() for path in (*sorted(HERE.glob("*.py")), HERE.parent / "optimiser.py", HERE.parent / "updates.py")]
    checkpoint = work / f"{key_of(prepared.key, features, job.delay_steps, job.middle_blocks, schedule, code)}.checkpoint"

    def write(network: Network, path: Path) -> None:
        path.write_text(f"// features: {features}\n{tables(network, job.one, job.tap_bits)}")

    def report(network: Network, update: int) -> None:
        write(network, work / "phones-latest.ts")
        with torch.no_grad():
            print(f"update {update}: {np.mean([judge(network, scenes, 0)[1] for scenes in validation]):.4f} nats a phone", flush=True)

    torch.manual_seed(job.seed)
    network = Network(Shape(inputs=job.inputs, outputs=job.outputs, **SIZES))
    report(network, 0)
    write(fit(network, judge, schedule, checkpoint, report), Path(job.out))


if __name__ == "__main__":
    try:
        main(Job(**json.loads(sys.argv[1])))
    except KeyboardInterrupt:
        sys.exit("stopped; the same command goes on from the last checkpoint")
