from tests.support.console import Browser


def test_nobody_takes_anothers_name(campaign):
    first, second = Browser(campaign, "/join"), Browser(campaign, "/join")
    assert first.submit("/annotate/name", name="Оқырман").status_code == 303
    for name in ("Оқырман", " оҚЫРМАН\u200b", "\x4fқырман"):
        assert second.submit("/annotate/name", name=name).status_code == 409
