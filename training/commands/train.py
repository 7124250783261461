"""Fits the matcher of taught commands and writes its tables. training/main.ts prepares the job and starts this."""
import hashlib
import json
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import sources
import weights
from commands import pairs, projection, words
from commands.judgement import FULL_SET, SET_SIZES, Judgement, Trial, trials_of
from commands.scenes import Places
from commands.tap import Tables, Tap
from noises import Noises
from signals import Samples

ROUNDS = 2


@dataclass
class Job:
    table: str
    mirror: str | None
    noise: list[str]
    seed: int
    out: str
    work: str
    # Files: tap.c compiled, and a saved take whose points stand for the code that computes them.
    library: str
    probe: str
    settings: list[float]
    # The core's, under their own names.
    constants: dict[str, int]


def set_usual(judgement: Judgement, tap: Tap, speakers: list[dict[str, list[Samples]]]) -> None:
    """The distance of a take from another of its word, and from the third nearest of a full set's other words."""
    def distance(take: Samples, other: Samples) -> int:
        tap.vet(take := take.copy(), other)
        return int(take[tap.constants["PRINT_SPREAD_AT"]])

    spreads = [distance(takes[1], takes[0]) for prints in speakers for takes in prints.values()]
    rivals = [sorted(distance(first[0], other[0]) for other in others[:FULL_SET])[2]
              for first, *others in (list(prints.values()) for prints in speakers) if len(others) >= FULL_SET]
    judgement.values[[tap.constants["USUAL_SPREAD"], tap.constants["USUAL_RIVAL"]]] = np.median(spreads), np.median(rivals)


def main(job: Job) -> None:
    rng, work, constants = np.random.default_rng(job.seed), Path(job.work), job.constants
    network, judgement = projection.blank(constants["INPUTS"], constants["COMPONENTS"]), Judgement(constants)
    tap = Tap(job.library, job.settings, constants, Tables(*weights.tables_of(network, constants["ONE"]), judgement.table()))
    features = hashlib.sha256(tap.inputs_of_take(np.fromfile(job.probe, np.uint8)).astype("<i2").tobytes()).hexdigest()
    voices = words.load(rng, Path(job.table), Path(job.mirror) if job.mirror else None, work / "commands-downloads")
    places = Places(rng, Noises(sources.load(job.noise, work / "sources")), voices.talk)

    lessons = [pairs.teach(rng, tap, places, speaker) for speaker in voices.speakers]
    sentences = list(pairs.of_sentences(rng, tap, places, voices.sentences))
    print(f"{len(lessons)} speakers of words, and {len(sentences)} sentences", flush=True)
    network = projection.discriminant([[pair for _, pair in lessons], sentences], constants["COMPONENTS"])
    tap.tables = Tables(*weights.tables_of(network, constants["ONE"]), judgement.table())
    speakers = [{name: list(map(tap.print, kept)) for name, kept in takes.items()} for takes, _ in lessons]
    set_usual(judgement, tap, speakers)
    trials: list[Trial] = []
    for _ in range(ROUNDS):
        tap.tables.judgement = judgement.table()
        # The likeliest command depends on the judgement itself, so the first round only prepares the second.
        sizes = SET_SIZES if trials else (FULL_SET,)
        trials = [trial for speaker, prints in zip(voices.speakers, speakers) if len(prints) > 3 for size in sizes
                  for trial in trials_of(rng, tap, places, speaker, prints, size)]
        print(judgement.fit(trials), flush=True)
    tap.tables.judgement = judgement.table()
    tap.restart()
    print(judgement.fit_teaching(tap, speakers), flush=True)
    weights.write(network, constants["ONE"], "COMMANDS_", features, Path(job.out), JUDGEMENT=judgement.table())


if __name__ == "__main__":
    main(Job(**json.loads(sys.argv[1])))
