"""Whether the tail term explains a number at the M = N that the paper states."""

from toolkit.ledger import Simulated, is_within


def cite_as_stated(job, key: str, published: str, value: float | Simulated) -> None:
    job.cite(f"{key}/as-stated", value)
    job.cite(f"{key}/met-as-stated", "yes" if is_within(published, value) else "no")
