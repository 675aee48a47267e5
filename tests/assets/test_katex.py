import re

from kepler_sym.assets import katex_head


def test_every_font_is_embedded():
    style = katex_head().partition("</style>")[0]
    assert set(re.findall(r"url\((\w+)", style)) == {"data"}
    assert style.count("url(data:") == style.count("@font-face")
