"""`netrel batch`."""

import hashlib
import json
import sys
from collections import Counter
from contextlib import ExitStack, closing
from dataclasses import asdict
from typing import Annotated, Any

from netrel.cli.cluster import connected
from netrel.cli.flags import EffortFlags, GoalFlags, ReadingFlags, SchedulerOption
from netrel.cli.parsing import Argument, Option
from netrel.cli.processes import local_processes
from netrel.cli.progress import clear_bar
from netrel.io.journal import Journal, digest
from netrel.model.effort import Effort
from netrel.model.errors import InputError, LimitError
from netrel.present.flags import record_with_flags
from netrel.questions.batch import Label, batch, is_stream

# A resumed batch may change these, since they do not change the question.
_RESOURCES = ("time_limit", "memory_limit", "threads", "verbose")
_LATER_SWITCHES = ("merge_opposite", "directed")


def command(
    networks: Annotated[
        list[str], Argument(metavar="NETWORK...", help="Files, topohub names, or graph6 streams: .g6, .s6 or -.")
    ],
    goal: GoalFlags,
    reading: ReadingFlags,
    effort: EffortFlags,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", writes=True, help="Add the lines to FILE, and skip those it has."),
    ] = None,
    scheduler: SchedulerOption = None,
    as_json: Annotated[bool, Option("--json", help="The output is JSON lines with or without it.")] = False,
) -> None:
    """The reliability of many networks, one JSON line each, in order. The limits hold for each network.

    A network that fails gets a line with an error, and the rest go on. To resume, run the command again with the same
    --output.

    Example: geng -c 8 | netrel batch - --p 0.9 --output eight.jsonl
    """
    options: dict[str, Any] = {**goal.options(), **effort.options(), **reading.options()}
    options.update(format=reading.format, encoding=reading.encoding, columns=reading.columns())
    limits = Effort.of(effort.options())
    settings = _fingerprint(goal, reading, effort)
    tables = [*reading.tables(), *filter(None, [goal.services, goal.disasters])]
    at_the_start = list(map(digest, tables))
    digests = zip(tables, at_the_start, strict=True)
    outcomes: Counter[str | None] = Counter()

    with ExitStack() as stack:
        stack.callback(clear_bar)
        options["executor"] = stack.enter_context(connected(scheduler))
        journal = None if output is None else stack.enter_context(closing(Journal(output, settings, digests)))
        done = []
        for record in journal.recover() if journal else ():
            done.append(Label(record["source"], record.get("graph6")))
            outcomes[_error_kind(record)] += 1
        if done:
            print(f"Resuming after {len(done):,} networks.", file=sys.stderr)

        streamed = any(is_stream(source, reading.format) for source in networks)
        processes = limits.threads if streamed else min(limits.threads, len(networks))
        if scheduler is None and processes > 1:
            options.update(executor=stack.enter_context(local_processes(processes)), shared_files=True)
            options["memory_limit"] = effort.memory_limit or limits.memory_limit // processes

        records = stack.enter_context(closing(batch(networks, goal.terminals, done=done, **options)))
        for record in map(record_with_flags, records):
            if list(map(digest, tables)) != at_the_start:
                raise InputError(
                    f"{' or '.join(tables)} changed during the batch. Restore it to resume, or start anew."
                )
            inputs = [*at_the_start, None if "graph6" in record or "error" in record else digest(record["source"])]
            line = json.dumps({**record, "settings": settings, "inputs": inputs}, allow_nan=False)
            if journal is None:
                print(line, flush=True)
            else:
                journal.append(line)
            outcomes[_error_kind(record)] += 1
            limits.say(f"{record['source']}: {record.get('error') or record['method']}")
            if journal and limits.progress:
                share = 0.0 if streamed else min(outcomes.total() / len(networks), 1.0)
                limits.progress(f"{outcomes.total():,} networks", share)

    if failed := outcomes.total() - outcomes[None]:
        message = f"{failed:,} of {outcomes.total():,} networks failed. The field 'error' of their lines says why."
        raise (LimitError if failed == outcomes["limit"] else InputError)(message)


def _error_kind(record: dict[str, Any]) -> str | None:
    return str(record.get("error_kind")) if "error" in record else None


def _fingerprint(goal: GoalFlags, reading: ReadingFlags, effort: EffortFlags) -> str:
    flags = {**asdict(goal), **asdict(reading), **asdict(effort)}
    # Journals of version 1 know one table of each kind, and no switch that came later.
    flags |= {name: flags[name][0] for name in ("nodes", "groups") if len(flags[name] or ()) == 1}
    flags |= {name: flags[name] or None for name in _LATER_SWITCHES}
    given = {name: value for name, value in flags.items() if value is not None and name not in _RESOURCES}
    return hashlib.sha256(json.dumps(given, sort_keys=True).encode()).hexdigest()[:12]
