"""Measures what training.test.ts asserts of the scenes. Arguments: folders of speech, of noise, and for a cache."""
import json
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, "training")
import noises  # noqa: E402
import scenes  # noqa: E402
import sources  # noqa: E402
import speech  # noqa: E402
import talk  # noqa: E402

voices, sounds = (sources.load([folder], Path(sys.argv[3])) for folder in sys.argv[1:3])
clips = speech.Speech(voices)
mixer = scenes.Mixer(np.random.default_rng(1), scenes.Sounds(clips, noises.Noises(sounds), []))

changes = []
for seed in range(60):
    spoken, silent = (next(mixer.scenes([seed], talking)) for talking in (True, False))
    first = int(np.argmax((spoken.truth[:, 0] > 0) != (silent.truth[:, 0] > 0)))
    if first > 100:
        a, b = (scene.samples[scene.rate // 2: (first - 30) * scene.rate // 100].astype(float) for scene in (spoken, silent))
        changes.append(abs(np.log10((np.square(a).mean() + 1) / (np.square(b).mean() + 1))) * 10)

waits, longest = [], 0
for seed in range(60):
    turns, idle = talk.plan_talk(np.random.default_rng(seed), clips, 30000, 0)
    for before, after in zip(turns, turns[1:]):
        between = idle[max(before.bounds()[1], 0): max(after.bounds()[0], 0)]
        waits.append((~between).sum())
        longest = max(longest, len(between))
lengths = np.array(waits)

print(json.dumps({
    "openings": len(changes),
    "unchangedOpenings": int(np.sum(np.array(changes) < 0.5)),
    "chances": [np.mean(lengths[lengths > waited] <= waited + 100) for waited in (250, 800)],
    "longestWaitSeconds": longest / 100,
}))
