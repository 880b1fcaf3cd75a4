"""`jazu status`, `policy`, `rejudge`, `volunteers`, `ban`, `unban`, `explain`, `links` and `models`."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from jazu.cli.output import JsonFlag, print_json, print_table, progress_of, warn
from jazu.cli.project import (
    ProjectFlag,
    open_campaign,
    open_existing,
    open_project,
    open_to_look,
    project_exists,
    settings_for,
)
from jazu.core.actors import COMMAND_LINE
from jazu.errors import JazuError
from jazu.messages import Message

VolunteerId = Annotated[
    int, typer.Argument(metavar="VOLUNTEER", help="An id from `jazu volunteers`, or a Telegram id.")
]


def status(as_json: JsonFlag = False, project: ProjectFlag = None) -> None:
    """Show the campaign's progress."""
    from jazu.pipeline.status import campaign_status

    with open_to_look(project) as campaign:
        found = campaign_status(campaign)
    if as_json:
        print_json(found.as_record())
    else:
        print_table(found.lines())


def policy(
    name: Annotated[str | None, typer.Argument(metavar="[POLICY]", help="double or assisted.")] = None,
    project: ProjectFlag = None,
) -> None:
    """Show or change how many people a label needs. A change works every verdict out again."""
    from jazu.core.consensus.rules import Policy
    from jazu.pipeline.judging.judge import judge_stale_crops
    from jazu.pipeline.judging.moderating import set_policy

    if name is not None and name.lower() not in list(Policy):
        raise JazuError(Message("flags.no_such_policy", name=repr(name), policies=", ".join(Policy)))
    with (open_project if name else open_to_look)(project) as campaign:
        if name:
            set_policy(campaign, COMMAND_LINE, Policy(name.lower()))
            warn("Working the verdicts out again. If you stop this, a worker finishes it.")
            judge_stale_crops(campaign)
        print(campaign.rules.policy)


def rejudge(
    apply: Annotated[bool, typer.Option("--apply", help="Store the new verdicts.")] = False,
    as_json: JsonFlag = False,
    project: ProjectFlag = None,
) -> None:
    """Show which labels from an earlier release today's rules would change. They stand unless you apply that."""
    from jazu.pipeline.older_labels import LabelChange, judge_older_labels
    from jazu.store.consensus.labels import count_by_older_rules

    counts: Counter[LabelChange] = Counter()
    with open_existing(project, "rejudge") as campaign:
        with campaign.read() as connection:
            total = count_by_older_rules(connection)
        with progress_of("Judging", total) as advance:
            for found in judge_older_labels(campaign, COMMAND_LINE, advance, apply=apply):
                counts[found.outcome] += 1
                if found.outcome is not LabelChange.SAME and as_json:
                    print_json(asdict(found))
                elif found.outcome is not LabelChange.SAME:
                    print(found.crop_id, found.label, found.new_label or "(asked again)", sep="\t")
    changed, reopened = counts[LabelChange.CHANGED], counts[LabelChange.REOPENED]
    if apply:
        warn(f"Of {total} labels from an earlier release, {changed} have changed and {reopened} are open again.")
    else:
        warn(f"Of {total} labels from an earlier release, {changed} would change and {reopened} would be open again.")
        warn("No label was changed." + " `jazu rejudge --apply` stores the new verdicts." * bool(total))


def volunteers(as_json: JsonFlag = False, project: ProjectFlag = None) -> None:
    """List the volunteers with their records."""
    from jazu.store.volunteers.volunteers import listed

    with open_to_look(project) as campaign, campaign.read() as connection:
        found = listed(connection)
    header = ("id", "standing", "sent", "checked", "wrong", "accepted", "name")
    rows = [
        (v.id, v.standing, v.record.sent, v.record.checked, v.record.wrong, v.record.accepted, v.name) for v in found
    ]
    if as_json:
        for row, volunteer in zip(rows, found, strict=True):
            print_json(dict(zip(header, row, strict=True)) | {"similarity": volunteer.similarity})
    else:
        matches = ["similarity", *("" if v.similarity is None else f"{v.similarity:.0%}" for v in found)]
        print_table([(*row[:-1], match, row[-1]) for row, match in zip([header, *rows], matches, strict=True)])


def ban(volunteer: VolunteerId, project: ProjectFlag = None) -> None:
    """Stop a volunteer, and reopen the labels that rested on them."""
    from jazu.pipeline.judging.moderating import set_banned

    with open_existing(project, "ban") as campaign:
        print(f"Volunteer {set_banned(campaign, COMMAND_LINE, volunteer, True, None).id} is banned.")


def unban(volunteer: VolunteerId, project: ProjectFlag = None) -> None:
    """Lift a ban or a pause."""
    from jazu.pipeline.judging.moderating import set_banned

    with open_existing(project, "unban") as campaign:
        print(f"Volunteer {set_banned(campaign, COMMAND_LINE, volunteer, False, None).id} may work again.")


def explain(
    crop: Annotated[int, typer.Argument(min=1, max=2**63 - 1, help="A crop's id, as in an export's file names.")],
    as_json: JsonFlag = False,
    project: ProjectFlag = None,
) -> None:
    """Show who said what of a crop, what the model read, and which rule decided."""
    from jazu.store.consensus import review

    with open_existing(project, "explain") as campaign, campaign.read() as connection:
        if (found := review.explain(connection, crop)) is None:
            raise JazuError(Message("flags.no_such_crop", id=crop))
    if as_json:
        answers = [asdict(answer) | {"created_at": answer.created_at.isoformat()} for answer in found.answers]
        print_json(asdict(found) | {"reading": found.reading, "answers": answers})
        return
    confidence = "" if found.confidence is None else f"{found.confidence:.3f}"
    unused = "" if found.log_likelihoods else " (not used as evidence)"
    rows = [("status", found.status), ("label", found.label or ""), ("confidence", confidence), ("rule", found.rule)]
    rows += [("decided by", found.decided_by)] if found.decided_by else []
    rows += [("model", f"{found.reading}{unused}")] if found.reading is not None else []
    for answer in found.answers:
        flags = {"control word": answer.is_control, "withdrawn": answer.is_withdrawn, "banned": answer.is_banned}
        notes = "".join(
            f" ({note})" for note, applies in (flags | {"after feedback": not answer.independent}).items() if applies
        )
        rows.append((f"{answer.name} #{answer.volunteer_id}", f"{answer.text or '(no word)'}{notes}"))
    print_table(rows)


def links(
    renew: Annotated[bool, typer.Option("--renew", help="End the old links and every browser session.")] = False,
    project: ProjectFlag = None,
) -> None:
    """Print the console's sign-in links, and the token for /metrics."""
    from jazu.pipeline.access import Access

    settings = settings_for(project)
    url = (settings.web_url or f"http://{settings.web_host}:{settings.web_port}").rstrip("/")
    if not project_exists(project):
        warn(f"Warning: these links are those of a new project in {settings.project}. For another, give --project.")
    with open_campaign(settings) as campaign:
        access = Access(campaign)
        if renew:
            access.renew(COMMAND_LINE)
        join, sign_in = f"{url}/join?key={access.invitation_key}", f"{url}/signin?key={access.maintainer_key}"
        print_table([("volunteers", join), ("maintainers", sign_in), ("metrics token", access.metrics_key)])


def models(
    add: Annotated[Path | None, typer.Option(metavar="FILE", help="Store a model, and use it.")] = None,
    use: Annotated[int | None, typer.Option(metavar="ID", help="Use a stored model.")] = None,
    roll_back: Annotated[bool, typer.Option("--roll-back", help="Use the model that was in use before.")] = False,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the model in use to a new file.")] = None,
    project: ProjectFlag = None,
) -> None:
    """List the project's models, or change the one in use."""
    from jazu.pipeline.learning.models import add_and_use_model, ensure_starter, use_model
    from jazu.pipeline.status import describe_model
    from jazu.recognizer.reader import Reader
    from jazu.recognizer.starter import starter_path
    from jazu.store import models as stored

    added = Reader.load(add).model if add else None
    with (open_project if add else open_to_look)(project) as campaign:
        if added or use is not None or roll_back:
            ensure_starter(campaign)
        if added:
            add_and_use_model(campaign, COMMAND_LINE, added)
        elif use is not None or roll_back:
            use_model(campaign, COMMAND_LINE, use, most=None)
        with campaign.read() as connection:
            in_use = stored.model_in_use(connection)
            if save:
                with save.open("xb") as file:
                    file.write(stored.model_bytes(connection, in_use.id) if in_use else starter_path().read_bytes())
            rows = [("in use" if one == in_use else "", describe_model(one)) for one in stored.all_models(connection)]
    print_table(rows if in_use else [*rows, ("in use", "(starter), which the project stores when it first runs")])
