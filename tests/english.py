"""Finds what a Japanese report has left in English."""

import base64
import html
import json
import re

# Units, symbols, and the names of people, programs and a deck's own parts.
KEPT = {"kgf", "kip", "ksi", "lbf", "mpa", "rad", "qun", "csv", "tekkin", "mesh", "size"}
KEPT |= {"darwin", "pecknold", "wood"}


def texts_of(page):
    """Of the page, its pictures and its film, without the inputs and the user's own words."""
    for data in re.findall(r'svg\+xml;base64,([^"]+)', page):
        yield from re.findall(r"<text[^>]*>([^<]+)", base64.b64decode(data).decode())
    for data in re.findall(r'application/json">(.*?)</script>', page):
        yield from json.loads(data)["labels"]
    hidden = r'<(head|script|h1|code)\b.*?</\1>|<(div|td)[^>]* translate="no".*?</\2>'
    yield from re.split(r"<[^>]*>", re.sub(hidden, "", page, flags=re.DOTALL))


def left_in_english(page, names=()):
    def english(text):
        text = re.sub(
            r"`.*?`|「.*?」|[\w.]+\.csv|\w+_\w+|\w+\[\d+\]|[a-z]+(\.[a-z]+)+", "", text, flags=re.A
        )
        words = {w.lower() for w in re.findall(r"[A-Za-z][a-z]{2,}|\b(?:at|of|to|by)\b", text)}
        return words - KEPT - set(names)

    return sorted({text for text in map(html.unescape, texts_of(page)) if english(text)})
