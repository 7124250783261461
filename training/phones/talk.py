"""What is said in a scene: a stretch of a sentence, a word or two cut out of one, or words from several put together."""
from dataclasses import dataclass

import numpy as np

from phones.align import SILENCE, UNKNOWN, Alignment, words_of
from phones.spectra import Clips
from phones.transcribed import DIGITS
from signals import Rng, Samples, between, chance, log_uniform, pick

KINDS = {"sentence": 0.49, "command": 0.32, "list": 0.11, "digits": 0.08}
# AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW
VOWELS = np.isin(np.arange(UNKNOWN + 1), [1, 2, 3, 4, 5, 6, 11, 12, 13, 17, 18, 25, 26, 33, 34])
# The share of the clips that fit their texts worst, and are left out.
MISFIT_SHARE = 0.015
# In frames of 10 ms, as all lengths here are.
LONGEST_PAUSE = 60
LEAST_PAUSE = 8


@dataclass
class Talk:
    # The frame of the clips to take for each 10 ms, and what kind of the aligner's it is.
    rows: Samples
    kinds: Samples
    # Where there is nothing to take.
    gaps: Samples
    phones: Samples
    # The first frame of each phone, and the one after its last.
    starts: Samples
    ends: Samples
    # The frames of the same clip that came before.
    before: range


class Draw:
    def __init__(self, weights: Samples) -> None:
        self.totals = np.cumsum(weights)

    def __bool__(self) -> bool:
        return bool(self.totals[-1] > 0)

    def __call__(self, rng: Rng, first: int = 0, end: int | None = None) -> int:
        """One index, by weight, from `first` up to `end`."""
        low, high = self.totals[first - 1] if first else 0, self.totals[(end or 0) - 1]
        return min(int(self.totals.searchsorted(low + rng.random() * (high - low), "right")), (end or len(self.totals)) - 1)


class Talkers:
    def __init__(self, clips: Clips, aligned: Alignment, clip_weights: Samples) -> None:
        self.clips, self.aligned = clips, aligned
        spoken, owners = aligned.places >= 0, aligned.clips
        changes = np.flatnonzero((np.diff(aligned.places, prepend=-2) != 0) | (np.diff(owners, prepend=-1) != 0))
        # Of each word: its first row in the alignment, the one after its last, and its clip.
        self.firsts, self.ends = changes[spoken[changes]], np.append(changes[1:], len(spoken))[spoken[changes]]
        self.owners = owners[self.firsts]
        self.times = aligned.starts[self.firsts]
        self.end_times = aligned.starts[self.ends - 1] + aligned.lengths[self.ends - 1]
        lengths, known = self.end_times - self.times, aligned.phones[self.firsts] != UNKNOWN
        misfits = np.add.reduceat(aligned.misfits, changes)[spoken[changes]]
        by_clip = np.bincount(self.owners, misfits * known) / np.maximum(np.bincount(self.owners, lengths * known), 1)
        fits = (by_clip <= np.quantile(by_clip, 1 - MISFIT_SHARE))[self.owners]
        weights = clip_weights[self.owners] * known * fits

        # A run is known words of one clip with no long pause among them.
        apart = (np.diff(self.owners) != 0) | ~known[1:] | ~known[:-1] | (self.times[1:] - self.end_times[:-1] > LONGEST_PAUSE)
        run_firsts = np.flatnonzero(np.append(True, apart))
        runs = np.cumsum(np.append(False, apart))
        self.run_firsts, self.run_ends = run_firsts[runs], np.append(run_firsts[1:], len(runs))[runs]
        self.any_word = Draw(weights * lengths)

        # A word said alone is unhurried, is seldom one of the commonest, and ends in a pause.
        texts = [words_of(text) for text in clips.texts]
        words = self.words = np.array([texts[owner][place] for owner, place in zip(self.owners, aligned.places[self.firsts])])
        _, spellings, counts = np.unique(words, return_inverse=True, return_counts=True)
        paused = np.append((self.times[1:] - self.end_times[:-1] >= LEAST_PAUSE) | apart, True)
        clear = misfits / lengths <= np.quantile(misfits / lengths, 0.9)
        alone = weights * clear * np.clip(lengths - 12, 0, 30) ** 2 * np.where(paused, 3, 1)
        self.lone_word = Draw(alone * np.maximum(counts[spellings], 10) ** -0.35 / np.sqrt(self.ends - self.firsts))
        self.digit = Draw(alone * np.isin(words, [*DIGITS, "oh"]) / np.sqrt(np.bincount(spellings, alone)[spellings] + 1))

        # The middle of each clip's longest silence is its own background.
        self.quiet = np.zeros((len(clips.texts), 2), int)
        silences = np.flatnonzero(~spoken & (aligned.lengths >= 22))
        for row in silences[np.argsort(aligned.lengths[silences], kind="stable")]:
            self.quiet[owners[row]] = aligned.starts[row] + 8, aligned.lengths[row] - 16

    def stretch_round(self, word: int, frames: float, rng: Rng) -> tuple[int, int]:
        """The first word and the one after the last, of about so many frames of a word's run."""
        first, end = self.run_firsts[word], self.run_ends[word]
        start = max(min(self.times[word] - rng.random() * frames, self.end_times[end - 1] - frames), self.times[first])
        first += int(self.times[first: word].searchsorted(start))
        return first, word + 1 + int(self.end_times[word + 1: end].searchsorted(start + frames, "right"))

    def pieces(self, kind: str, rng: Rng) -> list[tuple[int, int]]:
        if kind == "sentence" or not self.lone_word:
            return [self.stretch_round(self.any_word(rng), rng.uniform(200, 550), rng)]
        draw = self.digit if kind == "digits" and self.digit else self.lone_word
        word = draw(rng)
        if kind == "command":
            return [(max(word - pick(rng, {0: 6, 1: 3, 2: 1}), self.run_firsts[word]), word + 1)]
        # Words that lie near each other are mostly in one voice.
        reach = 3000 if draw is self.digit else 60
        first, end = max(word - reach, 0), min(word + reach, len(self.owners))
        return [(other, other + 1) for other in (draw(rng, first, end) for _ in range(between(rng, 2, 7)))]

    def talk(self, rng: Rng, lead: int, tail: int) -> Talk:
        """With `lead` frames before the first phone and `tail` after the last."""
        kind = pick(rng, KINDS)
        return self.say(rng, self.pieces(kind, rng), kind, None, lead, tail)

    def say(self, rng: Rng, pieces: list[tuple[int, int]], kind: str, pause: float | None, lead: int, tail: int) -> Talk:
        """With about `pause` frames between two pieces, or with any."""
        aligned = self.aligned
        slowness = log_uniform(rng, 0.87, 1.25) if kind == "sentence" else log_uniform(rng, 0.9, 1.45)
        if pause is None:
            pause = 0 if chance(rng, 0.35) else log_uniform(rng, 4, 50)
        times, sources, phones = [np.zeros(1)], [], []
        for index, (first, end) in enumerate(pieces):
            rows = slice(self.firsts[first], self.ends[end - 1])
            lengths = aligned.lengths[rows] * slowness * np.exp(rng.normal(0, 0.1, rows.stop - rows.start))
            if kind != "sentence":
                drawn_out = VOWELS[aligned.phones[rows]] & (aligned.lengths[rows] < 20)
                lengths[-3:] *= np.where(drawn_out[-3:], log_uniform(rng, 1, 1.7), 1)
            times += [np.array([pause * rng.uniform(0.3, 1.7) if index else lead]), lengths]
            sources += [np.zeros((2, 1), int), np.stack([aligned.starts[rows], aligned.lengths[rows]])]
            phones += [np.zeros(1, int), aligned.phones[rows]]
        bounds = np.cumsum(np.concatenate([*times, [tail]]))
        starts, spans = np.concatenate([*sources, np.zeros((2, 1), int)], axis=1)
        said = np.concatenate([*phones, [SILENCE]])
        places = np.interp(np.arange(int(bounds[-1])) + 0.5, bounds, np.arange(len(bounds)))
        parts = places.astype(int)
        taken, gaps = starts[parts] + ((places - parts) * spans[parts]).astype(int), spans[parts] == 0
        kinds = np.maximum(2 * said[parts] - (places - parts < 0.5), SILENCE)

        first, last = pieces[0][0], pieces[-1][1] - 1
        quiet_start, quiet_length = self.quiet[self.owners[first]]
        if quiet_length and chance(rng, 0.7):
            taken[gaps] = quiet_start + np.abs(np.flatnonzero(gaps) % (2 * quiet_length) - quiet_length)
            gaps[:] = False
        # Where the talker paused there too, the breath before and the decay after are kept.
        opening, closing = min(self.silence_at(self.firsts[first] - 1, first), lead), min(self.silence_at(self.ends[last], last), tail)
        breath, decay = (lead - opening, self.times[first] - opening, opening), (len(taken) - tail, self.end_times[last], closing)
        for at, start, length in (breath, decay):
            taken[at: at + length], gaps[at: at + length] = np.arange(start, start + length), False
        spoken, clip_start = said != SILENCE, self.clips.starts[self.owners[first]]
        before = range(clip_start, self.times[first] - opening if kind == "sentence" else clip_start)
        return Talk(taken, kinds, gaps, said[spoken], bounds[:-1][spoken], bounds[1:][spoken], before)

    def silence_at(self, row: int, word: int) -> int:
        aligned = self.aligned
        silent = 0 <= row < len(aligned.phones) and aligned.phones[row] == SILENCE and aligned.clips[row] == self.owners[word]
        return int(aligned.lengths[row]) if silent else 0

    def chatter(self, rng: Rng, halves: int) -> Samples:
        """Frames 20 ms apart, of whatever follows some word."""
        rows: Samples = (self.times[self.any_word(rng)] + 2 * np.arange(halves)) % len(self.clips.levels)
        return rows
