// Another program's float texture. Its first row is its lowest, and it may have any filter.

const bool ALWAYS_FINITE = false;

uniform sampler2D pixels;
uniform int last_row;

vec3 stored(ivec2 pixel) {
    return texelFetch(pixels, ivec2(pixel.x, last_row - pixel.y), 0).rgb;
}
