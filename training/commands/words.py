"""Words that people said several times each, and the phrases that can be joined from them."""
import csv
import io
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly

import origins
from signals import HOP, Rng, Samples, between, fade
from sources import decode, normalised
from speech import Labelled, label, levels_db

TAKES = 5
WORDS = 18
# Pairs of phrases that differ in one word, as "turn on" and "turn off" do, and how many words each pair has.
PHRASE_WORDS = (2, 2, 3, 3)
MARGIN_FRAMES = 6
# A sentence is cut into pieces of at least this length, unless it is shorter. So much of one must be speech.
PIECE_FRAMES = 130
PIECE_SPEECH_FRAMES = 30
# Another take of a piece is made by playing it up to this many hundredths slower or faster.
PACE_SPREAD = 6

# By what is said, its takes.
Speaker = dict[str, list[Labelled]]


@dataclass
class Voices:
    speakers: list[Speaker]
    # Of each sentence, its pieces.
    sentences: list[list[Labelled]]
    talk: list[Samples]


def trimmed(clip: Samples) -> Labelled | None:
    """At a power of 1, with a margin on each side."""
    padded = np.pad(clip, MARGIN_FRAMES * HOP)
    speech = label(levels_db(padded))
    if speech is None:
        return None
    first, last = np.flatnonzero(speech)[[0, -1]]
    start, end = max(first - MARGIN_FRAMES, 0), min(last + 1 + MARGIN_FRAMES, len(speech))
    said = Labelled(fade(padded[start * HOP: end * HOP].astype(np.float32), 2 * HOP), speech[start:end])
    return Labelled(said.samples / np.float32(np.sqrt(said.power())), said.speech)


def joined(first: Labelled, second: Labelled) -> Labelled:
    """In one breath."""
    end, start = np.flatnonzero(first.speech)[-1] - 2, np.flatnonzero(second.speech)[0]
    parts = fade(first.samples[: end * HOP].copy(), HOP), fade(second.samples[start * HOP:].copy(), HOP)
    return Labelled(np.concatenate(parts), np.concatenate([first.speech[:end], second.speech[start:]]))


def cut_short(said: Labelled, share: float) -> Labelled:
    first, last = np.flatnonzero(said.speech)[[0, -1]]
    end = int(first + share * (last - first))
    return Labelled(fade(said.samples[: end * HOP].copy(), 2 * HOP), said.speech[:end])


def pieces(said: Labelled) -> list[Labelled]:
    bounds = np.linspace(0, len(said.speech), max(len(said.speech) // PIECE_FRAMES, 1) + 1).astype(int)
    return [Labelled(fade(said.samples[start * HOP: end * HOP].copy(), 2 * HOP), said.speech[start:end])
            for start, end in zip(bounds, bounds[1:]) if said.speech[start:end].sum() > PIECE_SPEECH_FRAMES]


def repaced(rng: Rng, said: Labelled) -> Labelled:
    length = 100 + between(rng, -PACE_SPREAD, PACE_SPREAD)
    frames = np.arange(len(said.speech) * length // 100)
    return Labelled(resample_poly(said.samples, length, 100)[: len(frames) * HOP].astype(np.float32), said.speech[frames * 100 // length])


def vocabulary(rng: Rng, words: Speaker) -> Speaker:
    names = [str(name) for name in rng.permutation(sorted(name for name, takes in words.items() if len(takes) == TAKES))]
    chosen = {name: words[name] for name in names[:WORDS]}
    for count in PHRASE_WORDS if len(names) > max(PHRASE_WORDS) else ():
        other, *phrase = map(str, rng.choice(names, count + 1, replace=False))
        place = rng.integers(1, count)
        for said in (phrase, [*phrase[:place], other, *phrase[place + 1:]]):
            chosen[" ".join(said)] = [reduce(joined, takes) for takes in zip(*(words[name] for name in said))]
    return chosen


def load(rng: Rng, table: Path, mirror: Path | None, downloads: Path) -> Voices:
    """A row's use is "takes", whose pattern names a word and a speaker; "sentences"; or "talk", for televisions and prompts."""
    speakers: dict[str, Speaker] = defaultdict(lambda: defaultdict(list))
    sentences, talk = [], []
    for row in csv.DictReader(io.StringIO(table.read_text("utf-8")), delimiter="\t", quoting=csv.QUOTE_NONE):
        pattern = re.compile(row["files"])
        files = origins.from_github(row["repository"], row["commit"], lambda paths: set(filter(pattern.search, paths)), mirror, downloads)
        for path, data in files:
            for clip in normalised([decode(io.BytesIO(data)).mean(axis=1)]):
                if row["use"] == "talk":
                    talk.append(clip)
                elif (said := trimmed(clip)) and row["use"] == "sentences":
                    sentences.append(pieces(said))
                elif said and (found := pattern.search(path)):
                    speakers[found["speaker"]][found["word"]].append(said)
    return Voices([chosen for words in speakers.values() if len(chosen := vocabulary(rng, words)) > WORDS // 4], sentences, talk)
