"""Decides who speaks when. Nothing here knows of the noise, so that only hearing speech can tell of it."""
from dataclasses import dataclass
from typing import Iterator

import numpy as np

from signals import Flags, Rng, between, chance, log_uniform, pick
from speech import Labelled, Speech
from voices import Voice, random_voice, utter

# Waits are exponential, so the time since the last word says nothing of when the next will come.
MEAN_WAIT_FRAMES = 270
SHORTEST_WAIT_FRAMES = 60
# Some waits are drawn out, to minutes or for good. The added time is marked idle.
DRAWN_OUT_SHARE = 0.07
DRAWN_OUT_FRAMES = (600, 6000)
# The stream opens in the middle of talk, or just before it.
UNDER_WAY_SHARE = 0.16
PROMPT_SHARE = 0.12

STYLES = {"word": 34, "words": 31, "sentence": 16, "talk": 6, "unbroken": 2, "conversation": 9, "all at once": 4}
# For each style: the least and most turns, and the shortest and longest pause between two, in frames.
TURNS = {
    "word": (1, 1), "words": (2, 6), "sentence": (1, 1), "talk": (2, 4), "unbroken": (2, 5), "conversation": (3, 6), "all at once": (2, 4),
}
PAUSES = {"words": (45, 200), "unbroken": (1, 16)}
USUAL_PAUSE = (15, 200)
WORD_SHARES = {"word": 1, "words": 1, "sentence": 0, "talk": 0.25, "unbroken": 0, "conversation": 0.5, "all at once": 0}
SAME_SOURCE_SHARE = 0.5
KINDS_OF_WORD = {"any": 63, "soft start": 25, "cut": 12}
OVERLAP_SHARE = 0.3
LONGEST_OVERLAP_FRAMES = 150
# A few people who talk at once are speech, though a crowd is not. Each begins within this long of the last.
JOINING_FRAMES = 80
# Outside conversations, the second talker has this share of the spells.
SECOND_TALKER_SHARE = 0.17
LEVEL_SPREADS_DB = {1.5: 3, 4.0: 2}
SOFTEST_SECOND_TALKER_DB = -32


@dataclass
class Turn:
    said: Labelled
    # The frame at which its first sample lies.
    start: int
    voice: Voice
    talker: int
    level_db: float
    conversing: bool = False

    def bounds(self) -> tuple[int, int]:
        first, last = np.flatnonzero(self.said.speech)[[0, -1]]
        return self.start + int(first), self.start + int(last) + 1


class Talkers:
    """Two people, of whom the first does most of the talking."""

    def __init__(self, rng: Rng, speech: Speech) -> None:
        self.rng, self.speech = rng, speech
        self.voices = [random_voice(rng), random_voice(rng)]
        self.levels_db = [0, rng.uniform(SOFTEST_SECOND_TALKER_DB, 3) * rng.random() ** 0.25]
        self.spread_db = pick(rng, LEVEL_SPREADS_DB)

    def spell(self, style: str, at: int, end: int, first_talker: int | None = None) -> Iterator[Turn]:
        """The turns of one spell of talk, whose speech starts at frame `at`."""
        rng, speech = self.rng, self.speech
        talker = int(chance(rng, SECOND_TALKER_SHARE)) if first_talker is None else first_talker
        choosers = [speech.talk, speech.kinds_of_word[pick(rng, KINDS_OF_WORD)]]
        sources = [chooser.source(rng) if chance(rng, SAME_SOURCE_SHARE) else None for chooser in choosers]
        conversing = style == "conversation"
        for _ in range(between(rng, *TURNS[style])):
            if at >= end:
                return
            word = chance(rng, WORD_SHARES[style])
            said = utter(rng, choosers[word].clip(rng, sources[word]), self.voices[talker])
            level_db = self.levels_db[talker] + rng.normal(0, self.spread_db)
            turn = Turn(said, at - int(said.speech.argmax()), self.voices[talker], talker, level_db, conversing)
            yield turn
            first, last = turn.bounds()
            at = last + int(log_uniform(rng, *PAUSES.get(style, USUAL_PAUSE)))
            if style == "all at once":
                at = first + between(rng, 0, JOINING_FRAMES)
            elif conversing:
                talker = 1 - talker
                at = max(last - between(rng, 0, LONGEST_OVERLAP_FRAMES), first) if chance(rng, OVERLAP_SHARE) else at


def plan_talk(rng: Rng, speech: Speech, frames: int, idle_frames: int) -> tuple[list[Turn], Flags]:
    """The turns of a scene, and its idle frames. One wait, the first or the second, is drawn out by `idle_frames`."""
    talkers, idle = Talkers(rng, speech), np.zeros(frames, bool)
    turns: list[Turn] = []
    opening = pick(rng, {"under way": UNDER_WAY_SHARE, "prompt": PROMPT_SHARE, "wait": 1 - UNDER_WAY_SHARE - PROMPT_SHARE})
    at = {"under way": -between(rng, 0, 30), "prompt": between(rng, 5, 80), "wait": int(rng.exponential(MEAN_WAIT_FRAMES))}[opening]
    long_wait, waits = between(rng, 0, 1), 0
    while at < frames:
        added = int(log_uniform(rng, *DRAWN_OUT_FRAMES)) if chance(rng, DRAWN_OUT_SHARE) else 0
        added = idle_frames if idle_frames and waits == long_wait else added
        idle[max(at, 0): max(at + added, 0)] = True
        at, waits = at + added, waits + 1
        turns += talkers.spell(pick(rng, STYLES), at, frames)
        at = max([at] + [turn.bounds()[1] for turn in turns]) + SHORTEST_WAIT_FRAMES + int(rng.exponential(MEAN_WAIT_FRAMES))
    return turns, idle


def plan_broadcast(rng: Rng, speech: Speech, frames: int) -> list[Turn]:
    """Talk with hardly a pause, as from a radio."""
    talkers, style = Talkers(rng, speech), pick(rng, {"unbroken": 3, "talk": 2})
    talkers.levels_db[1] = 0
    turns: list[Turn] = []
    at = -between(rng, 0, 50)
    while at < frames:
        turns += talkers.spell(style, at, frames)
        at = turns[-1].bounds()[1] + between(rng, 5, 60)
    return turns
