from hypothesis import given
from hypothesis import strategies as st

from jazu.core.volunteers.volunteer import MAX_NAME_CHARACTERS, display_name, name_key


@given(st.text(max_size=60))
def test_a_name_is_one_short_line(typed):
    name = display_name(f"\u202e{typed}\n")
    assert len(name) <= MAX_NAME_CHARACTERS
    assert len(name.splitlines()) <= 1
    assert "\u202e" not in name


def test_names_that_look_alike_share_a_key():
    assert name_key("Оқырман") == name_key("\x4fҚЫРМАН") != name_key("Окырман")
