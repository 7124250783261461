"""Mixes one random scene: 16-bit samples from one or two microphones, and a label for each frame."""
from dataclasses import dataclass

import numpy as np
from scipy import fft

import noises as sounds
from rooms import reverberation
from signals import (FFT_SIZE, HZ, SCENE_FRAMES, SCENE_SAMPLES, VOICE_BAND, band_energy, gain, high_pass, log_uniform,
                     low_pass, noise, pick, random_curve, spectrum)
from sources import HOP, RATE
from voices import USUAL_MANNERS, talker

# Doubtful frames are not speech but may sound like it. Buried frames are speech that noise drowns.
QUIET, SPEECH, DOUBTFUL, BURIED = 0, 1, 2, 3
BURIED_SNR_DB = -12
BURIED_WINDOW_FRAMES = 51


@dataclass
class Mix:
    """The shares of scenes that have a room with two microphones, and that are single words for sure."""
    rooms: float
    words: float
    # Whether the scenes with no room have their one microphone on both channels.
    doubled: bool
    manners: dict


BROAD = Mix(rooms=0.4, words=0, doubled=False, manners=USUAL_MANNERS)
# Two microphones take longer to learn than one.
PAIRED = Mix(rooms=0.72, words=0.5, doubled=True, manners=USUAL_MANNERS)
# Whispers are close to rustling and song to music, and a network that hears few of them gives both up.
VOICES = Mix(rooms=0.15, words=0, doubled=False, manners={"whispered": 1, "sung": 1})


@dataclass
class Scene:
    samples: np.ndarray  # [sample, channel]
    rate: int
    labels: np.ndarray


class Mixer:
    """Sums sounds as spectra. Levels are in dB at the primary microphone, where the talker is 0."""

    def __init__(self, rng, room):
        self.rng, self.room = rng, room
        self.total = np.zeros((2 if room else 1, FFT_SIZE // 2 + 1), np.complex64)

    def add(self, samples, level_db, active_samples, response, curve):
        bins = (spectrum(samples) * curve)[None]
        if response is not None:
            bins = bins * spectrum(response)
        self.total += bins * np.float32(gain(level_db) * np.sqrt(active_samples / band_energy(bins[0])))

    def distant(self, one_place=True):
        if not self.room:
            return reverberation(self.rng) if one_place and self.rng.random() < 0.2 else None
        return self.room.distant[self.rng.integers(len(self.room.distant))] if one_place else self.room.surround(self.rng)

    def add_noise(self, samples, level_db, active_samples=SCENE_SAMPLES, one_place=True):
        curve = random_curve(self.rng, self.rng.uniform(0, 5), self.rng.normal(0, 1.5))
        self.add(samples, level_db, active_samples, self.distant(one_place), curve)


def switched(rng, samples):
    """A fan that is turned on or off, or up by a lot."""
    at = rng.integers(RATE // 2, SCENE_SAMPLES - RATE)
    ramp = np.clip((np.arange(SCENE_SAMPLES, dtype=np.float32) - at) / log_uniform(rng, 16, RATE), 0, 1)
    on = rng.random() < 0.75
    rest = np.float32(pick(rng, {0: 1, gain(-rng.uniform(10, 30)): 1}))
    return samples * (rest + (1 - rest) * (ramp if on else 1 - ramp)), SCENE_SAMPLES - at if on else at


def add_talker(rng, mixer, speech, style, manners):
    track, flags = talker(rng, speech, style, manners)
    room = mixer.room
    if not room:
        response = reverberation(rng) if rng.random() < 0.3 else None
    else:
        # Sometimes the very same speech is on both channels.
        response = None if room.placement == "equidistant" and rng.random() < 0.25 else room.talker
    raised = rng.random() < 0.1
    curve = random_curve(rng, rng.uniform(0, 3.5), rng.uniform(1, 4) if raised else rng.normal(0, 0.8))
    mixer.add(track, 0, flags.sum() * HOP + 1, response, curve)
    return flags


def hiss(rng, energy):
    """Unrelated noise for two microphones."""
    bins = spectrum(np.stack([noise(rng, SCENE_SAMPLES) for _ in range(2)])) * random_curve(rng, 2, rng.uniform(-5, 0))
    return bins * np.float32(np.sqrt(energy / band_energy(bins[0])))


def add_noises(rng, mixer, speech, noises, talking):
    low_db = -8 if mixer.room and mixer.room.near else -3
    noisy = 28 if not talking else 75 if mixer.room else 56
    snr_db = rng.uniform(*pick(rng, {(low_db, 12): noisy, (10, 25): 22, (25, 60): 26 if talking else 45}))
    for layer in range(pick(rng, {1: 65, 2: 35})):
        samples, one_place = sounds.background(rng, noises, speech) if rng.random() > snr_db / 120 else (sounds.steady(rng), False)
        active = SCENE_SAMPLES
        if rng.random() < 0.14:
            samples, active = switched(rng, samples)
        mixer.add_noise(samples, -snr_db - layer * rng.uniform(0, 15), active, one_place)
    if not talking or rng.random() < 0.4:
        samples, active = sounds.passing_sounds(rng, noises, rng.integers(1, 4) if talking else rng.integers(2, 8))
        mixer.add_noise(samples, rng.uniform(-25, 4) if talking else rng.uniform(-12, 12), active)
    if mixer.room:
        # Each microphone has noise of its own, which is at times most of the noise.
        own_db = -snr_db + (rng.uniform(-5, 3) if rng.random() < 0.12 else rng.uniform(-45, -12))
        mixer.total += hiss(rng, gain(own_db) ** 2 * SCENE_SAMPLES)


def record(rng, total):
    """What the microphones, their gain and a 16-bit converter make of the sound."""
    rate = RATE
    total *= high_pass(pick(rng, {15: 5, log_uniform(rng, 40, 350): 5}))
    band = pick(rng, {"full": 74, "narrowed": 14, "telephone": 6, "8 kHz": 6})
    if band == "narrowed":
        total *= low_pass(rng.uniform(4000, 7900))
    elif band != "full":
        total *= low_pass(rng.uniform(3500, 4000)) * high_pass(rng.choice([30, 300]))
        rate = RATE // 2 if band == "8 kHz" else RATE
    if len(total) == 2:
        total[1] *= random_curve(rng, rng.uniform(0, 0.8)) * np.float32(gain(np.clip(rng.normal(0, 1.8), -5, 5)))
    samples = fft.irfft(total, FFT_SIZE)[:, : SCENE_SAMPLES: RATE // rate]
    peak_db = rng.uniform(*pick(rng, {(-28, -1): 78, (-50, -28): 16, (0, 12): 6}))
    samples = samples * np.float32(32767 * gain(peak_db) / np.abs(samples).max())
    times = np.arange(samples.shape[1], dtype=np.float32) / rate
    if rng.random() < 0.08:
        hum = sounds.harmonics(rng, np.full(SCENE_SAMPLES, rng.choice([50.0, 60.0])), rng.integers(1, 12))[:: RATE // rate]
        samples += hum * np.float32(samples.std() * gain(rng.uniform(-25, 6)) / hum.std())
    if rng.random() < 0.06:
        samples += np.float32(rng.uniform(-25000, 25000)) * np.exp(-times / np.float32(rng.uniform(0.01, 0.1)))
    return np.clip(np.round(samples), -32768, 32767).astype(np.int16).T.copy(), rate


def buried(voice, total):
    """The frames around which the talker is far below the noise. To learn them would be to learn to guess."""
    def levels(bins):
        narrow = fft.irfft(np.pad(bins[VOICE_BAND], (VOICE_BAND.start, 0)), FFT_SIZE // 2)[: SCENE_SAMPLES // 2]
        return np.convolve(np.square(narrow).reshape(SCENE_FRAMES, -1).sum(axis=1), np.ones(BURIED_WINDOW_FRAMES), "same")

    return levels(voice) < levels(total - voice) * gain(BURIED_SNR_DB) ** 2


def doubled(rng, total, voice):
    """A second channel that tells nothing: the same talker and noise, hardly delayed, and each with its own hiss."""
    delay = rng.uniform(-2, 2) / RATE if rng.random() < 0.35 else 0
    pair = np.stack([total[0], total[0] * np.exp(-2j * np.pi * delay * HZ).astype(np.complex64)])
    return pair + hiss(rng, band_energy(total[0] - voice) * gain(rng.uniform(-32, -2)) ** 2)


def make_scene(rng, speech, noises, rooms, mix):
    room = rooms[rng.integers(len(rooms))] if rng.random() < mix.rooms else None
    mixer = Mixer(rng, room)
    talking = rng.random() < (0.9 if room else 0.72)
    style = "words" if mix.words and rng.random() < mix.words else None
    flags = add_talker(rng, mixer, speech, style, mix.manners) if talking else np.zeros(SCENE_FRAMES, bool)
    labels, voice = flags.astype(np.uint8), mixer.total[0].copy()
    radio = room is not None and room.near and talking and rng.random() < 0.5
    if radio:
        track, _ = talker(rng, speech, pick(rng, {"unbroken": 3, "talk": 2}))
        mixer.add_noise(track, rng.uniform(-12, 6))
        # Until the near talker has spoken, the radio could be someone across the room.
        labels[: flags.argmax()] = DOUBTFUL
    add_noises(rng, mixer, speech, noises, talking)
    if talking and not (room and room.near):
        labels[flags & buried(voice, mixer.total[0])] = BURIED
    if not room and mix.doubled:
        mixer.total = doubled(rng, mixer.total, voice)
    samples, rate = record(rng, mixer.total)
    hop = rate // 100
    if rng.random() < 0.06:
        # Digital silence comes before the first word, or now and then cuts into the talk.
        silent = rng.integers(min(flags.argmax(), 300) + 1 if talking and rng.random() < 0.8 else 300)
        samples[: silent * hop], labels[:silent] = 0, QUIET
    if room and not radio and rng.random() < 0.06:
        start, end = np.sort(rng.integers(0, len(samples), 2))
        samples[start:end, 1] = samples[start:end, 0] if rng.random() < 0.5 else rng.integers(-3000, 3000)
    return Scene(samples, rate, labels)
