"""Just enough HTTP to recognise a plain `POST /api/command`. All else is the web process's to judge."""

import json
import re
from typing import NamedTuple

from stellwerk.web.link import COMMAND_PATH, LONGEST_BODY

LONGEST_REQUEST = 2 * LONGEST_BODY

_FIRST_LINE = re.compile(rf"POST {COMMAND_PATH}(\?\S*)? HTTP/1\.[01]")


class Incomplete(Exception):
    """More must come before it can be told what this is."""


class CommandRequest(NamedTuple):
    headers: dict[str, str]  # by their names in lower case
    cookies: dict[str, str]
    line: str
    language: object


def command_request(data: bytes) -> CommandRequest | None:
    """None for any other request, and for one that is at all unusual. Raises Incomplete."""
    head, ended, body = data.partition(b"\r\n\r\n")
    if not ended:
        return _await_more(data)
    first, *lines = head.decode("latin-1").split("\r\n")
    headers = {name.lower(): value.strip() for name, _, value in (it.partition(":") for it in lines)}
    length = headers.get("content-length", "")
    plain = len(headers) == len(lines) and "transfer-encoding" not in headers
    if not (_FIRST_LINE.fullmatch(first) and plain and re.fullmatch("[0-9]{1,9}", length)):
        return None
    if int(length) > LONGEST_BODY or len(body) > int(length):
        return None
    if len(body) < int(length):
        return _await_more(data)
    try:
        content = json.loads(body)
    except (ValueError, RecursionError):
        return None
    if not isinstance(content, dict) or not isinstance(line := content.get("command"), str) or "\n" in line.strip():
        return None
    cookies = {
        name: value for name, _, value in (it.strip().partition("=") for it in headers.get("cookie", "").split(";"))
    }
    return CommandRequest(headers, cookies, line, content.get("lang"))


def _await_more(data: bytes) -> CommandRequest | None:
    if len(data) < LONGEST_REQUEST:
        raise Incomplete
    return None


def response(body: bytes) -> bytes:
    return (
        b"HTTP/1.1 200 OK\r\nContent-Type: application/json; charset=utf-8\r\nCache-Control: no-store\r\n"
        b"X-Content-Type-Options: nosniff\r\nConnection: close\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)
    )
