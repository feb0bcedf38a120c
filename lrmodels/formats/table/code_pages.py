"""Finds the legacy code page of a table that is not UTF-8. The choice changes names, and never a number."""

import codecs
import re
import unicodedata
from itertools import islice, pairwise

from lrmodels.errors import warn
from lrmodels.formats.source import Source

_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
"""The commonest first."""
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950")
_ALPHABETS = (
    *("äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúü", "àáâãçéêíóôõú", "àçèéìíïòóùú", "åäöé", "æøåé"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıİöşüâ"),
    *("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
)
"""The letters beyond ASCII in each of the larger languages that use these pages."""
_SIGNS = "€£¥°§²³µ«»“”„‘’–—…\xa0"  # noqa: RUF001
_CELL = re.compile(rb"[^,;\t\r\n\"]+")
_MOST_CELLS = 2000
_CLEAR_LEAD = 0.1


def with_code_page(source: Source) -> Source:
    """The source itself if it was decoded without a fault, and otherwise decoded anew, with a note."""
    if not source.raw:
        return source
    foreign = (found[0] for found in _CELL.finditer(source.raw) if not found[0].isascii())
    cells = list(dict.fromkeys(islice(foreign, _MOST_CELLS)))
    faulty = [cell for cell in cells if "\ufffd" in cell.decode(errors="replace")]
    line = source.line_at(source.text.index("\ufffd"))
    if 2 * len(faulty) <= len(cells) or source.raw.startswith(codecs.BOM_UTF8):
        raise source.error("this is not UTF-8, as the rest of the file is; type the text again", line)
    worded = [cell for cell in faulty if not re.search(rb"\d", cell)]
    example = max(
        worded or faulty, key=lambda cell: len({cell.decode(page, "replace") for page in _LATIN_PAGES})
    )
    pages = _likeliest_pages(b"\n".join(cells))
    spellings = [example.decode(page, "replace").strip()[:40] for page in pages]
    if len(pages) != 1:
        choices = [f"--encoding {page} for {text!r}" for page, text in zip(pages, spellings, strict=True)]
        advice = f"save it as CSV UTF-8, or pass {' or '.join(choices) or '--encoding'}"
        raise source.error(f"the file is not UTF-8, and its code page is not clear; {advice}", line)
    decoded = Source.decoded(source.path, source.raw, pages[0])
    warn(
        f"{source.path}: not UTF-8, and read as {pages[0]}. If {spellings[0]!r} is misspelt, pass --encoding"
    )
    return decoded


def _likeliest_pages(cells: bytes) -> list[str]:
    """Statistics fail on a few names in Latin letters, so those are judged by their spelling."""
    texts = {page: cells.decode(page, errors="replace") for page in _LATIN_PAGES}
    if spelt := [page for page, text in texts.items() if all(map(_is_word, text.split()))]:
        return [min(spelt, key=lambda page: _languages(texts[page]) + (page != _LATIN_PAGES[0]) / 2)]

    from charset_normalizer import from_bytes

    matches = from_bytes(cells, cp_isolation=list(_OTHER_PAGES))
    merits = {match.encoding: match.coherence - match.chaos for match in matches}
    return [page for page, merit in merits.items() if merit > max(merits.values()) - _CLEAR_LEAD]


def _is_word(word: str) -> bool:
    """Whether it could be one in a language of Latin letters, with or without signs around it."""
    word = re.sub(r"(?<=\w)[’–\xa0](?=\w)", " ", word).strip(_SIGNS + "()[].:0123456789")  # noqa: RUF001
    foreign = [letter for letter in word if not letter.isascii()]
    if not all(unicodedata.name(letter, "").startswith("LATIN") for letter in foreign):
        return False
    pairs = [pair for pair in pairwise(word) if not "".join(pair).isascii()]
    capital_inside = any(first.islower() and second.isupper() for first, second in pairs)
    return not capital_inside and not re.search(r"[^\0-\x7f]{4}", word)


def _languages(text: str) -> int:
    """About how many languages it takes to spell the text."""
    letters = {c if c == "İ" else c.lower() for c in text if c.isalpha() and not c.isascii()}
    count = 0
    while letters:
        covered = max((letters.intersection(alphabet) for alphabet in _ALPHABETS), key=len)
        letters -= covered or {min(letters)}
        count += 1
    return count
