"""Finds the directions in which a speaker's words differ most and the takes of one word least, by Fisher's discriminant.

Two takes are first warped to each other, so that each pair of points is one sound: once as it was saved, and once as it is heard.
It is linear, as a hidden layer learns the sources' few words and does worse on others. So does the discriminant of those words
alone, without sentences in many languages.
"""
import numpy as np
import torch
from scipy import linalg

from model import LINEAR, Layer, Network
from signals import Samples

STRETCH_COST = 0.05
# This share of each input's own variance is added, or rounding the weights would undo them.
RIDGE = 0.05

# Of one speaker, by [pair, input]: the points that were saved, and those that were heard.
Pairs = tuple[Samples, Samples]


def directions(points: Samples, of: Samples) -> Samples:
    scaled = (points - of.mean(axis=0)) / (of.std(axis=0) + 1)
    unit: Samples = scaled / np.linalg.norm(scaled, axis=1, keepdims=True)
    return unit


def aligned(distances: Samples) -> Samples:
    """Of distances by [point of a take, point of the input], the input's point for each of the take's."""
    costs, moves = distances[0], []
    for row in distances[1:]:
        before = np.pad(costs, (2, 0), constant_values=np.inf)
        choices = np.stack([before[2:] + STRETCH_COST, before[1:-1], before[:-2] + STRETCH_COST])
        moves.append(choices.argmin(axis=0))
        costs = choices.min(axis=0) + row
    path = [int(costs.argmin())]
    for move in reversed(moves):
        path.append(path[-1] - int(move[path[-1]]))
    return np.array(path[::-1])


def blank(inputs: int, count: int) -> Network:
    return Network([Layer(LINEAR, inputs, count)])


def moments(speakers: list[Pairs]) -> tuple[Samples, Samples, Samples]:
    """The mean, and the covariances within a pair and between a speaker's pairs."""
    differences = np.concatenate([saved - heard for saved, heard in speakers])
    sums = np.concatenate([saved + heard - (saved + heard).mean(axis=0) for saved, heard in speakers])
    mean = np.concatenate([np.concatenate(pairs) for pairs in speakers]).mean(axis=0)
    return mean, differences.T @ differences / len(sums), sums.T @ sums / len(sums)


def discriminant(kinds: list[list[Pairs]], count: int) -> Network:
    """Each kind of speech counts alike. A pair differs by 1 in each component, and their mean is 0."""
    mean, within, between = (np.mean(each, axis=0) for each in zip(*map(moments, kinds)))
    vectors = linalg.eigh(between, within + RIDGE * np.diag(np.diag(within)))[1][:, ::-1][:, :count].T
    # An eigenvector's sign is the library's choice.
    vectors = vectors * np.sign(vectors[np.arange(count), np.abs(vectors).argmax(axis=1)])[:, None]
    network = blank(vectors.shape[1], count)
    network.weights[0].data[:] = torch.from_numpy(vectors)
    network.biases[0].data[:] = torch.from_numpy(-vectors @ mean)
    return network
