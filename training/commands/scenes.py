"""Says clips one after another: where commands are taught, and where they are used."""
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import zoom

import noises as sounds
import rooms
import synthesis
from loudspeaker import coloured, processed
from noises import Noises
from recording import FULL_SCALE
from signals import (HOP, TAKE_FRAMES, TAKE_SAMPLES, Rng, Samples, between, chance, convolved, from_spectra, gain, log_uniform, low_pass,
                     noise, pick, random_curve, short_spectra, voice_powers)
from speech import Labelled

PAUSE_FRAMES = (55, 130)
LEVELS_DBFS = (-42, -24)
QUIET_DB = (-45, -28)
# Each take of a scene has one of these, at a level in this range. What an echo suppressor leaves is patches of talk, and holes.
CONDITIONS = {"quiet": 15, "room": 23, "television": 18, "noise": 22, "music": 12, "suppressed": 10}
CONDITION_DB = {"room": (-30, -14), "television": (-20, -12), "noise": (-15, -4), "music": (-16, -7), "suppressed": (-26, -14)}
NARROW_SHARE = 0.08
ROOMS = 30


@dataclass
class Track:
    samples: Samples
    # By [clip, (first frame of its speech, frame past the last)].
    bounds: Samples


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


def recorded(rng: Rng, samples: Samples) -> Samples:
    hiss = at_db(synthesis.tilted(noise(rng, len(samples)), rng.uniform(0.3, 0.95)), rng.uniform(*QUIET_DB))
    level = FULL_SCALE * gain(rng.uniform(*LEVELS_DBFS))
    whole: Samples = np.rint((samples + hiss) * level).clip(-FULL_SCALE, FULL_SCALE - 1).astype(np.int16)
    return whole


class Places:
    def __init__(self, rng: Rng, noises: Noises, talk: list[Samples]) -> None:
        self.noises, self.talk = noises, talk
        self.responses = [rooms.Box(rng, "board").across().response[:1] for _ in range(ROOMS)]

    def far(self, rng: Rng, samples: Samples) -> Samples:
        response = self.responses[between(rng, 0, ROOMS - 1)][:, rooms.LEAD_SAMPLES // 2:]
        heard = convolved(samples, response, random_curve(rng, 2))[0, : len(samples)]
        return at_db(heard, 10 * np.log10(voice_powers(samples).mean() + 1e-12))

    def take(self, rng: Rng, speech: Samples) -> Samples:
        condition = pick(rng, CONDITIONS)
        if condition == "quiet":
            return speech
        if condition in ("television", "suppressed"):
            talk = np.concatenate([self.talk[index] for index in rng.integers(len(self.talk), size=4)])
            other = self.far(rng, np.resize(talk, TAKE_SAMPLES).astype(np.float32))
        else:
            other = sounds.recorded(rng, self.noises.music if condition == "music" else self.noises.lasting, 1.2)
        if condition == "suppressed":
            other, speech = processed(rng, other), speech - log_uniform(rng, 0.3, 0.9) * holes(rng, speech)
        if condition == "room":
            speech = self.far(rng, speech)
        heard: Samples = speech + at_db(other, rng.uniform(*CONDITION_DB[condition]))
        return heard

    def anywhere(self, rng: Rng, speech: Samples) -> Samples:
        takes = [self.take(rng, part) for part in speech.reshape(-1, TAKE_SAMPLES)]
        curves = [random_curve(rng, rng.uniform(0, 2)) * (low_pass(3800) if chance(rng, NARROW_SHARE) else 1) for _ in takes]
        return recorded(rng, np.concatenate(list(map(coloured, takes, curves))))


def holes(rng: Rng, speech: Samples) -> Samples:
    """Patches of it, each of some 150 ms and 500 Hz."""
    spectra = short_spectra(speech)
    patches = zoom(rng.standard_normal((len(spectra) // 18, 16)), (len(spectra) / (len(spectra) // 18), spectra.shape[1] / 16), order=1)
    return from_spectra(spectra * (2 * patches).clip(0, 1).astype(np.float32))[: len(speech)]
