"""What a clause's words do to its values: nothing, or deny them, or make them bounds."""

from .._exercise import Unusable
from .._feedback import quoted
from . import _lexicon as words
from ._claims import Claim
from ._clauses import Clause
from ._phrases import Phrase, Sentence


def check_words(clause: Clause, claims: list[Claim], sentence: Sentence) -> bool:
    """Refuse a word that may change a value. Returns whether the clause denies its values."""
    is_denial = False
    seen: list[str] = []
    starts = [claim.values[0].phrase.start for claim in claims]
    for phrase, following in zip(clause.phrases, [*clause.phrases[1:], None], strict=True):
        word = phrase.text if phrase.kind == "word" else ""
        # As in "the chance that no merge …", and "clusters larger than the mean".
        describes = following is not None and any(x not in words.FUNCTION_WORDS for x in seen)
        is_in_subject = describes and not words.COPULAS & {*seen[-1:]}
        if phrase.kind == "relation" and following is None:
            raise sentence.refusal("A number or a name is missing.", phrase)
        if word in words.NEGATING and not (
            word in ("no", "nothing") and (is_in_subject or word in sentence.question.called)
        ):
            if is_denial or not starts or starts[0] < phrase.start:
                raise _doubt(phrase, sentence)
            is_denial = True
        elif word in words.BOUNDS or phrase.text in ("<", "<=", ">", ">=", "!="):
            _attach_bound(phrase, following, is_in_subject, claims, sentence)
        elif seen[-1:] == ["too"] and words.stem(word) not in sentence.question.called:
            raise _doubt(phrase, sentence)
        elif word and not sentence.question.knows(word):
            is_of_degree = "times" in seen[-2:] and word in words.OF_DEGREE
            if not (is_of_degree or (is_denial and words.stem(word) in words.CHANGING)):
                raise _doubt(phrase, sentence)
        seen += [word] if word else []
    return is_denial


def check_comment(clause: Clause, sentence: Sentence) -> None:
    """After the answer, a conclusion may be drawn only in the words that the exercise declares."""
    question = sentence.question
    for phrase in clause.phrases:
        word, root = phrase.text, words.stem(phrase.text.partition(" ")[0])
        is_plain = word in words.FUNCTION_WORDS or root in words.NEUTRAL
        is_tag = phrase is clause.phrases[0] and word in ("exact", "true")  # "1/3 (exact)"
        is_unsure = root not in question.called and (root in words.JUDGING or not is_plain)
        if phrase.kind == "word" and (question.is_opposed_to(word) or (is_unsure and not is_tag)):
            raise sentence.refusal(
                f"What you say with {phrase.quoted} can't be checked. Give the answer alone.",
                phrase,
            )


def _attach_bound(
    phrase: Phrase,
    following: Phrase | None,
    is_in_subject: bool,
    claims: list[Claim],
    sentence: Sentence,
) -> None:
    """Give "below a dimension of 4/3" and "13 or more" to their values."""
    if following and (following.kind == "maths" or following.text in words.APPROXIMATING):
        return  # It is in a chain already.
    later = [claim for claim in claims if claim.values[0].phrase.start > phrase.start]
    if is_in_subject and phrase.kind == "word" and (not later or later[0].chain.signs[0]):
        return
    if not claims or (following and not later):
        raise _doubt(phrase, sentence)
    (later[0] if later else claims[-1]).bound = words.BOUNDS.get(phrase.text, phrase.text)


def _doubt(phrase: Phrase, sentence: Sentence) -> Unusable:
    return sentence.refusal(
        f"It is unclear what {quoted(phrase.text)} does to the answer. Give the answer alone.",
        phrase,
    )
