"""Pairs of points that are one sound: once as a detector saved it, and once as it is heard elsewhere, in another take."""
from typing import Iterator

import numpy as np

from commands.judgement import TAUGHT_TAKES
from commands.projection import Pairs, aligned, directions
from commands.scenes import Places, Recording, Track, in_turn, recorded
from commands.tap import Tap
from commands.words import Speaker, repaced
from signals import Rng, Samples
from speech import Labelled

POINT_FRAMES = 4
# A take is kept if the utterance has the bounds of its word, to within this many frames.
BOUND_FRAMES = 25
# Each take is heard in this many places.
HEARINGS = 3
SCENE_SENTENCES = 25


def saved_takes(tap: Tap, track: Track, recording: Recording) -> Iterator[tuple[int, Samples]]:
    """Each take that a detector would save, after the number of its clip."""
    for utterance in tap.hear(recording, np.zeros(0, np.uint8)):
        errors = np.abs(track.bounds - [utterance["start"], utterance["end"]]).max(axis=1)
        if errors.min() <= BOUND_FRAMES and utterance["outcome"] == tap.constants["OUTCOME_TAKE"]:
            yield int(errors.argmin()), utterance["take"].copy()


class Hearings:
    """What the projection hears of a track, in quiet and elsewhere."""

    def __init__(self, rng: Rng, tap: Tap, places: Places, track: Track, quiet: Recording) -> None:
        self.bounds, self.one = track.bounds, tap.constants["ONE"]
        self.clear = tap.inputs_of_stream(quiet)
        self.directions = directions(self.clear, self.clear)
        self.elsewhere = [tap.inputs_of_stream(places.anywhere(rng, track.samples)) for _ in range(HEARINGS)]

    def pairs(self, points: Samples, clip: int) -> Pairs:
        first, end = self.bounds[clip] // POINT_FRAMES + [-2, 6]
        path = first + aligned(1 - directions(points, self.clear) @ self.directions[first:end].T)
        return np.tile(points, (HEARINGS, 1)) / self.one, np.concatenate([inputs[path] for inputs in self.elsewhere]) / self.one


def joined(parts: list[Pairs]) -> Pairs:
    return np.concatenate([saved for saved, _ in parts]), np.concatenate([heard for _, heard in parts])


def teach(rng: Rng, tap: Tap, places: Places, speaker: Speaker) -> tuple[dict[str, list[Samples]], Pairs]:
    """The takes that a detector saves of each word, and the speaker's pairs."""
    said = [(name, take) for name, takes in speaker.items() for take in takes[:TAUGHT_TAKES]]
    said = [said[index] for index in rng.permutation(len(said))]
    track = in_turn(rng, [take for _, take in said])
    quiet = recorded(rng, track.samples)
    hearings, parts = Hearings(rng, tap, places, track, quiet), []
    takes: dict[str, list[Samples]] = {}
    for clip, take in saved_takes(tap, track, quiet):
        takes.setdefault(said[clip][0], []).append(take)
        points = tap.inputs_of_take(take)
        parts += [hearings.pairs(points, other) for other, (name, _) in enumerate(said) if name == said[clip][0] and other != clip]
    return {name: kept for name, kept in takes.items() if len(kept) == TAUGHT_TAKES}, joined(parts)


def of_sentences(rng: Rng, tap: Tap, places: Places, sentences: list[list[Labelled]]) -> Iterator[Pairs]:
    """Of each sentence. Nobody said them twice, so a piece is heard again at another pace and pitch."""
    for start in range(0, len(sentences), SCENE_SENTENCES):
        said = [(index, piece) for index, pieces in enumerate(sentences[start: start + SCENE_SENTENCES]) for piece in pieces]
        track, again = in_turn(rng, [piece for _, piece in said]), in_turn(rng, [repaced(rng, piece) for _, piece in said])
        hearings = Hearings(rng, tap, places, again, recorded(rng, again.samples))
        parts: dict[int, list[Pairs]] = {}
        for clip, take in saved_takes(tap, track, recorded(rng, track.samples)):
            parts.setdefault(said[clip][0], []).append(hearings.pairs(tap.inputs_of_take(take), clip))
        yield from map(joined, parts.values())
