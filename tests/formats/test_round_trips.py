"""What every format has in common: a model comes back the same, and a damaged file is refused in words."""

import random
from contextlib import suppress

import pytest

import rbd
from rbd.diagram.arrows import parse_chain, write_chains
from rbd.diagram.block import COMPONENT_KEYS, COPIES_KEYS, block_record
from rbd.diagram.diagram import components_of

MODEL_FILES = ["yaml", "json"]
NETWORKS = ["gml", "graphml", "node-link.json", "dot"]
ENDINGS = [*MODEL_FILES, *NETWORKS, "xml"]

PUMPS = rbd.Diagram(
    {"Pumpe Süd": {"model": "weibull", "scale": 9, "shape": 2, "label": "süß"}, "B": 0.8, "C": 0.7, "2": rbd.Vote(2)},
    "source -> Pumpe Süd, B, C -> 2 -> sink",
    times=[1],
)
EVERY_KEY = rbd.Diagram(
    {
        "In": {"probability": 0.99, "label": "the intake"},
        "A": {"model": "exponential", "rate": 5e-5, "mttr": 24},
        "B": {"model": "exponential", "rate": 5e-5, "mttr": 24},
        "C": {"model": "fuzzy-points", "points": [[1, 0], [2, 1], [4, 0]]},
        "Two": rbd.Vote(2),
        "In again": rbd.SameAs("In"),
        "Out": {
            "model": "standby",
            "units": [rbd.Exponential(mean=4), rbd.Weibull(scale=3, shape=2)],
            "switch": rbd.Exponential(rate=1e-3),
            "switch_failure": "fatal",
        },
    },
    "In -> A, B, C -> Two <-> In again -> Out",
    source="In",
    sink="Out",
    name="Every key",
    time_unit="cycles",
    times=[10, 1e20],
    common_cause={"Oil": {"blocks": ["A", "B"], "beta": 0.05}},
    grades={"high": rbd.FuzzyRamp(zero=0.5, one=0.9)},
    positions={"A": (1, 2.5)},
)


def saved(diagram, path):
    rbd.save(diagram, path)
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("ending", [*MODEL_FILES, *NETWORKS, "gv"])
def test_every_key_comes_back(ending, tmp_path):
    assert rbd.save(EVERY_KEY, tmp_path / f"m.{ending}") == ()
    assert rbd.load(tmp_path / f"m.{ending}") == EVERY_KEY


@pytest.mark.parametrize("ending", MODEL_FILES)
def test_a_random_model_comes_back_equal(ending, random_model, tmp_path):
    for seed in range(40):
        rbd.save(model := random_model(seed), tmp_path / f"m.{ending}")
        assert rbd.load(tmp_path / f"m.{ending}") == model, seed


@pytest.mark.parametrize("ending", [*NETWORKS, "xml"])
def test_a_random_model_comes_back_as_the_same_system(ending, random_model, reliability, tmp_path):
    for seed in range(40):
        notes = rbd.save(model := random_model(seed), tmp_path / f"m.{ending}")
        copy = rbd.load(tmp_path / f"m.{ending}")
        assert reliability(copy, 0.7) == pytest.approx(reliability(model, 0.7), rel=1e-12), seed
        assert (copy.name, copy.time_unit, copy.times) == (model.name, model.time_unit, model.times), seed
        before, after = (
            {name: next(iter(each.repair_times), None) for name, each in components_of(diagram).items()}
            for diagram in (model, copy)
        )
        assert after == pytest.approx({name: before[name] for name in after}), seed
        assert after.keys() == before.keys() or any("never matter" in note for note in notes), seed
        assert any("sub-diagrams" in note for note in notes) == any(block.diagram for block in model.blocks.values())


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_line_ends_and_blank_lines_change_nothing(ending, encoding, read, tmp_path):
    text = saved(PUMPS, tmp_path / f"m.{ending}").replace("&#252;", "ü")
    copy = read(f"copy.{ending.upper()}", f"\n\n{text}\n".replace("\n", "\r\n").encode(encoding))
    assert copy == rbd.load(tmp_path / f"m.{ending}")
    assert any("Windows-1252" in note for note in copy.notes) == (encoding == "cp1252")


@pytest.mark.parametrize("ending", ENDINGS)
def test_an_empty_file_a_binary_file_and_a_folder_get_one_sentence(ending, refusal, tmp_path):
    assert refusal(f"m.{ending}", " \n").endswith("the file is empty")
    assert refusal(f"m.{ending}", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").endswith("a binary file, where text was expected")
    (tmp_path / f"folder.{ending}").mkdir()
    with pytest.raises(rbd.ModelError, match="this is a folder"):
        rbd.load(tmp_path / f"folder.{ending}")


@pytest.mark.parametrize("ending", ["json", *NETWORKS, "xml"])
def test_a_file_cut_anywhere_is_said_to_be_cut_short(ending, refusal, tmp_path):
    text = saved(PUMPS, tmp_path / f"m.{ending}").rstrip()
    for length in range(10, len(text), 1 + len(text) // 150):
        assert "cut short" in refusal(f"m.{ending}", text[:length]), text[:length]


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_damaged_file_raises_only_our_errors(ending, read, tmp_path):
    rng = random.Random(1)
    text = saved(PUMPS if ending == "xml" else EVERY_KEY, tmp_path / f"m.{ending}")
    scraps = [*"[]{}<>\"'&*!|:,;=#%\\\n\t -", "->", "--", "1e999", "-1", "nan", "²", "<<: ", "null", "[]", "{}", '""']
    for _ in range(200):
        damaged = text
        for _ in range(rng.randint(1, 2)):
            start, other = rng.randrange(len(damaged)), rng.randrange(len(damaged))
            scrap = rng.choice([rng.choice(scraps), damaged[other : other + rng.randint(1, 30)], ""])
            damaged = damaged[:start] + scrap + damaged[start + rng.choice([0, 1, 3, 20, len(text)]) :] or text
        with suppress(rbd.ModelError, rbd.LimitError):
            read(f"m.{ending}", damaged or " ")


def test_a_random_chain_is_refused_or_means_what_we_write_for_it():
    rng = random.Random(2)
    pieces = ["A", "B", "sink", " ", ",", "->", "->", "<->", "→", "↔", "-", ">", "<", "=>", "é"]

    def edges_of(chain):
        hops = parse_chain(chain) if isinstance(chain, str) else [(chain[:1], chain[1:])]
        return {(start, end) for starts, ends in hops for start in starts for end in ends}

    for _ in range(3000):
        chain = "".join(rng.choices(pieces, k=rng.randint(1, 9)))
        with suppress(rbd.ModelError):
            rbd.Diagram({"A": 0.9, "B": 0.9}, f"source -> {chain}")
        try:
            edges = edges_of(chain)
        except rbd.ModelError:
            continue
        assert set().union(*map(edges_of, write_chains(sorted(edges)))) == edges


def draw_record_with_copies(rng):
    """A record with a random choice of the keys of copies, groups and proof tests."""
    quantity = rng.randint(2, 5)
    copies = {"quantity": quantity, "needed": rng.randint(1, quantity)}
    unit = {"mtbf": rng.uniform(1e3, 1e5), "mttr": rng.uniform(1, 50)}
    share = rng.uniform(0.01, 0.99)
    tested = unit | {"test_interval": 730, "first_test": rng.uniform(1, 700), "diagnostic_coverage": share}
    return rng.choice(
        [
            {},
            "unknown",
            {"model": "unknown"} | copies,
            {"probability": share, "quantity": rng.choice([0, quantity])},
            {"reliability": share, "redundancy": "2oo3", "beta_factor": share / 4},
            {"eta": 900, "beta": 1 + share, "quantity": quantity, "redundancy": "active"},
            unit | copies | {"crews": 1},
            unit | copies | {"redundancy": "standby", "dormancy": share, "switch": 1 - share / 9, "crews": 2},
            unit | copies | {"redundancy": "load-sharing", "load_exponent": 2 * share},
            {"model": "standby", "units": [unit, {"mtbf": 500, "mttr": 24}], "dormancy": share, "crews": 1},
            tested | copies | {"beta_factor": share / 2, "beta_detected": share / 4},
            tested | {"test_coverage": share, "overhaul_interval": 7300, "failed_at_start": share / 100},
        ]
    )


@pytest.mark.parametrize("ending", [*MODEL_FILES, *NETWORKS, "csv", "tsv", "xlsx"])
def test_the_keys_of_copies_groups_and_proof_tests_come_back(ending, tmp_path):
    rng = random.Random(12)
    used = set()
    for _ in range(12):
        blocks = {name: draw_record_with_copies(rng) for name in "ABCDEF"}
        model = rbd.Diagram(blocks, "source -> A, B -> C -> D, E, F -> sink", time_unit=rng.choice(["h", "d"]))
        rbd.save(model, tmp_path / f"m.{ending}")
        assert rbd.load(tmp_path / f"m.{ending}") == model, blocks
        used.update(*map(block_record, model.blocks.values()))
    assert used >= COPIES_KEYS.keys() | COMPONENT_KEYS.keys()
