"""Every command that draws takes the picture's size and dpi."""

import pytest
from PIL import Image

from fence_patrol.options import PARAMETERS, Options

STUDY = '--periods 20 --workers 1'


@pytest.mark.parametrize(
    ('words', 'name'),
    [
        ('simulate --duration 10', 'p.png'),
        ('simulate --duration 5', 'p.gif'),
        ('plan', 'p.png'),
        ('analyze', 'p.jpg'),
        (f'sweep --sizes 2 --fleets 1 {STUDY}', 'p.png'),
        (f'compare --rules talk --runs 1 {STUDY}', 'p.png'),
    ],
)
def test_a_picture_has_the_pixels_asked_for(cli, words, name):
    cli(f'{words} --plot {name} --plot-size 6x4 --dpi 50')
    with Image.open(name) as picture:
        assert picture.size == (300, 200)


@pytest.mark.parametrize(
    ('text', 'inches'), [('5', (5, 2.5)), ('127x254mm', (5, 10)), ('12.7cm X 3in', (5, 3))]
)
def test_a_size_reaches_the_monitor_in_any_unit(text, inches):
    given = Options.parse({'plot_size': text, 'dpi': '300'})
    size = Options.parse(given.texts(*PARAMETERS['monitor'])).picture_size
    assert (*size.inches(10, 5), size.dpi) == pytest.approx((*inches, 300))


@pytest.mark.parametrize(
    ('words', 'cause'),
    [('--plot-size big', '7x4'), ('--plot-size 800x600', 'in inches'), ('--dpi 1e5', 'dpi is')],
)
def test_a_bad_size_is_refused_before_the_run(cli, words, cause):
    out, messages = cli(f'simulate --plot p.png {words}', 2)
    assert not out and cause in messages
