"""Labels made-up levels for training.test.ts. The argument is JSON: runs of [frames, dB], of which a clip is made."""
import json
import sys

import numpy as np

sys.path.insert(0, "training")
import speech  # noqa: E402

db = np.concatenate([np.full(frames, float(level)) for frames, level in json.loads(sys.argv[1])])
spans = speech.runs(speech.label(db))
print(json.dumps({"spans": spans.tolist(), "soft": speech.starts_softly(db[spans[0, 0]:])}))
