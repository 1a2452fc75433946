"""Trying a cluster's address first. Ray would try for minutes if it is dead, or if one side lacks TLS."""

from __future__ import annotations

import os
import socket
import ssl

_SECONDS = 10


def knock(address: str) -> None:
    """Raises `OSError` if Ray could not connect."""
    host, _, port = address.rpartition(":")
    with socket.create_connection((host.strip("[]"), int(port)), _SECONDS) as connection:
        there = _answers_in_tls(connection)
    here = os.environ.get("RAY_USE_TLS", "0").lower() in ("1", "true")
    if there and not here:
        raise ConnectionError("it uses TLS, so set RAY_USE_TLS and the certificate as its nodes do")
    if there is False and here:
        raise ConnectionError("it does not use TLS, but RAY_USE_TLS is set here")


def _answers_in_tls(connection: socket.socket) -> bool | None:
    """None if there is no telling. Nothing but the greeting is sent, and Ray checks the certificate."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    context.set_alpn_protocols(["h2"])
    try:
        context.wrap_socket(connection).close()
    except ssl.SSLError as error:
        reason = error.reason or ""
        return True if "ALERT" in reason else False if reason == "WRONG_VERSION_NUMBER" else None
    except OSError:
        return None
    return True
