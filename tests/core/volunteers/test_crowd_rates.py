from jazu.core.volunteers.crowd import Crowd
from jazu.core.volunteers.crowd_rates import Settled, learn_crowd
from jazu.core.volunteers.reputation import Record
from jazu.text.alphabets import ALPHABETS

KK = ALPHABETS["kk"]


def test_with_nothing_to_learn_from_the_defaults_hold():
    assert learn_crowd([], [], KK, 0.0) == Crowd()


def test_the_rates_follow_the_volunteers():
    careful = learn_crowd([Record(sent=100, checked=100, small_starts=90)] * 20, [], KK, 0.0)
    careless = learn_crowd([Record(sent=100, checked=100, slips=25, capital_starts=100)] * 20, [], KK, 0.0)
    assert careful.slips < 0.02 < 0.2 < careless.slips
    assert careful.capitalising_phones < 0.1 < 0.8 < careless.capitalising_phones


def test_a_common_confusion_is_learnt_but_a_missing_layout_is_none():
    crowd = learn_crowd([], [Settled("қала", ["қала", "қама", "Кала", "қала"])] * 10, KK, 0.0)
    assert list(crowd.confusions) == ["лм"]
    assert crowd.slip_chance("бала", "бама") > 5 * crowd.slip_chance("бала", "бата")


def test_shared_misreadings_show_that_crops_are_hard():
    easy, hard = Settled("дала", ["дала"] * 2), Settled("дала", ["дама"] * 2 + ["дала"] * 3)
    assert learn_crowd([], [easy] * 400, KK, 0.0).hard_crops < Crowd().hard_crops
    assert learn_crowd([], [easy] * 370 + [hard] * 30, KK, 0.0).hard_crops > Crowd().hard_crops
