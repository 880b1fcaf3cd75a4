"""The campaign's consensus over a finished table of answers, with no model and no database."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain

from rapidfuzz.distance import Levenshtein

from jazu.core.consensus.evidence import Vote
from jazu.core.consensus.rover import Ballot
from jazu.core.consensus.rules import Rules, Status
from jazu.core.consensus.verdicts import CropEvidence, Verdict, decide
from jazu.core.volunteers.crowd import Crowd
from jazu.core.volunteers.reputation import Mark, Record, habits_of, typing_marks, verdict_marks
from jazu.text.alphabets import Alphabet

ROUNDS = 2  # of judging the tasks and then the workers
WORDS_OF_BENEFIT_OF_DOUBT = 30
WEIGHT_POWER = 0.6
Tasks = Mapping[str, Mapping[str, str]]  # task -> worker -> text


@dataclass(frozen=True)
class CrowdAnswer:
    task: str
    worker: str
    text: str


def aggregate(answers: Iterable[CrowdAnswer], alphabet: Alphabet) -> dict[str, Verdict]:
    """A worker's last answer to a task counts. An empty answer says that there is nothing to read."""
    tasks: dict[str, dict[str, str]] = defaultdict(dict)
    for answer in answers:
        tasks[answer.task][answer.worker] = answer.text
    texts = [text for given in tasks.values() for text in given.values()]
    rules = Rules(alphabet, crowd=Crowd(sum(map(alphabet.has_special_letter, texts)) / max(1, len(texts))))

    proposals = _proposals(tasks)

    marks: dict[tuple[str, str], Mark] = {}
    records: dict[str, Record] = defaultdict(Record)
    for task, given in tasks.items():
        for worker, text in given.items():
            mark = typing_marks(text or None, alphabet)
            if len(given) > 1:
                mark |= verdict_marks(text or None, proposals[task] or None, alphabet)
            marks[task, worker], records[worker] = mark, records[worker].plus(mark)

    verdicts = {}
    for task, given in tasks.items():
        habits = (habits_of(records[worker].plus(marks[task, worker], -1), rules.crowd) for worker in given)
        verdict = decide(CropEvidence(list(map(Vote, (text or None for text in given.values()), habits))), rules)
        # An accepted text has to win word by word too.
        if verdict.status is Status.ACCEPTED and alphabet.fold_case(verdict.text or "") != alphabet.fold_case(
            proposals[task]
        ):
            verdict = replace(verdict, status=Status.REVIEW, confidence=1 - verdict.confidence)
        verdicts[task] = verdict if verdict.status is Status.ACCEPTED else replace(verdict, text=proposals[task])
    return verdicts


def _proposals(tasks: Tasks) -> dict[str, str]:
    words = ({word for text in given.values() for word in text.split()} for given in tasks.values())
    known = {word for word, count in Counter(chain.from_iterable(words)).items() if count > 1}
    typed = {task: {worker: text for worker, text in given.items() if text} for task, given in tasks.items()}
    ballots = {task: Ballot(list(given.values()), known.__contains__) for task, given in typed.items() if given}

    def counted(weights: Mapping[str, float]) -> dict[str, str]:
        found = {task: ballot.count([weights[worker] for worker in typed[task]]) for task, ballot in ballots.items()}
        return dict.fromkeys(tasks, "") | found

    proposals = counted(defaultdict(lambda: 1.0))
    for _ in range(ROUNDS - 1):
        proposals = counted(_weights(tasks, proposals))
    return proposals


def _weights(tasks: Tasks, proposals: Mapping[str, str]) -> dict[str, float]:
    """Compare each worker's word errors with those of the others on the same tasks, as tasks differ in difficulty."""
    made: dict[str, float] = defaultdict(float)
    expected: dict[str, float] = defaultdict(float)
    for task, given in tasks.items():
        proposed = proposals[task].split()
        errors = {worker: Levenshtein.distance(text.split(), proposed) for worker, text in given.items()}
        usual = sum(errors.values()) / len(errors)
        for worker, count in errors.items():
            made[worker] += count
            expected[worker] += usual
    words = sum(len(proposals[task].split()) * len(given) for task, given in tasks.items())
    doubt = WORDS_OF_BENEFIT_OF_DOUBT * max(0.01, sum(made.values()) / max(1, words))
    return {worker: ((expected[worker] + doubt) / (made[worker] + doubt)) ** WEIGHT_POWER for worker in made}
