"""Labels clean speech by rule, varies its voice, and lays it out in time."""
import numpy as np
from scipy import fft
from scipy.signal import butter, sosfilt

from signals import SCENE_FRAMES, SCENE_SAMPLES, add_at, change_speed, fade, frame_powers, gain, log_uniform, noise, pick
from sources import HOP, RATE, Chooser, Source

RUMBLE_FILTER = butter(2, 70, "highpass", fs=RATE, output="sos")
# A word is what lies within this much of its peak. A sentence's peak is further from its weakest words.
WORD_RANGE_DB = 30
SENTENCE_RANGE_DB = 34
LONGEST_WORD_FRAMES = 120
# Pauses shorter than this are speech.
PAUSE_FRAMES = 20
MARGIN_FRAMES = 40
USUAL_MANNERS = {"spoken": 92, "whispered": 5, "sung": 3}


def runs(flags):
    edges = np.flatnonzero(np.diff(np.concatenate([[0], flags.astype(np.int8), [0]])))
    return edges.reshape(-1, 2)


def close_pauses(flags, frames):
    for start, end in runs(~flags):
        if start > 0 and end < len(flags) and end - start < frames:
            flags[start:end] = True
    return flags


def label(clip):
    """The speech frames of a clip, or None if it is too noisy for the rule."""
    samples = clip.astype(np.float64)
    # In digital silence the filter would decay into denormal numbers, which are slow.
    samples[::2] += 0.01
    db = 10 * np.log10(frame_powers(sosfilt(RUMBLE_FILTER, samples)) + 0.1)
    peak = db.max()
    floor = np.percentile(db[db > 0], 8) if (db > 0).any() else peak
    loud = np.flatnonzero(db > peak - 20)
    threshold = peak - (WORD_RANGE_DB if loud[-1] - loud[0] < LONGEST_WORD_FRAMES else SENTENCE_RANGE_DB)
    # A clip that was trimmed to its speech has no floor to see.
    if len(db) - (loud[-1] - loud[0]) > 30 or len(db) > 150:
        if peak - floor < 27:
            return None
        threshold = max(threshold, floor + 7)
    speech = db > threshold
    # Clicks, and then breaths and other faint sounds that stand apart, are not speech.
    for closing, least_frames, depth_db in ((4, 4, 28), (12, 7, 20)):
        for start, end in runs(close_pauses(speech.copy(), closing)):
            if end - start < least_frames or db[start:end].max() < peak - depth_db:
                speech[start:end] = False
    return close_pauses(speech, PAUSE_FRAMES) if speech.sum() >= 12 else None


class Speech:
    """The labelled clips: single words apart from longer talk."""

    def __init__(self, sources):
        words, talk = [], []
        for source in sources:
            words.append(Source(source.name, [], source.stamp))
            talk.append(Source(source.name, [], source.stamp))
            for clip in source.clips:
                speech = label(clip)
                if speech is not None:
                    first, last = np.flatnonzero(speech)[[0, -1]]
                    start, end = max(first - MARGIN_FRAMES, 0), min(last + MARGIN_FRAMES, len(speech))
                    kind = words if last - first < LONGEST_WORD_FRAMES else talk
                    kind[-1].clips.append(Labelled(clip[start * HOP: end * HOP], speech[start:end]))
        self.words = Chooser(words) or Chooser(talk)
        self.talk = Chooser(talk) or self.words


class Labelled:
    def __init__(self, samples, speech):
        self.samples, self.speech = samples, speech

    def __len__(self):
        return len(self.samples)


WINDOW = np.hanning(513)[:512].astype(np.float32)
VOCODER_HOP = 128
VOCODER_HZ = fft.rfftfreq(512, 1 / RATE).astype(np.float32)


def short_spectra(samples):
    padded = np.pad(samples, (256, 512))
    return fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, 512)[::VOCODER_HOP] * WINDOW)


def melody(rng, length):
    """A flat spectrum of harmonics that follow sung notes, with glides and vibrato."""
    times = np.arange(length // 80 + 2) * 0.005
    changes = np.cumsum(rng.uniform(0.15, 0.7, len(times)))
    notes = np.clip(np.cumsum(rng.integers(-4, 5, len(times))), -7, 7)[np.searchsorted(changes, times)]
    glide = np.hanning(rng.integers(8, 30))
    notes = np.convolve(np.pad(notes, len(glide), "edge"), glide / glide.sum(), "same")[len(glide): -len(glide)]
    notes += rng.uniform(0.1, 0.6) * np.sin(2 * np.pi * rng.uniform(4.5, 7) * times) + rng.normal(0, 0.08, len(times))
    hz = log_uniform(rng, 120, 420) * 2 ** (np.interp(np.arange(length) / RATE, times, notes) / 12)
    phase = np.pi * (np.cumsum(hz / RATE) % 1) + 1e-6
    count = np.floor(7600 / hz)
    return ((np.sin((2 * count + 1) * phase) / np.sin(phase) - 1) / np.sqrt(2 * count)).astype(np.float32)


def revoice(rng, samples, sung):
    """Keeps a clip's formants and swaps its source: for breath, as in a whisper, or for a held melody."""
    power = np.abs(short_spectra(samples)) ** 2
    cepstrum = fft.irfft(np.log(power + 1e-5 * power.max(axis=1, keepdims=True) + 1e-3))
    cepstrum[:, 28:-27] = 0
    envelope = np.exp(0.5 * fft.rfft(cepstrum).real)
    envelope *= np.sqrt(power.sum(axis=1, keepdims=True) / (envelope**2).sum(axis=1, keepdims=True))
    voiced = (power[:, :40].sum(axis=1) > power[:, 80:].sum(axis=1))[:, None]
    if sung:
        order = np.arange(0, len(envelope), 1 / rng.uniform(1.2, 2.4)).astype(int)
        envelope, voiced = envelope[order], voiced[order]
    else:
        envelope *= np.where(voiced, 0.6 * np.minimum(VOCODER_HZ / rng.uniform(700, 1500), 1) ** 2, 1)
    length = len(envelope) * VOCODER_HOP
    source = short_spectra(noise(rng, length))[: len(envelope)]
    if sung:
        source = np.where(voiced, short_spectra(melody(rng, length))[: len(envelope)] + 0.1 * source, source)
    pieces = (fft.irfft(envelope * source) * WINDOW).reshape(-1, 4, VOCODER_HOP)
    output = np.zeros((len(pieces) + 3, VOCODER_HOP), np.float32)
    for part in range(4):
        output[part: part + len(pieces)] += pieces[:, part]
    return output.ravel()[256: length - 256]


def utter(rng, clip, speed, manner):
    """A clip at a power of 1, and its labels."""
    samples = clip.samples.astype(np.float32)
    if manner != "spoken":
        samples = revoice(rng, samples, manner == "sung")
    samples = change_speed(samples, speed)
    frames = len(samples) // HOP
    speech = clip.speech[(np.arange(frames) * len(clip.speech)) // frames]
    samples = fade(samples[: frames * HOP], 48)
    return samples / np.sqrt(frame_powers(samples)[speech].mean()), speech


def talker(rng, speech, style=None, manners=USUAL_MANNERS):
    """A scene's worth of one talker: samples, and whether each frame is speech."""
    style = style or pick(rng, {"words": 50, "talk": 36, "unbroken": 14})
    manner = pick(rng, manners)
    speed = pick(rng, {1: 40, log_uniform(rng, 0.82, 1.22): 52, rng.uniform(1.2, 1.45): 8})
    spread_db = pick(rng, {1.5: 3, 4: 2})
    clips = speech.words if style == "words" else speech.talk
    source = clips.source(rng) if rng.random() < 0.5 else None
    track, labels = np.zeros(SCENE_SAMPLES, np.float32), np.zeros(SCENE_FRAMES, np.float32)
    at = -rng.integers(0, 30) if rng.random() < (0.5 if style == "unbroken" else 0.1) else rng.integers(10, 250)
    while at < SCENE_FRAMES:
        clip = speech.words.clip(rng) if style == "talk" and rng.random() < 0.25 else clips.clip(rng, source)
        samples, flags = utter(rng, clip, speed, manner)
        first, last = np.flatnonzero(flags)[[0, -1]]
        add_at(track, samples * np.float32(gain(rng.normal(0, spread_db))), (at - first) * HOP)
        add_at(labels, flags, at - first)
        pause = {"words": rng.integers(35, 200), "talk": int(log_uniform(rng, 15, 250)), "unbroken": rng.integers(1, 16)}
        at += last - first + pause[style]
    return track, close_pauses(labels > 0, PAUSE_FRAMES)
