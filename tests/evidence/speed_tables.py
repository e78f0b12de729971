"""The tables of the benchmarks. A bold figure misses its goal."""

from functools import partial

from evidence.markdown import bold_if, marked, significant, table
from evidence.speed import BUSY_CORES, RECORD


def _seconds(cost, goal_s=None):
    return bold_if(
        goal_s and cost["wall_s"] > goal_s, f"{significant(cost['wall_s'], 2 + (cost['wall_s'] >= 10))} s"
    )


def _cost(cost, goal_s=None, goal_gb=None):
    memory = bold_if(goal_gb and cost["gigabytes"] > goal_gb, f"{cost['gigabytes']:.2f} GB")
    return f"{_seconds(cost, goal_s)}, {memory}"


def _ratio(cost, other, goal, key="wall_s"):
    return bold_if(cost[key] > goal * other[key], f"{cost[key] / other[key]:.1f}")


def _over_deck(costs, goal):
    return f"{_ratio(costs['fresh'], costs['deck'], goal)}, as the deck takes {_seconds(costs['deck'])}"


def _again(costs):
    return _seconds(costs["again"]) + (
        "" if "layout" in costs["reused"] else ", **without reusing the layout**"
    )


def _scaling(costs, goal):
    small, large = costs["small"], costs["large"]
    time, memory = (_ratio(large, small, goal, key) for key in ("wall_s", "gigabytes"))
    sizes = " and ".join(f"{large[key]:,} {key} over {small[key]:,}" for key in ("units", "rounds"))
    return f"{time} in time and {memory} in memory, for {sizes}"


def _largest(cost, goal):
    return f"{_cost(cost, goal_gb=goal)}, for {cost['units']:,} units"


def _arrays(unit, costs, goal):
    goals = [goal, *[None] * len(costs[unit])]
    return "; ".join(
        f"{cost['units']:,} in {_seconds(cost, s)}" for cost, s in zip(costs[unit], goals, strict=False)
    )


def _points(cost, goal):
    return f"{_seconds(cost, goal)}, for {cost['predicted']} points"


def _model(figures, goal):
    millions = figures["conversions_per_s"] / 1e6
    return bold_if(millions < goal, f"{millions:.1f} million")


def _amplifiers(costs, goal):
    quickest, *_, slowest = sorted(costs.values(), key=lambda cost: cost["wall_s"])
    peak = slowest | {"gigabytes": max(cost["gigabytes"] for cost in costs.values())}
    return f"{_seconds(quickest, goal)} to {_cost(peak, goal)}"


def _ten_copies(costs, goal):
    return f"{_cost(costs['ten'])}: {_ratio(costs['ten'], costs['one'], goal)} times as long"


# Topic, title, the figures' text, the goal's text, and the goals, which go to both.
_FLOW = (
    ("build", "`build specs/sar10.yaml`, with an empty cache", lambda costs: _cost(costs["fresh"]), ""),
    ("build", "That time over the shuttle's deck alone", _over_deck, "{}", 2),
    ("build", "The same build with another `seed`, which reuses the layout", _again, ""),
    ("scaling", "12 bits over 10 bits", _scaling, "{}", 4),
    ("largest", "14 bits, `conventional`", _largest, "{} GB", 4),
    ("array", "An array of MOM units, to GDS", partial(_arrays, "MOM"), "{} s for the first", 0.2),
    ("array", "An array of MiM units, to GDS", partial(_arrays, "MiM"), "{} s for the first", 0.2),
    ("predict", "`predict`, with its gates in the cache", lambda c, s: _seconds(c["filled"], s), "{} s", 1),
    ("predict", "`predict`, when it must synthesise them", lambda c, s: _seconds(c["empty"], s), "{} s", 1),
    ("points", "A sweep of 8 to 12 bits predicted, with an empty cache", _points, "{} s", 60),
    ("model", "Conversions a second of the model, at 10 bits with noise", _model, "{} million", 1),
)
_COMMANDS = (
    ("start", "`--help`", _cost, "{} s", 0.5),
    ("amplifiers", "`build`, each of ten amplifiers", _amplifiers, "{} s", 180),
    ("verify", "`verify`, Wulff's 8-bit converter", _cost, "{} s, {} GB", 30, 2),
    ("verify_ten", "`verify`, ten copies of it", _ten_copies, "{} times as long", 15),
    ("simulate", "`simulate`, 30 minutes of ECG at 1 kS/s", _cost, "{} s, {} GB", 20, 1),
)


def _table(entries, records):
    rows, lines = records.read(RECORD), []
    for topic, title, text, goal_text, *goals in entries:
        row = rows.get(topic)
        measured = marked(text(row["figures"], *goals), row) if row else "not measured"
        lines.append([f"`{topic}`", title, measured, goal_text.format(*goals), _rests_on(row) if row else ""])
    return table(["Topic", "What", "Measured", "Goal", "Rests on"], lines)


def _rests_on(row):
    machine, others = row["machine"], row["machine"]["other_work_cores"]
    load = f", **other work on {others:.1f}**" if others > BUSY_CORES else ""
    return f"Source `{row['rests_on']['source'][:8]}`; {machine['processor']}, {machine['cores']} cores{load}"


TABLES = {"speed": partial(_table, _FLOW), "command_speed": partial(_table, _COMMANDS)}
