"""Small signal tools that the scene makers share."""
from typing import Any, Mapping, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.signal import butter, lfilter

Samples = NDArray[Any]
Flags = NDArray[np.bool_]
Rng = np.random.Generator
Key = TypeVar("Key")

RATE = 16000
HOP = 160
# Scenes are whole numbers of takes long. A background is one take, made to loop without a seam.
TAKE_FRAMES = 1200
TAKE_SAMPLES = TAKE_FRAMES * HOP
# Levels and SNRs are measured from 200 Hz to about 4 kHz.
VOICE_BAND = [part.astype(np.float32) for part in butter(2, 200, "highpass", fs=RATE // 2)]
# Frequency responses are drawn at these frequencies, and interpolated between them.
CURVE_HZ = np.concatenate([np.arange(0, 400, 10), np.arange(400, RATE // 2 + 1, 50)])
CURVE_OCTAVES = np.log2(np.maximum(CURVE_HZ, 20) / 1000)


def gain(db: Any) -> Any:
    return 10 ** (db / 20)


def log_uniform(rng: Rng, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def between(rng: Rng, low: int, high: int) -> int:
    """A whole number from `low` to `high`, both included."""
    return int(rng.integers(low, high + 1))


def chance(rng: Rng, share: float) -> bool:
    return rng.random() < share


def pick(rng: Rng, shares: Mapping[Key, float]) -> Key:
    """One of the keys, as often as its value says."""
    totals = np.cumsum(list(shares.values()))
    return list(shares)[int(np.searchsorted(totals, rng.random() * totals[-1], "right"))]


def noise(rng: Rng, length: int) -> Samples:
    return rng.standard_normal(length, dtype=np.float32)


def wander(rng: Rng, length: int, hz: float) -> Samples:
    """A random curve of about unit spread that changes `hz` times a second."""
    knots = rng.standard_normal(int(length / RATE * hz) + 3)
    coarse = np.interp(np.arange(length // 16 + 1) * (16 * hz / RATE), np.arange(len(knots)), knots)
    return np.repeat(coarse.astype(np.float32), 16)[:length]


def frame_powers(samples: Samples) -> Samples:
    frames = samples[: len(samples) // HOP * HOP].reshape(-1, HOP)
    powers: Samples = np.einsum("ij,ij->i", frames, frames) / HOP + 1e-12
    return powers


def voice_powers(samples: Samples) -> Samples:
    """Each frame's power in the voice band."""
    frames = len(samples) // HOP
    narrow = samples[: frames * HOP: 2] + samples[1: frames * HOP: 2]
    # In digital silence the filter would decay into denormal numbers, which are slow.
    narrow[::4] += 1e-7
    band = lfilter(*VOICE_BAND, narrow).reshape(frames, -1)
    powers: Samples = np.einsum("ij,ij->i", band, band) / (2 * HOP) + 1e-12
    return powers


def quick_size(length: int) -> int:
    """The next of a few sizes of transform, so few that the plans for them stay cached."""
    power = 1 << (length - 1).bit_length()
    return 3 * power // 4 if 3 * power // 4 >= length else power


def change_tempo(samples: Samples, tempo: float) -> Samples:
    """Keeps the pitch, by Verhelst and Roelands' WSOLA: each piece is taken where it best continues the last."""
    reach, window = 3 * HOP // 4, np.hanning(2 * HOP + 1)[:-1].astype(np.float32)
    length = int(len(samples) / tempo)
    source, out, last = np.pad(samples, (HOP + reach, 5 * HOP + reach)), np.zeros(length + 3 * HOP, np.float32), reach - HOP
    for at in range(0, length + HOP, HOP):
        first = min(int(at * tempo), len(samples) + HOP)
        last = first + int(np.correlate(source[first: first + 2 * (HOP + reach)], source[last + HOP: last + 3 * HOP] * window).argmax())
        out[at: at + 2 * HOP] += source[last: last + 2 * HOP] * window
    return out[HOP: HOP + length]


def change_speed(samples: Samples, speed: float) -> Samples:
    """Plays a clip faster or slower, pitch and all."""
    if speed == 1:
        return samples
    size = quick_size(len(samples) + 256)
    new_size = fft.next_fast_len(round(size / speed), real=True)
    changed: Samples = fft.irfft(fft.rfft(samples, size), new_size)
    return changed[: len(samples) * new_size // size]


def fade(samples: Samples, length: int) -> Samples:
    length = min(length, len(samples) // 2)
    ramp = np.arange(length, dtype=np.float32) / max(length, 1)
    samples[:length] *= ramp
    samples[len(samples) - length:] *= ramp[::-1]
    return samples


def add_at(track: Samples, samples: Samples, start: int) -> None:
    """Adds along the last axis whatever part of `samples` falls inside the track."""
    first, last = max(start, 0), min(start + samples.shape[-1], track.shape[-1])
    if last > first:
        track[..., first:last] += samples[..., first - start: last - start]


def random_curve(rng: Rng, spread_db: float, tilt_db: float = 0) -> Samples:
    """A smooth frequency response with `tilt_db` an octave, as microphones and distances give."""
    knots = np.linspace(-4.5, 3, 9)
    curve: Samples = gain(np.interp(CURVE_OCTAVES, knots, rng.normal(0, spread_db, len(knots)) + tilt_db * knots))
    return curve


def high_pass(hz: float) -> Samples:
    ratio = (CURVE_HZ / hz) ** 4
    curve: Samples = np.sqrt(ratio / (1 + ratio))
    return curve


def low_pass(hz: float) -> Samples:
    curve: Samples = np.clip((hz - CURVE_HZ) / 300, 0.001, 1)
    return curve


def on_bins(curve: Samples, size: int) -> Samples:
    """A curve at the bins of a real transform, held over runs of bins a few hertz wide."""
    run, bins = max(size >> 12, 1), size // 2 + 1
    coarse = np.interp(np.arange(run // 2, bins + run, run) * (RATE / size), CURVE_HZ, curve)
    return np.repeat(coarse.astype(np.complex64 if np.iscomplexobj(curve) else np.float32), run)[:bins]


def filtered(samples: Samples, response: Samples, curve: Samples, size: int) -> Samples:
    """A sound [sample] through a curve and a response [microphone, sample], wrapped round at `size`."""
    bins = fft.rfft(samples.astype(np.float32, copy=False), size) * on_bins(curve, size)
    heard: Samples = fft.irfft(bins * (fft.rfft(response, size) if response.shape[1] > 1 else response), size)
    return heard


def convolved(samples: Samples, response: Samples, curve: Samples) -> Samples:
    """The same, with room for the echoes."""
    return filtered(samples, response, curve, quick_size(len(samples) + response.shape[1] + 256))


WINDOW = np.hanning(513)[:512].astype(np.float32)
SPECTRA_HOP = 128
SPECTRA_HZ = fft.rfftfreq(512, 1 / RATE).astype(np.float32)


def short_spectra(samples: Samples) -> Samples:
    padded = np.pad(samples, (256, 512))
    spectra: Samples = fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, 512)[::SPECTRA_HOP] * WINDOW)
    return spectra


def from_spectra(spectra: Samples) -> Samples:
    """Undoes `short_spectra`, with up to a hop of samples more."""
    pieces = (fft.irfft(spectra) * (WINDOW / 1.5)).reshape(-1, 4, SPECTRA_HOP)
    output = np.zeros((len(pieces) + 3, SPECTRA_HOP), np.float32)
    for part in range(4):
        output[part: part + len(pieces)] += pieces[:, part]
    return output.ravel()[256: len(pieces) * SPECTRA_HOP]
