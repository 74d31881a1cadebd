"""medsym.experiment: fill the table of draws, or carry it on."""

from collections.abc import Iterable, Iterator

from medsym import limits
from medsym.arguments import one_of, whole_number
from medsym.documents import FilePath
from medsym.errors import InputError, quoted
from medsym.progress import Progress
from medsym.runs.pools import Workforce
from medsym.runs.progress import shown
from medsym.runs.rows import fingerprint
from medsym.runs.runner import run
from medsym.runs.table import Layout, open_table
from medsym.studies.experiments.draws import DISTRIBUTIONS, Draws
from medsym.studies.experiments.summary import Experiment
from medsym.studies.experiments.trials import BLOCK, COLUMNS, PASSED, Block, run_block

_MAX_COUNT = 1_000_000


def experiment(
    out: FilePath,
    distribution: str = "haar",
    *,
    count: int = 20_000,
    sizes: Iterable[int] = range(3, 21),
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = True,
) -> Experiment:
    """Run Algorithm 2 as printed, and the default method, on `count` draws of each size.

    Each draw gets a row in the CSV file `out`. The same call carries on a table that was cut off.

    A draw depends only on the distribution, the seed, its size and its own number. Algorithm 2 runs
    in float64, and its step x − J⁻¹f is computed in the eigenbasis of X. A long run that wanders is
    sensitive to rounding, so its outcome can differ between machines, and from that of
    `newton(ensemble, as_printed=True)`.

    On every draw, `estimate` is checked against an upper and a lower bound on P_s from a separate
    singular value decomposition, in float64 too. Where that does not place the answer within 10⁻⁹,
    `solve` proves P_s and decides.
    """
    distribution = one_of("distribution", distribution, DISTRIBUTIONS)
    count, seed = whole_number("count", count, 1, _MAX_COUNT), whole_number("seed", seed, 0, 2**63)
    workforce, sizes = Workforce.of(workers, scheduler), _read_sizes(sizes)
    layout = Layout(
        fingerprint(["experiment", distribution, count, sizes, seed]),
        COLUMNS,
        count * len(sizes),
        stands=lambda row: row["default_status"] == PASSED,
        contrast=lambda row: "it is for another distribution, count, list of sizes or seed",
    )
    with (
        open_table(out, layout) as table,
        shown(progress, layout.points, "draws", table.count) as advance,
    ):

        def unfinished() -> Iterator[Block]:
            # Size by size within each round, so that the time left is steady.
            for start in range(0, count, BLOCK):
                numbers = range(start, min(start + BLOCK, count))
                for place, size in enumerate(sizes):
                    if not all(place * count + number in table for number in numbers):
                        yield Block(Draws(distribution, seed, size), numbers, place * count + start)

        def receive(block: Block, rows: list[dict[str, str]]) -> None:
            for point, row in enumerate(rows, block.first_point):
                if point not in table:
                    table.add(point, row)
                    advance()

        blocks = list(unfinished())
        run(run_block, blocks, len(blocks), workforce, receive)
    return Experiment(table.path, layout.run, distribution, seed)


def _read_sizes(sizes: Iterable[int]) -> list[int]:
    if isinstance(sizes, Iterable):
        chosen = {whole_number("a size", size, 2, limits.MAX_NEWTON_STATES) for size in sizes}
        if chosen:
            return sorted(chosen)
    raise InputError(f"sizes is {quoted(sizes)}. Give a list of numbers of states, such as [3, 4].")
