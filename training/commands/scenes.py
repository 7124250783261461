"""Says clips one after another: where commands are taught, and where they are used."""
from dataclasses import dataclass

import numpy as np

import noises as sounds
import rooms
import synthesis
from loudspeaker import as_played, coloured, echo_of
from noises import Noises
from recording import FULL_SCALE
from signals import (HOP, TAKE_FRAMES, TAKE_SAMPLES, Rng, Samples, between, chance, convolved, gain, low_pass, noise, pick, random_curve,
                     voice_powers)
from speech import Labelled

PAUSE_FRAMES = (55, 130)
LEVELS_DBFS = (-42, -24)
QUIET_DB = (-45, -28)
# Each take of a scene has one of these, at a level in this range. A prompt is the device's own, and goes through its echo canceller.
CONDITIONS = {"quiet": 15, "room": 22, "television": 18, "noise": 21, "music": 11, "prompt": 13}
CONDITION_DB = {"room": (-30, -14), "television": (-20, -12), "noise": (-15, -4), "music": (-16, -7), "prompt": (0, 12)}
NARROW_SHARE = 0.08
ROOMS = 30


@dataclass
class Track:
    samples: Samples
    # By [clip, (first frame of its speech, frame past the last)].
    bounds: Samples


@dataclass
class Recording:
    heard: Samples
    played: Samples


def in_turn(rng: Rng, clips: list[Labelled]) -> Track:
    parts, bounds, at = [], [], 0
    for clip in clips:
        pause = between(rng, *PAUSE_FRAMES)
        parts += [np.zeros(pause * HOP, np.float32), clip.samples * np.float32(gain(rng.uniform(-3, 3)))]
        bounds.append(at + pause + np.flatnonzero(clip.speech)[[0, -1]] + [0, 1])
        at += pause + len(clip.speech)
    tail = np.zeros((PAUSE_FRAMES[1] + (-at - PAUSE_FRAMES[1]) % TAKE_FRAMES) * HOP, np.float32)
    return Track(np.concatenate([*parts, tail]), np.array(bounds))


def at_db(samples: Samples, level_db: float) -> Samples:
    return samples * np.float32(gain(level_db) / np.sqrt(voice_powers(samples).mean() + 1e-12))


def recorded(rng: Rng, samples: Samples, played: Samples | None = None) -> Recording:
    hiss = at_db(synthesis.tilted(noise(rng, len(samples)), rng.uniform(0.3, 0.95)), rng.uniform(*QUIET_DB))
    level = FULL_SCALE * gain(rng.uniform(*LEVELS_DBFS))
    heard = np.rint((samples + hiss) * level).clip(-FULL_SCALE, FULL_SCALE - 1).astype(np.int16)
    return Recording(heard, np.zeros_like(heard) if played is None else played.astype(np.int16))


class Places:
    def __init__(self, rng: Rng, noises: Noises, talk: list[Samples]) -> None:
        self.noises, self.talk = noises, talk
        self.responses = [rooms.Box(rng, "board").across().response[:1] for _ in range(ROOMS)]
        self.rooms = [rooms.simulated(rng).primary_alone() for _ in range(ROOMS)]

    def far(self, rng: Rng, samples: Samples) -> Samples:
        response = self.responses[between(rng, 0, ROOMS - 1)][:, rooms.LEAD_SAMPLES // 2:]
        heard = convolved(samples, response, random_curve(rng, 2))[0, : len(samples)]
        return at_db(heard, 10 * np.log10(voice_powers(samples).mean() + 1e-12))

    def some_talk(self, rng: Rng, length: int) -> Samples:
        talk = np.concatenate([self.talk[index] for index in rng.integers(len(self.talk), size=4 * length // TAKE_SAMPLES)])
        return np.resize(talk / talk.std(), length).astype(np.float32)

    def take(self, rng: Rng, speech: Samples, condition: str) -> Samples:
        if condition in ("quiet", "prompt"):
            return speech
        if condition == "television":
            other = self.far(rng, self.some_talk(rng, TAKE_SAMPLES))
        else:
            other = sounds.recorded(rng, self.noises.music if condition == "music" else self.noises.lasting, 1.2)
        if condition == "room":
            speech = self.far(rng, speech)
        heard: Samples = speech + at_db(other, rng.uniform(*CONDITION_DB[condition]))
        return heard

    def anywhere(self, rng: Rng, speech: Samples) -> Recording:
        parts = speech.reshape(-1, TAKE_SAMPLES)
        conditions = [pick(rng, CONDITIONS) for _ in parts]
        curves = [random_curve(rng, rng.uniform(0, 2)) * (low_pass(3800) if chance(rng, NARROW_SHARE) else 1) for _ in parts]
        heard = np.concatenate([coloured(self.take(rng, *pair), curve) for *pair, curve in zip(parts, conditions, curves)])
        played, prompted = np.zeros_like(heard), np.repeat(np.array(conditions) == "prompt", TAKE_SAMPLES)
        if prompted.any():
            played[prompted] = as_played(rng, self.some_talk(rng, int(prompted.sum())), low_pass(8100))
            echo = echo_of(rng, played[prompted], self.rooms[between(rng, 0, ROOMS - 1)], low_pass(8100))
            heard[prompted] += at_db(echo, rng.uniform(*CONDITION_DB["prompt"]))
        return recorded(rng, heard, played)
