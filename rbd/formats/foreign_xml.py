"""XML files that rbd does not read, recognised so that the error can name their format."""

from pathlib import Path

from rbd.errors import ModelError
from rbd.formats.markup import read_xml

_CONVERT = "Convert it to GraphML, or list its links in a table with the columns from and to"
_EXPORT = "Export it as GraphML"

# What a file is and what to do with it, by its root element and a child that tells it from others with that root.
_KINDS = {
    ("network", "networkstructure"): ("an SNDlib network", _CONVERT),
    ("network", "links"): ("a MATSim network", _CONVERT),
    ("gexf", None): ("a GEXF graph", _EXPORT),
    ("gxl", None): ("a GXL graph", _CONVERT),
    ("graph", "att"): ("an XGMML graph", _EXPORT),
    ("section", "section"): ("an XGML graph", _EXPORT),
    ("osm", None): ("an OpenStreetMap extract", _CONVERT),
    ("pnml", None): ("a Petri net in PNML", "Model the system as a block diagram or a fault tree"),
    ("svg", None): ("an SVG picture", "Give the file from which it was drawn"),
    ("html", None): ("a web page", "If it shows a model, download the raw file"),
    ("mxlibrary", None): ("a library of draw.io shapes", "Give a drawing"),
    ("visiodocument", None): ("a Visio drawing", "Import it into draw.io, and save it there"),
    ("workbook", "worksheet"): ("an Excel 2003 XML workbook", "Save it as .xlsx"),
    ("report", "results"): ("a report of results", "Give the model from which it was made"),
}


def refuse_foreign_xml(path: Path) -> ModelError:
    """The error for a file whose root element is none of ours."""
    root = read_xml(path, [], ("node",))
    for child in (*(child.tag for child in root.children), None):
        if (root.tag, child) in _KINDS:
            kind, advice = _KINDS[root.tag, child]
            return ModelError(f"this is {kind}, which rbd does not read. {advice}")
    return ModelError(
        f"this XML starts with <{root.tag}>, and rbd reads only Open-PSA (<opsa-mef>), GraphML (<graphml>) and draw.io "
        "(<mxfile>). Convert it to one of these"
    )
