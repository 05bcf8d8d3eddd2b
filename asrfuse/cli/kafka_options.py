"""The options of every command that talks to Kafka."""

import argparse
import logging
import math
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import AsrfuseError

if TYPE_CHECKING:
    from ..schemas import Hypothesis
    from ..streams.connection import Connection, Login

PASSWORD_VARIABLE = "ASRFUSE_SASL_PASSWORD"


def add_kafka_options(parser: argparse.ArgumentParser, required: bool = True) -> None:
    kafka = parser.add_argument_group("Kafka")
    add = kafka.add_argument
    add("--broker", metavar="HOST:PORT", required=required, help="one broker, or several with commas")
    add(
        "--topic-prefix", metavar="NAME", default="asr", help="the start of every topic's name (default: asr)"
    )
    add("--tls", action="store_true", help="encrypt, and verify the broker; the other --tls options imply it")
    add("--tls-ca", metavar="PEM", help="the authorities to trust (default: the system's)")
    add("--tls-cert", metavar="PEM", help="our certificate, for a broker that asks for one")
    add("--tls-key", metavar="PEM", help="its private key, if that is a file of its own")
    add(
        "--sasl-mechanism",
        type=str.upper,
        choices=("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"),
        metavar="NAME",
        help="log in with PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512",
    )
    add("--sasl-username", metavar="NAME", help="the user to log in as")
    add("--sasl-password-file", metavar="FILE", help=f"holds the password (default: ${PASSWORD_VARIABLE})")


def connection_from(args: argparse.Namespace) -> "Connection":
    from ..streams.connection import Connection, parse_servers, tls_context

    # What goes wrong in these clients reaches the user as our own one-line errors.
    for library in ("kafka", "aiokafka"):
        logging.getLogger(library).setLevel(logging.CRITICAL)
    if args.tls_key and not args.tls_cert:
        raise AsrfuseError("--tls-key needs --tls-cert")
    encrypted = args.tls or args.tls_ca or args.tls_cert
    tls = tls_context(args.tls_ca, args.tls_cert, args.tls_key) if encrypted else None
    login = _login(args)
    if login and login.mechanism == "PLAIN" and not tls:
        logging.getLogger(__name__).warning("SASL PLAIN without --tls sends the password unencrypted")
    return Connection(parse_servers(args.broker), tls, login)


def publish_hypotheses(args: argparse.Namespace, hypotheses: Iterable["Hypothesis"]) -> int:
    """Send each message to its system's topic as it comes, and return how many were acknowledged."""
    from ..streams.sender import Sender
    from ..streams.topics import Topics

    count = 0
    with Sender(connection_from(args), Topics(args.topic_prefix)) as sender:
        for hypothesis in hypotheses:
            sender.send(hypothesis)
            count += 1
    return count


def whole_number(low: int, high: int = 10**9) -> Callable[[str], int]:
    """An option's type: an integer within bounds."""

    def parse(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"expected a whole number from {low} to {high}, not {text!r}")
        return int(text)

    return parse


def positive_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"expected a number above 0, not {text!r}")
    return value


def _login(args: argparse.Namespace) -> "Login | None":
    from ..streams.connection import Login

    if not (args.sasl_mechanism or args.sasl_username or args.sasl_password_file):
        return None
    if not (args.sasl_mechanism and args.sasl_username):
        raise AsrfuseError("to log in, give both --sasl-mechanism and --sasl-username")
    password = os.environ.get(PASSWORD_VARIABLE, "")
    if args.sasl_password_file:
        try:
            password = Path(args.sasl_password_file).read_text("utf-8-sig").rstrip("\r\n")
        except UnicodeDecodeError:
            raise AsrfuseError(f"{args.sasl_password_file}: not UTF-8 text") from None
    if not password:
        raise AsrfuseError(f"no password: set {PASSWORD_VARIABLE}, or put it in a --sasl-password-file")
    return Login(args.sasl_mechanism, args.sasl_username, password)
