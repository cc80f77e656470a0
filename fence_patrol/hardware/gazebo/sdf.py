"""Build SDF as a tree of elements, so that no name can become markup."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement

Numbers = Sequence[float]
Value = str | float | bool | Numbers


def add(parent: Element, path: str, name: str = '', /, **children: Value) -> Element:
    """Add nested elements, as in 'geometry/box', and give the last this name and these values."""
    for tag in path.split('/'):
        parent = SubElement(parent, tag)
    if name:
        parent.set('name', name)
    for tag, value in children.items():
        SubElement(parent, tag).text = _text(value)
    return parent


def plugin(parent: Element, system: str, **children: Value) -> Element:
    """Add one of Gazebo's own systems, such as 'diff-drive'."""
    name = system.title().replace('-', '')
    added = add(parent, 'plugin', f'gz::sim::systems::{name}', **children)
    added.set('filename', f'gz-sim-{system}-system')
    return added


def visual(
    link: Element, name: str, pose: Numbers, colour: Numbers, shape: str, **size: Value
) -> None:
    """Add a shape that people and lidars see."""
    added = add(link, 'visual', name, pose=pose)
    add(added, f'geometry/{shape}', **size)
    add(added, 'material', ambient=(*colour, 1), diffuse=(*colour, 1))


def collision(link: Element, name: str, pose: Numbers, shape: str, **size: Value) -> Element:
    """Add a shape that the physics sees. SDF forbids it the name of a visual of the same link."""
    added = add(link, 'collision', f'{name}_collision', pose=pose)
    add(added, f'geometry/{shape}', **size)
    return added


def _text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value
    return ' '.join(f'{each:.12g}' for each in (value if isinstance(value, Sequence) else [value]))
