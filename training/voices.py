"""Says a labelled clip in another voice: faster or slower, dull, raised, whispered or sung."""
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.signal import butter, sosfilt

from signals import (HOP, RATE, SPECTRA_HOP, SPECTRA_HZ, Flags, Rng, Samples, add_at, between, chance, change_speed, change_tempo,
                     convolved, fade, frame_powers, from_spectra, gain, log_uniform, noise, pick, random_curve, short_spectra)
from speech import Labelled, runs
from synthesis import tilted

# Song is close to music, and a network that hears little of it gives it up. With more whispers, breathing passes for one.
MANNERS = {"spoken": 71, "raised": 6, "whispered": 9, "sung": 14}
SPEEDS = {(1.0, 1.0): 41, (0.84, 1.17): 46, (1.2, 1.65): 9, (0.7, 0.85): 4}
# Words are mostly recorded with care, and slowly. Said quickly in a low voice, one is much like a bark.
HURRIED_SHARE = 0.2
HURRIED_TEMPOS = (1.15, 1.7)
# A cheap microphone, a hand or a turned head takes a voice's highs. Were only noise ever dull, dull words would pass for it.
DULL_SHARE = 0.2
DULL_CORNERS_HZ = (600, 3500)
# What dulling leaves this far under the peak no longer begins or ends a word.
DULLED_RANGE_DB = 36
# Through a gate or a loudspeaker, a hiss and an echo come and go with the voice. Recorded noises bring theirs, so voices must too.
HISSING_SHARE = 0.18
HISS_DB = (-26, -6)
OWN_ECHO_DB = (-14, 4)
# In a whisper, the vowels are this far under what they were, and so often under the consonants.
WHISPERED_VOWELS_DB = (-22, -3)
# A clip's own background would announce its speech, so most clips are cut close.
CUT_CLOSE_SHARE = 0.7
# A switch or a lost packet cuts into a word. Noises are cut anywhere, and a sheer edge must not tell the two apart.
CHOPPED_SHARE = 0.045
CHOPPED_FRAMES = (28, 110)
# Of a long recording, this much is said at a time.
LONGEST_PHRASE_FRAMES = 900


@dataclass
class Voice:
    manner: str
    speed: float
    tempo: float
    colour: Samples
    # None if it is not dulled.
    corner_hz: float | None
    # None if it brings no hiss.
    hiss_db: float | None


def random_voice(rng: Rng) -> Voice:
    manner = pick(rng, MANNERS)
    raised = manner == "raised"
    speed = log_uniform(rng, *((1.0, 1.45) if raised else pick(rng, SPEEDS)))
    colour = random_curve(rng, rng.uniform(0, 4.5), rng.uniform(1, 4) if raised else rng.normal(0, 1))
    dull = manner in ("spoken", "sung") and chance(rng, DULL_SHARE)
    hiss_db = rng.uniform(*HISS_DB) if chance(rng, HISSING_SHARE) else None
    tempo = log_uniform(rng, *HURRIED_TEMPOS) if manner == "spoken" and speed <= 1 and chance(rng, HURRIED_SHARE) else 1
    return Voice(manner, speed, tempo, colour, log_uniform(rng, *DULL_CORNERS_HZ) if dull else None, hiss_db)


def melody(rng: Rng, length: int) -> Samples:
    """A flat spectrum of harmonics that follow sung notes, with glides and vibrato."""
    times = np.arange(length // 80 + 2) * 0.005
    changes = np.cumsum(rng.uniform(0.15, 0.7, len(times)))
    notes = np.clip(np.cumsum(rng.integers(-4, 5, len(times))), -7, 7)[np.searchsorted(changes, times)]
    glide = np.hanning(between(rng, 8, 30))
    notes = np.convolve(np.pad(notes, len(glide), "edge"), glide / glide.sum(), "same")[len(glide): -len(glide)]
    notes += log_uniform(rng, 0.04, 0.8) * np.sin(2 * np.pi * rng.uniform(4.5, 7) * times) + rng.normal(0, 0.08, len(times))
    hz = log_uniform(rng, 110, 420) * 2 ** (np.interp(np.arange(length) / RATE, times, notes) / 12)
    phase = (np.pi * (np.cumsum(hz / RATE) % 1) + 1e-4).astype(np.float32)
    count = np.floor(7600 / hz).astype(np.float32)
    pulses: Samples = (np.sin((2 * count + 1) * phase) / np.sin(phase) - 1) / np.sqrt(2 * count)
    return pulses


def formants(samples: Samples) -> tuple[Samples, Flags]:
    """The short-time spectra without their harmonics, and which of them are voiced."""
    power = np.abs(short_spectra(samples)) ** 2
    cepstrum = fft.irfft(np.log(power + 1e-5 * power.max(axis=1, keepdims=True) + 1e-3))
    cepstrum[:, 28:-27] = 0
    envelope = np.exp(0.5 * fft.rfft(cepstrum).real)
    envelope *= np.sqrt(power.sum(axis=1, keepdims=True) / (envelope**2).sum(axis=1, keepdims=True))
    return envelope, (power[:, :40].sum(axis=1) > power[:, 80:].sum(axis=1))[:, None]


def breathing(rng: Rng, clip: Labelled, length: int) -> Samples:
    """Pants and sighs through the mouth of one of a clip's vowels, which holds its shape as it does not in a whisper."""
    envelope, voiced = formants(clip.samples[: 2 * RATE].astype(np.float32))
    strengths = envelope.sum(axis=1) * (voiced[:, 0] + 0.01)
    mouths = envelope[rng.choice(np.flatnonzero(strengths > 0.4 * strengths.max()), 2)] ** rng.uniform(0.5, 1)
    mouths *= np.minimum(SPECTRA_HZ / rng.uniform(400, 1500), 1) ** 2
    samples, at, seconds, gap = np.zeros(length, np.float32), 0, log_uniform(rng, 0.15, 1.0), log_uniform(rng, 0.03, 0.6)
    for index in range(between(rng, 1, 8)):
        source = short_spectra(noise(rng, int(seconds * rng.uniform(0.7, 1.3) * RATE)))
        breath = from_spectra(source * mouths[index % 2])
        breath *= np.sin(np.pi * np.linspace(0, 0.999, len(breath)) ** rng.uniform(0.3, 1.3)) ** rng.uniform(0.3, 1.2) / breath.std()
        add_at(samples, breath * rng.uniform(0.3, 1), at)
        at += len(breath) + int(gap * RATE * rng.uniform(0.7, 1.3))
    return samples[:at]


def revoice(rng: Rng, samples: Samples, sung: bool) -> Samples:
    """Keeps a clip's formants and swaps its source: for breath, as in a whisper, or for a held melody."""
    envelope, voiced = formants(samples)
    if sung:
        order = np.arange(0, len(envelope) - 0.01, 1 / rng.uniform(1.2, 2.4)).astype(int)
        envelope, voiced = envelope[order], voiced[order]
    else:
        envelope *= np.where(voiced, gain(rng.uniform(*WHISPERED_VOWELS_DB)) * np.minimum(SPECTRA_HZ / rng.uniform(500, 1500), 1) ** 2, 1)
    length = len(envelope) * SPECTRA_HOP
    source = short_spectra(noise(rng, length))[: len(envelope)]
    if sung:
        source = np.where(voiced, short_spectra(melody(rng, length))[: len(envelope)] + 0.1 * source, source)
    return from_spectra(envelope * source)


def phrase_of(rng: Rng, clip: Labelled) -> Labelled:
    """The clip, or if it is long, some of its phrases in a row. Most are cut close to the speech."""
    spans = runs(clip.speech)
    spans = spans[between(rng, 0, len(spans) - 1) if len(clip.speech) > LONGEST_PHRASE_FRAMES else 0:]
    first = spans[0, 0]
    last = spans[max(int(np.searchsorted(spans[:, 1], first + LONGEST_PHRASE_FRAMES)) - 1, 0), 1]
    before, after = (between(rng, 3, 10), between(rng, 5, 14)) if chance(rng, CUT_CLOSE_SHARE) else (19, 19)
    start, end = max(first - before, 0), min(last + after, len(clip.speech))
    samples = clip.samples[start * HOP: end * HOP].astype(np.float32)
    samples[: (first - start) * HOP] *= np.linspace(0, 1, (first - start) * HOP, dtype=np.float32) ** 0.5
    samples[(last - start) * HOP:] *= np.linspace(1, 0, (end - last) * HOP, dtype=np.float32) ** 0.5
    return Labelled(samples, clip.speech[start:end])


def dulled(said: Labelled, corner_hz: float) -> Labelled:
    samples = sosfilt(butter(2, corner_hz, fs=RATE, output="sos"), said.samples + 1e-3).astype(np.float32)
    powers = frame_powers(samples)
    heard = np.flatnonzero(said.speech & (powers >= powers[said.speech].max() * gain(-DULLED_RANGE_DB) ** 2))
    speech = said.speech.copy()
    speech[: heard[0]] = speech[heard[-1] + 1:] = False
    return Labelled(samples, speech)


def gated(rng: Rng, said: Labelled, hiss_db: float) -> Labelled:
    """With the echo and the hiss of another room, which a gate cuts off just outside the speech."""
    echo = noise(rng, RATE // 4) * np.exp(-np.arange(RATE // 4, dtype=np.float32) / rng.uniform(500, 1800))
    echo *= gain(rng.uniform(*OWN_ECHO_DB)) / np.linalg.norm(echo)
    echo[0] = 1
    heard = Labelled(convolved(said.samples, echo[None], random_curve(rng, 1))[0, : len(said)], said.speech)
    hiss = tilted(noise(rng, len(said)), rng.uniform(0.5, 0.98))
    whole = heard.samples + hiss * np.float32(gain(hiss_db) * np.sqrt(heard.power()) / hiss.std())
    first, last = np.flatnonzero(said.speech)[[0, -1]]
    passed = slice(max(first - between(rng, 0, 5), 0) * HOP, (last + between(rng, 1, 5)) * HOP)
    samples = np.zeros_like(whole)
    samples[passed] = fade(whole[passed], 48)
    return Labelled(samples, said.speech)


def chopped(rng: Rng, said: Labelled) -> Labelled:
    """A stretch round one of its strong frames, which begins and ends without regard to the words."""
    powers = frame_powers(said.samples) * said.speech
    strong, frames = int(rng.choice(np.flatnonzero(powers > powers.max() / 4))), int(log_uniform(rng, *CHOPPED_FRAMES))
    first = max(min(strong - between(rng, frames // 4, 3 * frames // 4), len(powers) - frames), 0)
    samples = fade(said.samples[first * HOP: (first + frames) * HOP].copy(), between(rng, 32, 320))
    return Labelled(samples, said.speech[first: first + frames])


def utter(rng: Rng, clip: Labelled, voice: Voice) -> Labelled:
    """At a power of 1."""
    phrase = phrase_of(rng, clip)
    samples = phrase.samples
    if voice.manner in ("whispered", "sung"):
        samples = revoice(rng, samples, voice.manner == "sung")
    samples = change_speed(samples if voice.tempo == 1 else change_tempo(samples, voice.tempo), voice.speed)
    frames = len(samples) // HOP
    speech = phrase.speech[(np.arange(frames) * len(phrase.speech)) // frames]
    said = Labelled(fade(samples[: frames * HOP], 48), speech)
    said = dulled(said, voice.corner_hz) if voice.corner_hz else said
    said = gated(rng, said, voice.hiss_db) if voice.hiss_db else said
    said = chopped(rng, said) if chance(rng, CHOPPED_SHARE) else said
    return Labelled(said.samples / np.sqrt(said.power()), said.speech)
