"""Which legacy code pages a text could be in.

Nothing in a file says so, and a statistical detector has too little to go on in a list of names.
So each reading is judged by how many of its words could be spelled in some language.
"""

import re
import unicodedata
from itertools import islice, pairwise

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
}
_RARE = ("mac-roman", "cp850")
_WESTERN = (
    "àâæçéèêëîïôœùûüÿ",
    "äöüßé",
    "áéíñóúüïàèòç",
    "áâãàçéêíóôõúü",
    "àèéìòù",
    "åæøéóòôü",
    "åäöéüšž",
    "áðéíóúýþæö",
    "áðíóúýæø",
    "äöüõšž",
)
_ALPHABETS = {
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäöü", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ", "ëç"),
    "cp1254": ("çğıİöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöüõšž"),
}
# What these languages never write, and a Western name read in their code page often does.
_NEVER = {
    "cp1250": re.compile("ń[aeiouyáéíó]|^[ńęą]|[^aeiouyáéíóúý]ď[^aouá]|[aeiou]ĺ|^ĺ"),
    "cp1257": re.compile("[qwx]|[aeiou]ė|cķ"),
}
_SCRIPTS = {"HIRAGANA": "CJK", "KATAKANA": "CJK", "KATAKANA-HIRAGANA": "CJK", "IDEOGRAPHIC": "CJK"}
_BEFORE, _AFTER = "‘“„‚«¿¡£€§•±°©\xa0", "’”“»…€°%™®©²³ºª\xa0"
_BETWEEN = re.compile("[\xa0–—’´·×、。，：（）・\u3000]")
# A Mac's accented letters are Windows' punctuation, so there "García" has an apostrophe for its "í".
_MAC_LETTER = re.compile(r"[A-Za-z](?!\u2019(?:[stdm]|ll|re|ve)\b)[\u2013-\u2026][a-z]")
_RUN = re.compile("[A-Za-z\x80-\U0010ffff]+")
_LINE = re.compile(rb"[^\r\n]+")
_MOST_LINES = 2000
_MOST_WORDS = 2000


def _spellable(word: str, page: str) -> bool:
    if word.isascii():
        return True
    if len(word) == 1:
        return word in "àèéåÀÉÅÖØ" or (unicodedata.category(word) == "Lo" and word > "\u3040")
    if not all(unicodedata.category(c)[0] in "LM" for c in word):
        return False
    if any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)):
        return False
    if not word.isupper() and any(c.isupper() and not c.isascii() for c in word[1:]):
        return False
    scripts = {_SCRIPTS.get(s, s) for s in (unicodedata.name(c, "?").split()[0] for c in word)}
    if scripts != {"LATIN"}:
        return len(scripts) == 1 and scripts != {"HALFWIDTH"}
    lower = word.replace("İ", "ı").lower()
    accented = [c for c in lower if not c.isascii()]
    if len(accented) == len(lower) > 2 or (page in _NEVER and _NEVER[page].search(lower)):
        return False
    # What a Western page spells alike is no evidence against another page.
    alphabets = _ALPHABETS.get(page, ()) + _WESTERN
    return any(all(c in alphabet for c in accented) for alphabet in alphabets)


def _misspelled(runs: list[str], page: str) -> float:
    """The share of `runs` that no language would write."""
    words = ([part.lstrip(_BEFORE).rstrip(_AFTER) for part in _BETWEEN.split(run)] for run in runs)
    return sum(not all(_spellable(word, page) for word in parts) for parts in words) / max(1, len(runs))


def plausible(content: bytes) -> tuple[dict[str, str], bool]:
    """The plausible code pages whose readings differ, each with a sample, and whether any reads well."""
    lines = dict.fromkeys(islice((m[0] for m in _LINE.finditer(content) if not m[0].isascii()), _MOST_LINES))
    sample = b"\n".join(lines)[: 1 << 20]
    runs: dict[str, list[str]] = {}
    seen: set[int] = set()
    for page in CODE_PAGES:
        try:
            reading = hash(content.decode(page))
        except UnicodeDecodeError:
            continue
        if reading not in seen:
            seen.add(reading)
            found = dict.fromkeys(
                run for run in _RUN.findall(sample.decode(page, "ignore")) if not run.isascii()
            )
            runs[page] = [run[:60] for run in islice(found, _MOST_WORDS)]
    faults = {page: _misspelled(found, page) for page, found in runs.items()}
    best = min(faults.values())
    reads_well = best <= 0.25
    margin = 0.05 if reads_well else 0.5
    pages = [page for page, share in faults.items() if share <= best + margin]
    if reads_well and "cp1252" in pages and not all(map(_MAC_LETTER.search, runs["cp1252"])):
        pages = [page for page in pages if page not in _RARE or faults[page] < faults["cp1252"]]
    shared = set.intersection(*(set(runs[page]) for page in pages))
    telling = {page: [run for run in runs[page] if run not in shared] or runs[page] for page in pages}
    return {page: ", ".join(words[:3]) for page, words in telling.items()}, reads_well
