"""Compares an operator of your own with hdrplay's: a frame under each, above their curves.

python examples/compare_operators.py [SOURCE] [--operator FILE.py:FUNCTION] [-o comparison.png]

It needs matplotlib. With no source, it takes the demo.
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import hdrplay

EXAMPLE = f"{Path(__file__).with_name('my_operator.py')}:curve"
OURS = {name: {"operator": name} for name in ("drago", "reinhard", "hable")}
REC709 = np.array([0.2126, 0.7152, 0.0722])  # from linear RGB to luminance
BINS = 80


def measured_curve(frame, look):
    """The median display luminance at each level of the frame. That suits a local operator too."""
    # In grey, since a bright colour that clips would lose luminance.
    shown = hdrplay.tonemap(frame, **look | {"transfer": "linear", "saturation": 0})[..., 0]
    light = np.asarray(frame) @ REC709
    is_lit = np.isfinite(light) & (light > 0)
    light, shown = light[is_lit], shown[is_lit]
    bins = np.digitize(light, np.geomspace(light.min(), light.max(), BINS))
    levels = [bins == each for each in np.unique(bins)]
    return [np.median(light[at]) for at in levels], [np.median(shown[at]) for at in levels]


def comparison(frame, looks):
    layout = [list(looks), ["curves"] * len(looks)]
    figure, axes = plt.subplot_mosaic(
        layout, figsize=(16, 8), height_ratios=(1, 1.8), layout="constrained"
    )
    for name, look in looks.items():
        (line,) = axes["curves"].loglog(*measured_curve(frame, look), label=name)
        axes[name].imshow(hdrplay.tonemap(frame, **look))
        axes[name].set_title(name, color=line.get_color())
        axes[name].set_axis_off()
    axes["curves"].set(xlabel="Scene luminance", ylabel="Display luminance (white is 1)")
    axes["curves"].set_ylim(0.001, 1.2)
    axes["curves"].grid(alpha=0.3)
    axes["curves"].legend()
    return figure


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("source", nargs="?", help="Its middle frame is shown.")
    parser.add_argument("-o", "--output", help="Save the figure here, instead of showing it.")
    parser.add_argument("--operator", default=EXAMPLE, help="Yours, as FILE.py:FUNCTION.")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    arguments = parser.parse_args()
    yours = {"operator": arguments.operator} | dict(
        each.partition("=")[::2] for each in arguments.set
    )
    try:
        with hdrplay.open(arguments.source) if arguments.source else hdrplay.demo() as clip:
            figure = comparison(clip[len(clip) // 2], {"yours": yours} | OURS)
    except hdrplay.Error as error:
        parser.exit(1, f"{error}\n")
    if arguments.output:
        figure.savefig(arguments.output)
    else:
        plt.show()


if __name__ == "__main__":
    main()
