// The base layer, from the two levels around a pixel's own luminance.

#include "surrounds/levels.glsl"

uniform sampler2D sums;
uniform vec2 sums_texel;
uniform float prior;

float mean_above(int level, vec2 cell) {
    vec2 corner = vec2(ivec2(level % TILES, level / TILES) * cells);
    vec2 around = textureLod(sums, (corner + cell) * sums_texel, 0.0).rg;
    return around.y / (around.x + prior);
}

float surround_at(ivec2 pixel, float y) {
    float place = place_among_levels(y);
    if (place < 0.0 || place >= float(TILES * TILES - 1)) return y;
    vec2 cell = clamp((vec2(pixel) + 0.5) / float(stride * TAPS), vec2(0.5), vec2(cells) - 0.5);
    float above = mix(mean_above(int(place), cell), mean_above(int(place) + 1, cell), fract(place));
    return min(y * exp(sigma_r * above), 3.4e38);
}
