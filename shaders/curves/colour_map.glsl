// Display light that a local operator has computed for each pixel.

#include "colour.glsl"
#include "fetch.glsl"

uniform sampler2D colour_map;
uniform vec2 colour_map_texel;

vec3 toned(Light light, ivec2 pixel, out float ld) {
    vec3 rgb = fetch(colour_map, colour_map_texel, pixel).rgb;
    return toned_from(rgb, ld);
}
