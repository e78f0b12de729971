"""The sizes of a search's steps, plain or with redundancy."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """One step: after decision `index` the threshold moves by `size` LSB. `label` counts down to 1."""

    index: int
    label: str
    size: int


def search_steps(resolution: int, redundancy: int = 0) -> list[Step]:
    """The steps of a search: one for each decision except the last, which moves nothing.

    Each redundant step repeats a power of two, taken out of the first step. The sizes keep their sum, so
    the array does not grow and the weighted sum of the decisions is the code, with no overflow.
    """
    sizes = [2**bit for bit in reversed(range(resolution - 1))]
    spread = (resolution - 4) / (redundancy + 1)
    repeats = [2 ** round(spread * (index + 1)) for index in range(redundancy)]
    sizes = [sizes[0] - sum(repeats), *sorted(sizes[1:] + repeats, reverse=True)]
    return [Step(index, str(len(sizes) - index), size) for index, size in enumerate(sizes)]


def weights_of(steps: list[Step]) -> tuple[int, ...]:
    return (*(2 * step.size for step in steps), 1)
