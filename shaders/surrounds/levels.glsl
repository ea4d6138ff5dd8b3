// The grid of `Bilateral` in tonemapping/surrounds.py: its levels' images, as 8×8 tiles.

#include "numbers.glsl"

const int TILES = 8;
const int TAPS = 4;
const int REACH = 3;

uniform ivec2 cells;  // in each tile
uniform int stride;
uniform float sigma_r;
uniform float first_level;
uniform float darkest_lit;

float place_among_levels(float y) {
    return y < darkest_lit ? -8.0 : log2(y) * (LN2 / sigma_r) - first_level;
}
