// Half or single floats, which the texture unit reads as they are.

const bool ALWAYS_FINITE = false;

uniform sampler2D pixels;

vec3 stored(ivec2 pixel) {
    return texelFetch(pixels, pixel, 0).rgb;
}
