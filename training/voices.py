"""Says a labelled clip in another voice: faster or slower, raised, whispered or sung."""
from dataclasses import dataclass

import numpy as np
from scipy import fft

from signals import (HOP, RATE, SPECTRA_HOP, SPECTRA_HZ, Rng, Samples, between, chance, change_speed, fade, frame_powers,
                     from_spectra, log_uniform, noise, pick, random_curve, short_spectra)
from speech import Labelled, runs

# Song is close to music, and a network that hears little of it gives it up. With more whispers, breathing passes for one.
MANNERS = {"spoken": 79, "raised": 7, "whispered": 3, "sung": 11}
SPEEDS = {(1.0, 1.0): 36, (0.82, 1.22): 53, (1.2, 1.5): 11}
# A clip's own background would announce its speech, so most clips are cut close.
CUT_CLOSE_SHARE = 0.7
# Of a long recording, this much is said at a time.
LONGEST_PHRASE_FRAMES = 900


@dataclass
class Voice:
    manner: str
    speed: float
    colour: Samples


def random_voice(rng: Rng) -> Voice:
    manner = pick(rng, MANNERS)
    raised = manner == "raised"
    speed = log_uniform(rng, *((1.0, 1.45) if raised else pick(rng, SPEEDS)))
    return Voice(manner, speed, random_curve(rng, rng.uniform(0, 3.5), rng.uniform(1, 4) if raised else rng.normal(0, 1)))


def melody(rng: Rng, length: int) -> Samples:
    """A flat spectrum of harmonics that follow sung notes, with glides and vibrato."""
    times = np.arange(length // 80 + 2) * 0.005
    changes = np.cumsum(rng.uniform(0.15, 0.7, len(times)))
    notes = np.clip(np.cumsum(rng.integers(-4, 5, len(times))), -7, 7)[np.searchsorted(changes, times)]
    glide = np.hanning(between(rng, 8, 30))
    notes = np.convolve(np.pad(notes, len(glide), "edge"), glide / glide.sum(), "same")[len(glide): -len(glide)]
    notes += rng.uniform(0.1, 0.6) * np.sin(2 * np.pi * rng.uniform(4.5, 7) * times) + rng.normal(0, 0.08, len(times))
    hz = log_uniform(rng, 110, 420) * 2 ** (np.interp(np.arange(length) / RATE, times, notes) / 12)
    phase = (np.pi * (np.cumsum(hz / RATE) % 1) + 1e-4).astype(np.float32)
    count = np.floor(7600 / hz).astype(np.float32)
    pulses: Samples = (np.sin((2 * count + 1) * phase) / np.sin(phase) - 1) / np.sqrt(2 * count)
    return pulses


def revoice(rng: Rng, samples: Samples, sung: bool) -> Samples:
    """Keeps a clip's formants and swaps its source: for breath, as in a whisper, or for a held melody."""
    power = np.abs(short_spectra(samples)) ** 2
    cepstrum = fft.irfft(np.log(power + 1e-5 * power.max(axis=1, keepdims=True) + 1e-3))
    cepstrum[:, 28:-27] = 0
    envelope = np.exp(0.5 * fft.rfft(cepstrum).real)
    envelope *= np.sqrt(power.sum(axis=1, keepdims=True) / (envelope**2).sum(axis=1, keepdims=True))
    voiced = (power[:, :40].sum(axis=1) > power[:, 80:].sum(axis=1))[:, None]
    if sung:
        order = np.arange(0, len(envelope) - 0.01, 1 / rng.uniform(1.2, 2.4)).astype(int)
        envelope, voiced = envelope[order], voiced[order]
    else:
        envelope *= np.where(voiced, 0.6 * np.minimum(SPECTRA_HZ / rng.uniform(500, 1500), 1) ** 2, 1)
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


def utter(rng: Rng, clip: Labelled, voice: Voice) -> Labelled:
    """At a power of 1."""
    phrase = phrase_of(rng, clip)
    samples = phrase.samples
    if voice.manner in ("whispered", "sung"):
        samples = revoice(rng, samples, voice.manner == "sung")
    samples = change_speed(samples, voice.speed)
    frames = len(samples) // HOP
    speech = phrase.speech[(np.arange(frames) * len(phrase.speech)) // frames]
    samples = fade(samples[: frames * HOP], 48)
    return Labelled(samples / np.sqrt(frame_powers(samples)[speech].mean()), speech)
