"""JSON, JSON lines, and what Python's ``print`` makes of a result. Nothing is evaluated."""

import json
import re
from typing import Any

from wlsae_fit.results.readout import TUPLE, Unreadable

DOCUMENT_START = re.compile(r"\s*(?:[\[{]|(?:Counter|Counts|defaultdict)\()")

_TOKEN = re.compile(
    r"""(?P<key>\([\w\s,]*\)(?=\s*:))|"(?:[^"\\]|\\.)*"|'(?P<text>[^'"\\]*)'"""
    r"|(?P<number>\b\d+(?=\s*:))|\b(?P<word>Zero|One|Loss|True|False|None)\b|,\s*\)|[()]"
)
_WORDS = {"True": "true", "False": "false", "None": "null"}


def parse_document(text: str) -> Any:
    """Parse text that `DOCUMENT_START` matches. Several documents in a row give a list."""
    try:
        try:
            return _documents(text)
        except json.JSONDecodeError as error:
            try:
                return _documents(_as_json(text))
            except json.JSONDecodeError:
                ended = error.pos >= len(text.rstrip()) or "Unterminated" in error.msg
                cause = "the file is truncated" if ended else f"not valid JSON: {error.msg}"
                raise Unreadable(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except RecursionError:
        raise Unreadable("brackets are nested past the limit of about 1,000") from None


def _documents(text: str) -> Any:
    decoder, found, place = json.JSONDecoder(object_pairs_hook=_unique_keys), [], 0
    while start := re.compile(r"\S").search(text, place):
        document, place = decoder.raw_decode(text, start.start())
        found.append(document)
    return found[0] if len(found) == 1 else found


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        raise Unreadable("an object has the same key twice, so one value would be lost")
    return result


def _as_json(text: str) -> str:
    text = re.sub(r"\b(?:np|numpy)\.\w+\(([^()]*)\)", r"\1", text)
    text = re.sub(r"\b(?:Counter\(|Counts\(|defaultdict\(<[^>]*>,)\s*(\{[^{}]*\})\)", r"\1", text)
    text = re.sub(r"<[\w.]+: [^<>]*>|\bdatetime\.datetime\([^()]*\)", "None", text)
    # NumPy prints [[0 1]\n [1 1]].
    if re.fullmatch(r"[][01\s]*", text):
        return re.sub(r"(?<=[]01])\s+(?=[\[01])", ",", text.strip())
    # CUDA-Q prints { 00:5 11:7 }.
    text = re.sub(r"(?<=\d)[ \t]+(?=[01]+:\d)", ", ", text).replace("Result.", "")

    def convert(found: re.Match[str]) -> str:
        if found.lastgroup:
            return _WORDS.get(found[0]) or json.dumps(found[found.lastgroup])
        return found[0] if found[0][0] == '"' else f'["{TUPLE}",' if found[0] == "(" else "]"

    return _TOKEN.sub(convert, text)
