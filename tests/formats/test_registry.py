import json

import pytest

import rbd
from rbd.formats.registry import load_text

PUMP = "blocks: {Pump: 0.9}\nedges: source -> Pump -> sink\n"


def holding(*files):
    blocks = {f"B{number}": {"diagram": file} for number, file in enumerate(files)}
    return {"blocks": blocks, "edges": f"source -> {', '.join(blocks)} -> sink"}


@pytest.fixture
def folder(tmp_path):
    """A model's folder, with a model outside it."""
    (tmp_path / "outside.yaml").write_text(PUMP)
    (tmp_path / "model").mkdir()
    return tmp_path / "model"


@pytest.mark.parametrize("name", ["../outside.yaml", "..\\outside.yaml", "link.yaml", "up/outside.yaml", "absolute"])
def test_an_include_stays_in_the_folder_unless_the_root_is_wider(name, folder, reliability):
    (folder / "link.yaml").symlink_to(folder.parent / "outside.yaml")
    (folder / "up").symlink_to(folder.parent)
    name = str(folder.parent / "outside.yaml") if name == "absolute" else name
    (folder / "m.json").write_text(json.dumps(holding(name)))
    with pytest.raises(rbd.ModelError, match=r"outside the model's folder.*--root"):
        rbd.load(folder / "m.json")
    assert reliability(rbd.load(folder / "m.json", root=folder.parent)) == 0.9


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("file:///pump.yaml", "no URL is opened"),
        ("pmup.yaml", 'Did you mean "pump.yaml"?'),
        ("circle.yaml", "there is no file"),
        ("x" * 5000 + ".yaml", "there is no file"),
        ("a\0.yaml", "not a file's name"),
    ],
    ids=["URL", "slip", "circle of links", "long", "null"],
)
def test_an_include_that_leads_to_no_file_is_refused(name, words, refusal, tmp_path):
    (tmp_path / "pump.yaml").write_text(PUMP)
    (tmp_path / "circle.yaml").symlink_to("circle.yaml")
    assert words in refusal("m.json", json.dumps(holding(name)))


def test_a_problem_in_an_included_file_names_both_places(refusal, tmp_path):
    (tmp_path / "pump.yaml").write_text(PUMP.replace("0.9", "9"))
    assert 'line 1: block "B0": pump.yaml: line 1: block "Pump"' in refusal("m.json", json.dumps(holding("pump.yaml")))


def test_a_fault_tree_serves_as_a_sub_diagram(read, reliability, tmp_path):
    rbd.save(read("pump.yaml", PUMP), tmp_path / "pump.xml")
    assert reliability(read("m.json", json.dumps(holding("pump.xml", "pump.xml")))) == pytest.approx(0.99)


def test_files_that_double_at_each_level_meet_a_limit(refusal, tmp_path):
    for n in range(40):
        (tmp_path / f"{n}.yaml").write_text(json.dumps(holding(f"{n + 1}.yaml", f"./{n + 1}.yaml")))
    (tmp_path / "40.yaml").write_bytes(f"# für\n{PUMP}".encode("cp1252"))
    assert "2,000,000 nodes" in refusal("m.json", json.dumps(holding("0.yaml")), rbd.LimitError)


@pytest.mark.parametrize("inline", [1, 60])
def test_files_nested_too_deep_meet_a_limit(inline, refusal, tmp_path):
    for n in range(70):
        diagrams = {f"d{i}": holding(f"d{i + 1}" if i + 1 < inline else f"{n + 1}.json") for i in range(inline)}
        (tmp_path / f"{n}.json").write_text(json.dumps(holding("d0") | {"diagrams": diagrams}))
    assert "64 levels" in refusal("m.json", json.dumps(holding("0.json")), rbd.LimitError)


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("m.yaml", "top"),
        ("m.yaml", "links"),
        ("m.json", "nodes"),
        ("m.gml", "top"),
        ("m.xml", "links"),
        ("m.xml", "sink"),
    ],
)
def test_an_option_that_means_nothing_to_a_format_is_refused(name, option, read, tmp_path):
    rbd.save(read("pump.yaml", PUMP), tmp_path / name)
    with pytest.raises(rbd.ModelError, match=f"--{option} .* Leave it out"):
        rbd.load(tmp_path / name, **{option: "0.9"})


def test_only_a_fault_tree_comes_in_several_files(read, tmp_path):
    read("pump.yaml", PUMP)
    with pytest.raises(rbd.ModelError, match="Name one file"):
        rbd.load([tmp_path / "pump.yaml"] * 2)
    with pytest.raises(rbd.ModelError, match="no file is named"):
        rbd.load([])


def test_an_unknown_ending_lists_the_known_ones(refusal):
    assert '".txt" is unknown. A model\'s file ends in .yaml' in refusal("m.txt", PUMP)


def test_an_empty_text_is_not_read_as_the_file_that_it_replaces(tmp_path):
    (tmp_path / "pump.yaml").write_text(PUMP)
    with pytest.raises(rbd.ModelError, match="the file is empty"):
        load_text("", tmp_path / "pump.yaml", tmp_path)


@pytest.mark.parametrize(("name", "message"), [("loop.xml", "cannot be read"), ("a\0.xml", "null character")])
def test_a_second_file_that_cannot_be_opened_is_an_error(tmp_path, name, message):
    (tmp_path / "tree.xml").write_text("<opsa-mef/>")
    (tmp_path / "loop.xml").symlink_to("loop.xml")
    with pytest.raises(rbd.ModelError, match=message):
        rbd.load([tmp_path / "tree.xml", tmp_path / name])
