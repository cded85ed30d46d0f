"""Time a piece of work, and print results as a Markdown table."""

import gc
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Result = TypeVar("Result")


def best_of(
    work: Callable[[], Result], repeats: int = 3, warm_up: bool = True
) -> tuple[float, Result]:
    """The shortest of several runs in seconds, and the last run's result."""
    if warm_up:
        work()
    times, results = [], []
    for _ in range(repeats):
        results.clear()  # so that a large result is not freed on the clock
        gc.collect()
        start = time.perf_counter()
        results.append(work())
        times.append(time.perf_counter() - start)
    return min(times), results[0]


def duration(seconds: float) -> str:
    """'12.3 s', '45.6 ms' or '7.89 µs'."""
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size or unit == "µs":
            break
    value = seconds / size
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is there, so that `rows` may be a generator that measures."""
    print(f"\n### {title}\n")
    print("| " + " | ".join(header) + " |")
    print("|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
