// Half or single floats, which the texture unit reads as they are.

#include "fetch.glsl"

const bool ALWAYS_FINITE = false;

uniform sampler2D pixels;
uniform vec2 pixels_texel;

vec3 stored(ivec2 pixel) {
    return fetch(pixels, pixels_texel, pixel).rgb;
}
