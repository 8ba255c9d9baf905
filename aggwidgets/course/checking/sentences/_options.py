"""The options that a sentence chooses: "b and d", "only (a) is exact", "all but c"."""

import re
from collections.abc import Callable, Collection

from .._entries import outside_brackets, tidied
from .._exercise import Untrue, Unusable
from .._feedback import quoted
from . import _lexicon as words
from ._question import NEGATED, Question

_EXCEPT = r"(?:but|except(?: for)?|apart from|other than)"
_CLAUSE_END = (
    r";(?=.*\b(?:is|are|not|do|does)\b)|\.\s|\s[-—–]\s(?=[a-z]{2})|\b(?:but|while|whereas|so)\b"
    r"|(?=\brather than\b|(?<!not )\bthe (?:others|rest)\b)"
)
_DENIAL_STARTS = r"(?<!\bis )(?<!\bare )(?<!\bdo )(?<!\bdoes )(?=\b(?:not|neither)\b)"
_EXPLANATION = r"\((?:[^()]|\([^()]*\))*\)|\b(?:i\.e\.|which|where)\s.*"
_LONGEST_OPTION = 24  # In words and signs.
_MOST_TOKENS = 100
_LINKS = ("and", "&", "+", "/", ",", ";", "nor", "both", "also", "plus")


def chosen(
    text: str, key_of: Callable[[str], str | None], keys: Collection[str], question: Question
) -> set[str]:
    """`key_of` gives the option that some text names, if any. Raises Unusable or Untrue."""
    text = re.sub(r"(?i)\b(?:ca|wo)n['’]t\b|\bcannot\b|n['’]t\b", " not", tidied(text))
    text = re.sub(r"(?i)[,(]?\s*\b(?:because|since)\b(?:(?!\b(?:or|but)\b)[^;])*", "", text)
    text = re.sub(_EXPLANATION, lambda m: "" if _only_explains(m[0], keys) else m[0], text)
    text = re.sub(NEGATED, question.as_asked, text)
    if rest := re.fullmatch(rf"(?i)\s*(?:all|every\w*)(?: [\w ]+?)?,? {_EXCEPT} (.+)", text):
        return {*keys} - chosen(rest[1], key_of, keys, question)
    if re.fullmatch(r"(?i)\s*(all|none)( of (them|these))?\s*", text):
        return {*keys} if "all" in text.lower() else set()
    taken: list[set[str]] = []
    denied: set[str] = set()
    for clause in re.split(f"(?i){_CLAUSE_END}|{_DENIAL_STARTS}", text):
        groups, is_denial = _groups(clause, key_of, question)
        if is_denial and not taken and len(groups) > 2:
            raise Unusable(f"{quoted(clause)} says what the answer isn't. Say what it is.")
        if is_denial and len(groups) == 2:  # "a and c are exact, b and d are not"
            taken.append(groups.pop(0))
        if is_denial and not groups and not re.search(r"(?i)\b(?:others?|rest)\b", clause):
            raise Unusable(f"It is unclear what {quoted(clause)} denies. Give the choices alone.")
        if is_denial:
            denied.update(*groups)
        else:
            taken += groups
    taken.sort(key=len, reverse=True)
    if not taken or any(not group <= taken[0] for group in taken):
        raise Unusable("Give just one list of your choices.")
    if taken[0] & denied:
        raise Untrue("That both makes a choice and denies it.")
    return taken[0]


def _only_explains(remark: str, keys: Collection[str]) -> bool:
    """Whether it has words, but none that hedges, denies or names an option."""
    said = set(re.findall(r"(?<![\w(^*/+-])[A-Za-z]+(?![\w(^*/+-])", remark.lstrip("(")))
    said -= {"a"} if re.search(r"\ba (?!and|is)[a-z]{3}", remark) else set()
    is_changing = any(words.stem(word) in words.CHANGING for word in said)
    is_prose = any(word in words.FUNCTION_WORDS or len(word) > 4 for word in said)
    return is_prose and not (is_changing or said & {*keys, *words.NEGATING, *words.ALTERNATIVES})


def _groups(
    clause: str, key_of: Callable[[str], str | None], question: Question
) -> tuple[list[set[str]], bool]:
    """The runs of options in a clause, and whether it is negated."""
    clause = re.sub(r"\bas well as\b", "and", clause)
    clause = re.sub(r"(?i)\b(?:rather than|instead of)\b", "not", clause)
    tokens = list(re.finditer(r"[A-Za-z]+(?:'s\b)?|\d+(?:\.\d+)?|\S", clause))
    if len(tokens) > _MOST_TOKENS:
        raise Unusable("That is too long.")
    groups: list[set[str]] = []
    is_denial, is_run_on, at = False, False, 0
    while at < len(tokens):
        word = tokens[at][0].lower()
        keys, length = _option_at(tokens[at:], key_of, question)
        if keys and is_run_on:
            groups[-1] |= keys
        elif keys:
            groups.append(keys)
        elif word in ("not", "neither") and not is_denial:
            is_denial = True
        elif word == "or" and is_denial:
            word = "nor"
        elif not _is_harmless(word, is_denial, question):
            raise Unusable(f"{quoted(tokens[at][0])} isn't one of the choices.")
        is_label = words.stem(word) in ("option", "choic", "kernel", "letter", "the")
        is_run_on = bool(keys) or (is_run_on and (is_label or word in _LINKS or not word.isalpha()))
        at += length
    return groups, is_denial


def _option_at(
    tokens: list[re.Match[str]], key_of: Callable[[str], str | None], question: Question
) -> tuple[set[str], int]:
    """The option that the most tokens name, or those of a word such as "ade"; and how many."""
    word, following = tokens[0][0], tokens[1][0].lower() if len(tokens) > 1 else ""
    if word == "a" and question.knows(following) and following not in words.FUNCTION_WORDS:
        return set(), 1  # The article.
    is_prose = len(word) > 1 and question.knows(word.lower())
    for length in range(min(len(tokens), _LONGEST_OPTION), 0, -1):
        piece = tokens[0].string[tokens[0].start() : tokens[length - 1].end()]
        is_whole = length == 1 or not re.match(
            r"\s*[-*^()]", tokens[0].string[tokens[length - 1].end() :]
        )
        if is_whole and not outside_brackets(r",|\band\b", piece) and (key := key_of(piece)):
            return {key}, length
    keys = {key for letter in word if (key := key_of(letter))} if word.isalpha() else set()
    is_alone = len(tokens[0].string.split()) == 1
    return (keys if len(keys) == len(word) and (is_alone or not is_prose) else set()), 1


def _is_harmless(word: str, is_denial: bool, question: Question) -> bool:
    if not word.isalpha():
        return word in (*_LINKS, *"()[]{}'\"`.:=0") or word.endswith("'s")
    if word in _LINKS or word in ("other", "others", "rest"):
        return True
    if question.is_opposed_to(word) and not is_denial:
        return False
    return question.knows(word) and word not in words.NEGATING | words.ALTERNATIVES
