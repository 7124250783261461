"""What microphones, converters and the processing in a device make of the sound. None of it is told where the speech is."""
import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d

import synthesis
from signals import (CURVE_HZ, HOP, RATE, Rng, Samples, between, chance, frame_powers, from_spectra, gain, high_pass, log_uniform,
                     low_pass, noise, on_bins, pick, random_curve, short_spectra)

FULL_SCALE = 32768
# The level of a talker at 0 dB, in dBFS. The loudest range clips, or wraps round.
LEVELS_DBFS = {(-44, -20): 80, (-64, -44): 11, (-17, -4): 9}
BANDS = {"full": 84, "narrowed": 10, "telephone": 3, "8 kHz": 3}
THIN_SHARE = 0.45
PROCESSING = {"none": 86, "automatic gain": 8, "noise suppression": 3, "codec": 2.5, "gate": 0.5}
HUM_SHARE = 0.07
POP_SHARE = 0.07
WRAPPED_SHARE = 0.5
SILENCE_SHARE = 0.05
INVERTED_SHARE = 0.02
FAILING_REFERENCE_SHARE = 0.03


def mismatch(rng: Rng) -> Samples:
    """The reference against the primary: gain, colour, the phase of another low cut-off, and a fraction of a sample."""
    corners = rng.uniform(20, 90, 2)
    phase = np.arctan2(corners[0], CURVE_HZ) - np.arctan2(corners[1], CURVE_HZ) + 2 * np.pi * CURVE_HZ / RATE * rng.normal(0, 0.15)
    level = gain(np.clip(rng.normal(0, 1.6), -5, 5)) * (-1 if chance(rng, INVERTED_SHARE) else 1)
    curve: Samples = random_curve(rng, rng.uniform(0, 0.8)) * level * np.exp(1j * phase * rng.random())
    return curve


def automatic_gain(rng: Rng, samples: Samples) -> Samples:
    """Ducks at once for a loud sound, and brings the noise up again afterwards."""
    levels_db = 10 * np.log10(frame_powers(samples[0]))
    release = log_uniform(rng, 0.05, 1) * np.arange(len(levels_db))
    envelope_db = np.maximum.accumulate(maximum_filter1d(levels_db, 3) + release) - release
    gains_db = np.minimum(-envelope_db * rng.uniform(0.5, 1), rng.uniform(10, 35))
    gains = np.interp(np.arange(samples.shape[1]) / HOP - 0.5, np.arange(len(gains_db)), gain(gains_db))
    return samples * gains.astype(np.float32)


def suppress_noise(rng: Rng, samples: Samples) -> Samples:
    """Spectral subtraction, with its twittering residue."""
    spectra = short_spectra(samples[0])
    power = np.square(np.abs(spectra)) + 1e-12
    floor = np.percentile(power[::9], 30, axis=0).astype(np.float32) * rng.uniform(2, 10)
    return from_spectra(spectra * np.maximum(1 - floor / power, gain(-rng.uniform(10, 35))))[None, : samples.shape[1]]


def code(rng: Rng, samples: Samples) -> Samples:
    """Rounds the spectrum coarsely, which leaves the holes and the noise of a codec at a low rate."""
    spectra = short_spectra(samples[0])
    sizes = np.abs(spectra)
    steps = np.sqrt(maximum_filter1d(sizes, 17) * sizes.max(axis=1, keepdims=True)) * log_uniform(rng, 0.02, 0.25) + 1e-9
    return from_spectra(np.round(spectra / steps) * steps)[None, : samples.shape[1]]


def gate(rng: Rng, samples: Samples) -> Samples:
    powers = frame_powers(samples[0])
    passed = maximum_filter1d(powers, between(rng, 10, 40)) > min(float(np.percentile(powers, 20)) * 4, 0.003)
    gated: Samples = samples * np.repeat(passed, HOP)
    return gated


def band_curve(rng: Rng, band: str) -> Samples:
    curve: Samples = high_pass(log_uniform(rng, 40, 350) if chance(rng, THIN_SHARE) else 15) * random_curve(rng, rng.uniform(0, 2.5))
    if band != "full":
        curve *= low_pass(rng.uniform(4000, 7900) if band == "narrowed" else rng.uniform(3500, 4000))
    return curve


def record(rng: Rng, sound: Samples, length: int) -> tuple[Samples, int]:
    """16-bit samples by [sample, channel] of sound by [microphone, sample], and their rate. It is played so fast as to fill `length`."""
    microphones = len(sound)
    band, processing = pick(rng, BANDS), pick(rng, PROCESSING)
    curve = band_curve(rng, band)
    curves = [curve, curve * mismatch(rng)][:microphones]
    samples = fft.irfft(fft.rfft(sound) * np.stack([on_bins(one, sound.shape[1]) for one in curves]), length)
    if processing == "automatic gain":
        samples = automatic_gain(rng, samples)
    elif processing != "none" and microphones == 1:
        samples = {"noise suppression": suppress_noise, "codec": code, "gate": gate}[processing](rng, samples)

    level = FULL_SCALE * gain(rng.uniform(*pick(rng, LEVELS_DBFS)))
    samples *= np.float32(level)
    if chance(rng, HUM_SHARE):
        hum = synthesis.harmonics(rng, np.full(length, rng.choice([50.0, 60.0])), between(rng, 1, 11))
        samples += hum * np.float32(level * gain(rng.uniform(-35, 0)) / hum.std())
    if chance(rng, POP_SHARE):
        samples[:, :RATE] += rng.uniform(-28000, 28000) * np.exp(-np.arange(RATE) / RATE / log_uniform(rng, 0.01, 0.15))
    rate = RATE // 2 if band == "8 kHz" else RATE
    whole = np.rint(samples[:, :: RATE // rate]).astype(np.int32)
    if not chance(rng, WRAPPED_SHARE):
        whole = np.clip(whole, -FULL_SCALE, FULL_SCALE - 1)
    if microphones == 2 and chance(rng, FAILING_REFERENCE_SHARE):
        start, end = np.sort(rng.integers(0, whole.shape[1], 2))
        whole[1, start:end] = pick(rng, {0: 1, 1: 1}) * whole[0, start:end] + np.rint(noise(rng, end - start) * pick(rng, {0: 2, 3: 1}))
    return whole.T.astype(np.int16, order="C"), rate


def silent_frames(rng: Rng, frames: int) -> slice:
    """Digital silence: at the start, as recordings have it, or a gap anywhere."""
    start = 0 if chance(rng, 0.7) else between(rng, 0, frames)
    return slice(start, start + int(log_uniform(rng, 5, 300)) if chance(rng, SILENCE_SHARE) else start)
