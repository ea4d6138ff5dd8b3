// Display luminance that a local operator has worked out for each pixel.

#include "fetch.glsl"

uniform sampler2D luminance_map;
uniform vec2 luminance_map_texel;

float display_luminance(float y, ivec2 pixel) {
    return fetch(luminance_map, luminance_map_texel, pixel).r;
}
