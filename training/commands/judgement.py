"""Fits the weights of device/core/recognise/commands/judgement.ts to what its own matcher finds, and then its thresholds."""
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import expit

from commands.scenes import Places, in_turn
from commands.tap import Tap
from commands.words import Speaker, cut_short, joined
from signals import Rng, Samples
from speech import Labelled

TAUGHT_TAKES = 3
FULL_SET = 12
# The last round hears a scene with a set of each of these sizes. A few commands have fewer takes.
SET_SIZES = (FULL_SET,) * 8 + (1,) * 3
FEWER_TAKES_SHARE = 0.15
OTHER_WORDS = 12
RIDGE = 0.05
# A command that is alone has no rival to explain what is only nearly it, so such speech counts this many times.
NEAR_WEIGHT = 8
# The thresholds let these shares through: of a speaker's untaught words, as one of a full set, as the only command, as a wake
# word and as a take;
# and of their other commands, as one that is taught already.
ACCEPTED_SHARE = 0.09
ALONE_SHARE = 0.012
WAKING_SHARE = 0.012
KEPT_SHARE = 0.04
SAME_SHARE = 0.002
# The first round has only this to go by.
FIRST = {"CUE_DISTANCE": -8, "CUE_UNCOVERED": -1, "CUE_ONE": 44}


@dataclass
class Trial:
    """An utterance and its likeliest command, if it had any."""
    cues: Samples
    right: bool
    # The size of the set, if the utterance was a word or a phrase that is not in it.
    against: int
    rivalled: bool
    # It was a part of a command, or had one as a part, or began as one does.
    near: bool


def script(rng: Rng, speaker: Speaker, names: list[str]) -> list[tuple[str, Labelled]]:
    """Takes that were not taught, other words, and what is only a part of a command or has one as a part."""
    others = [str(name) for name in rng.permutation([name for name in speaker if name not in names])]
    near = [other for other in others if any(name.split()[0] == other.split()[0] for name in names)]
    others = (near * max(3 // len(names), 1) + [other for other in others if other not in near])[:OTHER_WORDS]
    said = [(name, take) for name in names for take in speaker[name][TAUGHT_TAKES:] * max(4 // len(names), 1)]
    said += [(name, speaker[name][rng.integers(len(speaker[name]))]) for name in others]
    said += [("", cut_short(take, rng.uniform(0.6, 0.8))) for name, take in said if " " in name and name in names and rng.random() < 0.5]
    for name, other in zip(names[:2], others):
        both = [speaker[name][-1], speaker[other][-1]]
        said.append(("", joined(*both[:: rng.choice([-1, 1])])))
    return [said[index] for index in rng.permutation(len(said))]


def trials_of(rng: Rng, tap: Tap, places: Places, speaker: Speaker, prints: dict[str, list[Samples]], size: int) -> list[Trial]:
    names = [str(name) for name in rng.permutation(sorted(prints))][: min(size, len(prints) - 2)]
    counts = [rng.integers(1, TAUGHT_TAKES) if rng.random() < FEWER_TAKES_SHARE else TAUGHT_TAKES for _ in names]
    taught = np.concatenate([tap.command_of(prints[name][:count]) for name, count in zip(names, counts)])
    said = script(rng, speaker, names)
    track = in_turn(rng, [clip for _, clip in said])
    trials = []
    for heard in tap.hear(places.anywhere(rng, track.samples), taught):
        overlaps = np.minimum(track.bounds[:, 1], heard["command_end"]) - np.maximum(track.bounds[:, 0], heard["command_start"])
        if heard["command"] >= 0:
            name = said[overlaps.argmax()][0] if overlaps.max() > 0 else ""
            other = bool(name) and name not in names
            found = names[heard["command"]]
            near = overlaps.max() > 0 and name != found and (not name or name.split()[0] == found.split()[0])
            trials.append(Trial(heard["cues"], name == found, len(names) * other, len(names) > 1, bool(near)))
    return trials


def regression(cues: Samples, right: Samples, counts: Samples) -> Samples:
    weights = np.zeros(cues.shape[1])
    for _ in range(30):
        odds = expit(cues @ weights)
        curvature = cues.T @ (cues * (counts * odds * (1 - odds))[:, None]) + RIDGE * np.eye(len(weights))
        weights += np.linalg.solve(curvature, cues.T @ (counts * (right - odds)) - RIDGE * weights)
    return weights


def quantile_slope(margins: Samples, cue: Samples, share: float) -> float:
    """Quantile regression: how the margin that this share of them pass moves with a cue."""
    def cost(slope: float) -> float:
        over = margins - slope * cue
        over -= np.quantile(over, 1 - share)
        return float(np.mean(over * ((over > 0) - share)))

    return float(minimize_scalar(cost).x)


class Judgement:
    def __init__(self, constants: dict[str, int]) -> None:
        self.at, self.values = constants, np.zeros(constants["SAME_THRESHOLD"] + 1)
        self.alone, self.rivalled = self.values[: 2 * constants["CUE_COUNT"]].reshape(2, -1)
        for weights in (self.alone, self.rivalled):
            weights[[constants[name] for name in FIRST]] = list(FIRST.values())
        self.values[[constants["USUAL_SPREAD"], constants["USUAL_RIVAL"]]] = 1

    def table(self) -> Samples:
        whole: Samples = np.round(self.values * self.at["JUDGEMENT_ONE"]).astype(np.int16)
        return whole

    def fit(self, trials: list[Trial]) -> str:
        """Says how it does on them."""
        one, rivals = self.at["CUE_ONE"], self.at["CUE_RIVALS"]
        cues, right, against, rivalled, near = (np.array([getattr(trial, name) for trial in trials]) for name in Trial.__annotations__)
        self.rivalled[:] = regression(cues[rivalled].astype(float), right[rivalled], np.ones(rivalled.sum()))
        others, contrast = cues[against == FULL_SET], self.at["CUE_CONTRAST"]
        # Odds alone would let the fewest other words through in noise, where most commands are missed.
        self.rivalled[contrast] -= quantile_slope(others @ self.rivalled, others[:, contrast], ACCEPTED_SHARE)
        self.rivalled[one] -= np.quantile(others @ self.rivalled, 1 - ACCEPTED_SHARE)
        named = (cues @ self.rivalled)[right & rivalled] > 0
        cues[:, rivals] = 0
        self.alone[:] = regression(cues.astype(float), right, np.where(near, NEAR_WEIGHT, 1))

        def passed_by(share: float) -> float:
            """A word that was held against twelve commands had twelve chances."""
            return float(np.sort((cues @ self.alone)[against > 0])[-1 - int(share * against.sum())])

        self.alone[one] -= passed_by(ALONE_SHARE)
        cues[:, self.at["CUE_UNCOVERED"]] = 0
        self.values[self.at["WAKE_THRESHOLD"]] = passed_by(WAKING_SHARE)
        woken = (cues @ self.alone)[right] > passed_by(WAKING_SHARE)
        return f"of {right.sum()} commands that were nearest, {100 * named.mean():.1f}% are named and {100 * woken.mean():.1f}% would wake"

    def fit_teaching(self, tap: Tap, speakers: list[dict[str, list[Samples]]]) -> str:
        same, different = [], []
        for prints in speakers:
            for name, (first, *later) in prints.items():
                same += [tap.vet(take.copy(), first) for take in later]
                different += [tap.vet(other[-1].copy(), first) for key, other in prints.items() if key != name]
        unlike, alike = np.quantile(different, [1 - KEPT_SHARE, 1 - SAME_SHARE])
        self.values[[self.at["UNLIKE_THRESHOLD"], self.at["SAME_THRESHOLD"]]] = unlike, alike
        return f"of {len(same)} second takes, {100 * np.mean(np.array(same) < unlike):.1f}% are refused"
