"""The speed goals for any number of users, in units of `analyze polynomial d=5 n=inf`."""

import time
from functools import partial

from timing import race, report

import exactpoa

analyze = partial(exactpoa.analyze, n="inf")
design = partial(exactpoa.design, n="inf")

UNIT = partial(analyze, "polynomial", d=5)
ROUNDS = 5

# What is solved, how, the value that it must give, and the most units that it may take.
GOALS = (
    ("covering, equal shares", partial(analyze, "covering"), "2", 30),
    (
        "covering, marginal contribution",
        partial(analyze, "covering", rule="marginal-contribution"),
        "2",
        30,
    ),
    ("cost sharing", partial(analyze, "cost-sharing"), "inf", 30),
    ("latency max(1, k-2)", partial(analyze, "custom", latency="max(1, k-2)"), "13/4", 30),
    ("perception σ=γ=1/4", partial(analyze, "perception", sigma="1/4", gamma="1/4"), "4/3", 30),
    ("perception σ=0 γ=1", partial(analyze, "perception", sigma=0, gamma=1), "inf", 30),
    ("fixed tolls d=1", partial(design, "polynomial", d=1, fixed=True), "1 + 2/sqrt(3)", 30),
    (
        "bpr capacities=100",
        partial(analyze, "bpr", capacities=100),
        "1054130291375153/487566408570638",
        100,
    ),
    (
        "bpr capacities=2000",
        partial(analyze, "bpr", capacities=2000),
        "13787193502307163460864/6410523619128229980069",
        1000,
    ),
)


def any_n() -> None:
    UNIT()  # imports
    for what, solve, value, goal in GOALS:
        found = solve().to_dict()
        if value not in (found["poa"], found.get("closed_form")):
            raise SystemExit(f"{what} does not give {value}")
        times = race(UNIT, solve, rounds=ROUNDS, clock=time.process_time)
        report(f"the unit, against {what}", *times, f"≤ {goal}")


def local_rule() -> None:
    any_users = partial(design, "polynomial", d=6, enclose=True)
    finite = partial(exactpoa.design, "polynomial", d=6, n=400)
    if not finite().lower <= any_users().upper:
        raise SystemExit("400 users do worse than any number")
    times = race(any_users, finite, rounds=ROUNDS, clock=time.process_time)
    report("design polynomial d=6: n=inf with `--enclose`, against n=400", *times, "≥ 1")
