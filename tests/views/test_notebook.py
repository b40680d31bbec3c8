"""How a diagram shows itself in a notebook."""

import rbd


def chain(length):
    names = [f"B{number}" for number in range(length)]
    return rbd.Diagram(dict.fromkeys(names, 0.9), rbd.series(*names))


def test_a_diagram_shows_as_its_drawing(bridge):
    bundle = bridge._repr_mimebundle_()
    assert bundle["text/plain"] == repr(bridge)
    assert bundle["image/svg+xml"].count('class="block"') == 5


def test_large_sub_diagrams_show_folded():
    diagram = rbd.Diagram({"One": chain(300), "Two": chain(300)}, "source -> One, Two -> sink")
    assert diagram._repr_mimebundle_()["image/svg+xml"].count('class="block"') == 2


def test_a_diagram_that_is_too_large_to_draw_shows_as_text():
    assert chain(4000)._repr_mimebundle_() == {"text/plain": "<Diagram: 4,000 blocks, 4,001 edges>"}
