"""Run one worker: join the recognizers' topics by utterance, fuse, and publish. Start more to scale.

It reads PREFIX.hypotheses.SYSTEM for each system, and PREFIX.audio if the model uses audio. Results go to
PREFIX.fused. SIGTERM stops it cleanly. It reloads --model and --phrases when they change, or on SIGHUP.
"""

import argparse

from ..errors import AsrfuseError
from ..schemas.limits import MAX_SYSTEMS
from .engine_options import add_engine_options, build_fuser
from .kafka_options import add_kafka_options, connection_from, whole_number

_METRICS_PORTS = range(9464, 9528)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--systems", metavar="A,B,C", required=True, help="the recognizers; their order breaks ties"
    )
    add_kafka_options(parser)
    add_engine_options(parser)

    def number(
        group: argparse._ArgumentGroup, flag: str, default: int | None, low: int, high: int, text: str
    ) -> None:
        text += "" if default is None else f" (default: {default})"
        group.add_argument(flag, metavar="N", type=whole_number(low, high), default=default, help=text)

    hour = 3_600_000
    joining = parser.add_argument_group("joining")
    number(joining, "--deadline-ms", 1000, 0, hour, "how long the others have after the first final")
    number(joining, "--silence-ms", 5000, 0, 24 * hour, "stop waiting for a system that misses for this long")
    number(joining, "--interim-ms", 200, 0, hour, "the least time between an utterance's interim results")
    number(joining, "--budget-ms", 1000, 0, hour, "skip rescoring past this, or under backlog; 0: never skip")
    number(joining, "--max-pending-mb", 64, 1, 2**16, "pause reading at this much of unfinished records")
    number(joining, "--remember", 20_000, 1000, 10**7, "published utterances that each partition recognizes")

    cluster = parser.add_argument_group("topics and group")
    number(cluster, "--partitions", None, 1, 4096, "for new topics (default: as the existing ones, or 6)")
    number(cluster, "--replication", None, 1, 100, "for new topics (default: the broker's)")
    cluster.add_argument("--group", metavar="NAME", help="the consumer group (default: PREFIX.workers)")
    number(cluster, "--session-timeout-ms", 8000, 2000, hour, "when a silent worker counts as dead")

    watching = parser.add_argument_group("monitoring")
    number(watching, "--metrics-port", None, 0, 65535, "0 picks one (default: the first free one from 9464)")
    add = watching.add_argument
    add("--metrics-host", metavar="ADDRESS", default="127.0.0.1", help="where to listen (default: 127.0.0.1)")
    add("--log-format", choices=("text", "json"), default="text", help="(default: text)")
    add("--log-level", choices=("info", "warning", "error"), default="info", help="(default: info)")


def run(args: argparse.Namespace) -> None:
    from ..agents.wiring import add_agents
    from ..streams.models import Models
    from ..streams.monitoring.logs import configure_logs
    from ..streams.settings import JoinSettings, WorkerSettings
    from ..streams.topics import Topics
    from ..streams.worker import Worker

    configure_logs(args.log_format == "json", args.log_level)
    topics, systems = Topics(args.topic_prefix), _systems(args.systems)
    for system in systems:
        topics.of_system(system)
    join = JoinSettings(
        deadline=args.deadline_ms / 1000,
        silence=args.silence_ms / 1000,
        interim_interval=args.interim_ms / 1000,
        remember=args.remember,
        max_pending_bytes=args.max_pending_mb * 2**20,
    )
    settings = WorkerSettings(
        connection_from(args),
        topics,
        group=args.group or f"{topics.prefix}.workers",
        join=join,
        budget=args.budget_ms / 1000 or None,
        session_timeout=args.session_timeout_ms / 1000,
        partitions=args.partitions,
        replication=args.replication,
    )
    models = Models(lambda: build_fuser(args, systems), [path for path in (args.model, args.phrases) if path])
    ports = _METRICS_PORTS if args.metrics_port is None else [args.metrics_port]
    Worker(settings, models, add_agents).run(args.metrics_host, ports)


def _systems(text: str) -> list[str]:
    systems = [name.strip() for name in text.split(",")]
    if repeated := [name for name in systems if name and systems.count(name) > 1]:
        raise AsrfuseError(f"--systems names {repeated[0]!r} twice")
    if len(systems) > MAX_SYSTEMS:
        raise AsrfuseError(f"--systems has {len(systems)} names; the limit is {MAX_SYSTEMS}")
    return systems
