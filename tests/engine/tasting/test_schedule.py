from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mixchoice.errors import InputError
from mixchoice.model.model import build_model
from mixchoice.study.design import Design
from mixchoice.study.file import parse_study, serialise_study
from mixchoice.tasting.codes import CODES
from mixchoice.tasting.schedule import schedule_is_current, with_printed, with_restored, with_schedule
from mixchoice.tasting.seating import seating
from tests.kits import designed, scheduled
from tests.studies import make_study, reference_design, shared_study

LINEAR = {"mixture": "linear"}


def spreads(pairs, places):
    """For (thing, place) pairs, how much each thing's most and least common places differ."""
    counts = Counter(pairs)
    return [np.ptp([counts[thing, place] for place in range(places)]) for thing in {thing for thing, _ in counts}]


def positions(respondents):
    return [(product, at) for each in respondents for tray in each.trays for at, product in enumerate(tray.products)]


def with_serving(study, **keys):
    return study.replace(kit=study.kit.replace(serving=study.kit.serving.replace(**keys)))


@settings(max_examples=40)
@given(
    alternatives=st.integers(2, 6),
    respondents=st.integers(1, 30),
    sets_each=st.integers(1, 7),
    products=st.integers(8, 30),
    distinct=st.integers(1, 60),
    sets=st.none() | st.integers(1, 100),
    serving=st.fixed_dictionaries(
        {
            "spares": st.integers(0, 4),
            "booths": st.none() | st.integers(1, 9),
            "few_products": st.booleans(),
            "codes_per_product": st.sampled_from([None, 2, 3]),
            "seed": st.integers(0, 99),
        }
    ),
)
def test_the_balance_rules_hold(alternatives, respondents, sets_each, products, distinct, sets, serving):
    study = make_study(4, 0, respondents, sets_each, alternatives, model=LINEAR, kit={"serving": serving})
    study = with_schedule(designed(study, products, distinct, sets, serving["seed"]))
    design, everybody = study.design, study.design.schedule.respondents
    panel = [each for each in everybody if not each.spare]
    assert everybody[: len(panel)] == tuple(panel)
    assert len(everybody) - len(panel) == serving["spares"]

    used = Counter(tray.set for each in panel for tray in each.trays)
    assert set(used) == set(range(len(design.sets)))
    if not seating(study).notes:
        assert len(panel) == respondents
        assert set(used.values()) == {1}
    for each in everybody:
        assert len({frozenset(tray.products) for tray in each.trays}) == len(each.trays) == len(panel[0].trays)
    for count in range(len(panel), len(everybody) + 1):
        assert max(spreads(positions(everybody[:count]), alternatives)) <= 1
    for count in range(1, len(everybody) + 1):
        order = [(frozenset(tray.products), at) for each in everybody[:count] for at, tray in enumerate(each.trays)]
        assert max(spreads(order, len(panel[0].trays))) <= 1

    cups = [[cup for tray in each.trays for cup in zip(tray.codes, tray.products, strict=True)] for each in everybody]
    labelled = {cup for own in cups for cup in own}
    assert {code for code, _ in labelled} <= set(CODES)
    if serving["codes_per_product"]:
        assert len({code for code, _ in labelled}) == len(labelled)
        assert max(Counter(product for _, product in labelled).values()) <= serving["codes_per_product"]
    else:
        assert all(len({code for code, _ in own}) == len(own) for own in cups)
        if (servings := sum(map(len, cups))) <= len(CODES):
            assert len({code for code, _ in labelled}) == servings
        else:
            assert len({code for code, _ in labelled}) == len(labelled) > 0.95 * len(CODES)


def test_a_repeated_pair_comes_each_way_round_equally_often():
    schedule = scheduled(respondents=25, sets_each=4).design.schedule
    ways = Counter(tray.products for each in schedule.respondents for tray in each.trays)
    assert all(abs(count - ways[pair[::-1]]) <= 1 for pair, count in ways.items())


def test_nobody_meets_a_product_twice_where_the_design_allows_it():
    """All pairs of eight products split into seven rounds, each of which has every product once."""
    study = make_study(respondents=14, sets_each=4)
    products = np.random.default_rng(0).dirichlet([1, 1, 1], 8)
    design = Design.from_points(study.spec, products[list(combinations(range(8), 2)) * 2], "Pairs", "imported")
    for each in with_schedule(study.with_design(design)).design.schedule.respondents:
        assert len({product for tray in each.trays for product in tray.products}) == 8


def test_few_products_in_a_sitting():
    def needed(few):
        serving = {"booths": 6, "few_products": few}
        schedule = scheduled(30, 40, respondents=48, sets_each=4, kit={"serving": serving}).design.schedule
        return np.mean([np.count_nonzero(schedule.servings(30, range(at, at + 6))) for at in range(0, 48, 6)])

    assert needed(True) < 0.5 * needed(False)


def test_losing_the_last_respondents_costs_less_than_losing_others():
    study = shared_study("cocktail")
    study = with_schedule(study.with_design(reference_design(study, "cocktail-I-best")))
    model = build_model(study.spec)
    draws = np.random.default_rng(1).multivariate_normal(model.prior.mean, model.prior.covariance, 200)
    expansions = model.expand_real(np.array(study.design.products))
    own = []
    for each in study.design.schedule.respondents:
        contrasts = np.array([expansions[tray.products[0]] - expansions[tray.products[1]] for tray in each.trays])
        own.append(np.einsum("ds,si,sj->dij", 0.25 / np.cosh(draws @ contrasts.T / 2) ** 2, contrasts, contrasts))
    own = np.array(own)

    def without(absent):
        return np.linalg.slogdet(np.delete(own, absent, axis=0).sum(axis=0))[1].mean()

    rng = np.random.default_rng(2)
    assert without([-3, -2, -1]) > np.quantile([without(rng.choice(len(own), 3, False)) for _ in range(40)], 0.9)


def test_codes_carry_no_meaning_and_cannot_be_read_upside_down():
    assert not {"111", "123", "321", "666", "911", "999", "100", "168", "891", "420"} & set(CODES)
    turned = {code[::-1].translate(str.maketrans("69", "96")) for code in CODES if set(code) <= set("01689")}
    assert not turned & set(CODES)


@pytest.mark.parametrize("each", [None, 2])
def test_codes_on_one_tray_do_not_look_alike(each):
    study = scheduled(respondents=80, sets_each=5, alternatives=4, kit={"serving": {"codes_per_product": each}})
    for respondent in study.design.schedule.respondents:
        for first, second in (pair for tray in respondent.trays for pair in combinations(tray.codes, 2)):
            assert sum(map(str.__ne__, first, second)) > 1
            assert tuple(first) not in permutations(second)


def test_the_largest_allowed_sheet_repeats_no_code():
    study = scheduled(30, 100, respondents=3, sets_each=100, alternatives=6, model=LINEAR)
    for each in study.design.schedule.respondents:
        assert len({code for tray in each.trays for code in tray.codes}) == 600


@pytest.mark.parametrize(("products", "one_meaning"), [(20, True), (2000, False)])
def test_a_code_that_comes_back_means_the_same_product_if_it_can(products, one_meaning):
    study = scheduled(products, 600, q=5, respondents=100, sets_each=6, model=LINEAR)
    trays = [each.trays for each in study.design.schedule.respondents]
    cups = {cup for own in trays for tray in own for cup in zip(tray.codes, tray.products, strict=True)}
    assert (len(dict(cups)) == len(cups)) == one_meaning
    assert all(len({code for tray in own for code in tray.codes}) == 12 for own in trays)


def test_too_many_products_for_codes_of_their_own():
    serving = {"codes_per_product": 3}
    study = scheduled(400, 300, q=5, respondents=300, sets_each=1, model=LINEAR, kit={"serving": serving})
    assert "each cup gets a code instead" in seating(study).notes[0]
    assert len({code for each in study.design.schedule.respondents for code in each.trays[0].codes}) == 600


def test_a_seed_fixes_the_schedule_and_the_file_keeps_it():
    study = scheduled(kit={"serving": {"booths": 4, "spares": 1}, "words": {"question": "Lequel ?"}})
    assert study == scheduled(kit=study.kit) == parse_study(serialise_study(study))
    assert with_schedule(study) is study
    other = with_schedule(with_serving(study, seed=1))
    assert other.design.schedule.mark != study.design.schedule.mark
    assert len(other.design.schedules) == 1


def test_a_printed_schedule_is_kept_and_can_come_back():
    printed = with_printed(scheduled())
    longer = with_schedule(with_serving(printed, spares=2)).design.schedule
    assert (longer.mark, longer.respondents[:-2]) == (printed.design.schedule.mark, printed.design.schedule.respondents)
    edited = with_serving(printed, spares=2, seed=1)
    assert not schedule_is_current(edited)
    replaced = with_schedule(edited)
    assert replaced.design.schedules[0] == printed.design.schedule
    assert len(replaced.design.schedule.respondents) == 12
    assert with_restored(replaced, 0) == printed
    assert len(with_restored(with_printed(replaced), 0).design.schedules) == 2


@pytest.mark.parametrize(
    ("distinct", "sets", "shape", "words"),
    [
        (8, 8, (10, 3), "repeated as evenly as possible"),
        (20, 45, (15, 3), "has 45 sets, so it needs 15 tasters"),
        (2, 20, (10, 2), "only 2 different sets"),
    ],
)
def test_a_design_that_does_not_match_the_panel(distinct, sets, shape, words):
    study = with_schedule(designed(make_study(), 12, distinct, sets))
    respondents = study.design.schedule.respondents
    assert (len(respondents), len(respondents[0].trays)) == shape
    assert words in seating(study).notes[0]
    assert np.ptp(np.bincount([tray.set for each in respondents for tray in each.trays])) <= 1


def test_a_design_that_needs_too_many_respondents_says_what_to_change():
    with pytest.raises(InputError, match=r"6,000 tasters.*Change the number of sets"):
        with_schedule(designed(make_study(sets_each=1), sets=6000))
