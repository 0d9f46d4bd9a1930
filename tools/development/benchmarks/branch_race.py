"""Sets a peer's branch beside Tarry's, once they are seen to be the same branch."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from comparison import Comparison, Failed
from timed_run import typical_run
from workloads import AGAINST_PEERS, Json

Place = Sequence[float]
Coordinates = Callable[[Json], Place]

# Short steps make cheap points, so those far beyond the peer's number earn nothing.
MOST_POINTS_OVER_PEER = 1.3
# The part of each coordinate's range by which a point may miss the other's chords.
NEAR = 0.01
# A peer may step beyond a bound, and a chord may cut a corner.
LEAST_SHARE_NEAR = 0.9


def distance_to_chord(place: Place, start: Place, end: Place) -> float:
    along = sum((p - a) * (b - a) for p, a, b in zip(place, start, end, strict=True))
    fraction = min(max(along / (math.dist(start, end) ** 2 or 1), 0), 1)
    nearest = [a + fraction * (b - a) for a, b in zip(start, end, strict=True)]
    return math.dist(place, nearest)


def share_near(theirs: Sequence[Place], ours: Sequence[Place]) -> float:
    ranges = [max(values) - min(values) for values in zip(*ours, strict=True)]

    def scaled(place: Place) -> Place:
        return [value / size for value, size in zip(place, ranges, strict=True)]

    chords = list(pairwise(map(scaled, ours)))
    near = [
        any(distance_to_chord(place, *chord) <= NEAR for chord in chords)
        for place in map(scaled, theirs)
    ]
    return sum(near) / len(near)


def race(
    name: str,
    peer: str,
    milliseconds: float,
    theirs: Sequence[Place],
    coordinates: Coordinates,
    target: float,
) -> Comparison:
    run = typical_run(AGAINST_PEERS[name])
    ours = [coordinates(point) for point in run.points]
    share = share_near(theirs, ours)
    if share < LEAST_SHARE_NEAR:
        raise Failed(f"only {share:.0%} of the points of {peer} lie on Tarry's branch")
    return Comparison(
        f"a point: {peer} ({len(theirs)}) / Tarry ({len(ours)})",
        milliseconds / len(theirs),
        run.milliseconds / min(len(ours), MOST_POINTS_OVER_PEER * len(theirs)),
        least=target,
    )


def largest_multiplier(point: Json) -> float:
    return math.hypot(*point["multipliers"][0])
