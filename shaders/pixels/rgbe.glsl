// Radiance's four bytes: a channel is byte · 2^(exponent − 136).

#include "fetch.glsl"

const bool ALWAYS_FINITE = true;

uniform sampler2D pixels;
uniform vec2 pixels_texel;

vec3 stored(ivec2 pixel) {
    vec4 bytes = 255.0 * fetch(pixels, pixels_texel, pixel);
    int exponent = int(bytes.a + 0.5) - 136;
    // Built from its bits, the power of two is exact. Black, and anything denormal, gives 0.
    return bytes.rgb * intBitsToFloat(max(exponent + 127, 0) << 23);
}
