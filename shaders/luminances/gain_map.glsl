// Display luminance that a local operator has computed for each pixel.

#include "fetch.glsl"

uniform sampler2D gain_map;
uniform vec2 gain_map_texel;

float display_luminance(float y, ivec2 pixel) {
    return fetch(gain_map, gain_map_texel, pixel).r;
}
