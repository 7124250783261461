"""What the scenes of the two networks that give gains have in common: a talk and a noise, and their recording."""
from dataclasses import dataclass

import numpy as np
from scipy import fft

from recording import BANDS, FULL_SCALE, band_curve
from rooms import Room
from scenes import NOISE_SPREAD_DB, PLAYED_FRAMES, Mixer, render
from signals import HOP, RATE, TAKE_FRAMES, Rng, Samples, between, chance, frame_powers, gain, on_bins, pick, voice_powers
from talk import plan_broadcast, plan_talk

TAKES = {1: 5, 2: 4, 3: 1}
# The parts of a scene are dearer than the mixing, so they meet this many times.
RECORDINGS = 3
TALKER_LEVELS_DBFS = (-54, -18)
# How far the loudest frame stays under full scale, if nothing is to clip.
HEADROOM_DB = -11


@dataclass
class CleaningScene:
    # By [sample, channel].
    heard: Samples
    # The part of the primary that is to be kept.
    wanted: Samples
    played: Samples | None
    rate: int
    # By [frame, kind], positive for yes and negative for no: whether someone speaks, and whether echo is heard.
    truth: Samples


@dataclass
class Played:
    """The talk and the noise by [microphone, sample], at one speed and in one band."""
    talk: Samples
    noise: Samples
    curve: Samples
    rate: int


class Parts:
    def __init__(self, mixer: Mixer, rng: Rng, takes: int, room: Room, busy_share: float) -> None:
        """So many of the talks have hardly a pause."""
        self.takes, self.frames = takes, takes * TAKE_FRAMES
        noise, frames = mixer.noise(rng, room, takes), self.frames
        turns = plan_broadcast(rng, mixer.speech, frames) if chance(rng, busy_share) else plan_talk(rng, mixer.speech, frames, 0)[0]
        self.voices = [render([turn for turn in turns if turn.talker == index], place, frames) for index, place in enumerate(room.talkers)]
        self.spectra = fft.rfft(np.stack([self.voices[0].track + self.voices[1].track, noise]))

    def played(self, rng: Rng, extra_noise_db: tuple[float, float]) -> Played:
        band, length = pick(rng, BANDS), self.takes * pick(rng, PLAYED_FRAMES) * HOP
        curve = band_curve(rng, band)
        talk, noise = fft.irfft(self.spectra * on_bins(curve, self.frames * HOP), length)
        noise = np.roll(noise, between(rng, 0, length), 1) * np.float32(gain(rng.normal(rng.uniform(*extra_noise_db), NOISE_SPREAD_DB)))
        return Played(talk, noise, curve, RATE // 2 if band == "8 kHz" else RATE)


def active_power(samples: Samples) -> float:
    powers = voice_powers(samples)
    return float(powers[powers >= np.percentile(powers, 98) / 100].mean())


def recording_level(rng: Rng, primary: Samples, headroom_db: float = HEADROOM_DB) -> np.float32:
    most = FULL_SCALE / np.sqrt(frame_powers(primary).max()) * gain(headroom_db)
    return np.float32(min(FULL_SCALE * gain(rng.uniform(*TALKER_LEVELS_DBFS)), most))


def whole(samples: Samples, rate: int) -> Samples:
    """Of samples by their first axis."""
    rounded: Samples = np.rint(samples[:: RATE // rate]).clip(-FULL_SCALE, FULL_SCALE - 1).astype(np.int16, order="C")
    return rounded
