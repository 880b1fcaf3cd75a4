"""Puts the outcome of an answer into words, the same on Telegram and in a browser."""

from jazu.core.answer_text import MAX_ANSWER_CHARACTERS, UnusableAnswer
from jazu.core.standing import Standing
from jazu.pipeline.annotating.answers import Feedback
from jazu.text.languages import Messages


def feedback_lines(feedback: Feedback, say: Messages) -> list[str]:
    if feedback.text is None:
        lines = [say("work.marked_no_word")]
    else:
        lines = [say("work.corrected" if feedback.is_correction else "work.saved", text=feedback.text)]
    if feedback.similarity is not None:
        lines[0] += " " + say("work.match", percent=round(100 * feedback.similarity))
    if feedback.case_choices:
        lines.append(say("work.which_case"))
    if feedback.missing_letters:
        lines.append(say("work.layout_tip", letters=" ".join(feedback.missing_letters)))
    if feedback.new_standing is Standing.WARNED:
        lines.append(say("work.warned"))
    return lines


def refusal_line(error: UnusableAnswer, say: Messages) -> str:
    return say(f"refusal.{error.refusal}", most=MAX_ANSWER_CHARACTERS)


def no_work_line(standing: Standing, say: Messages) -> str:
    return say("work.none_left" if standing.may_work else f"work.{standing}")
