// The numeric options that were released. Each row has the name, the flag, the ends of the range, a value that
// changes the result, and the method under which it does.
// prettier-ignore
export const NUMERIC_OPTIONS = [
  ["sensitivity", "--sensitivity", 0, 1, 0.8, "entropy"],
  ["minSpeechMs", "--min-speech-ms", 0, 10000, 50, "entropy"],
  ["minSilenceMs", "--min-silence-ms", 0, 10000, 200, "entropy"],
  ["maxSpeechMs", "--max-speech-ms", 10, Infinity, 400, "entropy"],
  ["preRollMs", "--pre-roll-ms", 0, 10000, 100, "entropy"],
  ["entropyBins", "--entropy-bins", 8, 128, 16, "entropy"],
  ["entropyMu", "--entropy-mu", 0.1, 3, 1.1, "entropy"],
  ["edgeUpper", "--edge-upper", 0.1, 50, 12, "edge"],
  ["edgeLower", "--edge-lower", -50, -0.1, -8, "edge"],
  ["energyPeakDb", "--energy-peak-db", 0, 130, 100, "edge"],
  ["energyMinDb", "--energy-min-db", 0, 130, 120, "edge"],
  ["cancellerStages", "--canceller-stages", 2, 32, 10, "canceller"],
  ["cancellerForgetting", "--canceller-forgetting", 0.99, 0.99999, 0.999, "canceller"],
  ["cancellerMarginDb", "--canceller-margin-db", 0.1, 20, 2, "canceller"],
  ["pitchMinHz", "--pitch-min-hz", 50, 499, 190, "harmonic"],
  ["pitchMaxHz", "--pitch-max-hz", 51, 500, 230, "harmonic"],
  ["harmonicMinLines", "--harmonic-min-lines", 2, 10, 4, "harmonic"],
  ["wordGroupK", "--word-group-k", 0, 1, 0.9, "entropy"],
  ["wordSplitK", "--word-split-k", 0, 1, 0.9, "entropy"],
  ["wordGroupMs", "--word-group-ms", 10, 1000, 10, "entropy"],
  ["wordSplitMs", "--word-split-ms", 10, 1000, 200, "entropy"],
].map(([name, flag, min, max, value, method]) => ({ name, flag, min, max, value, method }));

export const METHODS = ["auto", "entropy", "edge", "canceller", "harmonic"];
