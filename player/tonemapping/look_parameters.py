"""The parameters of a look that belong to no one operator or adaptation."""

from ..base.parameters import Choice, Number, Switch, Text

SHADOWS = Number(
    "shadows", 0.0, "Opens up what is dark, for a lit room. A bright scene hardly changes.",
    low=0, high=1, step=0.1, has_flag=True,
)  # fmt: skip
SATURATION = Number(
    "saturation", 1.0, "0 is grey, and 1 keeps the source's colour.",
    low=0, high=2, step=0.05, has_flag=True,
)  # fmt: skip
GAMUT = Choice(
    "gamut", "clip", "A colour too bright to show is clipped, keeps its hue, or softly pales.",
    words=("clip", "hue", "soft"), label="out of gamut",
)  # fmt: skip
TRANSFER = Choice(
    "transfer", "auto", "How display light is encoded.",
    words=("auto", "drago", "srgb", "gamma", "linear"), label="transfer function", has_flag=True,
)  # fmt: skip
GAMMA = Number(
    "gamma", 2.2, "The gamma of the drago and gamma transfers. Higher lifts the shadows.",
    low=1, high=4, step=0.1, has_flag=True,
)  # fmt: skip
DITHER = Switch("dither", True, "Hides banding with fixed noise of one code.")
PATH = Choice(
    "path", "auto", "Draws the curve by its formula, from a table, or from a fit to samples.",
    words=("auto", "shader", "table", "sampled"), label="curve drawn by", has_flag=True,
)  # fmt: skip
SAMPLING = Choice(
    "sampling", "filtered", "Samples are 3×3 means, single pixels, or means of a grid of boxes.",
    words=("filtered", "halton", "box"), has_flag=True,
)  # fmt: skip
SAMPLES = Number(
    "samples", 1024, "How many samples each frame gives.",
    low=16, high=16_384, step=1, logarithmic=True, whole=True, has_flag=True,
)  # fmt: skip
REUSE = Number(
    "reuse", 8, "How long a frame's samples stay in the pool, against flicker.",
    low=1, high=60, step=1, whole=True, unit="frames", label="sample lifetime",
)  # fmt: skip

OCIO = Text(
    "ocio", "The OpenColorIO config. Otherwise $OCIO, or a built-in one.", is_file=True,
    label="OCIO config", has_flag=True,
)  # fmt: skip
INPUT_SPACE = Text(
    "input_space", "The source's colour space, whatever the file says.", has_flag=True
)
DISPLAY = Text("display", "The OpenColorIO display that the view is for.", has_flag=True)
VIEW = Text("view", "An OpenColorIO view. It takes the place of the operator.", has_flag=True)
LUT = Text(
    "lut", "A LUT for the display values, reloaded when it is saved.", is_file=True, label="LUT",
    has_flag=True,
)  # fmt: skip

COLOUR_PARAMETERS = (OCIO, INPUT_SPACE, DISPLAY, VIEW, LUT)
DISPLAY_PARAMETERS = (SHADOWS, SATURATION, GAMUT, TRANSFER, GAMMA, DITHER)
PATH_PARAMETERS = (PATH, SAMPLING, SAMPLES, REUSE)
