// Radiance's four bytes: a channel is byte · 2^(exponent − 136).

const bool ALWAYS_FINITE = true;

uniform usampler2D pixels;

vec3 stored(ivec2 pixel) {
    ivec4 bytes = ivec4(texelFetch(pixels, pixel, 0));
    // Built from its bits, the power of two is exact. Black, and anything denormal, gives 0.
    float scale = intBitsToFloat(max(bytes.a - 136 + 127, 0) << 23);
    return vec3(bytes.rgb) * scale;
}
