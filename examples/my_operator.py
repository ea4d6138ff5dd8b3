"""A tone curve of your own. Play it, then edit and save this file while it plays.

hdrplay --operator examples/my_operator.py:curve --set contrast=1.4
"""


def curve(luminance, scene, grey=0.18, contrast=1.2):
    """An S-curve that shows the scene's average as grey."""
    response = (luminance / scene.average) ** contrast
    return response / (response + 1 / grey - 1)
