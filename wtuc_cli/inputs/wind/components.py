"""Weather models give the wind as an eastward part u and a northward part v."""

import re
from collections.abc import Sequence

from wtuc_cli.inputs.tables.numbers import plain

_PARTNERS = (
    (re.compile(r"(?<![a-z])u(?=(wi?nd|grd|comp\w*|as?)?(?![a-z]))|(?<=wind)u(?![a-z])"), "v"),
    (re.compile(r"(?<=\dm)u(?![a-z])"), "v"),
    (re.compile("east"), "north"),
    (re.compile("zonal"), "meridional"),
    (re.compile(r"(?<![a-z])x(?=[ _]wind)|(?<=wind[ _])x(?![a-z])"), "y"),
)
_TWO_SENSORS = re.compile(r"(?!.*(ward|comp)).*east")  # as on the east and north booms of a mast


def component_pairs(headings: Sequence[str]) -> list[tuple[int, int]]:
    """The columns of each u, and of the v whose heading is otherwise the same."""
    texts = [plain(heading).casefold() for heading in headings]
    return [
        (index, texts.index(partner))
        for index, text in enumerate(texts)
        for pattern, other in _PARTNERS
        if (partner := pattern.sub(other, text)) != text
        and partner in texts
        and not _TWO_SENSORS.match(text)
        and not re.search("current|stress|flux", text)
    ]
