"""All that a worker serves over HTTP."""

from prometheus_client import generate_latest

from ..http import Responder, Response
from .metrics import Metrics
from .vitals import Vitals

_EXPOSITION = "text/plain; version=0.0.4; charset=utf-8"


def worker_routes(metrics: Metrics, vitals: Vitals) -> Responder:
    checks = {"/healthz": vitals.illness, "/readyz": vitals.unreadiness}
    metrics.ready.set_function(lambda: vitals.unreadiness() is None)

    def respond(target: str, host: str) -> Response | None:
        path = target.partition("?")[0]
        if path == "/metrics":
            return Response(generate_latest(metrics.registry), _EXPOSITION)
        if path in checks:
            fault = checks[path]()
            return Response(f"{fault or 'ok'}\n".encode(), status=503 if fault else 200)
        return None

    return respond
