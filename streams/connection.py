"""Where the brokers are and how to log in, for every Kafka client of ours."""

import ssl
from dataclasses import dataclass, field
from typing import Any

from ..errors import AsrfuseError

DEFAULT_PORT = 9092


@dataclass(frozen=True, slots=True)
class Login:
    mechanism: str
    username: str
    password: str = field(repr=False)


@dataclass(frozen=True, slots=True)
class Connection:
    servers: tuple[tuple[str, int], ...]
    tls: ssl.SSLContext | None = None
    login: Login | None = None

    def __str__(self) -> str:
        return ",".join(
            f"[{host}]:{port}" if ":" in host else f"{host}:{port}" for host, port in self.servers
        )

    def security_options(self) -> dict[str, Any]:
        """Keyword arguments that kafka-python and aiokafka both take."""
        transport = "SSL" if self.tls else "PLAINTEXT"
        options: dict[str, Any] = {"security_protocol": transport, "ssl_context": self.tls}
        if self.login:
            options |= {
                "security_protocol": f"SASL_{transport}",
                "sasl_mechanism": self.login.mechanism,
                "sasl_plain_username": self.login.username,
                "sasl_plain_password": self.login.password,
            }
        return options

    def client_options(self) -> dict[str, Any]:
        return {"bootstrap_servers": str(self).split(","), "client_id": "asrfuse", **self.security_options()}


def parse_servers(text: str) -> tuple[tuple[str, int], ...]:
    """Read `HOST:PORT[,HOST:PORT...]`, with IPv6 addresses in brackets."""
    servers = []
    for address in map(str.strip, text.split(",")):
        host, colon, port = address.rpartition(":")
        if not colon or address.endswith("]"):
            host, port = address, str(DEFAULT_PORT)
        if not host or set(host) & set("/@ ") or not (port.isdecimal() and 0 < int(port) < 65536):
            # The text is not quoted, since a URL given by mistake may hold a password.
            raise AsrfuseError("--broker takes HOST:PORT, or several with commas between them")
        servers.append((host.strip("[]"), int(port)))
    return tuple(servers)


def tls_context(authority: str | None, certificate: str | None, key: str | None) -> ssl.SSLContext:
    """A context that verifies the broker's certificate and host name, and may present our own."""

    def refuse_prompt() -> str:
        raise AsrfuseError(f"{key or certificate}: the private key is encrypted; give a decrypted copy")

    try:
        context = ssl.create_default_context(cafile=authority)
    except OSError as error:
        raise AsrfuseError(f"{authority}: cannot load PEM certificates: {error.strerror}") from None
    if certificate:
        try:
            context.load_cert_chain(certificate, key, refuse_prompt)
        except OSError as error:
            raise AsrfuseError(
                f"{certificate}: cannot load a certificate and key: {error.strerror}"
            ) from None
    return context
