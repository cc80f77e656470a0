"""Sphinx's settings. The pages are plain Markdown, so that they also read in the repository."""

import re

from sphinx.application import Sphinx

from fence_patrol import __version__

project = 'fence_patrol'
author = copyright = 'The fence_patrol developers'
release = __version__

extensions = [
    'myst_parser',
    'sphinx.ext.autodoc',
    'sphinx.ext.napoleon',
    'sphinx.ext.viewcode',
    'sphinx_copybutton',
    'sphinxarg.ext',
]
myst_heading_anchors = 3
smartquotes = False  # They would turn the two hyphens of a flag into a dash.
highlight_language = 'none'
default_role = 'code'
autodoc_member_order = 'bysource'
autodoc_typehints = 'description'  # In the signatures, they would bury the names.
autodoc_typehints_description_target = 'documented_params'
add_module_names = False
python_use_unqualified_type_names = True

html_theme = 'sphinx_rtd_theme'
html_theme_options = {'navigation_depth': 2}
html_static_path = ['site.css']
html_css_files = ['site.css']
html_show_sourcelink = False
copybutton_exclude = '.gp, .go'  # prompts and output

# A link to a function's lines, as in [`core/bouncing.py::reverse`](../bouncing.py#L25-L27).
_CODE_LINK = r'\[(`[\w/.]+::(\w+)`)\]\((\S+\.py)#L\d+-L\d+\)'


def include_code(app: Sphinx, page: str, source: list[str]) -> None:
    """Show a function's lines in place of a link to them, where that link is a paragraph."""
    directive = r'```{literalinclude} \3\n:caption: \1\n:pyobject: \2\n:language: python\n```'
    included = re.sub(f'(?<=\n\n){_CODE_LINK}(?=\n\n)', directive, source[0])
    source[0] = re.sub(_CODE_LINK, r'\1', included)


def add_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """Make the sidebar from the first page: a part for each list of pages under a heading."""
    if page == app.config.root_doc:
        for caption, text in re.findall(r'^### (.+)\n([^#]+)', source[0], re.MULTILINE):
            pages = re.sub(r'- \[(.+)\]\((.+)\)', r'\1 <\2>', text)
            source[0] += f'\n```{{toctree}}\n:caption: {caption}\n:hidden:\n{pages}\n```\n'


def setup(app: Sphinx) -> None:
    """Sphinx calls this."""
    app.connect('source-read', include_code)
    app.connect('source-read', add_contents)
